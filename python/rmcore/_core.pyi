"""The Rust kernels. Private: they trust their input, which the package checks first."""

from collections.abc import Sequence
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from rmcore.trade.addresses import Address

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.uint32]

__all__ = ["Ids", "Study", "Sweep"]

@final
class Ids:
    def __new__(cls, text: str, lengths: _Indices) -> Self: ...
    def matching(self, pattern: str) -> _Indices: ...

@final
class Study:
    def __new__(
        cls,
        subsystems: Sequence[_Floats],
        lrus: Sequence[_Floats],
        lru_subsystems: _Indices,
        tasks: Sequence[_Floats],
        task_slots: _Indices,
    ) -> Self: ...
    def evaluate(self, threads: int | None) -> list[float]: ...
    def by_subsystem(self) -> _Floats: ...
    def by_lru(self) -> _Floats: ...
    def event_rates(self) -> _Floats: ...
    def matrix(self, subsystems: _Indices, figure: str) -> _Floats: ...

@final
class Sweep:
    def __new__(
        cls,
        study: Study,
        subsystems: tuple[int, int],
        addresses: Sequence[Address],
        axes: Sequence[tuple[_Floats, int]],
    ) -> Self: ...
    def run(self, first: int, out: _Floats, threads: int | None) -> None: ...
