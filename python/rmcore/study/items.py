"""Finding subsystems and LRUs by id, or by a glob over ids."""

from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore import _core
from rmcore.errors import suggestion

Indices = NDArray[np.uint32]

_NEIGHBOURS = 200


def positions(wanted: pl.Series, ids: pl.Series) -> pl.Series:
    """Where each wanted id stands among the distinct `ids`; null if nowhere."""
    known = pl.DataFrame({"id": ids}).with_row_index("position")
    # Rows of one item mostly follow each other, and one look-up serves them all.
    runs = wanted.ne_missing(wanted.shift()).scatter(0, True) if len(wanted) else wanted.is_null()
    found = pl.DataFrame({"id": wanted.filter(runs)}).join(
        known, "id", "left", maintain_order="left"
    )
    return found["position"].gather(runs.cum_sum() - 1)


class Ids:
    """The ids of one table, to be matched against globs."""

    def __init__(self, ids: pl.Series) -> None:
        self.series = ids

    @cached_property
    def _kernel(self) -> _core.Ids:
        return _core.Ids(self.series.str.join("").item(), self.series.str.len_bytes().to_numpy())

    def matching(self, pattern: str) -> Indices:
        """The positions of the ids that match. An id with `*`, `?` or `[` in it matches itself."""
        return self._kernel.matching(pattern.encode(errors="replace").decode())

    def suggestion(self, name: str) -> str:
        return id_suggestion(name.encode(errors="replace").decode(), self.series.sort())


def id_suggestion(name: str, sorted_ids: pl.Series) -> str:
    """`suggestion` for ids, which looks only near the name when there are very many."""
    near: list[str] = []
    for spelling in dict.fromkeys([name, name.upper()]):
        place = sorted_ids.search_sorted(spelling)
        near += sorted_ids.slice(max(0, place - _NEIGHBOURS), 2 * _NEIGHBOURS).to_list()
    return suggestion(name, dict.fromkeys(near))
