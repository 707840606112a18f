"""The kernel's event log, with names in place of positions."""

import polars as pl

from rmcore import _core
from rmcore.fleet.books import STATUSES
from rmcore.fleet.model import Model


def read_trace(model: Model, seed: int, replication: int) -> pl.DataFrame:
    time, note, tail, job, subject = map(pl.Series, model.kernel.trace(seed, replication))
    events = pl.Series(_core.Model.notes()).gather(note)

    def named(names: pl.Series | list[str], *kinds: str) -> pl.Series:
        return pl.Series(names, dtype=pl.String).gather(subject.set(~events.is_in(kinds), None))

    of_tasks = ("queue", "start", "end")
    of_parts = ("remove", "issue", "backorder", "to_depot", "return")
    missions = [mission.name for mission in model.settings.missions]
    # NumPy divides, where Polars would multiply by a reciprocal and turn 7 into 6.999….
    hour = _core.Model.TICKS_PER_HOUR
    return pl.select(
        hours=pl.Series((time.to_numpy() - 24 * hour * model.settings.warmup_days) / hour),
        event=events,
        tail=pl.Series(model.tails).gather(tail.set(tail < 0, None)),
        job=job.set(job < 0, None),
        item=pl.coalesce(
            named(model.outcomes["item"], "action"),
            named(model.tasks["item"], *of_tasks),
            named(model.parts["lru"], *of_parts),
        ),
        detail=pl.coalesce(
            named(missions, "takeoff", "cancel"),
            named(STATUSES, "status"),
            named(model.outcomes["outcome"], "action"),
            named(model.tasks["task"], *of_tasks),
        ),
    )
