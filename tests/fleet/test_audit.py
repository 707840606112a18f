"""Scenarios with all rules mixed leave a trace that is possible, and that gives their metrics."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rmcore
from rmcore.fleet.metrics import NORM_STATUSES
from rmcore.fleet.outcomes import CHANCES
from rmcore.fleet.settings import Settings
from tests.fleet.auditor import Auditor
from tests.fleet.scenarios import HALF_HOURS, SKILLS, TIMES, Run, core_keys, crew, scenario, studies
from tests.samples import edit


def sometimes(draw, **options):
    """Each key with the chance of a half. A list is a choice of values."""
    chosen = {key: value for key, value in options.items() if draw(st.booleans())}
    return {
        key: draw(st.sampled_from(v) if isinstance(v, list) else v) for key, v in chosen.items()
    }


WORK = st.fixed_dictionaries(
    {"hours": st.sampled_from([0.25, 0.5])},
    optional={
        "skills": st.sampled_from(SKILLS),
        "equipment": st.just("cart"),
        "sd_hours": st.just(0.2),
    },
)
SPANS = st.builds("{}-{}".format, TIMES, TIMES)


@st.composite
def all_keys(draw):
    keys = draw(core_keys()) | {"surges": [{"first_day": 2, "last_day": 3, "every_days": 4}]}
    keys |= {
        section: [] for section in ("inspections", "damage", "tails", "substitutions", "team_sizes")
    }
    for fleet in keys["fleets"]:
        name = {"fleet": fleet["name"]}
        fleet["aircraft"] += 2
        chores = dict.fromkeys(
            ["service", "preflight", "aircrew_preflight", "turnaround", "recovery"], WORK
        )
        fleet |= sometimes(
            draw,
            **chores,
            start=["new"],
            tail_choice=["fewest_hours"],
            flying_day=SPANS,
            replacement_days=[0, 1],
        )
        fleet |= sometimes(
            draw, alert=[1], alert_ready_hours=[3], safety_hours=[0.5], squawk_limit=[0, 1, 3]
        )
        fleet |= {
            "reconfigure": draw(WORK),
            "standby": draw(st.integers(0, min(2, fleet["aircraft"] - 1))),
        }
        fleet |= {"squawks_cleared": 2} if "squawk_limit" in fleet else {}
        fleet |= {"k_factors": {"flight": 1.5, "standing": 0.02}} if "preflight" in fleet else {}
        triggers = [
            {"daily": True},
            {"every_flight_hours": 7},
            {"every_days": 2, "replaces": ["AL"]},
            {"after_maintenance": True},
        ]
        for trigger in (t for t in triggers if draw(st.booleans())):
            more = sometimes(
                draw,
                hours=[4, 30],
                findings=[0.5],
                p_test_flight=[0.5],
                subsystems=["A"],
                run_hours=[0.5],
            )
            keys["inspections"].append({"name": "I"} | name | draw(WORK) | trigger | more)
        if draw(st.booleans()):
            keys["inspections"].append(
                {"name": "D", "every_flight_hours": 11, "hours": 9, "depot": True} | name
            )
        keys["damage"] += [name | draw(WORK) | {"hours": 5, "direct_support": draw(st.booleans())}]
        keys["tails"] += [
            name
            | {"number": 1}
            | sometimes(draw, flight_hours=[6], actions=["AL"], squawks=[["B", "BL:nrts"]])
        ]
    for mission in keys["missions"]:
        mission |= {"lead_hours": 2.5 + draw(HALF_HOURS)}
        mission |= sometimes(
            draw,
            priority=[1, 9],
            alert=[True],
            configuration=["x", "y"],
            ordnance=WORK,
            during=["surge", "regular"],
            sd_hours=[1],
            k_factor=[0.5],
        )
        mission |= sometimes(draw, least_aircraft=[min(2, mission["aircraft"])])
        if draw(st.booleans()):
            mission |= {"p_damage": 0.2, "p_damage_abort": 0.5}
        if not draw(st.integers(0, 2)):
            mission |= {"takeoffs": [], "calls_per_day": 2, "window": draw(SPANS)}

    # Each limited skill has one team of two at a common hour, so that every task can be done.
    limited = [team["skill"] for team in keys["technicians"]]
    for team in keys["technicians"]:
        team |= sometimes(
            draw,
            shift=["06:00-14:00", "22:00-09:30"],
            availability=[0.7],
            days=[["mon", "tue", "wed", "sat"]],
        )
    for skill in limited:
        keys["technicians"] += [
            crew(
                skill,
                draw(st.integers(0, 2)),
                shift=draw(SPANS),
                **sometimes(draw, first_day=[2], last_day=[3]),
            )
        ] * draw(st.integers(0, 1))
        if draw(st.booleans()):
            keys["substitutions"].append(
                {"skill": skill, "by": "*", **sometimes(draw, time_factor=[1.5], p_rework=[0.3])}
            )
        if draw(st.booleans()):
            keys["team_sizes"].append(
                {
                    "skill": skill,
                    "crew": 2,
                    **draw(
                        st.sampled_from(
                            [{"size": 1, "time_factor": 1.7}, {"size": 3, "time_factor": 0.8}]
                        )
                    ),
                }
            )
    for team in keys["technicians"]:
        team |= draw(
            st.sampled_from([{}, {"overtime_hours": 2}, {"overtime_hours": 3, "recall_hours": 0.5}])
        )
    for entry in keys["equipment"]:
        entry |= draw(st.sampled_from([{}, {"p_delay": 0.5, "delay_hours": 0.5}]))

    for section in ("failures", "repair", "supply", "shops"):
        names = [
            name
            for name in CHANCES
            if name in Settings.model_fields[section].annotation.model_fields
        ]
        chances = {name: [0.03] if name == "p_loss" else [0.1, 0.25] for name in names}
        keys[section] = keys.get(section, {}) | sometimes(draw, **chances)
    keys["repair"] |= sometimes(
        draw, respot_hours=[0.5], admin_hours=[0.5], time_factor=[0.5], preempt=[True]
    )
    keys["supply"] |= sometimes(draw, cannibalize=[True], stockout_hours=[20])
    keys["shops"] |= sometimes(draw, direct_support_hours=[3], scrap_hours=[20])
    return keys


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9)


def audit(run, seed):
    totals, hours = Auditor(run, seed).totals, 24 * run.scenario._settings.days
    rows = {by: run.simulation.replications(by) for by in ("fleet", "skill", "equipment", "lru")}

    def reported(by, metric):
        return dict(rows[by].filter(metric=metric).select(by, "value").rows())

    for fleet in reported("fleet", "actions"):
        status = {
            key[2]: time
            for key, time in totals.items()
            if key[:2] == ("status", fleet) and len(key) == 3
        }
        possessed = sum(status.values()) - status.get("lost", 0)
        down = {
            "norm": sum(status.get(name, 0) for name in NORM_STATUSES),
            "nors": status.get("nors", 0),
        }
        down["availability"] = possessed - sum(down.values())
        expected = {name: time / possessed for name, time in down.items() if possessed > 1e-9}
        expected |= {f"{name}_hours": time for name, time in status.items()}
        expected["actions"] = totals["action", fleet] + totals["squawk", fleet]
        counted = {
            "sorties_flown": "takeoff",
            "inspections": "inspection",
            "cannibalizations": "cannibalize",
            "losses": "loss",
            "ground_aborts": "ground_abort",
            "return_aborts": "return_abort",
            "forced_landings": "forced_landing",
        }
        expected |= {metric: totals[event, fleet] for metric, event in counted.items()}
        assert {metric: reported("fleet", metric)[fleet] for metric in expected} == near(expected)
    assert sum(reported("fleet", "sorties_cancelled").values()) == totals["cancel", None]
    assert sum(reported("fleet", "mmh").values()) == near(
        sum(totals["worked", s] for s in reported("skill", "busy"))
    )

    for by in ("skill", "equipment"):
        for pool, busy in reported(by, "busy").items():
            assert busy == near(totals["worked", pool] / hours)
            assert reported(by, "queue")[pool] == near(totals["queue", pool] / hours)
        for pool, utilization in reported(by, "utilization").items():
            assert utilization == near(totals["worked", pool] / totals["present", pool])
    for part, backorders in reported("lru", "backorders").items():
        assert backorders == near(totals["owed", part] / hours)


@given(
    studies(average_crews=False),
    st.one_of(all_keys(), all_keys(), core_keys()),
    st.integers(0, 2**32),
)
@settings(max_examples=2 * settings.default.max_examples)
def test_all_rules_mixed(study, keys, seed):
    audit(Run(scenario(study, **keys), seed), seed)


def test_the_helicopter_company(tmp_path):
    rmcore.example("helicopter-company", tmp_path)
    edit(
        tmp_path / "helicopter-company.toml",
        "days = 180\nwarmup_days = 30",
        "days = 20\nwarmup_days = 5",
    )
    run = Run(rmcore.load_scenario(tmp_path))
    audit(run, 0)
    assert (
        run.trace.filter(pl.col("event").is_in(["recall", "overtime", "pause"]))["event"].n_unique()
        == 3
    )
