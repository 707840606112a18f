"""Reading and checking the tables of a prediction."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import polars as pl

from rmcore.errors import InputError, Problems, choose, quoted, warn
from rmcore.maintainability.detailed import detailed_repairs
from rmcore.maintainability.early import early_repairs, read_isolation
from rmcore.maintainability.repairs import parts_of
from rmcore.maintainability.schema import ITEMS, OPTIONAL, UNSPLIT
from rmcore.maintainability.synthesis import library, timed, typed_minutes
from rmcore.tables.read import WORKBOOKS, Source, find_tables, read_table
from rmcore.tables.schema import Conventions
from rmcore.tables.table import Table
from rmcore.tables.workbook import Workbook


@dataclass(frozen=True)
class Prediction:
    items: pl.DataFrame
    """`item`, `name`, `level`, `rate` and `crew`."""
    repairs: pl.DataFrame
    isolation: pl.DataFrame | None
    """The `share` of failures isolated to at most so many `items`."""
    is_detailed: bool


def read_prediction(
    source: "Source | Mapping[str, Source]", conventions: Conventions
) -> Prediction:
    problems = Problems()
    schemas = {schema.name: schema for schema in (ITEMS, *OPTIONAL)}
    tables = {
        name: table
        for name, own in _sources(source, list(schemas)).items()
        if (table := problems.attempt(read_table, own, schemas[name], conventions, problems))
    }
    problems.raise_any()
    tables = {
        name: table for name, table in tables.items() if table.frame.height or name == "items"
    }
    items = _items(tables["items"], problems)
    standards = (
        library(tables.get("standards"), problems)
        if {"steps", "flow"} & {*tables}
        else pl.DataFrame()
    )
    steps = timed(tables["steps"], standards, problems) if "steps" in tables else None

    isolation: pl.DataFrame | None
    if "faults" in tables:
        rule = "has no place in a detailed prediction, which has a table faults"
        for name in sorted({"methods", "isolation", "steps"} & {*tables}):
            problems.add(tables[name].problem(rule))
        repairs, isolation = detailed_repairs(items, tables, standards, problems)
    else:
        if "flow" in tables:
            problems.add(tables["flow"].problem("needs a table faults beside it"))
        repairs = early_repairs(items, tables, steps, problems)
        isolation = read_isolation(tables["isolation"], problems) if "isolation" in tables else None
    problems.raise_any()

    timeless = repairs.filter(pl.sum_horizontal(parts_of(repairs)) == 0)["item"]
    if len(timeless):
        rule = "has no repair time; give it minutes or hours above 0, steps, or methods"
        items.refuse_values(problems, pl.col("item").is_in(timeless.implode()), "item", rule)
    if not repairs["rate"].sum():
        problems.add(items.problem("has no item with a failure rate above 0"))
    problems.raise_any()
    if "interchange" in repairs and repairs["interchange"].sum():
        untouched = repairs.filter(pl.col("interchange") + pl.col(UNSPLIT) == 0)["item"].unique(
            maintain_order=True
        )
        if len(untouched):
            warn(
                f"{len(untouched):,} items have no interchange time, such as {quoted(untouched[0])}"
            )
    return Prediction(
        items.frame.select("item", "name", "level", "rate", "crew"),
        repairs,
        isolation,
        "faults" in tables,
    )


def _sources(
    source: "Source | Mapping[str, Source]", names: list[str]
) -> Mapping[str, "Source | Workbook"]:
    if isinstance(source, Mapping):
        tables = {choose("table", name, names): table for name, table in source.items()}
        if "items" not in tables:
            raise InputError("a prediction needs a table named items")
        return tables
    if isinstance(source, str | PathLike) and has_several_tables(source):
        return find_tables(Path(source), names[:1], names[1:])
    return {"items": source}


def has_several_tables(source: Source) -> bool:
    """Whether it is a prediction's folder or workbook, and not one table."""
    if not isinstance(source, str | PathLike):
        return False
    path = Path(source)
    return path.is_dir() or (path.suffix.lower() in WORKBOOKS and "items" in Workbook(path).sheets)


def _first_spellings(levels: pl.Series) -> dict[str, str]:
    """The levels that differ from an earlier one in letter case alone, each with that one."""
    names, firsts = levels.drop_nulls().unique(maintain_order=True), dict[str, str]()
    return {
        name: first for name in names if (first := firsts.setdefault(name.lower(), name)) != name
    }


def _items(table: Table, problems: Problems) -> Table:
    """The items with their `rate`, `crew` and `typed` minutes."""
    table.refuse_total_row(problems)
    frame = table.frame
    if "mtbf" not in frame and "failure_rate" not in frame:
        raise InputError(
            table.problem("needs a column mtbf (in hours) or failure_rate (per 10^6 hours)")
        )
    blanks = {"name": pl.String, "level": pl.String} | dict.fromkeys(
        ["failure_rate", "mtbf", "quantity", "crew"], pl.Float64
    )
    frame = frame.with_columns(
        pl.lit(None, dtype).alias(name) for name, dtype in blanks.items() if name not in frame
    )
    table = table.with_frame(
        frame.with_columns(
            rate=pl.coalesce("failure_rate", 1e6 / pl.col("mtbf"))
            * pl.col("quantity").fill_null(1),
            level=pl.col("level").replace(_first_spellings(frame["level"])),
            crew=pl.col("crew").fill_null(1),
            typed=typed_minutes(frame),
        )
    )
    if frame["item"].n_unique() < frame.height:
        table.refuse_values(
            problems,
            ~pl.col("item").is_first_distinct(),
            "item",
            "is listed twice; use quantity, or another name",
        )
    unclear = frame["failure_rate"].is_null() == frame["mtbf"].is_null()
    table.refuse_values(problems, unclear, "item", "needs either an mtbf or a failure_rate")
    return table
