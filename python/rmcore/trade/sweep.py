"""`sweep`: the system figures of every variant in a grid."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from rmcore import _core, limits
from rmcore.average.figures import SYSTEM_FIGURES
from rmcore.errors import InputError, quoted
from rmcore.study.model import Study, choose_subsystems, require_study
from rmcore.tables.read import Source
from rmcore.tables.schema import Conventions
from rmcore.trade.addresses import resolve_all
from rmcore.trade.feasibility import check_variants
from rmcore.trade.grid import Grid, Values, make_grid

_CELLS_IN_A_BATCH = 1_500_000


def sweep(
    study: Study,
    *,
    scale: Mapping[str, Values] | None = None,
    set: Mapping[str, Values] | None = None,
    cases: "Source | None" = None,
    subsystem: str | None = None,
    threads: int | None = None,
    **reading: str | None,
) -> pl.DataFrame:
    """A row for each combination of the values given: the addresses, then the system figures.

    Args:
        scale: factors by address, such as `{"AC320:mfhbma": [1, 1.2, 1.4]}`.
        set: values by address, which replace the study's before any factor applies.
        cases: a table, or its path, with one variant a row. A column headed by an address holds
            factors, one headed `set ADDRESS` holds values, and any other is copied to the result.
        subsystem: gives the figures of this one subsystem.
        threads: at most this many; by default one for each core. The result does not depend on it.
        reading: `encoding`, `decimal` or `clock` for the cases, as in `load`.
    """
    plan = SweepPlan(
        study, make_grid(scale, set, cases, Conventions(**reading)), subsystem, threads
    )
    variants = plan.grid.variants
    if variants * len(plan.columns) > limits.CELLS_IN_MEMORY:
        raise InputError(
            f"{variants:,} variants make more than {limits.CELLS_IN_MEMORY:,} cells, too many to "
            "hold in memory; stream them to a file with: rmcore sweep -o FILE.parquet"
        )
    return plan.run(0, variants)


class SweepPlan:
    """A checked sweep, of which any run of variants can be computed on its own."""

    def __init__(
        self, study: Study, grid: Grid, subsystem: str | None, threads: int | None
    ) -> None:
        require_study(study)
        if not grid.axes:
            raise InputError("there is nothing to vary; give --scale, --set or --cases")
        self.grid = grid
        self.columns = [*(axis.address for axis in grid.axes), *SYSTEM_FIGURES]
        self._threads = limits.threads(threads)
        if clashes := [name for name in grid.labels.columns if name in self.columns]:
            raise InputError(
                f"cases: the column {quoted(clashes[0])} has a figure's name; rename it"
            )

        span = (0, study._subsystems.height)
        if subsystem is not None:
            chosen = choose_subsystems(study, subsystem)
            if len(chosen) > 1:
                raise InputError(
                    f"subsystem: {quoted(subsystem)} matches {len(chosen)}; choose one"
                )
            span = (int(chosen[0]), int(chosen[0]) + 1)
        addresses = resolve_all(study, ((axis.address, axis.replaces) for axis in grid.axes))
        check_variants(study, addresses, grid.axes)
        axes = [(axis.values, axis.stride) for axis in grid.axes]
        self._kernel = _core.Sweep(study._kernel, span, addresses, axes)

    def run(self, first: int, count: int) -> pl.DataFrame:
        cells = np.empty((len(self.columns), count))
        self._kernel.run(first, cells, False, self._threads)
        figures = map(pl.Series, self.columns, cells)
        return pl.DataFrame([*self.grid.labels_of(first, count), *figures])

    def batches(self) -> Iterator[pl.DataFrame]:
        size = _CELLS_IN_A_BATCH // len(self.columns)
        for first in range(0, self.grid.variants, size):
            yield self.run(first, min(size, self.grid.variants - first))
