"""The rules that span a scenario's keys and its studies."""

from collections.abc import Collection, Sequence

from rmcore import limits
from rmcore.errors import Problem, Problems, quoted, suggestion
from rmcore.fleet.settings import Settings
from rmcore.study.model import Study
from rmcore.tables.toml import key_name

Key = tuple[str | int, ...]


class Checker(Problems):
    """Gathers the problems of one scenario file, by key."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file

    def refuse(self, key: Key, message: str) -> None:
        self.add(Problem(message, self.file, column=key_name(*key)))

    def known(self, key: Key, name: str, valid: Collection[str], kind: str) -> None:
        if name not in valid:
            self.refuse(key, f"{quoted(name)} is no {kind}{suggestion(name, valid)}")

    def distinct(self, section: str, names: Sequence[str]) -> None:
        seen = set()
        for number, name in enumerate(names):
            if name in seen:
                self.refuse((section, number, "name"), f"{quoted(name)} is used twice")
            seen.add(name)


def check_fleet_names(settings: Settings, checker: Checker) -> None:
    fleets = [fleet.name for fleet in settings.fleets]
    for section in ("fleets", "missions", "equipment"):
        checker.distinct(section, [entry.name for entry in getattr(settings, section)])
    for section in ("missions",):
        for number, entry in enumerate(getattr(settings, section)):
            if entry.fleet is not None:
                checker.known((section, number, "fleet"), entry.fleet, fleets, "fleet")
            elif len(fleets) > 1:
                checker.refuse(
                    (section, number, "fleet"), "is missing, and there are several fleets"
                )


def check_size(settings: Settings, studies: list[Study], checker: Checker) -> float:
    """Refuses a run that would not end in reasonable time. Returns its events, roughly."""
    days = settings.days + settings.warmup_days
    aircraft = sum(fleet.aircraft for fleet in settings.fleets)
    if aircraft > limits.AIRCRAFT:
        checker.refuse(
            ("fleets",), f"{aircraft:,} aircraft are over the limit of {limits.AIRCRAFT:,}"
        )
    units = sum(t.count for t in settings.technicians) + sum(
        e.count or 0 for e in settings.equipment
    )
    if units > limits.HEAD_COUNT:
        checker.refuse(
            ("technicians",),
            f"{units:,} people and pieces of equipment are over the limit of {limits.HEAD_COUNT:,}",
        )

    rates = [study._kernel.evaluate(1)[0] / 1000 for study in studies]
    events = float(aircraft * days)
    for number, mission in enumerate(settings.missions):
        actions = rates[settings.fleet_of(mission.fleet)] * mission.hours
        if actions > limits.ACTIONS_IN_A_SORTIE:
            most = limits.ACTIONS_IN_A_SORTIE
            message = f"a sortie would raise {actions:,.0f} actions; the limit is {most:,}"
            checker.refuse(("missions", number, "hours"), message)
        events += days * len(mission.takeoffs) * mission.aircraft * (3 + 6 * actions)
    if events > limits.EVENTS:
        checker.refuse(
            ("days",),
            f"one run would have about {events:.1e} events; the limit is {limits.EVENTS:.0e}",
        )
    return events
