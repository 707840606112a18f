"""Monte Carlo against closed forms, within four standard errors."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import rmcore
from rmcore.reference import average, variants
from tests.samples import exactly, from_rows, study_rows
from tests.trade.test_sweep import ADDRESSES, values_for

SAMPLES = 400_000
MMH = 9437.42 / 62.9


def man_hours(radio, **options):
    rows = rmcore.uncertainty(radio, samples=SAMPLES, **options)
    return rows.filter(figure="mmh_per_1000fh").row(0, named=True)


@given(
    study_rows(every_task=True), st.lists(ADDRESSES, min_size=1, max_size=4, unique=True), st.data()
)
def test_a_range_of_no_width_is_the_reference_variant(rows, addresses, data):
    scale = {address: data.draw(values_for(address)) for address in addresses}
    try:
        result = rmcore.uncertainty(
            from_rows(rows), uniform={a: [f, f] for a, f in scale.items()}, samples=3
        )
    except rmcore.InputError:
        assume(False)
    expected = average.system_figures(variants.variant(average.from_rows(*rows), scale))
    assert dict(result["figure", "mean"].rows()) == exactly(expected)


def test_a_lognormal_mfhbma_gives_lognormal_man_hours(radio):
    row = man_hours(radio, cv={"AC320:mfhbma": 0.5}, require="mmh_per_1000fh<=150")
    man = stats.lognorm(math.log(1.25) ** 0.5, scale=MMH * 1.25**0.5)
    assert abs(row["mean"] - 1.25 * MMH) < 4 * man.std() / SAMPLES**0.5
    assert abs(row["chance"] - man.cdf(150)) < 4 * 0.5 / SAMPLES**0.5
    for name, p in (("p05", 0.05), ("p50", 0.5), ("p95", 0.95)):
        assert abs(man.cdf(row[name]) - p) < 4 * (p * (1 - p) / SAMPLES) ** 0.5


@pytest.mark.parametrize(
    ("kind", "numbers", "factor"),
    [
        ("cv", 0.3, stats.lognorm(math.log(1.09) ** 0.5, scale=1.09**-0.5)),
        ("uniform", (0.5, 2), stats.uniform(0.5, 1.5)),
        ("triangular", (0.5, 1, 2.5), stats.triang(0.25, 0.5, 2)),
    ],
)
@pytest.mark.parametrize("common", [False, True])
def test_each_value_on_its_own_or_one_common_factor(avionics, kind, numbers, factor, common):
    parts = rmcore.matrix(avionics, "mmh_per_1000fh").filter(outcome="repair")["shop"]
    address = "*:bench_repair.hours"
    options = {kind: {address: numbers}, "common": [address] * common, "samples": 40_000}
    row = rmcore.uncertainty(avionics, **options).filter(figure="mmh_per_1000fh").row(0, named=True)
    sd = factor.std() * (parts.sum() if common else (parts**2).sum() ** 0.5)
    mean = rmcore.evaluate(avionics)["mmh_per_1000fh"].item() + parts.sum() * (factor.mean() - 1)
    assert abs(row["mean"] - mean) < 4 * sd / 200
    assert row["sd"] == pytest.approx(sd, rel=0.025)


def test_sobol_indices_of_a_product(radio):
    # The figure is a constant and another times X × Y, for factors of mean 1.
    x, y = 0.25, 1 / 3
    options = {
        "cv": {"AC321:bench_repair.hours": 0.5},
        "uniform": {"AC321:bench_repair.crew": (0, 2)},
    }
    rows = rmcore.uncertainty(radio, by="address", samples=SAMPLES, **options)
    variance = x + y + x * y
    for row, own in zip(
        rows.filter(figure="mmh_per_1000fh").iter_rows(named=True), (y, x), strict=True
    ):
        assert abs(row["first_order"] - own / variance) < 4 * row["first_order_error"] < 0.02
        assert abs(row["total"] - (own + x * y) / variance) < 4 * row["total_error"] < 0.02
    assert rows.filter(figure="availability")["total"].sum() == 0


def test_threads_change_no_bit_and_the_seed_does(avionics):
    options = {"cv": {"*:mfhbma": 0.3, "*:nrts.share": 0.5}, "samples": 1001}
    one = rmcore.uncertainty(avionics, threads=1, **options)
    assert one.equals(rmcore.uncertainty(avionics, threads=3, **options))
    assert not one.equals(rmcore.uncertainty(avionics, seed=1, **options))


def test_the_chance_of_meeting_several_requirements(radio):
    limits = ["actions_per_1000fh <= 15.8983", f"mmh_per_1000fh>={MMH / 1.25}"]
    rows = rmcore.uncertainty(
        radio, uniform={"AC320:mfhbma": (0.5, 1.5)}, require=limits, samples=SAMPLES
    )
    assert rows.drop_nulls("chance")["chance"].to_list() == pytest.approx(
        [0.5, 0.75, 0.25], abs=0.004
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give from 1 to"),
        ({"cv": {"*:rate": 30}}, "20 per cent is 0.2"),
        ({"uniform": {"*:rate": (2, 1)}}, "LOW,HIGH, in that order"),
        ({"uniform": {"*:mfhbma": (0, 1)}}, "the factor 0"),
        ({"cv": {"*:rate": 1}, "common": "*:rat"}, "did you mean"),
        ({"cv": {"*:rate": 1}, "require": "availability=1"}, "like availability>=0.5"),
    ],
)
def test_refusals(radio, options, message):
    with pytest.raises(rmcore.InputError, match=message):
        rmcore.uncertainty(radio, **options)
