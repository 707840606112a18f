"""The kernel's raw totals by name, each as an array of replications by entities."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rmcore import _core

Array = NDArray[np.float64]
Totals = dict[str, Array]

_LAYOUT = {name: (number, columns) for number, (name, columns) in enumerate(_core.Model.layout())}

STATUSES = [column.removesuffix("_hours") for column in _LAYOUT["status"][1]]


class Books:
    def __init__(self, replications: Sequence[Sequence[Array]]) -> None:
        self.replications = replications

    def __getitem__(self, book: str) -> Totals:
        number, columns = _LAYOUT[book]
        cells = np.stack([books[number] for books in self.replications])
        cells = cells.reshape(len(cells), cells.shape[1] // len(columns), len(columns))
        return {name: cells[:, :, column] for column, name in enumerate(columns)}


def summed(totals: Totals, owners: Sequence[int] | NDArray[np.int64], count: int) -> Totals:
    """Totals of entities, such as tails, as totals of their `count` owners, such as fleets."""
    members = [np.flatnonzero(np.asarray(owners) == owner) for owner in range(count)]

    def combined(name: str, cells: Array) -> Array:
        combine = np.maximum if name.startswith("longest_") else np.add
        return np.stack([combine.reduce(cells[:, m], axis=1, initial=0) for m in members], axis=1)

    return {name: combined(name, cells) for name, cells in totals.items()}


def ratio(top: Array, bottom: Array | float) -> Array:
    """NaN where there is nothing to divide by; a view leaves those replications out."""
    result = np.full(top.shape, np.nan)
    np.divide(top, bottom, out=result, where=np.asarray(bottom) > 0)
    return result
