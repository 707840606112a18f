"""Inputs that the asv suites and the contests share."""

import numpy as np

SWEEP_ADDRESSES = (
    "AC*:mfhbma",
    "*:troubleshoot.hours",
    "AN*:rate",
    "*:shop.hours",
    "A[NZ]*:cnd.rate",
    "A[ACI]*:remove_replace.crew",
)
"""Overlapping addresses; together they reach every item, and availability in every subsystem."""


def sweep_scale(counts: tuple[int, ...] = (7, 7, 7, 7, 7, 6)) -> dict[str, np.ndarray]:
    """By default 100,842 variants."""
    return {a: np.linspace(0.5, 1.5, n) for a, n in zip(SWEEP_ADDRESSES, counts, strict=True)}


def sweep_options(counts: tuple[int, ...]) -> list[str]:
    return [f"--scale={a}=0.5:1.5:{n}" for a, n in zip(SWEEP_ADDRESSES, counts, strict=True)]


TEN_MILLION = (16, 16, 16, 16, 16, 10)

UNCERTAIN = dict.fromkeys(["*:mfhbma", "*:rate", "*:shop.hours"], 0.3)
