"""The keys of a scenario file, and their defaults. What is left out is unlimited or off."""

from typing import Annotated, Any

from pydantic import Field

from rmcore.fleet.values import (
    WEEKDAYS,
    Aircraft,
    Count,
    Days,
    Duration,
    Hours,
    Name,
    Times,
    Weekdays,
)
from rmcore.tables.toml import Section

FORMAT = 1


class Fleet(Section):
    name: Name
    study: Name
    aircraft: Aircraft


class Mission(Section):
    name: Name
    fleet: Name | None = None
    takeoffs: Annotated[Times, Field(min_length=1)]
    days: Weekdays = list(WEEKDAYS)
    aircraft: Aircraft = 1
    hours: Duration
    delay_hours: Hours = 0


class Technicians(Section):
    skill: Name
    count: Count


class Equipment(Section):
    name: Name
    count: Count


class Supply(Section):
    depot_hours: Hours | None = None
    stock: Any = None
    """Units by LRU, or the path of a table; `rmcore.fleet.stock` checks both."""


class Settings(Section):
    format: int = FORMAT
    days: Annotated[Days, Field(ge=1)] = 365
    warmup_days: Days = 0
    fleets: Annotated[list[Fleet], Field(min_length=1)]
    missions: list[Mission] = []
    technicians: list[Technicians] = []
    equipment: list[Equipment] = []
    supply: Supply = Field(default_factory=Supply)

    def fleet_of(self, name: str | None) -> int:
        """A fleet's position. An entry need not name the only fleet."""
        return 0 if name is None else [fleet.name for fleet in self.fleets].index(name)
