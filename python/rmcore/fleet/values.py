"""The kinds of value in a scenario file."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer

from rmcore import limits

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
Days = Annotated[int, Field(ge=0, le=limits.DAYS)]
Count = Annotated[int, Field(ge=0, le=limits.HEAD_COUNT)]
Aircraft = Annotated[int, Field(ge=1, le=limits.AIRCRAFT)]
TimeOfDay = Annotated[float, BeforeValidator(lambda v: _hour_of_day(v)), PlainSerializer(clock)]
Times = Annotated[list[TimeOfDay], BeforeValidator(_as_list)]
Weekdays = Annotated[
    list[Annotated[str, BeforeValidator(_weekday)]], BeforeValidator(_as_list), Field(min_length=1)
]
