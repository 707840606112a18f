"""A variant the obvious way: edit a copy of the study, to be evaluated afresh."""

import copy
from collections.abc import Mapping
from fnmatch import fnmatchcase

from rmcore.reference.average import Subsystem

_SHOP_OUTCOMES = ("repair", "ok", "nrts")


def variant(
    study: list[Subsystem],
    scale: Mapping[str, float] | None = None,
    replace: Mapping[str, float] | None = None,
) -> list[Subsystem]:
    """The study with values replaced (MFHBMA first), and then multiplied."""
    replacements = sorted((replace or {}).items(), key=lambda pair: not pair[0].endswith(":mfhbma"))
    edits = [(*pair, True) for pair in replacements] + [(*p, False) for p in (scale or {}).items()]
    return [_edited(subsystem, edits) for subsystem in study]


def _edited(subsystem: Subsystem, edits: list[tuple[str, float, bool]]) -> Subsystem:
    rates = {key: p / subsystem.mfhbma for key, p in subsystem.probabilities.items()}
    tasks = copy.deepcopy(subsystem.tasks)
    lrus = [item for item, outcome in rates if outcome == "ok"]
    shares: dict[str, float] = {}

    for address, value, replaces in edits:
        pattern, _, field = address.rpartition(":")
        name, _, quantity = field.partition(".")
        if field == "mfhbma" and fnmatchcase(subsystem.id, pattern):
            factor = subsystem.mfhbma / value if replaces else 1 / value
            rates = {key: rate * factor for key, rate in rates.items()}
        elif field == "rate":
            for lru in (lru for lru in lrus if fnmatchcase(lru, pattern)):
                factor = value / sum(rates[lru, o] for o in _SHOP_OUTCOMES) if replaces else value
                for outcome in _SHOP_OUTCOMES:
                    rates[lru, outcome] *= factor
        elif quantity == "rate":
            for item, outcome in rates:
                if outcome == name and fnmatchcase(item, pattern):
                    rates[item, outcome] = value if replaces else rates[item, outcome] * value
        elif quantity == "share":
            for lru in (lru for lru in lrus if fnmatchcase(lru, pattern)):
                shares[lru] = value if replaces else shares.get(lru, _share(subsystem, lru)) * value
        else:
            for (item, event), task in tasks.items():
                kind = "shop" if event.startswith("bench") else "flightline"
                if name in (event, kind) and fnmatchcase(item, pattern):
                    task[quantity] = value if replaces else task[quantity] * value

    for lru, share in shares.items():
        failures = rates[lru, "repair"] + rates[lru, "nrts"]
        rates[lru, "repair"], rates[lru, "nrts"] = failures * (1 - share), failures * share

    # Back to probabilities, which keep the sum that they were typed with.
    actions = sum(rates.values()) / sum(subsystem.probabilities.values())
    if actions == 0:
        return Subsystem(subsystem.id, float("inf"), subsystem.probabilities, tasks)
    return Subsystem(subsystem.id, 1 / actions, {k: r / actions for k, r in rates.items()}, tasks)


def _share(subsystem: Subsystem, lru: str) -> float:
    repair, nrts = subsystem.probabilities[lru, "repair"], subsystem.probabilities[lru, "nrts"]
    return nrts / (repair + nrts) if nrts else 0.0
