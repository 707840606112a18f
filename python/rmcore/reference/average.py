"""Appendix C of the DAIS report (AFHRL-TR-78-2), algorithm by algorithm."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

REMOVAL = ("setup", "troubleshoot", "remove_replace", "verify_replace")
EVENTS_OF = {
    "repair": (*REMOVAL, "bench_repair"),
    "ok": (*REMOVAL, "bench_ok"),
    "nrts": (*REMOVAL, "bench_nrts"),
    "cnd": ("setup", "cannot_duplicate"),
    "minor": ("setup", "troubleshoot", "minor_repair", "verify_repair"),
}

Rows = Iterable[Mapping[str, Any]]
Matrix = dict[tuple[str, str, str], float]
"""Cells by item, outcome and event."""


@dataclass
class Subsystem:
    id: str
    mfhbma: float
    probabilities: dict[tuple[str, str], float]
    """By item and outcome. The item of `cnd` and `minor` is the subsystem itself."""
    tasks: dict[tuple[str, str], dict[str, float]]
    """`hours` and `crew`, by item and event."""

    def task(self, item: str, event: str) -> dict[str, float]:
        owner = item if event.startswith("bench") else self.id
        return self.tasks.get((owner, event), {"hours": 0.0, "crew": 0.0})


def from_rows(subsystems: Rows, lrus: Rows, tasks: Rows) -> list[Subsystem]:
    """A study from the rows of its three tables, such as `study.lrus.to_dicts()`."""
    owners: dict[str, Subsystem] = {}
    for row in subsystems:
        own = {(row["id"], outcome): row[f"p_{outcome}"] for outcome in ("cnd", "minor")}
        owners[row["id"]] = Subsystem(row["id"], row["mfhbma"], own, {})
    study = list(owners.values())
    for row in lrus:
        owners[row["id"]] = owners[row["subsystem"]]
        for outcome in ("repair", "ok", "nrts"):
            owners[row["id"]].probabilities[row["id"], outcome] = row[f"p_{outcome}"]
    for row in tasks:
        work = {"hours": row["hours"], "crew": row["crew"]}
        owners[row["item"]].tasks[row["item"], row["event"]] = work
    return study


def probability_matrix(subsystem: Subsystem) -> Matrix:
    """Algorithm 1: each event of an outcome has that outcome's probability."""
    return {
        (item, outcome, event): p
        for (item, outcome), p in subsystem.probabilities.items()
        for event in EVENTS_OF[outcome]
    }


def mttr_matrix(subsystem: Subsystem) -> Matrix:
    """Algorithm 2."""
    cells = probability_matrix(subsystem).items()
    return {cell: p * subsystem.task(cell[0], cell[2])["hours"] for cell, p in cells}


def mmh_matrix(subsystem: Subsystem) -> Matrix:
    """Algorithm 3."""
    cells = mttr_matrix(subsystem).items()
    return {cell: mttr * subsystem.task(cell[0], cell[2])["crew"] for cell, mttr in cells}


def per_1000fh(subsystem: Subsystem, cells: Matrix) -> Matrix:
    """Algorithms 4 and 5."""
    return {cell: 1000 / subsystem.mfhbma * value for cell, value in cells.items()}


def outcome_totals(cells: Matrix) -> dict[tuple[str, str], float]:
    """Algorithm 6: by item and outcome."""
    return _sums(cells, 0, 1)


def item_subtotals(cells: Matrix) -> dict[tuple[str, str], float]:
    """Algorithm 7: by item and event."""
    return _sums(cells, 0, 2)


def event_totals(cells: Matrix) -> dict[str, float]:
    """Algorithm 8."""
    totals: dict[str, float] = defaultdict(float)
    for (_, event), subtotal in item_subtotals(cells).items():
        totals[event] += subtotal
    return dict(totals)


def total(cells: Matrix) -> float:
    """Algorithm 9."""
    return math.fsum(event_totals(cells).values())


def percent(cells: Matrix) -> Matrix:
    """Algorithms 10 and 11."""
    whole = total(cells)
    return {cell: 100 * value / whole if whole else 0.0 for cell, value in cells.items()}


def availability(subsystem: Subsystem) -> float:
    """Algorithm 12: MFHBMA / (MFHBMA + flight-line MTTR)."""
    return 1 / (1 + total(flightline(mttr_matrix(subsystem))) / subsystem.mfhbma)


def flightline(cells: Matrix) -> Matrix:
    return {cell: value for cell, value in cells.items() if not cell[2].startswith("bench")}


def shop(cells: Matrix) -> Matrix:
    return {cell: value for cell, value in cells.items() if cell[2].startswith("bench")}


def matrix(subsystem: Subsystem, figure: str) -> Matrix:
    """One of the six matrices of Table 3."""
    cells = mmh_matrix(subsystem) if figure.startswith("mmh") else mttr_matrix(subsystem)
    if figure.endswith("_percent"):
        return percent(cells)
    return per_1000fh(subsystem, cells) if figure.endswith("_per_1000fh") else cells


def system_figures(study: list[Subsystem]) -> dict[str, float]:
    """The figures of merit of § II."""
    mmh = [matrix(subsystem, "mmh_per_1000fh") for subsystem in study]
    return {
        "actions_per_1000fh": math.fsum(1000 / subsystem.mfhbma for subsystem in study),
        "mttr_per_1000fh": math.fsum(total(matrix(s, "mttr_per_1000fh")) for s in study),
        "mmh_per_1000fh": math.fsum(map(total, mmh)),
        "flightline_mmh_per_1000fh": math.fsum(total(flightline(cells)) for cells in mmh),
        "shop_mmh_per_1000fh": math.fsum(total(shop(cells)) for cells in mmh),
        "availability": math.prod(map(availability, study)),
    }


def _sums(cells: Matrix, first: int, second: int) -> dict[tuple[str, str], float]:
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for cell, value in cells.items():
        sums[cell[first], cell[second]] += value
    return dict(sums)
