"""Timelines, worked out on paper, for manpower (ARMS § 2.4.5.3, 2.4.9)."""

import pytest

import rmcore
from tests.fleet.scenarios import (
    Run,
    crew,
    fault,
    inspection,
    part,
    scenario,
    tail,
)
from tests.samples import exactly

DAY, EVENING = "07:00-15:00", "15:00-23:00"


def working(hours, *technicians, days=3, size=1, **keys):
    """One task, asked for at the start."""
    return Run(
        scenario(
            fault("S", hours, crew=size),
            days=days,
            tails=[tail(1, "S")],
            technicians=list(technicians),
            **keys,
        )
    )


def spells(run, **where):
    starts = run.times("start", **where or {"detail": "cannot_duplicate"})
    stops = sorted(
        time
        for event in ("pause", "end")
        for time in run.times(event, **where or {"detail": "cannot_duplicate"})
    )
    return list(zip(starts, stops, strict=False))


def test_a_shift_hands_its_task_over():
    run = working(10, crew(shift=DAY), crew(shift=EVENING))
    assert run.rows("take", "detail") == [(7, "line 1"), (15, "line 2")]
    assert (run.times("close"), run.metrics("skill", "line")["utilization"]) == (
        [17],
        exactly(10 / 48),
    )


def test_a_task_longer_than_any_shift_ends():
    assert spells(working(20, crew(shift=DAY))) == [(7, 15), (31, 39), (55, 59)]


def test_a_task_that_ends_with_its_shift_is_finished():
    assert spells(working(8, crew(shift=DAY))) == [(7, 15)]


def test_a_shift_of_nobody():
    assert spells(working(10, crew(shift=DAY), crew(count=0, shift=EVENING))) == [(7, 15), (31, 33)]


def test_a_night_shift_is_at_work_when_the_run_begins():
    assert spells(working(7, crew(shift="22:00-06:00"))) == [(0, 6), (22, 23)]


def test_a_team_works_only_on_its_weekdays():
    assert spells(working(30, crew(days=["mon", "wed"]))) == [(0, 24), (48, 54)]


@pytest.mark.parametrize(("hours", "expected"), [(9, [(7, 16)]), (11, [(7, 17), (31, 32)])])
def test_overtime_lasts_to_the_end_of_the_task_or_to_its_limit(hours, expected):
    run = working(hours, crew(shift=DAY, overtime_hours=2))
    assert (spells(run), run.metrics("skill", "line")["overtime_hours"]) == (
        expected,
        expected[0][1] - 15,
    )


def test_the_shop_works_no_overtime():
    run = Run(
        scenario(
            part("A", 0, "repair", 9),
            days=2,
            tails=[tail(1, "AL")],
            technicians=[crew("shop", shift=DAY, overtime_hours=2)],
        )
    )
    assert spells(run, detail="bench_repair") == [(7, 15), (31, 32)]


def test_recall_brings_just_enough_people_and_sends_them_home():
    run = working(2, crew(count=3, shift=DAY, overtime_hours=4, recall_hours=1), size=2)
    assert (spells(run), run.times("recall"), run.times("off_duty")[:2]) == (
        [(1, 3)],
        [1, 1],
        [3, 3],
    )
    assert [
        run.metrics("skill", "line")[m]
        for m in ("recall_hours", "unscheduled_recall_hours", "recalls")
    ] == [4, 4, 2]


def test_overtime_with_recall_shares_one_limit():
    # Both are recalled in turn, for their two hours each. The first then works the day and its
    # overtime, and the second, who has gone home at 15:00, is recalled to take over.
    run = working(20, crew(count=2, shift=DAY, overtime_hours=2, recall_hours=0.5))
    assert spells(run) == [(0.5, 2.5), (3, 5), (7, 17), (17.5, 19.5), (31, 35)]


def test_availability_is_the_chance_of_coming_to_work():
    idle = working(1, crew(count=10, shift=DAY, availability=0.8), days=1000).metrics(
        "skill", "line"
    )["idle_hours"]
    assert abs(idle / 8 - 8000) < 4 * (10_000 * 0.8 * 0.2) ** 0.5


def test_a_planned_change_of_strength():
    run = working(30, crew(count=2, last_day=1), crew(first_day=2), crew(first_day=3), size=2)
    assert spells(run) == [(0, 24), (48, 54)]


def test_substitution_by_prefix_is_the_second_choice_and_slower():
    study = fault("S", 2, skills="67N")
    rule = {"skill": "67*", "by": "67*", "time_factor": 1.5}
    run = Run(
        scenario(
            study,
            2,
            tails=[tail(1, "S"), tail(2, "S")],
            technicians=[crew("67N"), crew("67V")],
            substitutions=[rule],
        )
    )
    assert (run.rows("take", "detail"), run.times("close")) == (
        [(0, "67N 1"), (0, "67V 1")],
        [2, 3],
    )
    assert (
        run.metrics("skill", "67V")["out_of_skill_hours"]
        == run.metrics("skill", "67N")["supported_hours"]
        == 3
    )


def test_a_substitutes_repair_fails_more_often():
    keys = {
        "technicians": [crew(count=0), crew("cook")],
        "substitutions": [{"skill": "line", "by": "cook", "p_rework": 0.2}],
    }
    checks = [inspection(0.5, every_days=1, replaces="AL")]
    metrics = Run(scenario(part("A", 1), days=4000, inspections=checks, **keys)).metrics()
    # The number of failures before a success has the mean p/(1 − p) and the variance p/(1 − p)².
    assert abs(metrics["reworks"] - 1000) < 4 * (4000 * 0.2) ** 0.5 / 0.8


@pytest.mark.parametrize(("count", "hours"), [(1, 7), (2, 4), (5, 3)])
def test_time_by_team_size(count, hours):
    sizes = [
        {"skill": "line", "crew": 2, "size": size, "time_factor": f}
        for size, f in ((1, 1.75), (3, 0.75))
    ]
    run = working(4, crew(count=count), size=2, team_sizes=sizes)
    assert (run.times("close"), run.metrics()["mmh"]) == ([hours], hours * min(count, 3))


def urgent_at(hour, *technicians, **keys):
    """Ten hours in the shop from the start, and an inspection of one hour at `hour`."""
    checks = [inspection(1, every_days=1, skills="shop")]
    fleet = {"flying_day": f"00:00-{hour:02}:00"}
    return Run(
        scenario(
            part("A", 0, "repair", 10),
            fleet=fleet,
            tails=[tail(1, "AL")],
            inspections=checks,
            technicians=list(technicians),
            **keys,
        )
    )


def test_pre_emption_interrupts_the_shop_which_then_resumes():
    assert spells(urgent_at(4, crew("shop")), detail="inspection") == [(10, 11)]
    run = urgent_at(4, crew("shop"), repair={"preempt": True})
    assert (spells(run, detail="bench_repair"), run.metrics("skill", "shop")["preemptions"]) == (
        [(0, 4), (5, 11)],
        1,
    )


def test_pre_emption_at_a_shift_change_is_a_plain_hand_over():
    run = urgent_at(
        15, crew("shop", shift=DAY), crew("shop", shift=EVENING), repair={"preempt": True}
    )
    assert (spells(run, detail="inspection"), spells(run, detail="bench_repair")) == (
        [(15, 16)],
        [(7, 15), (16, 18)],
    )
    assert run.metrics("skill", "shop")["preemptions"] == 0


def test_skills_that_are_never_on_duty_together_are_refused():
    study = fault("S", 1, crew=2, skills="a;b")
    with pytest.raises(rmcore.InputError, match="never on duty together"):
        scenario(study, technicians=[crew("a", shift=DAY), crew("b", shift=EVENING)])
