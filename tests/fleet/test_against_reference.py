"""Fed the same draws, Rust and the plain-Python simulator agree event for event."""

from collections import Counter

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from rmcore.fleet.values import WEEKDAYS
from rmcore.reference import average, fleet
from tests.fleet.scenarios import Run, core_keys, scenario, studies

HOUR = 3_600_000


def failures(model, seed, fleet_number, number):
    for flown, outcome, draws in model.kernel.draws(seed, 0, fleet_number, number, 400):
        item, outcome = model.outcomes["item", "outcome"].row(outcome)
        tasks = []
        for event, (ticks, need) in zip(average.EVENTS_OF[outcome], draws, strict=True):
            needs = Counter(
                {pool[1]: n for pool, n in model.needs[need].demands if pool in model.sizes}
            )
            tasks.append(fleet.Task(item if "bench" in event else item[0], event, ticks, needs))
        yield fleet.Failure(flown, item, outcome, tasks)


@given(studies(), core_keys(), st.integers(0, 2**64 - 1))
def test_the_core_rules(study, keys, seed):
    run = Run(scenario(study, **keys), seed)
    model, warmup = run.scenario._model, keys["warmup_days"]
    aircraft = [
        fleet.Aircraft(f"{own['name']}-{n + 1:02}", own["name"], failures(model, seed, number, n))
        for number, own in enumerate(keys["fleets"])
        for n in range(own["aircraft"])
    ]
    missions = [
        fleet.Mission(
            m.name,
            m.fleet,
            [round(hour * HOUR) for hour in m.takeoffs],
            lambda day, days=m.days: WEEKDAYS[(day - warmup) % 7] in days,
            m.aircraft,
            round(m.hours * HOUR),
            round(m.delay_hours * HOUR),
        )
        for m in model.settings.missions
    ]
    pools = Counter(
        {
            entry.get("skill") or entry["name"]: entry["count"]
            for entry in keys["technicians"] + keys["equipment"]
        }
    )
    depot = dict.fromkeys(keys["stock"], keys["supply"]["depot_hours"] * HOUR)
    resupply = {
        lru: int(hours * HOUR + 0.5) for lru, hours in model.parts["lru", "resupply_hours"].rows()
    }
    reference = fleet.Simulator(
        aircraft, missions, pools, keys["stock"], depot, resupply, 24 * HOUR
    )

    ticks = ((pl.col("hours") + 24 * warmup) * HOUR).round().cast(pl.Int64)
    ours = run.trace.filter(pl.col("event") != "assign").with_columns(ticks).rows()
    assert ours == reference.run(until=24 * HOUR * (warmup + keys["days"]))
