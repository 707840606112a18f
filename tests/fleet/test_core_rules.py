"""A timeline for each core rule, worked out on paper with fixed times."""

import pytest

from tests.fleet.scenarios import Run, box, crew, mission, run_with_actions, scenario, study_of
from tests.samples import exactly

REMOVAL = {
    "setup": 0.5,
    "troubleshoot": 1,
    "remove_replace": 2,
    "verify_replace": 0.5,
    "bench_repair": 6,
    "bench_nrts": 1,
}
ONE_ACTION = ("F-01", "SL")


def test_a_sortie_with_no_ready_aircraft_is_cancelled():
    run = Run(scenario(box({}), 2, missions=[mission("07:00", "08:00", "09:00", aircraft=2)]))
    assert (run.times("takeoff"), run.times("cancel")) == ([7, 7, 9, 9], [8, 8])
    assert run.metrics()["sortie_completion"] == exactly(4 / 6)


def test_a_sortie_may_wait_out_its_allowed_delay():
    run = Run(scenario(box({}), missions=[mission("07:00", "08:00", "08:30", delay_hours=1)]))
    assert (run.times("takeoff"), run.times("cancel")) == ([7, 9], [9.5])
    assert run.metrics()["sorties_late"] == 1


def test_the_aircraft_that_has_waited_longest_flies():
    run = Run(scenario(box({}), 2, missions=[mission("07:00", "10:00", "13:00")]))
    assert run.rows("takeoff", "tail") == [(7, "F-01"), (10, "F-02"), (13, "F-01")]


def test_the_first_measured_day_is_a_monday_and_the_warm_up_is_not_counted():
    run = Run(
        scenario(box({}), days=2, warmup_days=3, missions=[mission("23:00", days=["Sun", "Tue"])])
    )
    assert run.times("takeoff") == [-1, 47]
    assert (run.metrics()["sorties_flown"], run.metrics()["flight_hours"]) == (1, 2)


def test_an_action_grounds_on_landing_and_runs_its_tasks_in_order():
    run = run_with_actions(
        scenario(box(REMOVAL, mfhbma=2), missions=[mission("07:00")]), ONE_ACTION
    )
    starts = [
        (9, "setup"),
        (9.5, "troubleshoot"),
        (10.5, "remove_replace"),
        (11.5, "bench_repair"),
        (12.5, "verify_replace"),
    ]
    assert run.rows("start", "detail") == starts
    assert run.statuses() == [(7, "flying"), (9, "repair"), (13, "standing")]


def test_an_aircraft_repaired_at_take_off_time_flies():
    study = box({"setup": 0.1, "cannot_duplicate": 0.2}, {"cnd": 1.0}, mfhbma=4)
    run = run_with_actions(
        scenario(study, missions=[mission("07:00"), mission("09:18", hours=20, name="N")]),
        ("F-01", "S"),
    )
    assert run.times("takeoff") == [7, 9.3]


@pytest.mark.parametrize(("technicians", "up"), [(4, 12), (3, 14)])
def test_actions_run_side_by_side_if_each_has_its_whole_crew(technicians, up):
    boxes = [
        box({"cannot_duplicate": h}, {"cnd": 1.0}, name=n, mfhbma=2, crew=2)
        for n, h in (("A", 3), ("B", 2))
    ]
    flying = scenario(
        study_of(*boxes), missions=[mission("07:00")], technicians=[crew(count=technicians)]
    )
    assert run_with_actions(flying, ("F-01", "A"), ("F-01", "B")).statuses()[-1] == (up, "standing")


def test_a_task_that_waits_for_equipment_holds_no_technician():
    study = study_of(
        box(
            {"cannot_duplicate": {"hours": 3, "equipment": "cart"}},
            {"cnd": 1.0},
            name="A",
            mfhbma=1,
        ),
        box({"cannot_duplicate": 1}, {"cnd": 1.0}, name="B", mfhbma=2),
    )
    flying = scenario(
        study,
        missions=[mission("07:00")],
        technicians=[crew(count=2)],
        equipment=[{"name": "cart", "count": 1}],
    )
    run = run_with_actions(flying, ("F-01", "A"), ("F-01", "A"), ("F-01", "B"))
    assert run.rows("start", "item", detail="cannot_duplicate") == [(9, "A"), (9, "B"), (12, "A")]
    assert run.metrics("equipment")["delay_hours"] == 3
    assert run.metrics("skill", "line")["utilization"] == exactly(7 / 48)


def test_the_flight_line_comes_before_the_shop():
    study = box(REMOVAL, mfhbma=2, skills="line")
    run = run_with_actions(
        scenario(study, missions=[mission("07:00")], technicians=[crew()]), ONE_ACTION
    )
    assert run.rows("start", "detail")[-2:] == [(12.5, "verify_replace"), (13, "bench_repair")]


def test_with_no_spare_the_crew_is_released_until_the_shop_returns_the_unit():
    flying = scenario(box(REMOVAL, mfhbma=2), missions=[mission("07:00")], stock={"SL": 0})
    run = run_with_actions(flying, ONE_ACTION)
    assert run.statuses()[1:] == [(9, "repair"), (11.5, "nors"), (17.5, "repair"), (19, "standing")]
    metrics = run.metrics()
    assert [metrics[name] for name in ("availability", "norm", "nors", "mmh")] == exactly(
        [14 / 24, 4 / 24, 6 / 24, 10]
    )


@pytest.mark.parametrize(("own_hours", "arrives"), [(None, 17.5), (8, 20.5)])
def test_a_unit_sent_to_the_depot_is_replaced_later(own_hours, arrives):
    study = box(REMOVAL, {"nrts": 1.0}, mfhbma=2, lru={"depot_hours": own_hours})
    flying = scenario(
        study, missions=[mission("07:00")], stock={"SL": 1}, supply={"depot_hours": 5}
    )
    run = run_with_actions(flying, ONE_ACTION)
    assert (run.times("to_depot"), run.times("return")) == ([12.5], [arrives])
