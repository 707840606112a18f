"""Recorded repair times, screened as in § 4."""

import polars as pl

from rmcore.errors import InputError, Problems
from rmcore.maintainability.schema import TIME
from rmcore.maintainability.synthesis import typed_minutes
from rmcore.tables.read import Source, read_table
from rmcore.tables.schema import Conventions, Schema, Text
from rmcore.tables.table import Table

RECORDS = Schema("records", {}, rare={"item": Text(), **TIME})
REASONS = ("missing", "zero", "over_limit", "unpredicted")


def read_records(source: Source, limit_minutes: float, conventions: Conventions) -> Table:
    """The records with their whole `minutes`, and the `__reason__` for which any is left out."""
    problems = Problems()
    table = read_table(source, RECORDS, conventions, problems)
    if not TIME.keys() & table.frame.columns:
        raise InputError(table.problem("needs a column hours or minutes, or both"))
    table.refuse_total_row(problems)
    problems.raise_any()
    minutes, reason = pl.col("minutes"), pl.Enum(REASONS)
    reasons = (
        pl.when(minutes.is_null())
        .then(pl.lit("missing", reason))
        .when(minutes == 0)
        .then(pl.lit("zero", reason))
        .when(minutes > limit_minutes)
        .then(pl.lit("over_limit", reason))
    )
    frame = table.frame.with_columns(minutes=typed_minutes(table.frame))
    return table.with_frame(frame.with_columns(__reason__=reasons))
