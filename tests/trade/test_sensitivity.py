import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rmcore
from rmcore.average.figures import SYSTEM_FIGURES
from rmcore.reference import average, variants
from tests.samples import as_reference, exactly, from_rows, study_rows


def figure_at(reference, figure, **changes):
    return average.system_figures(variants.variant(reference, **changes))[figure]


@given(
    st.booleans().flatmap(lambda every: study_rows(every, mfhbma=(1, 1000))),
    st.sampled_from(SYSTEM_FIGURES),
    st.randoms(use_true_random=False),
)
def test_derivatives_against_finite_differences(rows, figure, random):
    reference = average.from_rows(*rows)
    base = average.system_figures(reference)[figure]
    result = rmcore.sensitivity(from_rows(rows), figure)
    assert result["elasticity"].abs().is_sorted(descending=True)
    for parameter, value, derivative, elasticity in random.sample(
        result.rows(), min(result.height, 12)
    ):
        step = 1e-5 * (value or 1e-3)
        low, same, high = (
            figure_at(reference, figure, replace={parameter: value + n * step}) for n in (-1, 0, 1)
        )
        assert same == exactly(base, 1e-11)
        assert derivative == pytest.approx(
            (high - low) / (2 * step), rel=1e-6, abs=1e-14 * (base + high) / step + 1e-9
        )
        assert elasticity == exactly(derivative * value / base if base else 0, 1e-9)


def test_the_radios_man_hours_are_inverse_in_mfhbma_and_72_per_cent_bench_repair(radio):
    elasticities = dict(rmcore.sensitivity(radio)["parameter", "elasticity"].rows())
    assert elasticities["AC320:mfhbma"] == exactly(-1)
    assert f"{elasticities['AC321:bench_repair.hours']:.5f}" == "0.71948"
    assert not {"AC322:ok.rate", "AC322:bench_ok.hours"} & set(elasticities)


@pytest.mark.parametrize("figure", SYSTEM_FIGURES)
def test_an_address_as_one_factor(avionics, figure):
    addresses = [
        "A[CN]*:shop.hours",
        "AZ*:flightline.crew",
        "*:rate",
        "AN*:nrts.share",
        "AM*:mfhbma",
    ]
    reference = as_reference(avionics)
    for address, _, derivative, _ in rmcore.sensitivity(
        avionics, figure, parameter=addresses
    ).rows():
        low, high = (
            figure_at(reference, figure, scale={address: factor}) for factor in (0.9999, 1.0001)
        )
        assert derivative == pytest.approx((high - low) / 0.0002, rel=1e-6, abs=1e-7)


def test_a_tornado_ranks_the_swings(radio):
    rows = rmcore.sensitivity(
        radio, scale={"AC320:mfhbma": [1.4, 1]}, set={"AC321:bench_repair.hours": "2.5,7.5"}
    )
    assert rows.select("parameter", "low", pl.col("swing").round(3)).rows() == [
        ("AC321:bench_repair.hours", 2.5, 107.949),
        ("AC320:mfhbma", 1, 42.868),
    ]
