"""The workload by item, and its sums under any key (algorithms 7 to 9 and 12)."""

import re

import numpy as np
import polars as pl

from rmcore.average.figures import LRU_FIGURES, PER_ACTION, SUBSYSTEM_FIGURES
from rmcore.errors import InputError, keyword, quoted, suggestion
from rmcore.study.links import split_names
from rmcore.study.model import Study
from rmcore.study.schema import SHOP_EVENTS

KEYS = ("system", "group", "function", "subsystem", "lru", "event", "skill", "equipment")


_RESERVED = re.compile(r"share|people|availability|.*_per_(1000fh|month)")


def roll_up(study: Study, by: str) -> pl.DataFrame:
    """A row for each value of the key or column `by`, which is the first column."""
    match keyword(by):
        case "subsystem":
            return subsystem_figures(study).select("subsystem", "name", *SUBSYSTEM_FIGURES)
        case "lru":
            return lru_figures(study)
        case "skill":
            return _by_skill(study)
        case "equipment":
            return _by_equipment(study)
    table, column = _find_column(study, keyword(by))
    if table == "tasks":
        return _sum(study._tasks[column], _task_figures(study))
    if table == "lrus":
        keys, figures = study._lrus[column], lru_figures(study)
    else:
        keys, figures = study._subsystems[column], subsystem_figures(study)
    return _sum(keys, figures.drop(*PER_ACTION, strict=False).select(pl.col(pl.Float64)))


def subsystem_figures(study: Study) -> pl.DataFrame:
    figures = dict(zip(SUBSYSTEM_FIGURES, study._kernel.by_subsystem(), strict=True))
    items = study._subsystems
    return pl.DataFrame({"subsystem": items["id"], "name": items["name"], **figures})


def lru_figures(study: Study) -> pl.DataFrame:
    figures = dict(zip(LRU_FIGURES, study._kernel.by_lru(), strict=True))
    items = study._lrus
    return pl.DataFrame({"lru": items["id"], "name": items["name"], **figures})


def _task_figures(study: Study) -> pl.DataFrame:
    rates = pl.Series(study._kernel.event_rates()[study._links.task_slots])
    mttr = rates * study._tasks["hours"]
    mmh = mttr * study._tasks["crew"]
    in_shop = study._tasks["event"].is_in(SHOP_EVENTS)
    figures = {
        "events_per_1000fh": rates,
        "mttr_per_1000fh": mttr,
        "mmh_per_1000fh": mmh,
        "flightline_mmh_per_1000fh": mmh * ~in_shop,
        "shop_mmh_per_1000fh": mmh * in_shop,
    }
    return pl.DataFrame(figures)


def _by_skill(study: Study) -> pl.DataFrame:
    """Each name in a task's `skills` takes an equal part of its man-hours."""
    names = study._tasks.select(skill=split_names(pl.col("skills")))
    tasks = _task_figures(study).select("^.*mmh_per_1000fh$").hstack(names)
    parts = pl.col("skill").list.len().fill_null(1).clip(1)
    tasks = tasks.with_columns(pl.exclude("skill") / parts).explode("skill", empty_as_null=True)
    return _sum(tasks["skill"], tasks.drop("skill"))


def _by_equipment(study: Study) -> pl.DataFrame:
    """A task counts once for each kind of equipment, and its hours once for each unit."""
    names = study._tasks.select(equipment=split_names(pl.col("equipment")))
    units = _task_figures(study).hstack(names).with_row_index("task").explode("equipment")
    once = pl.struct("task", "equipment").is_first_distinct()
    units = units.drop_nulls("equipment").select(
        "equipment",
        pl.col("mttr_per_1000fh").alias("equipment_hours_per_1000fh"),
        pl.col("events_per_1000fh", "mttr_per_1000fh", "mmh_per_1000fh") * once,
    )
    return _sum(units["equipment"], units.drop("equipment"))


def _sum(keys: pl.Series, figures: pl.DataFrame) -> pl.DataFrame:
    """Sums by key, and the product of availabilities, each taken in the order of the rows."""
    if keys.dtype.is_nested() or keys.dtype == pl.Object or _RESERVED.fullmatch(keys.name):
        raise InputError(
            f"by: the column {quoted(keys.name)} cannot serve as a key; rename or recast it"
        )
    keys = keys.cast(pl.String) if keys.dtype in (pl.Enum, pl.Null) else keys
    groups = keys.rank("dense").fill_null(0).to_numpy()
    present, firsts = np.unique(groups, return_index=True)
    sums = [keys.gather(firsts)]
    for column in figures:
        combine = np.multiply if column.name == "availability" else np.add
        totals = np.full(groups.max(initial=0) + 1, combine.identity, np.float64)
        combine.at(totals, groups, column.to_numpy())
        sums.append(pl.Series(column.name, totals[present]))
    return pl.DataFrame(sums)


def _find_column(study: Study, name: str) -> tuple[str, str]:
    """The table and column that `vendor` or `lrus.vendor` names."""
    tables = {"subsystems": study._subsystems, "lrus": study._lrus, "tasks": study._tasks}
    if name in ("group", "function"):
        return "subsystems", name
    if name == "event":
        return "tasks", name
    found = [
        (table, column)
        for table, frame in tables.items()
        for column in frame.columns
        if name in (column, f"{table}.{column}")
    ]
    filled = [(table, column) for table, column in found if tables[table][column].count()]
    if len(filled) > 1:
        choices = " or ".join(f"{table}.{column}" for table, column in filled)
        raise InputError(f"by: {quoted(name)} is a column of several tables; give {choices}")
    if not found:
        columns = (column for frame in tables.values() for column in frame.columns)
        hint = suggestion(name, dict.fromkeys([*KEYS, *columns])) or suggestion(name, KEYS)
        raise InputError(f"by: {quoted(name)} is no key or column{hint}")
    return (filled or found)[0]
