"""The simple roll-up, and the early prediction with its methods (§ 3.2, Appendix A)."""

import polars as pl

from rmcore import limits
from rmcore.errors import InputError, Problems, quoted, suggestion
from rmcore.maintainability.repairs import add_time, by_element, parts_of
from rmcore.maintainability.schema import ELEMENTS, UNSPLIT
from rmcore.maintainability.synthesis import typed_minutes
from rmcore.study.items import id_suggestion
from rmcore.tables.table import Table


def early_repairs(
    items: Table, tables: dict[str, Table], steps: pl.DataFrame | None, problems: Problems
) -> pl.DataFrame:
    """An item's own time or steps, and for each element the time of its method (§ 3.2)."""
    repairs, used = items.frame.drop(ELEMENTS, strict=False), items.frame["item"]
    if steps is not None:
        own = steps.join(
            items.frame.select(procedure="item", usual="crew"), "procedure", maintain_order="left"
        )
        own = by_element(own.with_columns(crew=pl.coalesce("crew", "usual")), ["procedure"])
        twice = pl.col("typed").is_not_null() & pl.col("item").is_in(own["procedure"].implode())
        items.refuse_values(problems, twice, "item", "has both a time and steps; give one of them")
        repairs = repairs.join(
            own, left_on="item", right_on="procedure", how="left", maintain_order="left"
        )
        repairs = repairs.with_columns(pl.col(own.columns[1:]).fill_null(0))
    repairs = add_time(repairs, UNSPLIT, pl.col("typed"), pl.col("typed") * pl.col("crew"))
    for element in ELEMENTS:
        if (name := f"{element}_minutes") in repairs:
            repairs = add_time(repairs, element, pl.col(name), pl.col(name) * pl.col("crew"))
    # The name of each item's method for each element.
    repairs = repairs.with_columns(
        items.frame[e].alias(f"{e} method") for e in ELEMENTS if e in items.frame
    )

    methods = _methods(tables["methods"], steps, problems) if "methods" in tables else None
    for element in ELEMENTS:
        own_methods = methods.filter(element=element) if methods is not None else pl.DataFrame()
        if own_methods.height or (element in items.frame and items.frame[element].count()):
            repairs = _with_methods(repairs, items, element, own_methods, problems)
    if steps is not None:
        used = pl.concat([used, methods["method"]]) if methods is not None else used
        ids = used.sort()
        tables["steps"].refuse(
            problems,
            ~pl.col("procedure").is_in(used.implode()),
            "procedure",
            lambda row: (
                f"{quoted(row['procedure'])} is no item or method"
                + id_suggestion(row["procedure"], ids)
            ),
        )
    return repairs.select(
        "item",
        "rate",
        "crew",
        *(name for part in parts_of(repairs) for name in (part, f"{part} man")),
    )


def _methods(table: Table, steps: pl.DataFrame | None, problems: Problems) -> pl.DataFrame:
    """`element`, `method`, `weight`, `time`, and `men` where the method sets its own crew."""
    frame = table.frame.with_columns(
        pl.col("element").cast(pl.String), time=typed_minutes(table.frame), men="crew"
    )
    if steps is not None:
        crew = (pl.col("minutes") * pl.col("crew").fill_null(1)).sum() / pl.col("minutes").sum()
        sums = steps.group_by(method="procedure").agg(
            summed=pl.col("minutes").sum(),
            mean_crew=pl.when(pl.col("crew").count() > 0).then(crew.fill_nan(0)),
        )
        frame = frame.join(sums, "method", "left", maintain_order="left")
        twice = frame["time"].is_not_null() & frame["summed"].is_not_null()
        table.refuse_values(
            problems, twice, "method", "has both a time and steps; give one of them"
        )
        frame = frame.with_columns(
            time=pl.coalesce("time", "summed"), men=pl.coalesce("men", "mean_crew")
        )
    table = table.with_frame(frame)
    table.refuse_values(
        problems,
        pl.col("time").is_null(),
        "method",
        "needs minutes or hours, or steps of that procedure",
    )
    table.refuse_values(
        problems, ~pl.struct("element", "method").is_first_distinct(), "method", "is listed twice"
    )
    rate = pl.col("failure_rate")
    unweighted = (rate.count().over("element") > 0) & (
        rate.is_null() | (rate.sum().over("element") == 0)
    )
    table.refuse_values(
        problems,
        unweighted,
        "method",
        "needs a failure_rate, like the other methods of its element",
    )
    return frame.select(
        "element", "method", "time", "men", weight=rate / rate.sum().over("element")
    )


def _with_methods(
    repairs: pl.DataFrame, items: Table, element: str, methods: pl.DataFrame, problems: Problems
) -> pl.DataFrame:
    """Items name their method, or the methods have rates of their own, or there is only one."""
    names = methods["method"].to_list() if methods.height else []
    is_named = element in items.frame and items.frame[element].count() > 0
    if is_named:
        items.refuse(
            problems,
            ~pl.col(element).is_in(names),
            element,
            lambda row: (
                f"{quoted(row[element])} is no method of {element}"
                + (suggestion(row[element], names) or f"; a time goes in {element}_minutes")
            ),
        )
        if not names:
            return repairs
        if methods["weight"].count():
            problems.add(
                items.problem(
                    "names methods that have a failure_rate of their own; give one or the other",
                    column=element,
                )
            )
        choices = methods.select("time", "men", pl.col("method").alias(f"{element} method"))
        repairs = repairs.join(choices, f"{element} method", "left", maintain_order="left")
    elif methods.height > 1 and not methods["weight"].count():
        rule = "to name each item's method, unless the methods have a failure_rate"
        problems.add(items.problem(f"needs a column {element} {rule}"))
        return repairs
    else:
        if repairs.height * methods.height > limits.REPAIRS:
            raise InputError(
                f"items and methods make more than {limits.REPAIRS:,} combinations; "
                "name each item's methods"
            )
        repairs = repairs.join(
            methods.select("time", "men", "weight"), how="cross", maintain_order="left_right"
        )
        repairs = repairs.with_columns(pl.col("rate") * pl.col("weight").fill_null(1)).drop(
            "weight"
        )
    return add_time(
        repairs, element, pl.col("time"), pl.col("time") * pl.coalesce("men", "crew")
    ).drop("time", "men")


def read_isolation(table: Table, problems: Problems) -> pl.DataFrame:
    table = table.with_frame(table.frame.sort("items", maintain_order=True))
    table.refuse_values(problems, ~pl.col("items").is_first_distinct(), "items", "is listed twice")
    rule = "is under the share for fewer items; shares are cumulative, and rise to 100 %"
    table.refuse_values(problems, pl.col("share").diff() < 0, "share", rule)
    is_short = (
        pl.col("share").is_last_distinct()
        & (pl.col("items") == pl.col("items").max())
        & (pl.col("share") < 1)
    )
    table.refuse_values(
        problems, is_short, "share", "is the last share, but they must rise to 100 %"
    )
    return table.frame.select(pl.col("items").cast(pl.Int64), "share")
