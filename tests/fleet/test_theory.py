"""Simulated means against closed forms, within four standard errors. No seed is special."""

import math

import polars as pl
import pytest
from scipy import stats

import rmcore
from tests.fleet.scenarios import box, crew, mission, scenario, study_of

REPLICATIONS = 120


def assert_agrees(run, by, key, metric, expected, resolution=0.03):
    values = run.replications(by).filter(pl.col(by) == key, metric=metric)["value"]
    standard_error = values.std() / math.sqrt(len(values))
    assert abs(values.mean() - expected) <= 4 * standard_error + 1e-9, (
        metric,
        values.mean(),
        expected,
    )
    assert standard_error <= resolution * expected, "too noisy to prove anything"


def poisson_shop(study, **keys):
    """A run in which one unit an hour reaches the shop, as good as a Poisson stream.

    A sortie of ten minutes is always in the air. Each of its actions takes an exponential time to
    reach the shop, which spreads the arrivals evenly.
    """
    times = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1440, 10)]
    flying = scenario(
        study, 300, days=150, warmup_days=15, missions=[mission(*times, hours=1 / 6)], **keys
    )
    return rmcore.Simulation(flying, replications=REPLICATIONS, seed=11)


def shop(bench, outcome="repair", **more):
    setup = {"hours": 3, "distribution": "exponential"}
    return study_of(
        box({"setup": setup, f"bench_{outcome}": bench}, {outcome: 1.0}, mfhbma=1), **more
    )


def test_with_no_constraint_it_is_the_average_value_model(avionics):
    unlimited = scenario(
        avionics, 60, days=200, warmup_days=5, missions=[mission("07:00", "15:00", aircraft=20)]
    )
    run = rmcore.Simulation(unlimited, replications=REPLICATIONS, seed=3)
    for figure, expected in (
        rmcore.evaluate(avionics).drop("availability").row(0, named=True).items()
    ):
        assert_agrees(run, "fleet", "F", figure, expected, 0.005)
    flight_hours = 200 * 80
    for skill, mmh in rmcore.evaluate(avionics, "skill")["skill", "mmh_per_1000fh"].iter_rows():
        assert_agrees(run, "skill", skill, "worked_hours", mmh * flight_hours / 1000)


def test_an_aircraft_is_down_for_the_longest_of_its_actions():
    # The longest of Poisson(m) exponential times has the mean Ein(m), here with m = 2.
    ein = sum((-1) ** (k + 1) * 2**k / (k * math.factorial(k)) for k in range(1, 30))
    study = box({"cannot_duplicate": 1}, {"cnd": 1.0}, mfhbma=1, spread="exponential")
    run = rmcore.Simulation(
        scenario(study, days=500, missions=[mission("00:00")]), replications=REPLICATIONS
    )
    assert_agrees(run, "fleet", "F", "norm", ein / 24)


@pytest.mark.parametrize(("servers", "hours"), [(1, 0.7), (3, 2.2)])
def test_a_crew_pool_is_an_m_m_c_queue(servers, hours):
    run = poisson_shop(
        shop({"hours": hours, "distribution": "exponential"}), technicians=[crew("shop", servers)]
    )
    load = hours / servers
    all_busy = hours**servers / math.factorial(servers) / (1 - load)
    erlang_c = all_busy / (all_busy + sum(hours**k / math.factorial(k) for k in range(servers)))
    assert_agrees(run, "skill", "shop", "utilization", load)
    assert_agrees(run, "skill", "shop", "queue", erlang_c * load / (1 - load))


@pytest.mark.parametrize(
    ("spread", "variance"),
    [
        ({"distribution": "fixed"}, 0),
        ({"distribution": None}, 0.49),
        ({"distribution": "normal", "sd_hours": 0.2}, 0.04),
        ({"distribution": None, "sd_hours": 0.9}, 0.81),
        ({"distribution": "observed"}, 0.49 * (7 / 4 - 1)),
    ],
)
def test_each_distribution_obeys_pollaczek_khinchine(spread, variance):
    observed = pl.DataFrame({"distribution": "observed", "hours": [1, 5], "weight": [3, 1]})
    run = poisson_shop(
        shop({"hours": 0.7, **spread}, distributions=observed), technicians=[crew("shop")]
    )
    assert_agrees(run, "skill", "shop", "utilization", 0.7)
    assert_agrees(run, "skill", "shop", "queue", (0.49 + variance) / (2 * 0.3), 0.04)


def test_a_wide_normal_and_an_average_crew_keep_their_means():
    run = poisson_shop(shop({"hours": 1, "distribution": "normal", "sd_hours": 3, "crew": 1.3}))
    assert_agrees(run, "skill", "shop", "busy", 1.3, 0.005)


@pytest.mark.parametrize("stock", [0, 8, 12])
def test_backorders_obey_palms_theorem(stock):
    bench = {"hours": 2, "distribution": "lognormal", "sd_hours": 3}
    run = poisson_shop(shop(bench, "nrts"), stock={"SL": stock}, supply={"depot_hours": 8})
    pipeline = stats.poisson(2 + 8)
    assert_agrees(run, "lru", "SL", "backorders", pipeline.expect(lambda n: n - stock, lb=stock))
    assert_agrees(run, "lru", "SL", "fill_rate", pipeline.cdf(stock - 1))


def test_intervals_cover_the_truth_95_times_in_100():
    flying = scenario(box({}, {"cnd": 1.0}, mfhbma=0.1), days=3, missions=[mission("07:00")])
    rows = [
        rmcore.simulate(flying, replications=3, seed=seed, threads=1).filter(metric="actions")
        for seed in range(300)
    ]
    covered = pl.concat(rows).select(((pl.col("low") <= 60) & (pl.col("high") >= 60)).mean()).item()
    assert abs(covered - 0.95) < 4 * math.sqrt(0.95 * 0.05 / 300)
