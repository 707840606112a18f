"""Every kind of prediction comes down to a list of repairs, each with its rate and its times.

A row of that list has `item`, `rate` (per 10⁶ hours) and `crew`. For each part of the time that
occurs, it has the minutes under the part's name, and the man-minutes under `PART man`.
"""

import polars as pl

from rmcore.maintainability.schema import PARTS


def parts_of(repairs: pl.DataFrame) -> list[str]:
    return [part for part in PARTS if part in repairs]


def by_element(steps: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Sums steps, whose crews are known, into the columns of a repair."""
    sums: dict[str, pl.Expr] = {}
    for part in (part for part in PARTS if part in steps["element"]):
        minutes = pl.col("minutes") * (pl.col("element") == part)
        sums |= {part: minutes.sum(), f"{part} man": (minutes * pl.col("crew")).sum()}
    return steps.group_by(key, maintain_order=True).agg(**sums)


def add_time(
    repairs: pl.DataFrame, part: str, minutes: pl.Expr, man_minutes: pl.Expr
) -> pl.DataFrame:
    amounts = {part: minutes, f"{part} man": man_minutes}
    return repairs.with_columns(
        ((pl.col(name) if name in repairs else 0) + amount.fill_null(0)).alias(name)
        for name, amount in amounts.items()
    )
