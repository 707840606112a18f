"""The names of the figures, in the order in which the kernels give them."""

SYSTEM_FIGURES = (
    "actions_per_1000fh",
    "mttr_per_1000fh",
    "mmh_per_1000fh",
    "flightline_mmh_per_1000fh",
    "shop_mmh_per_1000fh",
    "availability",
)
SUBSYSTEM_FIGURES = ("mttr", "mmh", "flightline_mttr", *SYSTEM_FIGURES)
LRU_FIGURES = (
    "mttr",
    "mmh",
    "mttr_per_1000fh",
    "mmh_per_1000fh",
    "removals_per_1000fh",
    "nrts_per_1000fh",
)
MATRIX_FIGURES = (
    "mttr",
    "mmh",
    "mttr_percent",
    "mmh_percent",
    "mttr_per_1000fh",
    "mmh_per_1000fh",
)
PER_ACTION = ("mttr", "mmh", "flightline_mttr")
"""Figures per action of one subsystem, which cannot be summed across subsystems."""

DEFAULT_FIGURE = "mmh_per_1000fh"

HOURS_PER_PERSON = 160.0
"""Maintenance that a technician does in a month, unless told: four full weeks of 40 hours."""
