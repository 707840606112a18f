"""Timelines, worked out on paper, for squawks, inspections and repair (ARMS § 2.4.4 to 2.4.8)."""

import pytest

from tests.fleet.scenarios import (
    SOUND,
    Run,
    box,
    crew,
    fault,
    inspection,
    mission,
    part,
    run_where,
    run_with_actions,
    scenario,
    study_of,
    tail,
)
from tests.samples import exactly

DAYTIME = {"flying_day": "00:00-18:00"}


def test_a_squawk_waits_until_flying_ends_and_never_grounds():
    flying = scenario(
        fault("S", 3, mfhbma=4), missions=[mission("07:00", "13:00")], failures={"p_noncritical": 1}
    )
    run = run_where(flying, lambda run: run.times("squawk") == [9])
    assert run.statuses()[-2:] == [(15, "noncritical"), (18, "standing")]
    assert run.metrics()["availability"] == 1


def test_work_on_a_squawk_stops_for_a_sortie_and_keeps_its_progress():
    run = Run(scenario(fault("S", 10), tails=[tail(1, squawks=["S"])], missions=[mission("07:00")]))
    assert run.statuses() == [
        (0, "noncritical"),
        (7, "flying"),
        (9, "noncritical"),
        (12, "standing"),
    ]


def test_squawks_are_worked_on_while_the_aircraft_is_down_anyway():
    study = study_of(fault("A", 5), fault("B", 2))
    run = Run(scenario(study, fleet=DAYTIME, tails=[tail(1, "A", squawks=["B"])]))
    assert run.times("close") == [2, 5]


@pytest.mark.parametrize(
    ("limit", "cleared", "up"), [(3, 1, None), (2, 1, 3), (2, 2, 6), (0, 1, 9)]
)
def test_squawks_over_the_limit_ground_until_the_least_number_are_cleared(limit, cleared, up):
    fleet = DAYTIME | {"squawk_limit": limit, "squawks_cleared": cleared}
    run = Run(
        scenario(SOUND, fleet=fleet, tails=[tail(1, squawks=["S"] * 3)], technicians=[crew()])
    )
    assert run.metrics()["norm"] == exactly((up or 0) / 24)


def test_a_daily_inspection_follows_a_day_of_flying_or_72_idle_hours():
    run = Run(
        scenario(
            SOUND,
            days=6,
            missions=[mission("07:00", days=["mon", "tue"])],
            inspections=[inspection(1, daily=True)],
        )
    )
    assert run.times("status", detail="inspection") == [9, 33, 105]


def test_night_flying_ends_in_the_morning():
    run = Run(
        scenario(
            SOUND, missions=[mission("23:00", "01:00")], inspections=[inspection(1, daily=True)]
        )
    )
    assert run.times("open") == [3]


def test_a_squawk_that_has_begun_goes_on_into_the_flying_day():
    study = box({"setup": 1, "cannot_duplicate": 1}, {"cnd": 1.0})
    keys = {"tails": [tail(1, squawks=["S"])], "technicians": [crew(shift="07:00-15:00")]}
    assert Run(scenario(study, fleet={"flying_day": "06:00-18:00"}, **keys)).times("close") == [9]


def test_an_aircraft_at_the_depot_has_no_other_inspection():
    checks = [
        inspection(60, every_flight_hours=1, depot=True),
        inspection(1, name="J", every_days=2),
    ]
    run = Run(
        scenario(SOUND, days=3, missions=[mission("07:00", days=["mon"])], inspections=checks)
    )
    assert run.rows("open", "item") == [(9, "I")]


def test_calendar_inspections_start_staggered_or_together():
    for start, days in {
        "staggered": [(2, "F-02"), (4, "F-01"), (6, "F-02")],
        "new": [(4, "F-01"), (4, "F-02")],
    }.items():
        run = Run(
            scenario(
                SOUND,
                2,
                days=6,
                fleet=DAYTIME | {"start": start},
                inspections=[inspection(1, every_days=4)],
            )
        )
        assert run.rows("open", "tail") == [(24 * day - 6, number) for day, number in days]


def test_a_flight_hour_inspection_keeps_its_marks_and_replaces_the_turnaround():
    keys = {
        "missions": [mission("07:00", hours=3)],
        "inspections": [inspection(4, every_flight_hours=5)],
    }
    run = Run(scenario(SOUND, days=5, fleet={"turnaround": {"hours": 1}}, **keys))
    assert [task for _, task in run.rows("open", "detail")] == [
        "turnaround",
        "inspection",
        "turnaround",
        "inspection",
        "inspection",
    ]
    assert run.metrics()["inspections"] == 3


def test_an_inspection_due_in_flight_waits_for_the_landing():
    run = Run(
        scenario(
            SOUND,
            fleet=DAYTIME,
            missions=[mission("17:00")],
            inspections=[inspection(1, every_days=1)],
        )
    )
    assert run.times("open") == [19]


def test_findings_come_from_the_subsystems_inspected():
    checks = [inspection(1, every_days=1, findings=2, subsystems="A")]
    run = Run(
        scenario(
            study_of(fault("A", 1), fault("B", 1)), days=5000, fleet=DAYTIME, inspections=checks
        )
    )
    assert {item for _, item in run.rows("action", "item")} == {"A"}
    assert abs(run.metrics()["actions_calendar"] - 10_000) < 400


def test_an_inspection_replaces_its_mandatory_parts_and_ends_with_a_test_flight():
    checks = [inspection(1, every_days=1, replaces="AL", p_test_flight=1)]
    run = Run(scenario(part("A"), fleet=DAYTIME, inspections=checks))
    assert run.statuses() == [
        (18, "inspection"),
        (19, "repair"),
        (21, "test_flight"),
        (21.5, "standing"),
    ]
    assert [
        run.metrics()[name] for name in ("norm", "flight_hours", "test_flights_passed")
    ] == exactly([3.5 / 24, 0.5, 1])


def test_a_failed_test_flight_is_flown_again():
    study = study_of(fault("A", 1, subsystem={"p_test_flight": 1}), fault("B", 2, mfhbma=1))
    run = run_with_actions(scenario(study, tails=[tail(1, "A")]), ("F-01", "A"), ("F-01", "B"))
    assert run.statuses() == [
        (0, "repair"),
        (1, "test_flight"),
        (1.5, "repair"),
        (3.5, "test_flight"),
        (4, "standing"),
    ]


def test_an_inspection_after_maintenance_follows_the_last_repair():
    run = Run(
        scenario(
            study_of(fault("A", 1), SOUND),
            tails=[tail(1, "A", "S")],
            inspections=[inspection(1, after_maintenance=True)],
        )
    )
    assert run.statuses() == [(0, "repair"), (3, "inspection"), (4, "standing")]


def test_a_depot_overhaul_waits_for_grounding_repairs_and_clears_all_squawks():
    study = study_of(fault("A", 20), fault("B", 99))
    checks = [inspection(2, every_days=1, depot=True)]
    run = Run(
        scenario(study, fleet=DAYTIME, tails=[tail(1, "A", squawks=["B"])], inspections=checks)
    )
    assert run.statuses() == [(0, "repair"), (20, "depot"), (22, "standing")]
    assert (run.times("close", job=2), run.metrics()["depot_visits"]) == ([20], 1)


def test_respot_delays_an_aircrafts_actions_once():
    run = Run(scenario(SOUND, tails=[tail(1, "S", "S")], repair={"respot_hours": 0.5}))
    assert (run.times("close"), run.metrics()["respot_hours"]) == ([3.5, 3.5], 0.5)


def daily_action(study, **keys):
    """4,000 actions on an LRU, one a day."""
    return Run(
        scenario(
            study,
            days=4000,
            fleet={"flying_day": "00:00-00:01"},
            inspections=[inspection(0.5, every_days=1, replaces="AL")],
            **keys,
        )
    )


def test_administrative_delay_has_its_mean():
    hours = daily_action(part("A"), repair={"admin_hours": 1}).metrics()["repair_hours"]
    assert abs(hours - 4000 * 3) < 4 * 4000**0.5


def test_equipment_as_a_chance_of_delay():
    run = Run(
        scenario(
            fault("S", 3, equipment="cart"),
            tails=[tail(1, "S")],
            equipment=[{"name": "cart", "p_delay": 1, "delay_hours": 2}],
        )
    )
    assert run.times("close") == [5]
    assert [run.metrics("equipment")[name] for name in ("delays", "delay_hours")] == [1, 2]


def test_the_environment_stretches_repair_times():
    assert Run(scenario(SOUND, tails=[tail(1, "S")], repair={"time_factor": 1.5})).times(
        "close"
    ) == [4.5]


REMOVAL = box({"troubleshoot": 1, "remove_replace": 2, "verify_replace": 0.5})


def test_a_failed_repair_is_done_again_with_no_new_part():
    run = run_where(
        scenario(REMOVAL, tails=[tail(1, "SL")], repair={"p_rework": 0.5}),
        lambda run: len(run.times("rework")) == 1,
    )
    assert (run.times("rework"), run.times("remove"), run.statuses()[-1]) == (
        [3.5],
        [2],
        (6, "standing"),
    )


def test_a_part_bad_on_issue_is_removed_in_its_turn():
    run = run_where(
        scenario(REMOVAL, tails=[tail(1, "SL")], supply={"p_bad_part": 0.5}),
        lambda run: len(run.times("rework")) == 1,
    )
    assert (run.times("remove"), run.statuses()[-1], run.metrics("lru")["bad_on_issue"]) == (
        [2, 4.5],
        (6, "standing"),
        1,
    )


def test_the_crew_chief_needs_no_technician_but_removes_nothing():
    study = study_of(fault("A", 3, crew=2), part("B"))
    run = Run(
        scenario(
            study,
            tails=[tail(1, "A", "BL")],
            repair={"p_crew_chief": 1},
            technicians=[crew(count=2, shift="12:00-20:00")],
        )
    )
    assert (run.times("close", job=1), run.times("close", job=2)) == ([3], [14])
    assert run.metrics("skill", "crew chief")["worked_hours"] == 3


def test_repair_priority_orders_one_queue():
    study = study_of(fault("A", 1), fault("B", 1, subsystem={"repair_priority": 1}))
    run = Run(scenario(study, tails=[tail(1, "A", "B")], technicians=[crew()]))
    assert run.rows("start", "item", detail="cannot_duplicate") == [(0, "B"), (1, "A")]
