import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import rmcore
from rmcore.average.figures import SYSTEM_FIGURES
from rmcore.reference import average, variants
from tests.samples import exactly, from_rows, study_rows
from tests.trade.test_sweep import ADDRESSES, values_for


def test_the_shop_times_that_match_table_6(radio):
    rows = rmcore.tradeoff(radio, "AC321:shop.hours", match={"AC320:mfhbma": [1.2, 1.4]})
    assert rows.columns == ["match AC320:mfhbma", "AC321:shop.hours", *SYSTEM_FIGURES]
    assert [f"{factor:.6f}" for factor in rows["AC321:shop.hours"]] == ["0.771036", "0.607490"]


@given(study_rows(every_task=True), ADDRESSES, st.sampled_from(SYSTEM_FIGURES), st.data())
def test_a_solved_factor_put_back_gives_the_target(rows, address, figure, data):
    study, reference = from_rows(rows), average.from_rows(*rows)
    try:
        rmcore.sweep(study, scale={address: 1})
    except rmcore.InputError:
        assume(False)

    def figure_at(factor):
        return average.system_figures(variants.variant(reference, {address: factor}))[figure]

    target = figure_at(data.draw(values_for(address)))
    assert figure_at(
        rmcore.tradeoff(study, address, figure, target=target)[address].item()
    ) == exactly(target, 1e-10)


def test_a_curve_of_equivalent_combinations_leaves_out_what_cannot_be_reached(radio):
    with pytest.warns(rmcore.InputWarning, match="1 of the 4 points"):
        rows = rmcore.tradeoff(
            radio, "AC321:shop.hours", target=100, scale={"AC320:mfhbma": [0.4, 1, 1.5, 3]}
        )
    expected = [(100 * f * 0.0629 - (9.43742 - 6.86965)) / 6.86965 for f in (1, 1.5, 3)]
    assert rows["AC321:shop.hours"][0] is None
    assert list(rows["AC321:shop.hours"][1:]) == exactly(expected)


@pytest.mark.parametrize(
    ("solve", "options", "message"),
    [
        ("AC321:shop.hours", {"target": 10}, "the nearest that it can reach is 40.823"),
        ("AC321:shop.hours", {"target": 0.99, "figure": "availability"}, "can reach is 0.967726"),
        ("AC323:nrts.share", {"target": 140}, "can reach is 149.609"),
        ("AC320:mfhbma", {"target": 1, "figure": "availability"}, "only comes close"),
        ("AC320:mfhbma", {}, "either a target or a change"),
        ("AC320:mfhbma", {"target": 100, "scale": {"AC320:mfhbma": 2}}, "cannot be scaled too"),
    ],
)
def test_refusals(radio, solve, options, message):
    with pytest.raises(rmcore.InputError, match=message):
        rmcore.tradeoff(radio, solve, **options)
