"""Timelines, worked out on paper, for aircraft, missions and flight (ARMS § 2.4.1 to 2.4.3)."""

import pytest

from tests.fleet.scenarios import (
    SOUND,
    Run,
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


def failing(hours=3, mfhbma=4):
    return fault("S", hours, mfhbma=mfhbma)


def test_units_share_people_and_parts():
    fleets = [{"name": name, "study": "study", "aircraft": 1} for name in "FG"]
    tails = [tail(1, "AL", fleet=name) for name in "FG"]
    run = Run(
        scenario(
            part("A"),
            fleets=fleets,
            tails=tails,
            technicians=[crew()],
            stock={"AL": 1},
            supply={"depot_hours": 10},
        )
    )
    assert run.statuses("F-01") == [(0, "repair"), (2, "standing")]
    assert run.statuses("G-01") == [(0, "repair"), (3, "nors"), (11, "repair"), (12, "standing")]


def test_reserves_are_chosen_daily():
    run = Run(scenario(SOUND, 3, days=2, fleet={"alert": 1, "standby": 1}))
    assert run.rows("status", "tail", detail="alert") == [(0, "F-01"), (24, "F-03")]
    assert run.rows("status", "tail", detail="standby") == [(0, "F-02"), (24, "F-01")]


def test_an_alert_call_takes_the_alert_aircraft_and_the_reserves_are_back_filled():
    run = Run(
        scenario(
            SOUND, 3, fleet={"alert": 1, "standby": 1}, missions=[mission("07:00", alert=True)]
        )
    )
    assert run.rows("status", "tail", "detail", hours=7) == [
        (7, "F-01", "flying"),
        (7, "F-02", "alert"),
        (7, "F-03", "standby"),
    ]


def test_other_missions_take_standby_aircraft_but_never_the_alert_one():
    run = Run(
        scenario(
            SOUND, 3, fleet={"alert": 1, "standby": 1}, missions=[mission("07:00", aircraft=3)]
        )
    )
    assert (run.rows("takeoff", "tail"), run.times("cancel")) == ([(7, "F-03"), (7, "F-02")], [7])


@pytest.mark.parametrize(
    ("hours", "safety", "replaced"), [(0.5, 0, False), (0.5, 0.1, True), (0.6, 0, True)]
)
def test_an_alert_aircraft_is_replaced_if_it_cannot_be_up_in_its_ready_time(
    hours, safety, replaced
):
    # F-01 goes on alert at midnight. Of the two, it alone is due for inspection at 18:00.
    fleet = {"alert": 1, "flying_day": "06:00-18:00", "safety_hours": safety}
    keys = {"inspections": [inspection(hours, daily=True, idle_hours=18)], "tails": [tail(2, "S")]}
    run = Run(scenario(fault("S", 18.25), 2, fleet=fleet, **keys))
    expected = (18.25, "F-02") if replaced else (18.5, "F-01")
    assert run.rows("status", "tail", detail="alert") == [(0, "F-01"), expected]


def test_a_standby_place_goes_to_an_aircraft_projected_to_be_up_in_time():
    study = study_of(fault("A", 3), fault("B", 9))
    run = Run(scenario(study, 2, fleet={"standby": 1}, tails=[tail(1, "B"), tail(2, "A")]))
    assert run.rows("status", "tail", detail="standby") == [(3, "F-02")]


def test_a_loaded_start_has_flight_hours_and_open_actions():
    keys = {"missions": [mission("07:00")], "inspections": [inspection(5, every_flight_hours=100)]}
    run = Run(scenario(SOUND, tails=[tail(1, "S", flight_hours=398)], **keys))
    assert run.statuses() == [
        (0, "repair"),
        (3, "standing"),
        (7, "flying"),
        (9, "inspection"),
        (14, "standing"),
    ]


def test_random_calls_come_in_their_window_at_their_rate():
    calls = mission(hours=0.01, calls_per_day=4, window="22:00-02:00")
    hours = [
        time % 24 for time in Run(scenario(SOUND, 9, days=2500, missions=[calls])).times("takeoff")
    ]
    assert all(hour >= 22 or hour < 2 for hour in hours)
    assert abs(len(hours) - 10_000) < 4 * 100


def test_a_surge_swaps_the_schedule():
    missions = [mission("07:00", during="regular"), mission("09:00", name="N", during="surge")]
    run = Run(
        scenario(
            SOUND,
            days=6,
            missions=missions,
            surges=[{"first_day": 2, "last_day": 3, "every_days": 4}],
        )
    )
    assert [time % 24 for time in run.times("takeoff")] == [7, 9, 9, 7, 7, 9]


def test_lead_time_holds_an_aircraft_from_the_call():
    run = Run(
        scenario(
            SOUND,
            missions=[
                mission("07:00", lead_hours=3),
                mission("05:00", name="N", hours=1, priority=9),
            ],
        )
    )
    assert run.statuses()[:2] == [(4, "assigned"), (7, "flying")]
    assert run.rows("cancel", "detail") == [(5, "N")]
    assert run.metrics("mission", "M")["call_to_takeoff_hours"] == 3


def test_an_earlier_flight_takes_an_aircraft_held_for_a_later_one():
    run = Run(
        scenario(SOUND, missions=[mission("18:00", lead_hours=12), mission("08:00", name="N")])
    )
    assert run.times("takeoff") == [8, 18]


def test_the_default_lead_time_allows_for_a_queue_and_preparation_goes_by_priority():
    missions = [
        mission("08:00", aircraft=2),
        mission("08:00", name="N", priority=1, lead_hours=1.75),
    ]
    run = Run(
        scenario(
            SOUND,
            3,
            fleet={"preflight": {"hours": 0.5, "skills": "line"}},
            missions=missions,
            technicians=[crew()],
        )
    )
    assert run.rows("start", "tail") == [(6, "F-01"), (6.5, "F-03"), (7, "F-02")]
    assert run.times("takeoff") == [8, 8, 8]


def test_a_mission_of_higher_priority_is_served_first_and_diverts_an_assigned_aircraft():
    run = Run(
        scenario(
            SOUND, missions=[mission("07:00", lead_hours=3), mission("06:00", name="N", priority=1)]
        )
    )
    assert (run.rows("takeoff", "detail"), run.rows("cancel", "detail")) == ([(6, "N")], [(7, "M")])


@pytest.mark.parametrize(
    ("delay", "takeoffs", "cancelled"), [(1, [], [3, 3, 3]), (2, [3.5, 3.5], [4])]
)
def test_a_flight_waits_for_its_least_size(delay, takeoffs, cancelled):
    flight = mission("02:00", aircraft=3, least_aircraft=2, delay_hours=delay)
    run = Run(scenario(fault("S", 3.5), 2, tails=[tail(2, "S")], missions=[flight]))
    assert (run.times("takeoff"), run.times("cancel")) == (takeoffs, cancelled)


def test_configuration_change_servicing_ordnance_and_preflights_come_in_order():
    chores = {"reconfigure": 1, "service": 0.5, "preflight": 0.25, "aircrew_preflight": 0.25}
    flight = mission(
        "07:00", "13:00", configuration="litters", lead_hours=3, ordnance={"hours": 1, "crew": 2}
    )
    run = Run(
        scenario(SOUND, fleet={name: {"hours": h} for name, h in chores.items()}, missions=[flight])
    )
    first = [
        (4, "reconfigure"),
        (5, "service"),
        (5.5, "ordnance"),
        (6.5, "preflight"),
        (6.75, "aircrew_preflight"),
    ]
    second = [
        (10, "service"),
        (10.5, "ordnance"),
        (11.5, "preflight"),
        (11.75, "aircrew_preflight"),
    ]
    assert run.rows("start", "detail") == first + second
    assert run.times("takeoff") == [7, 13]
    assert [run.metrics()[m] for m in ("loading_hours", "mmh_support", "mmh_line_inspection")] == [
        2,
        6,
        0.5,
    ]


@pytest.mark.parametrize(
    ("choice", "tails"),
    [("longest_waiting", "1212"), ("stagger", "1111"), ("fewest_hours", "2212")],
)
def test_tail_choice(choice, tails):
    # Of 100 hours between inspections, two aircraft should be 50 apart. These are 3 apart.
    keys = {
        "inspections": [inspection(5, every_flight_hours=100)],
        "tails": [tail(1, flight_hours=23), tail(2, flight_hours=20)],
    }
    run = Run(
        scenario(
            SOUND,
            2,
            fleet={"tail_choice": choice},
            missions=[mission("06:00", "10:00", "14:00", "18:00", hours=2)],
            **keys,
        )
    )
    assert "".join(tail[-1] for _, tail in run.rows("takeoff", "tail")) == tails


@pytest.mark.parametrize("check", ["preflight", "aircrew_preflight"])
@pytest.mark.parametrize(("repair_hours", "flown_by"), [(1.5, "F-01"), (2, "F-02")])
def test_a_ground_abort_is_replaced_unless_repaired_in_time(check, repair_hours, flown_by):
    # F-02 is in repair until 10:00. The fault of the first sortie is found at 11:30.
    study = study_of(failing(repair_hours), fault("B", 10))
    missions = [mission("07:00", "13:00", lead_hours=2)]
    found = {f"found_{check.removesuffix('_preflight')}": 1}
    flying = scenario(
        study,
        2,
        fleet={check: {"hours": 0.5}},
        missions=missions,
        failures=found,
        tails=[tail(2, "B")],
    )
    run = run_with_actions(flying, ("F-02", "B"), ("F-01", "S"))
    assert run.times("ground_abort") == [11.5]
    assert run.rows("takeoff", "tail")[1] == (13, flown_by)


def aborted(consequence, **fleet):
    """A sortie from 06:00 to 10:00 with one failure, and how long into it that came."""
    flying = scenario(
        failing(),
        fleet=fleet,
        days=3,
        missions=[mission("06:00", hours=4, days=["mon"])],
        failures={consequence: 1},
    )
    for seed in range(100):
        first, second, *_ = (
            draw[0] / 3_600_000 for draw in flying._model.kernel.draws(seed, 0, 0, 0, 2)
        )
        if first < 4 < first + second:
            yield Run(flying, seed), first


def test_a_return_abort_is_scored_against_the_half_way_point():
    runs = list(aborted("p_air_abort"))
    assert {failure < 2 for _, failure in runs} == {True, False}
    for run, failure in runs:
        assert run.times("return_abort") == exactly([6 + min(2 * failure, 4)])
        assert run.metrics()["sortie_completion"] == (failure >= 2)


def test_a_forced_landing_is_recovered_before_it_is_repaired():
    run, failure = next(aborted("p_forced_landing", recovery={"hours": 5}))
    times, statuses = zip(*run.statuses(), strict=True)
    assert statuses == ("flying", "recovery", "repair", "standing")
    assert times == exactly((6, 6 + failure, 11 + failure, 14 + failure))


def test_a_lost_aircraft_counts_for_nothing_until_it_is_replaced():
    run, failure = next(aborted("p_loss", replacement_days=2))
    assert [time for time, _ in run.statuses()] == exactly([6, 6 + failure, 54 + failure])
    assert [
        run.metrics()[name] for name in ("availability", "losses", "actions", "lost_hours")
    ] == [1, 1, 0, 48]


def test_an_aircraft_lost_with_open_squawks_takes_them_with_it():
    study = study_of(
        fault("S", 1, mfhbma=0.5, subsystem={"p_loss": 1}), part("A", bench=1), fault("B", 9)
    )
    keys = {
        "stock": {"AL": 0},
        "supply": {"depot_hours": 10},
        "tails": [tail(1, squawks=["AL", "B"])],
    }
    run = run_where(
        scenario(study, missions=[mission("06:00", hours=4)], **keys), lambda run: run.times("loss")
    )
    assert run.times("close", job=2) == run.times("loss")
    # The unit taken out at 01:00 is still owed, and the depot's settles that at 12:00.
    assert (run.times("close", job=1), run.metrics("lru", "AL")["backorders"]) == (
        [12],
        exactly(11 / 24),
    )
    assert run.metrics()["mmh"] == 6 + 1 + 1


def test_turnaround_keeps_an_aircraft_from_the_next_sortie_but_not_down():
    run = Run(
        scenario(
            SOUND, fleet={"turnaround": {"hours": 1}}, missions=[mission("07:00", "09:30", "10:00")]
        )
    )
    assert (run.times("takeoff"), run.metrics()["availability"]) == ([7, 10], 1)
    assert run.metrics()["touchdown_to_ready_hours"] == 1


def test_faults_wait_for_the_check_that_finds_them():
    shares = {"found_daily": 0.2, "found_inspection": 0.3, "found_preflight": 0.1}
    inspections = [inspection(0.1, daily=True), inspection(0.1, every_days=10)]
    metrics = Run(
        scenario(
            failing(0.1, 0.2),
            days=1000,
            missions=[mission("07:00")],
            failures=shares,
            inspections=inspections,
        )
    ).metrics()
    # The fleet has no preflight, so that share shows in flight.
    for metric, share in {
        "actions_daily": 0.2,
        "actions_calendar": 0.3,
        "actions_airborne": 0.5,
    }.items():
        assert abs(metrics[metric] - 10_000 * share) < 4 * (10_000 * share) ** 0.5


def test_k_factors_turn_each_phase_into_flight_hours():
    fleet = {
        "preflight": {"hours": 0.5},
        "aircrew_preflight": {"hours": 0.5},
        "k_factors": {"flight": 1.5, "aircrew_preflight": 2, "standing": 0.1},
    }
    flying = scenario(
        failing(0, 0.5), days=1000, fleet=fleet, missions=[mission("07:00", k_factor=2)]
    )
    metrics = Run(flying).metrics()
    for metric, hours in {
        "actions_airborne": 6,
        "actions_aircrew": 1,
        "actions_preflight": 2.2,
    }.items():
        assert abs(metrics[metric] - 2000 * hours) < 4 * (2000 * hours) ** 0.5


def test_combat_damage_has_its_own_repair_and_explains_a_cancellation():
    damage = [{"hours": 6, "crew": 2, "direct_support": True}]
    run = Run(scenario(SOUND, missions=[mission("07:00", "12:00", p_damage=1)], damage=damage))
    assert run.statuses() == [(7, "flying"), (9, "combat"), (15, "standing")]
    names = (
        "combat_down",
        "combat_share_of_norm",
        "mmh_direct_support_combat",
        "memt_combat",
        "combat_cancellations",
    )
    assert [run.metrics()[name] for name in names] == [0.25, 1, 12, 6, 1]


def test_kinds_of_damage_come_by_weight_and_half_of_its_aborts_fail():
    flight = mission("07:00", p_damage=0.5, p_damage_abort=0.4)
    metrics = Run(
        scenario(
            SOUND, days=20_000, missions=[flight], damage=[{"hours": 1, "weight": 3}, {"hours": 5}]
        )
    ).metrics()
    measured = [
        metrics[name]
        for name in ("combat_damages", "combat_aborts", "memt_combat", "sortie_completion")
    ]
    assert measured == pytest.approx([10_000, 4_000, 2, 0.9], rel=0.06)
