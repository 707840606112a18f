"""The kinds of value in a scenario file."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer

from rmcore import limits
from rmcore.errors import keyword
from rmcore.study.schema import LIKELIEST_REPEAT

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")


def _hour_of_day(value: Any, latest: float = 24 - 1 / 3600) -> float:
    text = value.isoformat() if isinstance(value, datetime.time) else value
    if isinstance(text, str) and (parts := _TIME.fullmatch(text.strip())):
        hour = int(parts[1]) + int(parts[2]) / 60 + int(parts[3] or 0) / 3600
        if hour <= latest + 1e-9:
            return hour
    raise ValueError('is no time of day; write one from "00:00" to "23:59"')


def clock(hour: float) -> str:
    minutes, seconds = divmod(round(3600 * hour), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _span(value: Any) -> tuple[float, float]:
    """`22:00-06:00` as its start and its length. From a time to the same time is a whole day."""
    try:
        start, end = (_hour_of_day(time, 24) for time in re.split("[-\u2013]", value))
    except (ValueError, TypeError):
        raise ValueError('is no span of the day; write one such as "07:00-15:00"') from None
    return start % 24, round(3600 * (end - start)) % 86400 / 3600 or 24.0


def _spelt(value: Any) -> Any:
    return keyword(value) if isinstance(value, str) else value


def _joined(value: Any) -> Any:
    return (
        ";".join(value)
        if isinstance(value, list) and all(isinstance(v, str) for v in value)
        else value
    )


def _weekday(value: Any) -> str:
    start = str(value).strip().lower()
    for day in WEEKDAYS:
        if len(start) >= 3 and day.startswith(start):
            return day
    raise ValueError('is no weekday; write one from "mon" to "sun"')


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | datetime.time) else value


def _trimmed(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else value


Name = Annotated[str, BeforeValidator(_trimmed), Field(min_length=1, pattern=r"^[^\x00]*$")]
Hours = Annotated[float, Field(ge=0, le=limits.HOURS)]
Duration = Annotated[float, Field(ge=0.001, le=limits.HOURS)]
Notice = Annotated[float, Field(ge=0, le=limits.NOTICE_HOURS)]
Chance = Annotated[float, Field(ge=0, le=1)]
Repeat = Annotated[float, Field(ge=0, le=LIKELIEST_REPEAT)]
Factor = Annotated[float, Field(ge=0.001, le=1000)]
Names = Annotated[list[Name], BeforeValidator(_as_list)]
Joined = Annotated[Name, BeforeValidator(_joined)]
"""Names joined by `;` as in a study, or a list of them."""
Spelling = BeforeValidator(_spelt)
Span = Annotated[
    tuple[float, float],
    BeforeValidator(_span),
    PlainSerializer(lambda span: f"{clock(span[0])}-{clock(sum(span) % 24)}"),
]
Day = Annotated[int, Field(ge=1, le=limits.DAYS)]
Days = Annotated[int, Field(ge=0, le=limits.DAYS)]
Count = Annotated[int, Field(ge=0, le=limits.HEAD_COUNT)]
Aircraft = Annotated[int, Field(ge=1, le=limits.AIRCRAFT)]
TimeOfDay = Annotated[float, BeforeValidator(lambda v: _hour_of_day(v)), PlainSerializer(clock)]
Times = Annotated[list[TimeOfDay], BeforeValidator(_as_list)]
Weekdays = Annotated[
    list[Annotated[str, BeforeValidator(_weekday)]], BeforeValidator(_as_list), Field(min_length=1)
]
