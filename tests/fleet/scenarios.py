"""Small scenarios for tests, and ones that hypothesis draws."""

import warnings

import polars as pl
from hypothesis import strategies as st

import rmcore
from rmcore.fleet.settings import Settings
from rmcore.study.schema import FLIGHTLINE_EVENTS, SHOP_EVENTS
from rmcore.tables.toml import validate
from tests.samples import LRU_COLUMNS

NEVER = 1e15


def box(
    hours,
    outcomes=None,
    *,
    mfhbma=NEVER,
    name="S",
    spread="fixed",
    subsystem=None,
    lru=None,
    **task,
):
    """The tables of subsystem S with LRU SL. Events not in `hours` take no time.

    An entry of `hours` is a time, or a task's cells. The flight line has the skill `line`, and
    the bench `shop`. `outcomes` are probabilities by outcome; by default every unit is repaired.
    """
    p = dict.fromkeys(["cnd", "minor", "repair", "ok", "nrts"], 0.0) | (outcomes or {"repair": 1.0})
    tasks = []
    for event in (*FLIGHTLINE_EVENTS, *SHOP_EVENTS):
        own = hours.get(event, 0)
        item, skill = (f"{name}L", "shop") if event in SHOP_EVENTS else (name, "line")
        row = {"item": item, "event": event, "crew": 1, "skills": skill, "distribution": spread}
        tasks.append(row | task | (own if isinstance(own, dict) else {"hours": own}))
    return (
        [
            {
                "id": name,
                "mfhbma": mfhbma,
                "p_cnd": p["cnd"],
                "p_minor": p["minor"],
                **(subsystem or {}),
            }
        ],
        [
            dict(zip(LRU_COLUMNS, [f"{name}L", name, p["repair"], p["ok"], p["nrts"]], strict=True))
            | (lru or {})
        ],
        tasks,
    )


def study_of(*boxes, distributions=None):
    subsystems, lrus, tasks = (
        pl.DataFrame([row for tables in boxes for row in tables[n]], infer_schema_length=None)
        for n in range(3)
    )
    return rmcore.Study(subsystems=subsystems, lrus=lrus, tasks=tasks, distributions=distributions)


def scenario(study, aircraft=1, *, stock=None, fleet=None, **keys):
    """A scenario whose fleets, by default one named F, all fly `study`."""
    study = study_of(study) if isinstance(study, tuple) else study
    keys.setdefault(
        "fleets", [{"name": "F", "study": "study", "aircraft": aircraft, **(fleet or {})}]
    )
    settings = validate(Settings, {"days": 1} | keys, "test.toml")
    stock = pl.DataFrame(
        list((stock or {}).items()), {"lru": pl.String, "stock": pl.Float64}, orient="row"
    )
    return rmcore.Scenario("test.toml", settings, [study] * len(settings.fleets), stock)


def mission(*takeoffs, hours=2, name="M", **keys):
    return {
        "name": name,
        "hours": hours,
        **({"takeoffs": list(takeoffs)} if takeoffs else {}),
        **keys,
    }


def crew(skill="line", count=1, **keys):
    return {"skill": skill, "count": count, **keys}


class Run:
    """One replication: its trace and its metrics."""

    def __init__(self, scenario, seed=0):
        with warnings.catch_warnings(action="ignore", category=rmcore.InputWarning):
            self.simulation = rmcore.Simulation(scenario, replications=1, seed=seed)
        self.scenario, self.trace = scenario, self.simulation.trace()

    def rows(self, event, *columns, **where):
        return self.trace.filter(event=event, **where).select("hours", *columns).rows()

    def times(self, event, **where):
        return [row[0] for row in self.rows(event, **where)]

    def statuses(self, tail="F-01"):
        return self.rows("status", "detail", tail=tail)

    def metrics(self, by="fleet", key=None):
        rows = self.simulation.replications(by)
        key = rows[by][0] if key is None else key
        return dict(rows.filter(pl.col(by) == key).select("metric", "value").iter_rows())


def run_where(scenario, happened):
    """A run whose luck is as a timeline assumes. `happened` must look only at what is drawn."""
    return next(run for seed in range(3000) if happened(run := Run(scenario, seed)))


def run_with_actions(scenario, *actions):
    """A run whose actions are on exactly these (tail, item), in this order."""
    return run_where(
        scenario,
        lambda run: [row[1:] for row in run.rows("action", "tail", "item")] == list(actions),
    )


HALF_HOURS = st.integers(0, 12).map(lambda n: n / 2)
TIMES = st.integers(0, 47).map(lambda n: f"{n // 2:02}:{30 * (n % 2):02}")
SKILLS = ("line", "lineman", "shop")


@st.composite
def studies(draw, average_crews=True):
    """Busy little studies. Fixed half hours make many events fall on one instant."""

    def task():
        return {
            "hours": draw(HALF_HOURS),
            **draw(
                st.sampled_from(
                    [
                        {"crew": 1},
                        {"crew": 2},
                        {"crew": 1.5 if average_crews else 1},
                        {"crew": 2, "skills": "line;shop"},
                        {"skills": "lineman"},
                        {"skills": None},
                    ]
                )
            ),
            "equipment": draw(st.sampled_from([None, None, "cart", "cart;jack"])),
            "distribution": draw(
                st.sampled_from(["fixed", "fixed", "fixed", "exponential", "normal", "lognormal"])
            ),
            "sd_hours": 1.0,
        }

    outcomes = {"cnd": 0.1, "minor": 0.1, "repair": 0.4, "ok": 0.1, "nrts": 0.3}
    boxes = [
        box(
            {event: task() for event in (*FLIGHTLINE_EVENTS, *SHOP_EVENTS)},
            outcomes,
            name=name,
            mfhbma=draw(st.floats(2, 12)),
        )
        for name in "AB"
    ]
    # Every pool's name occurs, whatever was drawn above.
    names = {"hours": 1, "crew": 3, "skills": ";".join(SKILLS), "equipment": "cart;jack"}
    return study_of(*boxes, box({"bench_ok": names}, name="C"))


@st.composite
def core_keys(draw):
    fleets = [
        {"name": name, "study": "study", "aircraft": draw(st.integers(1, 5))}
        for name in "FG"[: draw(st.integers(1, 2))]
    ]
    missions = [
        mission(
            *draw(st.lists(TIMES, min_size=1, max_size=3)),
            name=f"M{number}",
            fleet=draw(st.sampled_from(fleets))["name"],
            aircraft=draw(st.integers(1, 4)),
            hours=draw(HALF_HOURS) + 0.5,
            delay_hours=draw(st.sampled_from([0, 0, 1.5, 30])),
            days=draw(
                st.sampled_from(
                    [["mon", "tue", "wed", "thu", "fri", "sat", "sun"], ["mon", "wed", "sun"]]
                )
            ),
        )
        for number in range(draw(st.integers(1, 3)))
    ]
    return {
        "days": draw(st.integers(4, 12)),
        "warmup_days": draw(st.integers(0, 2)),
        "fleets": fleets,
        "missions": missions,
        "technicians": [
            crew(skill, draw(st.integers(2, 4))) for skill in SKILLS if draw(st.integers(0, 3))
        ],
        "equipment": [
            {"name": name, "count": draw(st.integers(1, 2))}
            for name in ("cart", "jack")
            if draw(st.booleans())
        ],
        "stock": {lru: draw(st.integers(0, 2)) for lru in ("AL", "BL") if draw(st.integers(0, 3))},
        "supply": {"depot_hours": draw(st.sampled_from([0, 10, 48]))},
    }


def tail(number, *actions, **keys):
    """An aircraft that starts with these actions open."""
    return {"number": number, "actions": list(actions), **keys}


def fault(name, hours, **task):
    """A subsystem whose actions are one task."""
    return box({"cannot_duplicate": hours}, {"cnd": 1.0}, name=name, **task)


def part(name, exchange=2, outcome="nrts", bench=0, **more):
    """A subsystem whose actions are one exchange of its LRU."""
    return box(
        {"remove_replace": exchange, f"bench_{outcome}": bench}, {outcome: 1.0}, name=name, **more
    )


def inspection(hours, name="I", **keys):
    return {"name": name, "hours": hours, **keys}


SOUND = fault("S", 3)
