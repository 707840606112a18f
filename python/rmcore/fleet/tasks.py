"""All of a scenario's tasks in one table: how long each takes, and what it needs."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import polars as pl

from rmcore.study.links import split_names
from rmcore.study.model import Study
from rmcore.study.spreads import SHAPES

LABOURS = ("repair", "remove", "false_alarm", "shop_repair", "shop_false_alarm", "shop_condemn")
"""The kinds of work that the ledger tells apart."""

_LABOUR_OF_EVENT = {
    "remove_replace": "remove",
    "cannot_duplicate": "false_alarm",
    "bench_repair": "shop_repair",
    "bench_ok": "shop_false_alarm",
    "bench_nrts": "shop_condemn",
}

Pool = tuple[str, str | None]
"""`skill` or `equipment`, and its name. People of no named skill form the pool named None."""


@dataclass(frozen=True)
class Need:
    """How many from each pool a task takes."""

    demands: tuple[tuple[Pool, int], ...]

    @property
    def crew(self) -> int:
        return sum(count for (kind, _), count in self.demands if kind == "skill")


def study_tasks(study: Study, empirical: list[list[tuple[float, float]]]) -> pl.DataFrame:
    """A study's tasks, in order of slot. Its empirical tables are added to `empirical`."""
    shapes = {shape: number for number, shape in enumerate(SHAPES)}
    for (name,), rows in study._distributions.group_by("distribution", maintain_order=True):
        mean = np.average(rows["hours"], weights=rows["weight"])
        shapes[name] = len(SHAPES) + len(empirical)
        empirical.append([(h / mean, w) for h, w in rows["hours", "weight"].iter_rows() if w])
    default = (
        pl.when(pl.col("sd_hours").is_null())
        .then(pl.lit("exponential"))
        .otherwise(pl.lit("lognormal"))
    )
    event = pl.col("event").cast(pl.String)
    occurs = study._kernel.event_rates()[study._links.task_slots] > 0
    return study._tasks.select(
        "item",
        event.alias("task"),
        pl.col("hours") * pl.Series(occurs),
        "sd_hours",
        "crew",
        "skills",
        "equipment",
        shape=pl.col("distribution")
        .fill_null(default)
        .replace_strict(shapes, return_dtype=pl.Int64),
        labour=event.replace_strict(_LABOUR_OF_EVENT, default="repair"),
    )


def pools_of(tasks: pl.DataFrame) -> list[Pool]:
    def names(column: str) -> list[str]:
        cells = tasks.select(split_names(pl.col(column).unique()).explode().drop_nulls())
        return cells.to_series().unique().sort().to_list()

    skills: list[str | None] = [*names("skills")]
    if tasks.select(_unnamed().any()).item():
        skills.append(None)
    return [("skill", name) for name in skills] + [
        ("equipment", name) for name in names("equipment")
    ]


def _unnamed() -> pl.Expr:
    return (
        ~pl.col("skills").fill_null("").str.contains(r"[^;\s]")
        & (pl.col("crew") > 0)
        & (pl.col("hours") > 0)
    )


def with_needs(tasks: pl.DataFrame) -> tuple[pl.DataFrame, list[Need]]:
    """Adds each task's `need` and `larger_need`, by position. A task of no time needs nothing."""
    takes_time = pl.col("hours") > 0
    key = ["takes_time", "crew", "skills", "equipment"]
    tasks = tasks.with_columns(
        takes_time=takes_time, p_larger=pl.col("crew") % 1, crew=pl.col("crew").floor()
    )
    tasks = tasks.with_columns(is_average=pl.col("p_larger") > 0)
    kinds = tasks.select(*key, "is_average").unique(maintain_order=True)

    needs: dict[Need, int] = {Need(()): 0}

    def position(crew: int, skills: list[str] | None, equipment: list[str] | None) -> int:
        people: list[str | None] = [*skills] if skills else [None]
        pools: list[Pool] = [
            ("skill", name) for name in (people * crew if len(people) == 1 else people)
        ]
        pools += [("equipment", name) for name in equipment or ()]
        demands = sorted(
            Counter(pools).items(), key=lambda demand: (demand[0][0] != "skill", str(demand[0][1]))
        )
        return needs.setdefault(Need(tuple(demands)), len(needs))

    positions = [
        [position(int(crew) + extra, *names) if timed else 0 for extra in (0, is_average)]
        for timed, crew, *names, is_average in kinds.with_columns(
            split_names(pl.col("skills", "equipment"))
        ).iter_rows()
    ]
    kinds = kinds.hstack(pl.DataFrame(positions, ["need", "larger_need"], orient="row"))
    return tasks.join(kinds, [*key, "is_average"], nulls_equal=True, maintain_order="left"), list(
        needs
    )
