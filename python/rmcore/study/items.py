"""Finding subsystems and LRUs by id, or by a glob over ids."""

import re

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore.errors import InputError, quoted, suggestion

Indices = NDArray[np.uint32]

_GLOB_PARTS = re.compile(r"\[!?\]?[^\]]*\]|.", re.DOTALL)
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


def matching(pattern: str, ids: pl.Series) -> Indices:
    """The positions of the ids that match. An id with `*`, `?` or `[` in it matches itself."""
    stem = pattern.rstrip("*")
    if pattern == "*":
        return np.arange(len(ids), dtype=np.uint32)
    if not any(character in stem for character in "*?["):
        mask = ids == pattern if stem == pattern else ids.str.starts_with(stem)
    elif not (mask := ids == pattern).any():
        try:
            mask = ids.str.contains(_regex(pattern))
        except pl.exceptions.PolarsError:
            raise InputError(f"{quoted(pattern)} is not a valid pattern") from None
    return mask.arg_true().to_numpy().astype(np.uint32, copy=False)


def _regex(glob: str) -> str:
    def literal(character: str) -> str:
        return f"\\x{{{ord(character):x}}}"

    parts = []
    for part in _GLOB_PARTS.findall(glob):
        if len(part) == 1:
            parts.append({"*": ".*", "?": "."}.get(part) or literal(part))
        else:
            members = part[1:-1].removeprefix("!")
            ends = (0, len(members) - 1)
            inside = (
                c if c == "-" and n not in ends else literal(c) for n, c in enumerate(members)
            )
            parts.append(f"[{'^' if part[1] == '!' else ''}{''.join(inside)}]")
    return f"(?s)^{''.join(parts)}$"


def id_suggestion(name: str, sorted_ids: pl.Series) -> str:
    """`suggestion` for ids, which looks only near the name when there are very many."""
    near: list[str] = []
    for spelling in dict.fromkeys([name, name.upper()]):
        place = sorted_ids.search_sorted(spelling)
        near += sorted_ids.slice(max(0, place - _NEIGHBOURS), 2 * _NEIGHBOURS).to_list()
    return suggestion(name, dict.fromkeys(near))
