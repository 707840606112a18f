"""`matrix`: the six matrices of the DAIS report's Table 3."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from rmcore.average.figures import MATRIX_FIGURES
from rmcore.errors import choose
from rmcore.study.items import Indices
from rmcore.study.model import Study, choose_subsystems, require_study
from rmcore.study.schema import FLIGHTLINE_EVENTS

COLUMNS = (*FLIGHTLINE_EVENTS, "shop", "total")
OUTCOMES = ("repair", "ok", "nrts", "cnd", "minor")


def matrix(
    study: Study,
    figure: str = "mttr",
    *,
    subsystem: str | Iterable[str] | None = None,
    totals: bool = False,
) -> pl.DataFrame:
    """Where an action's time goes: a row for each outcome, a column for each event.

    Args:
        figure: `mttr` or `mmh` per action, either with `_percent` (of the subsystem's total) or
            with `_per_1000fh`.
        subsystem: ids or globs of the subsystems to show; by default all.
        totals: one row for each subsystem, as in the report's Figure 12.
    """
    require_study(study)
    figure = choose("figure", figure, MATRIX_FIGURES)
    chosen = choose_subsystems(study, subsystem)
    cells = study._kernel.matrix(chosen, figure)

    bounds = np.searchsorted(study._links.lru_subsystems, [chosen, chosen + 1])
    heights = 3 * (bounds[1] - bounds[0]) + 2
    if totals:
        cells = np.add.reduceat(cells, heights.cumsum() - heights, axis=1)
        labels = study._subsystems[chosen].select(subsystem="id", name="name")
    else:
        labels = _labels(study, chosen, bounds[0], heights)
    return labels.hstack(pl.DataFrame(dict(zip(COLUMNS, cells, strict=True))))


def _labels(
    study: Study, chosen: Indices, first_lrus: np.ndarray, heights: np.ndarray
) -> pl.DataFrame:
    """Three rows for each LRU of a subsystem, and then the subsystem's own two."""
    owner = np.repeat(chosen, heights)
    row = np.arange(len(owner)) - np.repeat(heights.cumsum() - heights, heights)
    own_row = row - np.repeat(heights - 2, heights)
    lru = study._subsystems.height + np.repeat(first_lrus, heights) + row // 3
    ids = pl.concat([study._subsystems["id"], study._lrus["id"]])
    labels = {
        "subsystem": ids.gather(owner),
        "item": ids.gather(np.where(own_row < 0, lru, owner)),
        "outcome": pl.Series(OUTCOMES).gather(np.where(own_row < 0, row % 3, 3 + own_row)),
    }
    return pl.DataFrame(labels)
