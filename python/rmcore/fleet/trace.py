"""The kernel's event log, with names in place of positions."""

import polars as pl

from rmcore import _core
from rmcore.fleet.books import STATUSES
from rmcore.fleet.model import Model

_OF_MISSIONS = (
    "assign",
    "unassign",
    "takeoff",
    "cancel",
    "ground_abort",
    "return_abort",
    "forced_landing",
    "loss",
)
_OF_OUTCOMES = ("action", "squawk")
_OF_TASKS = ("open", "delay", "queue", "start", "pause", "end")
_OF_UNITS = ("take", "on_duty", "off_duty", "overtime", "recall")
_OF_PARTS = (
    "remove",
    "issue",
    "backorder",
    "cannibalize",
    "to_direct_support",
    "to_depot",
    "scrap",
    "return",
)


def read_trace(model: Model, seed: int, replication: int) -> pl.DataFrame:
    time, note, tail, job, subject = map(pl.Series, model.kernel.trace(seed, replication))
    events = pl.Series(_core.Model.notes()).gather(note)

    def named(names: pl.Series | list[str], kinds: tuple[str, ...]) -> pl.Series:
        return pl.Series(names, dtype=pl.String).gather(subject.set(~events.is_in(kinds), None))

    units = [
        f"{pool[1]} {number + 1}" for pool, size in model.sizes.items() for number in range(size)
    ]
    # NumPy divides, where Polars would multiply by a reciprocal and turn 7 into 6.999….
    hour = _core.Model.TICKS_PER_HOUR
    return pl.select(
        hours=pl.Series((time.to_numpy() - 24 * hour * model.settings.warmup_days) / hour),
        event=events,
        tail=pl.Series(model.tails).gather(tail.set(tail < 0, None)),
        job=job.set(job < 0, None),
        item=pl.coalesce(
            named(model.outcomes["item"], _OF_OUTCOMES),
            named(model.tasks["item"], _OF_TASKS),
            named(model.parts["lru"], _OF_PARTS),
        ),
        detail=pl.coalesce(
            named([mission.name for mission in model.settings.missions], _OF_MISSIONS),
            named(STATUSES, ("status",)),
            named(model.outcomes["outcome"], _OF_OUTCOMES),
            named(model.tasks["task"], _OF_TASKS),
            named(units, _OF_UNITS),
        ),
    )
