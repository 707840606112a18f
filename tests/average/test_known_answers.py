"""The figures printed in AFHRL-TR-78-2(I), to their last digit."""

import polars as pl
import pytest

import rmcore
from rmcore.average.matrix import COLUMNS
from tests.samples import rebuilt

# For each figure of the report: AC321's row W, its subtotal's last two cells, and the last row.
PRINTED = {
    "mttr": (  # Figure 9
        "0.13580 0.13580 0.95060 0.33950 0.00000 0.00000 0.00000 3.39500 4.95670",
        "3.47465 5.17205",
        "0.20006 0.17406 1.06008 0.37860 0.10400 0.12441 0.05655 3.51619 5.61395",
    ),
    "mttr_percent": (  # Figure 10
        "2.419 2.419 16.933 6.047 0.000 0.000 0.000 60.474 88.293",
        "61.893 92.129",
        "3.564 3.100 18.883 6.744 1.853 2.216 1.007 62.633 100.000",
    ),
    "mmh": (  # Figure 11
        "0.27160 0.13580 0.95060 0.33950 0.00000 0.00000 0.00000 6.79000 8.48750",
        "6.86965 8.71465",
        "0.40012 0.17406 1.06008 0.37860 0.20800 0.24882 0.05655 6.91119 9.43742",
    ),
    "mmh_percent": (  # Figure 13
        "2.878 1.439 10.073 3.597 0.000 0.000 0.000 71.948 89.935",
        "72.792 92.341",
        "4.240 1.844 11.233 4.012 2.204 2.637 0.599 73.232 100.000",
    ),
    "mmh_per_1000fh": (  # Figure 14
        "4.318 2.159 15.113 5.397 0.000 0.000 0.000 107.949 134.936",
        "109.215 138.548",
        "6.361 2.767 16.853 6.019 3.307 3.956 0.899 109.876 150.038",
    ),
}


def printed_like(text, values):
    decimals = len(text.split()[0].partition(".")[2])
    return " ".join(f"{value:.{decimals}f}" for value in values) == text


@pytest.mark.parametrize("figure", PRINTED)
def test_the_matrices_are_those_of_figures_9_to_14(radio, figure):
    first_row, subtotal, total = PRINTED[figure]
    cells = rmcore.matrix(radio, figure)
    assert cells.row(0)[:3] == ("AC320", "AC321", "repair")
    assert printed_like(first_row, cells.select(COLUMNS).row(0))
    assert printed_like(subtotal, cells.filter(item="AC321").select("shop", "total").sum().row(0))
    assert printed_like(total, cells.select(COLUMNS).sum().row(0))


def test_totals_give_the_radios_row_of_figure_12(avionics):
    totals = rmcore.matrix(avionics, "mmh", subsystem=["AC3*", "AN1[1-3]0"], totals=True)
    assert list(totals["subsystem"]) == ["AC310", "AC320", "AC330", "AN110", "AN120", "AN130"]
    row = totals.select(COLUMNS).row(1)
    assert printed_like("0.400 0.174 1.060 0.379 0.208 0.249 0.057 6.911 9.437", row)


def test_the_subsystem_and_its_receiver(radio):
    subsystem = rmcore.evaluate(radio, by="subsystem")
    assert printed_like(
        "5.61395 9.43742 2.09776", subsystem["mttr", "mmh", "flightline_mttr"].row(0)
    )
    receiver = rmcore.evaluate(radio, by="lru").row(0, named=True)
    assert receiver["lru"] == "AC321"
    assert printed_like("5.17205 8.71465", [receiver["mttr"], receiver["mmh"]])
    assert printed_like("138.548", [receiver["mmh_per_1000fh"]])


def test_the_system_figures(radio):
    system = rmcore.evaluate(radio)
    assert printed_like("150.038", system["mmh_per_1000fh"])
    assert printed_like("0.967726", system["availability"])


def test_better_reliability_and_the_shop_times_that_match_it(radio):
    reliability = rmcore.sweep(radio, scale={"AC320:mfhbma": [1.2, 1.4]})
    shop = rmcore.sweep(radio, scale={"AC321:shop.hours": [0.771036, 0.607490]})
    assert printed_like("125.032 107.170", reliability["mmh_per_1000fh"])
    assert printed_like("125.032 107.170", shop["mmh_per_1000fh"])


def test_table_6_was_computed_with_the_crews_of_table_5(radio):
    crew = pl.col("event").replace_strict(
        {"minor_repair": 1, "verify_repair": 2}, default=pl.col("crew")
    )
    table_5 = rebuilt(radio, tasks=radio.tasks.with_columns(crew=crew))
    swept = rmcore.sweep(table_5, scale={"AC320:mfhbma": [1, 1.2, 1.4]})
    assert printed_like("148.96 124.13 106.40", swept["mmh_per_1000fh"])


def test_the_shop_times_of_table_6_fall_short_of_its_man_hours(radio):
    swept = rmcore.sweep(radio, scale={"AC321:shop.hours": [2.89 / 3.47465, 2.47 / 3.47465]})
    assert printed_like("132 118", swept["mmh_per_1000fh"])
