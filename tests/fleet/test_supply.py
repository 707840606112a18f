"""Timelines, worked out on paper, for supply and parts repair (ARMS § 2.4.7, 2.4.10)."""

import numpy as np
import pytest
from scipy import stats

import rmcore
from tests.fleet.scenarios import (
    Run,
    box,
    crew,
    inspection,
    mission,
    part,
    run_where,
    scenario,
    study_of,
    tail,
)
from tests.samples import exactly


def parts(**depot_hours):
    """Parts with none in stock. An exchange takes two hours, so each is missed from 01:00."""
    study = study_of(
        *(part(name, lru={"depot_hours": hours}) for name, hours in depot_hours.items())
    )
    return {"study": study, "stock": {f"{name}L": 0 for name in depot_hours}, "days": 3}


def test_a_stock_out_by_chance_is_ordered():
    run = Run(
        scenario(part("A"), tails=[tail(1, "AL")], supply={"p_stockout": 1, "stockout_hours": 5})
    )
    assert run.statuses() == [(0, "repair"), (1, "nors"), (6, "repair"), (7, "standing")]


def test_an_arriving_part_goes_to_the_aircraft_that_it_frees():
    tails = [tail(1, "AL", "BL"), tail(2, "AL", "CL"), tail(3, "AL"), tail(4, "AL")]
    run = Run(
        scenario(aircraft=4, tails=tails, technicians=[crew("shop")], **parts(A=10, B=50, C=30))
    )
    assert [tail for _, tail in run.rows("issue", "tail", item="AL")] == [
        "F-03",
        "F-04",
        "F-02",
        "F-01",
    ]


def test_cannibalization_takes_from_the_hangar_queen_with_its_labour():
    tails = [tail(1, "BL"), tail(2, "CL"), tail(3, "AL")]
    study = parts(A=10, B=30, C=50)
    # F-01 is the first to lack a part, and so becomes the queen for both the others.
    run = Run(scenario(aircraft=3, tails=tails, supply={"cannibalize": True}, **study))
    assert run.rows("cannibalize", "tail", "item") == [(1, "F-01", "CL"), (1, "F-01", "AL")]
    assert run.statuses("F-03") == [(0, "repair"), (1, "nors"), (2, "repair"), (3, "standing")]
    assert run.statuses("F-01")[-2:] == [(51, "repair"), (52, "standing")]
    assert run.metrics()["mmh_cannibalization"] == 4


def test_the_hangar_queen_is_the_aircraft_that_will_be_down_longest():
    # Neither of the first two can take the other's B, which is missing from both.
    tails = [tail(1, "BL"), tail(2, "BL", "CL"), tail(3, "AL")]
    run = Run(
        scenario(aircraft=3, tails=tails, supply={"cannibalize": True}, **parts(A=10, B=30, C=50))
    )
    assert run.rows("cannibalize", "tail", "item") == [(1, "F-02", "AL")]


def test_a_part_arriving_for_a_hangar_queen_goes_first_to_one_that_it_frees():
    # F-02 takes the queen's A. F-03 then finds no donor, though the queen has waited longer.
    study = study_of(part("A", lru={"depot_hours": 10}), part("B", lru={"depot_hours": 50}))
    checks = [inspection(0.5, every_days=3, replaces="AL")]
    keys = {
        "stock": {"AL": 0, "BL": 0},
        "supply": {"cannibalize": True},
        "fleet": {"flying_day": "00:00-04:00"},
    }
    run = Run(scenario(study, 3, tails=[tail(1, "BL"), tail(2, "AL")], inspections=checks, **keys))
    assert run.rows("backorder", "tail", item="AL") == [(1, "F-02"), (2, "F-01"), (5.5, "F-03")]
    assert run.rows("issue", "tail", item="AL") == [(2, "F-02"), (11, "F-03"), (15.5, "F-01")]


@pytest.mark.parametrize(("inspection_hours", "up"), [(20, 3), (5, 12)])
def test_an_aircraft_in_inspection_is_cannibalized_if_the_part_will_be_back_first(
    inspection_hours, up
):
    checks = [inspection(inspection_hours, every_days=2)]
    keys = parts(A=10) | {"days": 1, "fleet": {"flying_day": "00:00-00:30"}}
    run = Run(
        scenario(
            aircraft=2,
            tails=[tail(1, "AL")],
            inspections=checks,
            supply={"cannibalize": True},
            **keys,
        )
    )
    assert run.statuses("F-01")[-1] == (up, "standing")
    assert run.statuses("F-02")[-1] == (0.5 + inspection_hours, "standing")


def test_a_part_that_arrives_during_cannibalization_leaves_the_donor_whole():
    quick = box({"remove_replace": 2, "bench_repair": 0.5}, {"repair": 0.5, "nrts": 0.5}, name="A")
    keys = {"stock": {"AL": 0, "BL": 0}, "supply": {"cannibalize": True, "depot_hours": 50}}
    run = Run(
        scenario(study_of(quick, part("B")), 2, tails=[tail(1, "BL"), tail(2, "AL:repair")], **keys)
    )
    assert (run.rows("issue", "tail", item="AL"), run.times("start", detail="refit")) == (
        [(1.5, "F-02")],
        [2],
    )


def test_no_part_is_robbed_that_supply_brings_as_soon():
    run = Run(
        scenario(
            aircraft=2,
            tails=[tail(1, "BL"), tail(2, "AL")],
            supply={"cannibalize": True},
            **parts(A=0.5, B=50),
        )
    )
    assert run.metrics()["cannibalizations"] == 0


def test_an_aircraft_in_a_long_inspection_neither_robs_nor_gets_the_first_part():
    keys = parts(A=10, B=50) | {
        "days": 1,
        "fleet": {"flying_day": "00:00-00:30"},
        "technicians": [crew("shop")],
    }
    tails = [tail(1, "BL"), tail(3, "AL")]
    run = Run(
        scenario(
            aircraft=3,
            tails=tails,
            inspections=[inspection(99, every_days=3)],
            supply={"cannibalize": True},
            **keys,
        )
    )
    assert "AL" not in dict(run.rows("cannibalize", "item")).values()
    keys["stock"] = {"AL": 0}
    tails = [tail(2, "AL"), tail(1, "AL")]
    run = Run(scenario(aircraft=2, tails=tails, inspections=[inspection(99, every_days=2)], **keys))
    assert run.rows("backorder", "tail")[0] == (1, "F-02")
    assert run.rows("issue", "tail")[0] == (11, "F-01")


def test_cannibalization_by_chance_costs_labour_and_leaves_the_unit_owed():
    run = Run(scenario(tails=[tail(1, "AL")], supply={"p_cannibalize": 1}, **parts(A=10)))
    assert run.statuses() == [(0, "repair"), (3, "standing")]
    assert run.metrics("lru")["backorders"] == exactly(10 / 72)


def test_cannibalization_lies_between_full_consolidation_and_none():
    # Always two flight hours an hour: each of four parts has a Poisson pipeline of mean 3.
    names = "ABCD"
    study = study_of(*(part(name, 0.02, mfhbma=80, lru={"depot_hours": 120}) for name in names))
    keys = {"days": 400, "warmup_days": 20, "stock": {f"{name}L": 2 for name in names}}
    keys["missions"] = [mission(*(f"{hour:02}:00" for hour in range(24)), hours=1, aircraft=2)]
    down = {}
    for cannibalize in (True, False):
        rows = rmcore.simulate(
            scenario(study, 30, supply={"cannibalize": cannibalize}, **keys), replications=60
        )
        down[cannibalize] = 30 * np.array(rows.filter(metric="nors")["low", "high"].row(0))
    bound = sum(1 - stats.poisson.cdf(2 + owed, 3) ** len(names) for owed in range(40))
    assert bound <= down[True][1] < down[False][0]
    assert down[True][0] < 1.2 * bound


def in_the_shop(outcome="repair", **keys):
    """A unit with a bench task of four hours, removed at 01:00."""
    study = box(
        {"remove_replace": 2, "bench_repair": 4, "bench_ok": 4, "bench_nrts": 0.5},
        {"repair": 0.4, "ok": 0.3, "nrts": 0.3},
    )
    return scenario(
        study,
        days=2,
        tails=[tail(1, f"SL:{outcome}")],
        stock={"SL": 1},
        supply={"depot_hours": 20},
        **keys,
    )


@pytest.mark.parametrize(("outcome", "returns", "beyond"), [("repair", 11, 0), ("nrts", 24.5, 1)])
def test_direct_support_has_its_own_people_and_a_journey(outcome, returns, beyond):
    run = Run(in_the_shop(outcome, shops={"p_direct_support": 1, "direct_support_hours": 3}))
    assert run.times("return") == [returns]
    assert (
        run.metrics("skill", "direct support")["worked_hours"]
        == run.metrics()["mmh_direct_support"]
        > 0
    )
    assert [run.metrics("lru")[m] for m in ("beyond_organization", "beyond_direct_support")] == [
        1,
        beyond,
    ]


def test_a_scrapped_unit_is_condemned_and_replaced():
    run = Run(in_the_shop(shops={"p_scrap": 1, "scrap_hours": 30}))
    assert (run.times("scrap"), run.times("return"), run.metrics()["mmh_condemn"]) == (
        [1.5],
        [31.5],
        0.5,
    )


def test_a_false_alarm_is_never_scrapped_nor_failed():
    run = Run(in_the_shop("ok", shops={"p_scrap": 1, "p_bench_fails": 0.9}))
    assert (run.times("return"), run.metrics()["mmh_false_alarm"]) == ([5], 4)


def test_a_failed_bench_repair_is_recycled():
    run = run_where(
        in_the_shop(shops={"p_bench_fails": 0.5}), lambda run: len(run.times("rework")) == 2
    )
    assert run.times("return") == [13]
