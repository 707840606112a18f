"""A scenario made ready for the kernel, with the names that the kernel knows only by position."""

from collections import Counter
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore import _core
from rmcore.errors import quoted
from rmcore.fleet.checks import Checker, check_fleet_names, check_size
from rmcore.fleet.outcomes import study_outcomes
from rmcore.fleet.settings import Settings
from rmcore.fleet.tasks import LABOURS, Pool, pools_of, study_tasks, with_needs
from rmcore.fleet.values import WEEKDAYS
from rmcore.study.items import positions
from rmcore.study.model import Study


class Model:
    def __init__(
        self, settings: Settings, studies: list[Study], stock: pl.DataFrame, checker: Checker
    ) -> None:
        self.settings = settings
        check_fleet_names(settings, checker)
        self.events = 0.0 if checker else check_size(settings, studies, checker)

        empirical: list[list[tuple[float, float]]] = []
        tasks: list[pl.DataFrame] = []
        outcomes = []
        for study in studies:
            outcomes.append(study_outcomes(study, sum(map(len, tasks))))
            tasks.append(study_tasks(study, empirical))
        self.pools = pools_of(pl.concat(tasks))
        self.tasks, self.needs = with_needs(pl.concat(tasks))
        self.sizes = self._pool_sizes(checker)
        checker.raise_any()

        self.parts = _parts(studies, stock, settings)
        self.outcomes = pl.concat(outcomes)
        self.outcomes = self.outcomes.with_columns(
            part=positions(self.outcomes["lru"], self.parts["lru"])
        )
        self.kernel = _core.Model(
            self._kernel_settings(np.cumsum([0, *map(len, outcomes)]).tolist(), empirical),
            _columns(
                self.tasks.with_columns(
                    cv=(pl.col("sd_hours") / pl.col("hours")).fill_nan(0).clip(0, 1e6),
                    labour=pl.col("labour").cast(pl.Enum(LABOURS)).to_physical(),
                )
            ),
            _columns(self.outcomes),
            _columns(self.parts),
        )

    def _pool_sizes(self, checker: Checker) -> dict[Pool, int]:
        """The limited pools. Each must be able to supply every task that draws on it."""
        sizes: Counter[Pool] = Counter()
        keys = {}
        for section, kind, field in (
            ("technicians", "skill", "skill"),
            ("equipment", "equipment", "name"),
        ):
            known = [name for pool_kind, name in self.pools if pool_kind == kind and name]
            for number, entry in enumerate(getattr(self.settings, section)):
                checker.known(
                    (section, number, field), getattr(entry, field), known, f"{kind} of any task"
                )
                sizes[kind, getattr(entry, field)] += entry.count
                keys[kind, getattr(entry, field)] = (section, number, "count")
        for pool, size in sizes.items():
            count, need = max(
                (dict(need.demands).get(pool, 0), n) for n, need in enumerate(self.needs)
            )
            if count > size:
                task = self.tasks.filter(
                    pl.any_horizontal(pl.col("need", "larger_need") == need)
                ).row(0, named=True)
                message = (
                    f"{task['task']} of {quoted(task['item'])} needs {count} of {quoted(pool[1])} "
                    f"at once, but there are only {size}"
                )
                checker.refuse(keys[pool], message)
        return dict(sizes)

    def _kernel_settings(self, bounds: list[int], empirical: Any) -> dict[str, Any]:
        settings = self.settings
        place = {pool: number for number, pool in enumerate(self.pools)}
        return {
            "days": settings.days,
            "warmup_days": settings.warmup_days,
            "fleets": [
                {"aircraft": fleet.aircraft, "outcomes": (bounds[n], bounds[n + 1])}
                for n, fleet in enumerate(settings.fleets)
            ],
            "missions": [
                {
                    "fleet": settings.fleet_of(mission.fleet),
                    "takeoffs": mission.takeoffs,
                    "weekdays": [day in mission.days for day in WEEKDAYS],
                    **mission.model_dump(include={"aircraft", "hours", "delay_hours"}),
                }
                for mission in settings.missions
            ],
            "pools": [self.sizes.get(pool) for pool in self.pools],
            "needs": [
                {
                    "crew": need.crew,
                    "limited": [(place[p], n) for p, n in need.demands if p in self.sizes],
                    "unlimited": [(place[p], n) for p, n in need.demands if p not in self.sizes],
                }
                for need in self.needs
            ],
            "empirical": empirical,
            "labours": len(LABOURS),
        }

    @property
    def tails(self) -> list[str]:
        return [
            f"{fleet.name}-{number:0{max(2, len(str(fleet.aircraft)))}}"
            for fleet in self.settings.fleets
            for number in range(1, fleet.aircraft + 1)
        ]


def _parts(studies: list[Study], stock: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """LRUs of the same id are one part in all fleets. The first study that has a value gives it."""
    lrus = pl.concat(study._lrus.select("depot_hours", lru="id") for study in studies)
    parts = (
        lrus.group_by("lru")
        .agg(pl.all().drop_nulls().first())
        .join(stock, "lru", "left")
        .sort("lru")
    )
    return parts.with_columns(pl.col("depot_hours").fill_null(settings.supply.depot_hours or 0))


def _columns(frame: pl.DataFrame) -> dict[str, NDArray[np.float64]]:
    numbers = (cells for cells in frame if cells.dtype.is_numeric() or cells.dtype == pl.Boolean)
    return {cells.name: cells.cast(pl.Float64).to_numpy() for cells in numbers}
