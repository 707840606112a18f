"""Recorded times against SciPy, and stated chances against simulation."""

import math

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import stats

import rmcore
from tests.samples import EXAMPLES

FIELD = EXAMPLES / "mtre" / "field-times.csv"
Z95 = stats.norm.ppf(0.95)


def records(minutes):
    return pl.DataFrame({"minutes": minutes})


def near(share, count):
    """A simulated share, within four standard errors."""
    return approx(share, abs=4 * math.sqrt(share * (1 - share) / count))


def test_every_exclusion_is_counted_and_listed():
    table = pl.DataFrame(
        {"hours": [None, 0, 10, 10, 1], "minutes": [None, 0, 1, None, 30], "item": "A"}
    )
    row = rmcore.repair_times(table).row(0, named=True)
    assert [row[f"excluded_{why}"] for why in ("missing", "zero", "over_limit")] == [1, 1, 1]
    assert (row["count"], row["mean_minutes"]) == (2, 345)
    listed = rmcore.repair_times(table, "excluded", limit_hours=11)
    assert listed["row", "reason"].rows() == [(1, "missing"), (2, "zero")]


def test_estimates_agree_with_scipy():
    minutes = np.random.default_rng(1).lognormal(3, 0.7, 40)
    row, logs = rmcore.repair_times(records(minutes)).row(0, named=True), np.log(minutes)
    assert row["mmax95_minutes"] == approx(math.exp(logs.mean() + Z95 * logs.std(ddof=1)))
    for name, interval in (
        ("mean", stats.ttest_1samp(minutes, 0).confidence_interval()),
        ("median", stats.quantile_test(minutes).confidence_interval()),
    ):
        assert (row[f"{name}_low"], row[f"{name}_high"]) == approx((interval.low, interval.high))


def test_intervals_cover_95_times_in_100():
    minutes = np.random.default_rng(2).lognormal(2, 0.5, 4000 * 12)
    rows = rmcore.repair_times(
        records(minutes).with_columns(item=pl.int_range(48_000) // 12), "item"
    )
    for name, truth in (("lognormal_median", math.exp(2)), ("mmax95", math.exp(2 + Z95 / 2))):
        covered = (rows[f"{name}_low"] <= truth) & (truth <= rows[f"{name}_high"])
        assert covered.mean() == near(0.95, 4000)


DRAWS = {
    "normal": lambda rng, count: rng.normal(100, 15, count),
    "exponential": lambda rng, count: rng.exponential(30, count),
    "lognormal": lambda rng, count: rng.lognormal(3, 0.6, count),
}


@pytest.mark.parametrize("name", DRAWS)
def test_the_true_distribution_fits_best_and_is_rejected_at_the_stated_rate(name):
    rng = np.random.default_rng(3)
    fits = rmcore.repair_times(records(DRAWS[name](rng, 2000)), "fit")
    assert fits["distribution"][0] == name
    assert (fits["anderson_darling_p"][1:] < 0.001).all() and (
        fits["chi_square_p"][1:] < 0.05
    ).all()
    trials = pl.concat(
        rmcore.repair_times(records(DRAWS[name](rng, 30)), "fit") for _ in range(200)
    )
    p = trials.filter(distribution=name)["anderson_darling_p"]
    assert ((p < 0.1).mean(), (p < 0.5).mean()) == (near(0.1, 200), near(0.5, 200))


def test_rounding_to_tenths_of_an_hour_does_not_reject_the_true_fit():
    tenths = (np.random.default_rng(6).lognormal(3.8, 0.7, (60, 300)) / 6).round()
    fits = pl.concat(rmcore.repair_times(records(6 * sample), "fit") for sample in tenths)
    for test in ("chi_square_p", "anderson_darling_p"):
        assert (fits.filter(distribution="lognormal")[test] < 0.05).mean() < 0.15
        assert (fits.filter(distribution="exponential")[test] < 0.05).all()


def test_records_equal_to_the_prediction_show_no_bias():
    for minutes, bias in (([30] * 4, "none"), ([20, 30, 30], "pessimistic")):
        assert rmcore.repair_times(records(minutes), predicted_minutes=30)["bias"].item() == bias


def test_statistics_of_fit():
    minutes = np.random.default_rng(4).lognormal(3, 0.6, 100)
    row = rmcore.repair_times(records(minutes), "fit").filter(distribution="lognormal")
    scores = stats.zscore(np.log(minutes), ddof=1)
    ranks, shares = 2 * np.arange(1, 101) - 1, stats.norm.cdf(np.sort(scores))
    assert row["anderson_darling"].item() == approx(
        -100 - (ranks * np.log(shares * (1 - shares[::-1]))).mean()
    )
    expected = stats.chisquare(np.histogram(shares, 13, (0, 1))[0], ddof=2)
    assert row["chi_square", "chi_square_p"].row(0) == approx(tuple(expected))


def test_calibration_brings_a_prediction_to_the_fields_mean():
    row = rmcore.repair_times(FIELD, predictions=EXAMPLES / "mtre").row(0, named=True)
    items = rmcore.predict(EXAMPLES / "mtre", "item", calibration=row["calibration"])
    assert items.filter(item="1A1A14")["mttr_minutes"].item() == approx(88.33, abs=0.005)


def test_comparison_by_item():
    table = pl.DataFrame({"item": [*"AAABBC"], "minutes": [10, 20, 60, 5, 7, 1]})
    predictions = pl.DataFrame({"item": ["A", "B"], "minutes": [15, 12]})
    rows = rmcore.repair_times(table, "item", predictions=predictions)
    assert rows["item", "ratio", "share_under", "bias", "excluded_unpredicted"].rows() == [
        ("A", 2, approx(1 / 3), "optimistic", 0),
        ("B", 0.5, 1, "pessimistic", 0),
        ("C", None, None, None, 1),
    ]


@pytest.mark.parametrize("minutes", [[5.0], [5.0, 5.0, 5.0], [1e-300, 600.0]])
def test_too_little_spread_gives_nulls_and_no_nan(minutes):
    row = rmcore.repair_times(records(minutes)).row(0, named=True)
    assert row["best_fit"] is None
    assert all(math.isfinite(value) for value in row.values() if value is not None)


def test_a_line_of_sums_is_no_record():
    with pytest.raises(rmcore.InputError, match="row 3: is a total"):
        rmcore.repair_times(pl.DataFrame({"job": ["a", "b", "Total"], "minutes": [1, 2, 3]}))


def test_a_time_needs_its_unit():
    with pytest.raises(rmcore.InputError, match="hours or minutes"):
        rmcore.repair_times(pl.DataFrame({"time": [1]}))


PLAN = {"required_minutes": 30, "unacceptable_minutes": 42, "log_sd": 0.7}


@pytest.mark.parametrize(
    ("percentile", "above_median"), [(None, lambda sd: sd**2 / 2), (95, lambda sd: Z95 * sd)]
)
def test_a_demonstration_has_both_of_its_risks(percentile, above_median):
    plan = rmcore.demonstrate(**PLAN, percentile=percentile, producer_risk=0.05, consumer_risk=0.2)
    plan, rng = plan.row(0, named=True), np.random.default_rng(5)

    def accepted(truth):
        logs = rng.normal(math.log(truth) - above_median(0.7), 0.7, (50_000, plan["sample_size"]))
        estimates = np.exp(logs.mean(axis=1) + above_median(logs.std(axis=1, ddof=1)))
        return (estimates <= plan["accept_minutes"]).mean()

    assert 1 - accepted(30) == near(0.05, 50_000)
    assert accepted(42) == near(plan["consumer_risk"], 50_000)
    assert 0.19 < plan["consumer_risk"] <= 0.2, "no larger a sample than it takes"


@pytest.mark.parametrize(
    ("mean", "count", "verdict"), [(30, 60, "accept"), (42, 60, "reject"), (30, 10, "continue")]
)
def test_verdicts(mean, count, verdict):
    scores = stats.zscore(stats.norm.ppf((np.arange(count) + 0.5) / count), ddof=1)
    row = rmcore.demonstrate(records(mean * np.exp(0.7 * scores - 0.245)), **PLAN)
    assert row["estimate_minutes", "verdict"].row(0) == (approx(mean), verdict)


def test_another_spread_than_planned_is_pointed_out():
    with pytest.warns(UserWarning, match="stated risks do not hold"):
        rmcore.demonstrate(records([30, 31, 32] * 20), **PLAN)
