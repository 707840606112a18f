"""The average-value model in NumPy and in parallel Numba, on arrays prepared beforehand."""

from fnmatch import filter as glob_filter
from typing import NamedTuple

import numba
import numpy as np
import polars as pl

import rmcore
from rmcore.study.schema import EVENTS


class Arrays(NamedTuple):
    """A row for each item, with each subsystem's LRUs side by side."""

    mfhbma: np.ndarray
    p_cnd: np.ndarray
    p_minor: np.ndarray
    line_hours: np.ndarray
    line_crew: np.ndarray
    first_lru: np.ndarray
    p_shop: np.ndarray
    shop_hours: np.ndarray
    shop_crew: np.ndarray


def prepare(study: rmcore.Study) -> Arrays:
    subsystems, lrus = study.subsystems, study.lrus
    count = subsystems.height
    ids = pl.concat([subsystems["id"], lrus["id"]]).to_frame("item").with_row_index("row")
    tasks = study.tasks.join(ids, "item")
    place = (tasks["row"].to_numpy(), tasks["event"].cast(pl.Enum(EVENTS)).to_physical().to_numpy())
    hours, crew = np.zeros((2, ids.height, len(EVENTS)))
    hours[place], crew[place] = tasks["hours"], tasks["crew"]
    parents = lrus.join(ids, left_on="subsystem", right_on="item", maintain_order="left")["row"]
    return Arrays(
        *(subsystems[name].to_numpy(writable=True) for name in ("mfhbma", "p_cnd", "p_minor")),
        hours[:count, :7].copy(),
        crew[:count, :7].copy(),
        np.searchsorted(parents.to_numpy(), np.arange(count + 1)).astype(np.uint32),
        lrus.select("p_repair", "p_ok", "p_nrts").to_numpy(order="c", writable=True),
        hours[count:, 7:].copy(),
        crew[count:, 7:].copy(),
    )


BRANCHES = np.array([[1, 1, 1, 1, 0, 0, 0], [1, 0, 0, 0, 1, 0, 0], [1, 1, 0, 0, 0, 1, 1]], float)


def evaluate_numpy(a: Arrays) -> np.ndarray:
    rate = 1 / a.mfhbma
    lru_rate = np.repeat(rate, np.diff(a.first_lru))
    p_removal = np.add.reduceat(a.p_shop.ravel(), 3 * a.first_lru[:-1])
    elapsed = (np.column_stack([p_removal, a.p_cnd, a.p_minor]) @ BRANCHES) * a.line_hours
    down = rate * (elapsed @ np.ones(7))
    line_mmh = rate @ np.einsum("ij,ij->i", elapsed, a.line_crew)
    bench = a.p_shop * a.shop_hours
    shop_mttr = (lru_rate @ bench).sum()
    shop_mmh = lru_rate @ np.einsum("ij,ij->i", bench, a.shop_crew)
    sums = [rate.sum(), down.sum() + shop_mttr, line_mmh + shop_mmh, line_mmh, shop_mmh]
    return np.array([*(1000 * total for total in sums), 1 / np.prod(1 + down)])


# Without `_nrt=False`, Numba would count references to the arrays inside the loops.
@numba.njit(fastmath=True, error_model="numpy", forceinline=True, _nrt=False)
def flightline(
    a: Arrays, s: int, removal: float, cnd: float, minor: float, troubleshoot: float, crew: float
) -> tuple[float, float]:
    """Hours and man-hours, with factors on troubleshooting hours and on the removal's crew."""
    h, c = a.line_hours, a.line_crew
    e0 = (removal + cnd + minor) * h[s, 0]
    e1 = (removal + minor) * h[s, 1] * troubleshoot
    e2, e3, e4 = removal * h[s, 2], removal * h[s, 3], cnd * h[s, 4]
    e5, e6 = minor * h[s, 5], minor * h[s, 6]
    mmh = e0 * c[s, 0] + e1 * c[s, 1] + e2 * c[s, 2] * crew + e3 * c[s, 3] + e4 * c[s, 4]
    return e0 + e1 + e2 + e3 + e4 + e5 + e6, mmh + e5 * c[s, 5] + e6 * c[s, 6]


@numba.njit(fastmath=True, error_model="numpy", forceinline=True, _nrt=False)
def bench(a: Arrays, lru: int) -> tuple[float, float, float]:
    """An LRU's probability of removal, and its shop hours and man-hours per action."""
    p, h, c = a.p_shop, a.shop_hours, a.shop_crew
    e0, e1, e2 = p[lru, 0] * h[lru, 0], p[lru, 1] * h[lru, 1], p[lru, 2] * h[lru, 2]
    mmh = e0 * c[lru, 0] + e1 * c[lru, 1] + e2 * c[lru, 2]
    return p[lru, 0] + p[lru, 1] + p[lru, 2], e0 + e1 + e2, mmh


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def evaluate_numba(a: Arrays) -> np.ndarray:
    actions = mttr = line = shop = 0.0
    divisor = 1.0
    for s in numba.prange(len(a.mfhbma)):
        removal = shop_hours = shop_mmh = 0.0
        for lru in range(a.first_lru[s], a.first_lru[s + 1]):
            p, hours, mmh = bench(a, lru)
            removal, shop_hours, shop_mmh = removal + p, shop_hours + hours, shop_mmh + mmh
        down, line_mmh = flightline(a, s, removal, a.p_cnd[s], a.p_minor[s], 1.0, 1.0)
        rate = 1 / a.mfhbma[s]
        actions += rate
        mttr += rate * (down + shop_hours)
        line += rate * line_mmh
        shop += rate * shop_mmh
        divisor *= 1 + rate * down
    return np.array(
        [1e3 * actions, 1e3 * mttr, 1e3 * (line + shop), 1e3 * line, 1e3 * shop, 1 / divisor]
    )


def reach(study: rmcore.Study, addresses: tuple[str, ...]) -> tuple[np.ndarray, ...]:
    """For each address of the benchmark's sweep, which items it reaches."""
    masks = []
    for address in addresses:
        pattern, field = address.split(":")
        ids = (study.lrus if field in ("rate", "shop.hours") else study.subsystems)["id"]
        masks.append(ids.is_in(glob_filter(ids.to_list(), pattern)).to_numpy(writable=True))
    return tuple(masks)


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def sweep_numba(a: Arrays, masks: tuple[np.ndarray, ...], factors: np.ndarray) -> np.ndarray:
    """Evaluates every variant afresh. Written for the six fields of the benchmark's sweep."""
    m_mfhbma, m_troubleshoot, m_rate, m_shop, m_cnd, m_crew = masks
    base_rate = 1 / a.mfhbma
    p_all = np.array(
        [a.p_shop[a.first_lru[s] : a.first_lru[s + 1]].sum() for s in range(len(a.mfhbma))]
    )
    per_p = 1 / (p_all + a.p_cnd + a.p_minor)
    out = np.empty((len(factors), 6))
    for v in numba.prange(len(factors)):
        f_mfhbma, f_troubleshoot, f_rate, f_shop, f_cnd, f_crew = factors[v]
        f_actions = 1 / f_mfhbma
        actions = mttr = line = shop = 0.0
        divisor = 1.0
        for s in range(len(a.mfhbma)):
            removal = shop_hours = shop_mmh = 0.0
            for lru in range(a.first_lru[s], a.first_lru[s + 1]):
                p, hours, mmh = bench(a, lru)
                more = f_rate if m_rate[lru] else 1.0
                longer = more * (f_shop if m_shop[lru] else 1.0)
                removal += more * p
                shop_hours += longer * hours
                shop_mmh += longer * mmh
            cnd = a.p_cnd[s] * (f_cnd if m_cnd[s] else 1.0)
            troubleshoot = f_troubleshoot if m_troubleshoot[s] else 1.0
            crew = f_crew if m_crew[s] else 1.0
            down, line_mmh = flightline(a, s, removal, cnd, a.p_minor[s], troubleshoot, crew)
            rate = base_rate[s] * (f_actions if m_mfhbma[s] else 1.0)
            actions += rate * (removal + cnd + a.p_minor[s]) * per_p[s]
            mttr += rate * (down + shop_hours)
            line += rate * line_mmh
            shop += rate * shop_mmh
            divisor *= 1 + rate * down
        out[v] = 1e3 * actions, 1e3 * mttr, 1e3 * (line + shop), 1e3 * line, 1e3 * shop, 1 / divisor
    return out
