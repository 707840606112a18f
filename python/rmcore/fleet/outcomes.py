"""Every way in which an action can end, with its rate and its tasks."""

import numpy as np
import polars as pl

from rmcore.study.model import Study
from rmcore.study.schema import BRANCHES, FLIGHTLINE_EVENTS, LRU_PROBABILITIES, SHOP_EVENTS


def study_outcomes(study: Study, first_task: int) -> pl.DataFrame:
    """The outcomes that can occur. The study's tasks stand from `first_task` on."""
    subsystems, lrus, links = study._subsystems, study._lrus, study._links

    def task(slots: np.ndarray) -> np.ndarray:
        return first_task + np.searchsorted(links.task_slots, slots)

    def rows(outcome: str, branch: str, items: pl.DataFrame, owners: np.ndarray) -> pl.DataFrame:
        slots = len(FLIGHTLINE_EVENTS) * owners
        steps = (task(slots + FLIGHTLINE_EVENTS.index(event)) for event in BRANCHES[branch])
        columns = {"item": items["id"], "owner": owners, "p": items[f"p_{outcome}"]}
        tasks = {f"task_{step}": positions for step, positions in enumerate(steps)}
        return pl.DataFrame(columns | tasks).with_columns(outcome=pl.lit(outcome))

    parts = [
        rows(name, name, subsystems, np.arange(subsystems.height)) for name in ("cnd", "minor")
    ]
    shop_slots = len(FLIGHTLINE_EVENTS) * subsystems.height + len(SHOP_EVENTS) * np.arange(
        lrus.height
    )
    for column, name in enumerate(LRU_PROBABILITIES):
        removals = rows(
            name.removeprefix("p_"), "removal", lrus, links.lru_subsystems.astype(np.int64)
        )
        parts.append(removals.with_columns(lru="item", bench=task(shop_slots + column)))
    outcomes = pl.concat(parts, how="diagonal").filter(pl.col("p") > 0)

    # Probabilities may miss 1 a little, but a subsystem's actions come at exactly 1/mfhbma.
    owners, p = outcomes["owner"].to_numpy(), outcomes["p"].to_numpy()
    rates = p / (np.bincount(owners, p) * subsystems["mfhbma"].to_numpy())[owners]
    return outcomes.with_columns(rate=rates, to_depot=pl.col("outcome") == "nrts")
