"""Every metric of every view, from the kernel's totals (ARMS § 3.2)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rmcore.fleet.books import STATUSES, Books, Totals, ratio, summed
from rmcore.fleet.model import Model
from rmcore.fleet.tasks import LABOURS

FRACTIONS = ("availability", "norm", "nors", "sortie_completion", "utilization", "fill_rate")
"""Metrics that cannot pass 1."""

View = tuple[list[Any], Totals]
"""The keys, and each metric by replication and key."""


def by_fleet(model: Model, books: Books) -> View:
    fleets = model.settings.fleets
    owners = np.repeat(np.arange(len(fleets)), [fleet.aircraft for fleet in fleets])
    flown_by = [model.settings.fleet_of(mission.fleet) for mission in model.settings.missions]
    aircraft = _aircraft(summed(_tail_totals(books), owners, len(fleets)))
    return [fleet.name for fleet in fleets], aircraft | _sorties(
        summed(books["mission"], flown_by, len(fleets))
    )


def by_tail(model: Model, books: Books) -> View:
    return model.tails, _aircraft(_tail_totals(books))


def by_mission(model: Model, books: Books) -> View:
    return [mission.name for mission in model.settings.missions], _sorties(books["mission"])


def _tail_totals(books: Books) -> Totals:
    labour = {
        f"{kind}_{total}": cells[:, number :: len(LABOURS)]
        for total, cells in books["labour"].items()
        for number, kind in enumerate(LABOURS)
    }
    return books["status"] | books["tail"] | labour


def _aircraft(t: Totals) -> Totals:
    def total(suffix: str, names: Any) -> Any:
        return sum(t[f"{name}_{suffix}"] for name in names)

    possessed, flight_hours = total("hours", STATUSES), t["flying_hours"]
    mmh = total("man_hours", LABOURS)
    shop_mmh = total("man_hours", (kind for kind in LABOURS if kind.startswith("shop")))
    return {
        "availability": ratio(total("hours", ("standing", "flying")), possessed),
        "norm": ratio(t["repair_hours"], possessed),
        "nors": ratio(t["nors_hours"], possessed),
        "flight_hours": flight_hours,
        "sorties_flown": t["sorties_flown"],
        "actions": t["actions"],
        "actions_per_1000fh": ratio(1000 * t["actions"], flight_hours),
        "mttr_per_1000fh": ratio(1000 * total("elapsed_hours", LABOURS), flight_hours),
        "mmh": mmh,
        "mmh_per_1000fh": ratio(1000 * mmh, flight_hours),
        "flightline_mmh_per_1000fh": ratio(1000 * (mmh - shop_mmh), flight_hours),
        "shop_mmh_per_1000fh": ratio(1000 * shop_mmh, flight_hours),
    }


def _sorties(t: Totals) -> Totals:
    scheduled = t["sorties_flown"] + t["sorties_cancelled"]
    return {
        "sorties_scheduled": scheduled,
        "sorties_flown": t["sorties_flown"],
        "sorties_cancelled": t["sorties_cancelled"],
        "sortie_completion": ratio(t["sorties_flown"], scheduled),
        "sorties_late": t["sorties_late"],
        "mean_delay_hours": ratio(t["late_hours"], t["sorties_flown"]),
    }


def _by_pool(model: Model, books: Books, kind: str) -> View:
    places = [number for number, pool in enumerate(model.pools) if pool[0] == kind]
    t = {name: cells[:, places] for name, cells in books["pool"].items()}
    hours = 24 * model.settings.days
    return [model.pools[place][1] for place in places], {
        "utilization": ratio(t["worked_hours"], t["present_hours"]),
        "queue": t["queue_hours"] / hours,
        "busy": t["worked_hours"] / hours,
        "worked_hours": t["worked_hours"],
        "delay_hours": t["delay_hours"],
    }


def by_lru(model: Model, books: Books) -> View:
    t = books["part"]
    return model.parts["lru"].to_list(), {
        "backorders": t["backorder_hours"] / (24 * model.settings.days),
        "demands": t["demands"],
        "stockouts": t["stockouts"],
        "fill_rate": 1 - ratio(t["stockouts"], t["demands"]),
        "depot_returns": t["depot_returns"],
    }


def by_day(model: Model, books: Books) -> View:
    t = books["day"]
    norm, nors = (ratio(t[name], t["possessed_hours"]) for name in ("norm_hours", "nors_hours"))
    return list(range(1, model.settings.days + 1)), {
        "availability": np.maximum(0, 1 - norm - nors),
        "norm": norm,
        "nors": nors,
        "flight_hours": t["flying_hours"],
        "sorties_scheduled": t["sorties_flown"] + t["sorties_cancelled"],
        "sorties_flown": t["sorties_flown"],
    }


VIEWS: dict[str, Callable[[Model, Books], View]] = {
    "fleet": by_fleet,
    "tail": by_tail,
    "mission": by_mission,
    "skill": lambda model, books: _by_pool(model, books, "skill"),
    "lru": by_lru,
    "equipment": lambda model, books: _by_pool(model, books, "equipment"),
    "day": by_day,
}
