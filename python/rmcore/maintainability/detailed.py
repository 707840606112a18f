"""The detailed prediction: items by fault-isolation outputs (§ 3.3, Appendix B)."""

import polars as pl

from rmcore.errors import Problems, quoted, warn
from rmcore.maintainability.repairs import add_time, by_element
from rmcore.maintainability.schema import UNSPLIT
from rmcore.maintainability.synthesis import timed, typed_minutes
from rmcore.study.items import id_suggestion
from rmcore.tables.table import ROW, Table

_RATE_TOLERANCE = 0.005


def detailed_repairs(
    items: Table, tables: dict[str, Table], standards: pl.DataFrame, problems: Problems
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A repair for each item and fault-isolation output (§ 3.3).

    Under an output, items are tried in the order of the flow. A repair takes the steps that name no
    item, and those of every item up to its own: the earlier ones are wrong replacements.
    """
    faults, ids = tables["faults"], items.frame["item"].sort()

    def refuse_unknown(table: Table) -> None:
        table.refuse(
            problems,
            ~pl.col("item").is_in(ids.implode()),
            "item",
            lambda row: f"{quoted(row['item'])} is no item{id_suggestion(row['item'], ids)}",
        )

    refuse_unknown(faults)
    faults.refuse_values(
        problems,
        ~pl.struct("item", "output").is_first_distinct(),
        "output",
        "is listed twice for this item",
    )
    sums = faults.frame.group_by("item").agg(summed=pl.col("failure_rate").sum())
    totals = items.with_frame(
        items.frame.join(sums, "item", "left", maintain_order="left").with_columns(
            pl.col("summed").fill_null(0)
        )
    )
    totals.refuse(
        problems,
        pl.col("summed") > pl.col("rate") * (1 + _RATE_TOLERANCE),
        "item",
        lambda row: (
            f"the faults of {quoted(row['item'])} sum to {row['summed']:g}, "
            f"more than its failure rate of {row['rate']:g}"
        ),
    )
    items.refuse_values(
        problems,
        (totals.frame["summed"] == 0) & (totals.frame["rate"] > 0),
        "item",
        "has no row in faults",
    )
    short = totals.frame.filter(pl.col("summed") < pl.col("rate") * (1 - _RATE_TOLERANCE))
    if short.height and not problems:
        item, listed, rate = short["item", "summed", "rate"].row(0)
        warn(
            f"the faults of {short.height:,} items sum to less than failure rate × quantity, such "
            f"as {listed:g} of {rate:g} for {quoted(item)}; the rest is left out"
        )
    items.refuse_values(
        problems,
        pl.any_horizontal(pl.col("typed", r"^.*_minutes$").is_not_null()),
        "item",
        "has a time, but a detailed prediction takes times from faults or flow",
    )

    repairs = faults.frame.select(
        ROW, "item", "output", rate="failure_rate", typed=typed_minutes(faults.frame)
    )
    repairs = repairs.join(items.frame.select("item", "crew"), "item", maintain_order="left")
    if "flow" in tables:
        refuse_unknown(tables["flow"])
        tables["flow"].refuse_values(
            problems,
            ~pl.col("output").is_in(faults.frame["output"].implode()),
            "output",
            "is no output in faults",
        )
        flow = timed(tables["flow"], standards, problems)
        flow = flow.with_columns(
            turn=pl.when(pl.col("item").is_null())
            .then(0)
            .otherwise(pl.col(ROW).min().over("output", "item"))
        )
        turns = (
            flow.drop_nulls("item").group_by("output", "item").agg(own_turn=pl.col("turn").first())
        )
        untimed = repairs.filter(pl.col("typed").is_null()).join(
            turns, ["output", "item"], "left", maintain_order="left"
        )
        lost = untimed.filter(pl.col("own_turn").is_null())[ROW]
        faults.refuse_values(
            problems,
            pl.col(ROW).is_in(lost.implode()),
            "item",
            "has no time, and no step in this output's flow",
        )
        done = untimed.select(ROW, "output", "own_turn", usual="crew").join(
            flow.drop(ROW), "output", maintain_order="left_right"
        )
        done = done.filter(pl.col("turn") <= pl.col("own_turn")).with_columns(
            crew=pl.coalesce("crew", "usual")
        )
        times = by_element(done, [ROW])
        repairs = repairs.join(times, ROW, "left", maintain_order="left").with_columns(
            pl.col(times.columns[1:]).fill_null(0)
        )
    repairs = add_time(repairs, UNSPLIT, pl.col("typed"), pl.col("typed") * pl.col("crew"))

    groups = repairs.select(
        items=pl.len().over("output").cast(pl.Int64), share=pl.col("rate") / pl.col("rate").sum()
    )
    isolation = (
        groups.group_by("items")
        .sum()
        .sort("items")
        .with_columns(pl.col("share").cum_sum().clip(0, 1))
    )
    return repairs.drop(ROW, "typed"), isolation
