"""`supply.stock`: spares by LRU, given in the scenario or in a table."""

from pathlib import Path
from typing import Any

import polars as pl

from rmcore import limits
from rmcore.errors import Problem, Problems, quoted
from rmcore.study.items import id_suggestion
from rmcore.tables.read import read_table
from rmcore.tables.schema import Conventions, Number, Schema, Text

STOCK = Schema(
    "stock",
    {"lru": Text(required=True), "stock": Number(0, limits.STOCK, required=True, whole=True)},
)


def read_stock(
    given: Any, lrus: pl.Series, file: Path, conventions: Conventions, problems: Problems
) -> pl.DataFrame:
    """`lru` and `stock`, for those of the sorted `lrus` that can run out."""

    def unknown(lru: str) -> str:
        return f"is no LRU of any fleet{id_suggestion(lru, lrus)}"

    if isinstance(given, str):
        table = read_table(file.parent / given.replace("\\", "/"), STOCK, conventions, problems)
        lru = table.frame["lru"]
        table.refuse(
            problems,
            ~lru.is_in(lrus.implode()),
            "lru",
            lambda row: f"{quoted(row['lru'])} {unknown(row['lru'])}",
        )
        table.refuse_values(
            problems, ~lru.is_first_distinct() & lru.is_not_null(), "lru", "is listed twice"
        )
        return table.frame.select("lru", "stock")

    if not isinstance(given, dict | None):
        message = "must be units by LRU, such as { AC321 = 2 }, or the path of a table"
        problems.add(Problem(message, str(file), column="supply.stock"))
        given = None
    known, rows = set(lrus) if given else set(), []
    for name, units in (given or {}).items():
        if type(units) is not int or not 0 <= units <= limits.STOCK:
            message = f"{units!r} must be a whole number from 0 to {limits.STOCK:,}"
        elif name not in known:
            message = unknown(name)
        else:
            rows.append((name, units))
            continue
        problems.add(Problem(message, str(file), column=f"supply.stock.{name}"))
    return pl.DataFrame(rows, {"lru": pl.String, "stock": pl.Float64}, orient="row")
