"""The table of design options that `select` chooses from."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from rmcore import limits
from rmcore.errors import InputError, Problems, quoted
from rmcore.study.model import Study
from rmcore.tables.read import Source, read_table
from rmcore.tables.schema import Conventions, Number, Schema, Text
from rmcore.tables.table import ROW
from rmcore.trade.addresses import Address, resolve
from rmcore.trade.feasibility import check_variants
from rmcore.trade.grid import Axis

OPTIONS = Schema(
    "options",
    {
        "name": Text(required=True),
        "cost": Number(0, 1e15, required=True, unit="money"),
        "changes": Text(required=True),
        "group": Text(reads_na_as_blank=True),
    },
)

# A factor is never in the thousands, so a comma in one is its decimal mark.
_CHANGE = re.compile(r"(.+?)\s*=\s*(\d*[.,]?\d+)\s*(%?)")


@dataclass(frozen=True)
class Option:
    name: str
    cost: float
    group: int | None
    changes: list[tuple[Address, float]]


def read_options(study: Study, source: Source, conventions: Conventions) -> list[Option]:
    """In order of name, so that the order of rows settles no tie."""
    problems = Problems()
    table = read_table(source, OPTIONS, conventions, problems)
    if not 0 < table.frame.height <= limits.OPTIONS:
        problems.add(table.problem(f"must have from 1 to {limits.OPTIONS} options"))
        problems.raise_any()
    names = table.frame["name"]
    table.refuse_values(
        problems, ~names.is_first_distinct() & names.is_not_null(), "name", "is used twice"
    )

    options = []
    rows = table.frame.with_columns(pl.col("group").str.to_lowercase().rank("dense")).sort("name")
    for row in rows.iter_rows(named=True):
        changes = []
        for text in filter(None, map(str.strip, re.split(r"[;\n]", row["changes"] or ""))):
            try:
                changes.append(_change(study, text))
            except InputError as error:
                problems.add(table.problem(str(error), row[ROW], "changes"))
        options.append(Option(row["name"], row["cost"], row["group"], changes))
    problems.raise_any()
    _check_together(study, options)
    return options


def _change(study: Study, text: str) -> tuple[Address, float]:
    if not (parts := _CHANGE.fullmatch(text)):
        raise InputError(f"write {quoted(text)} as ADDRESS=FACTOR, such as AC320:mfhbma=1.2")
    address = resolve(study, parts[1])
    factor = float(parts[2].replace(",", ".") + ("e-2" if parts[3] else ""))
    address.check_values(np.array([factor]))
    return address, factor


def _check_together(study: Study, options: list[Option]) -> None:
    """Every set must be a possible study. The options of a group move like one table of cases."""
    groups: dict[object, list[Option]] = {}
    for option in options:
        groups.setdefault(option.group or option.name, []).append(option)
    addresses, axes = [], []
    for number, members in enumerate(groups.values()):
        for option in members:
            for address, factor in option.changes:
                values = np.array([1, *(factor if member is option else 1 for member in members)])
                addresses.append(address)
                axes.append(Axis(address.text, False, values, number))
    check_variants(study, addresses, axes)
