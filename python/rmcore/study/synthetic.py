"""Synthetic studies of any size, for trials and benchmarks."""

from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl

from rmcore import limits
from rmcore.errors import whole
from rmcore.study.model import Study
from rmcore.study.schema import FLIGHTLINE_EVENTS, LRU_PROBABILITIES, SHOP_EVENTS
from rmcore.tables.write import as_csv, write_folder

_GROUPS = ("AA", "AC", "AI", "AM", "AN", "AZ")
_SKILLS = ("weapons", "radio", "instruments", "countermeasures", "navigation", "computers")
_FLIGHTLINE_HOURS = (0.2, 0.6, 1.0, 0.4, 0.8, 1.1, 0.4)
_SHOP_HOURS = (4.0, 1.4, 1.2)
_LRUS_PER_SUBSYSTEM = 10 / 3
_ACTIONS_PER_FLIGHT_HOUR = 0.4


def generate(
    directory: str | PathLike[str] | None = None, *, lrus: int = 100, seed: int = 0
) -> Study:
    """Makes a synthetic study, and writes it to `directory` if one is given.

    The aircraft as a whole has about 400 actions in 1000 flight hours at any size: more LRUs
    describe it more finely.

    Args:
        lrus: how many LRUs; there are three subsystems for every ten.
        seed: the same seed gives the same study.
    """
    lrus = whole("lrus", lrus, 1, limits.GENERATED_LRUS)
    tables = _tables(lrus, np.random.default_rng(whole("seed", seed, 0, limits.SEED)))
    if directory is not None:
        note = f"Synthetic data, from: rmcore generate --lrus {lrus} --seed {seed}\n"
        files = {"README.txt": note.encode()}
        files |= {f"{name}.csv": as_csv(frame) for name, frame in tables.items()}
        write_folder(files, Path(directory))
    return Study(**tables, name="synthetic")


def _tables(lru_count: int, random: np.random.Generator) -> dict[str, pl.DataFrame]:
    count = max(1, round(lru_count / _LRUS_PER_SUBSYSTEM))
    parents = np.sort(np.r_[np.arange(count), random.integers(count, size=lru_count - count)])
    groups = np.arange(count) * len(_GROUPS) // count
    # Within a group, numbers are spread from 100… to 999…, so that it has nine functions.
    first, size = np.searchsorted(groups, groups), np.bincount(groups)[groups]
    span = 10 ** max(2, len(str(count)))
    numbers = span + (np.arange(count) - first) * 9 * span // size
    ids = pl.Series(_GROUPS).gather(groups) + pl.Series(numbers).cast(pl.String)
    places = np.arange(lru_count) - np.searchsorted(parents, parents) + 1
    lru_ids = ids.gather(parents) + "-" + pl.Series(places).cast(pl.String).str.zfill(2)

    rates = random.lognormal(0, 0.8, count)
    p_cnd, p_minor = random.uniform(0.05, 0.25, (2, count)).round(4)
    weights = random.lognormal(0, 1, lru_count)
    p_removal = weights * ((1 - p_cnd - p_minor) / np.bincount(parents, weights))[parents]
    shop = (random.dirichlet((7, 1.5, 1.5), lru_count).T * p_removal).round(6)
    skills = pl.Series(_SKILLS).gather(groups)

    def tasks(
        items: pl.Series, skills: pl.Series, events: tuple[str, ...], hours: tuple[float, ...]
    ) -> pl.DataFrame:
        item, event = np.divmod(np.arange(len(items) * len(events)), len(events))
        columns = {
            "item": items.gather(item),
            "event": pl.Series(events).gather(event),
            "hours": (np.array(hours)[event] * random.lognormal(0, 0.4, len(item))).round(2),
            "crew": random.integers(1, 3, len(item)),
            "skills": skills.gather(item),
        }
        return pl.DataFrame(columns)

    subsystems = {
        "id": ids,
        "name": "Synthetic subsystem " + ids,
        "mfhbma": (rates.sum() / rates / _ACTIONS_PER_FLIGHT_HOUR).round(2),
        "p_cnd": p_cnd,
        "p_minor": p_minor,
    }
    lrus = {
        "id": lru_ids,
        "subsystem": ids.gather(parents),
        **dict(zip(LRU_PROBABILITIES, shop, strict=True)),
        "unit_cost": random.lognormal(9, 1, lru_count).round().astype(int) + 1,
    }
    flightline = tasks(ids, skills, FLIGHTLINE_EVENTS, _FLIGHTLINE_HOURS)
    bench = tasks(lru_ids, skills.gather(parents), SHOP_EVENTS, _SHOP_HOURS)
    return {
        "subsystems": pl.DataFrame(subsystems),
        "lrus": pl.DataFrame(lrus),
        "tasks": pl.concat([flightline, bench]),
    }
