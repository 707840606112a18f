"""Time synthesis (§ 5, Appendix E): a step's time, typed or taken from a standard.

`standards.csv` holds the times of RADC-TR-78-169's Tables 48 and 49, as RADC-TR-82-185 reprints
them, with the corrections that docs/validation.md lists.
"""

from pathlib import Path

import polars as pl

from rmcore.errors import Problems, quoted, suggestion
from rmcore.maintainability.schema import ACTIONS, STANDARDS, UNSPLIT
from rmcore.tables.read import read_table
from rmcore.tables.schema import Conventions
from rmcore.tables.table import ROW, Row, Table

LIBRARY = Path(__file__).with_name("standards.csv")


def typed_minutes(frame: pl.DataFrame) -> pl.Expr:
    """`hours` and `minutes` added; null where both are blank."""
    given = [
        factor * pl.col(name)
        for name, factor in (("minutes", 1), ("hours", 60))
        if name in frame and frame[name].count()
    ]
    if len(given) < 2:
        return given[0] if given else pl.lit(None, pl.Float64)
    return pl.coalesce(given[0] + given[1], *given)


def library(own: Table | None, problems: Problems) -> pl.DataFrame:
    """`key` (a standard's number or description, folded), `action` and `each`. The user's win."""
    frames = [read_table(LIBRARY, STANDARDS, Conventions(), problems).frame]
    if own:
        repeats = ~pl.col("standard").str.to_lowercase().is_first_distinct()
        own.refuse_values(problems, repeats, "standard", "is listed twice")
        frames.insert(0, own.frame)
    times = {action: pl.col(f"{action}_minutes") for action in ACTIONS}
    keyed = [
        frame.select(key=pl.col(name).str.to_lowercase(), **times)
        for name in ("standard", "description")
        for frame in frames
    ]
    standards = pl.concat(keyed).drop_nulls("key").unique("key", keep="first", maintain_order=True)
    return standards.unpivot(index="key", variable_name="action", value_name="each")


def timed(steps: Table, standards: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """The steps in order, with each one's whole `minutes` and its `element`."""
    is_typed = pl.col("standard").is_null()
    usual = pl.when(is_typed).then(pl.lit(UNSPLIT)).otherwise(pl.lit("interchange"))
    frame = steps.frame.with_columns(
        key=pl.col("standard").str.to_lowercase(),
        action=pl.col("action").cast(pl.String).fill_null("interchange"),
        element=pl.col("element").cast(pl.String).fill_null(usual),
        typed=typed_minutes(steps.frame),
    ).join(standards, ["key", "action"], "left", maintain_order="left")
    checked, keys = steps.with_frame(frame), standards["key"].unique(maintain_order=True)

    def unknown(row: Row) -> str:
        return f"{quoted(row['standard'])} is no standard{suggestion(row['standard'], keys)}"

    def unpublished(row: Row) -> str:
        standard = quoted(row["standard"])
        return f"{standard} has no published time to {row['action']}; give minutes in its place"

    is_known, has_time = pl.col("key").is_in(keys.implode()), pl.col("typed").is_not_null()
    checked.refuse(problems, ~is_known, "standard", unknown)
    checked.refuse(problems, is_known & pl.col("each").is_null(), "standard", unpublished)
    rule = "needs either a time in minutes or hours, or a standard"
    checked.refuse(problems, has_time == pl.col("key").is_not_null(), None, lambda _: rule)
    minutes = pl.coalesce("typed", "each") * pl.col("quantity").fill_null(1)
    return frame.select(
        ROW, *{"procedure", "output", "item"} & {*frame.columns}, "element", "crew", minutes=minutes
    )
