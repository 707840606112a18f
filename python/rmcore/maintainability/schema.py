"""The tables of a prediction, and the nine elements of a repair (§ 5)."""

from rmcore import limits
from rmcore.tables.schema import Column, Keyword, Number, Schema, Text

ELEMENTS = (
    "preparation",
    "fault_isolation",
    "spare_retrieval",
    "disassembly",
    "interchange",
    "reassembly",
    "alignment",
    "checkout",
    "start_up",
)
UNSPLIT = "unsplit"
"""Time that is not laid to an element."""
PARTS = (*ELEMENTS, UNSPLIT)

REMOVE_REPLACE = ("disassembly", "interchange", "reassembly")
ACTIONS = ("remove", "replace", "interchange")

_ALIASES = {"isolation": "fault_isolation", "retrieval": "spare_retrieval"}
MINUTES = Number(0, 60 * limits.HOURS, unit="minutes")
TIME: dict[str, Column] = {"minutes": MINUTES, "hours": Number(0, limits.HOURS, unit="hours")}
_RATE = Number(0, 1e12)
_RATE_NAMES = dict.fromkeys(["failure_rate_per_million_hours", "fpmh"], "failure_rate")
_CREW = Number(0, limits.CREW)
_STEP: dict[str, Column] = {
    **TIME,
    "standard": Text(reads_na_as_blank=True),
    "action": Keyword(ACTIONS),
    "quantity": Number(0, 1e6),
    "element": Keyword(ELEMENTS, _ALIASES),
    "crew": _CREW,
}

ITEMS = Schema(
    "items",
    {"item": Text(required=True)},
    rare={
        "name": Text(),
        "level": Text(),
        "failure_rate": _RATE,
        "mtbf": Number(1e-6, 1e15),
        "quantity": Number(0, 1e9),
        "crew": _CREW,
        **TIME,
        **{f"{element}_minutes": MINUTES for element in ELEMENTS},
        **dict.fromkeys(ELEMENTS, Text(reads_na_as_blank=True)),
    },
    aliases=_RATE_NAMES | {"mtbf_hours": "mtbf"},
)
STEPS = Schema("steps", {"procedure": Text(required=True), **_STEP})
METHODS = Schema(
    "methods",
    {
        "element": Keyword(ELEMENTS, _ALIASES, required=True),
        "method": Text(required=True),
        **TIME,
        "crew": _CREW,
        "failure_rate": _RATE,
    },
    aliases=_RATE_NAMES,
)
ISOLATION = Schema(
    "isolation",
    {
        "items": Number(1, 1e6, required=True, whole=True),
        "share": Number(0, 1, required=True, unit="fraction"),
    },
)
FAULTS = Schema(
    "faults",
    {
        "item": Text(required=True),
        "output": Text(required=True),
        "failure_rate": Number(0, 1e12, required=True),
        **TIME,
    },
    aliases=_RATE_NAMES,
)
FLOW = Schema("flow", {"output": Text(required=True), "item": Text(), **_STEP})
STANDARDS = Schema(
    "standards",
    {
        "standard": Text(required=True),
        "description": Text(),
        **{f"{action}_minutes": MINUTES for action in ACTIONS},
    },
)
OPTIONAL = (STEPS, METHODS, ISOLATION, FAULTS, FLOW, STANDARDS)
