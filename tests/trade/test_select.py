import itertools

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rmcore
from rmcore.reference import average, variants
from tests.samples import exactly, from_rows, study_rows


def table(*rows):
    return pl.DataFrame(
        list(rows),
        {"name": pl.String, "cost": pl.Float64, "changes": pl.String, "group": pl.String},
        orient="row",
    )


def value_of(reference, figure, chosen):
    for _, _, changes, _ in chosen:
        for change in changes.split(";"):
            address, factor = change.split("=")
            reference = variants.variant(reference, {address: float(factor)})
    return average.system_figures(reference)[figure]


@given(
    study_rows(every_task=True),
    st.sampled_from(["mmh_per_1000fh", "availability"]),
    st.integers(0, 20),
    st.data(),
)
def test_against_brute_force(rows, figure, budget, data):
    items = st.sampled_from(["*", *(row["id"] for row in rows[0])])
    fields = st.sampled_from(["mfhbma", "cnd.rate", "flightline.hours", "setup.crew"])
    changes = st.lists(
        st.builds("{}:{}={}".format, items, fields, st.sampled_from([0.3, 0.8, 1.5])),
        min_size=1,
        max_size=2,
    )
    drawn = data.draw(
        st.lists(
            st.tuples(
                st.integers(0, 9), changes.map(";".join), st.sampled_from([None, None, "a", "b"])
            ),
            min_size=1,
            max_size=6,
        )
    )
    options = [(f"O{n}", *option) for n, option in enumerate(drawn)]

    reference, sign = average.from_rows(*rows), -1 if figure == "availability" else 1
    sets = [
        (sum(option[1] for option in chosen), value_of(reference, figure, chosen))
        for size in range(len(options) + 1)
        for chosen in itertools.combinations(options, size)
        if all([option[3] for option in chosen].count(group) <= 1 for group in "ab")
    ]
    study = from_rows(rows)
    bought = rmcore.select(study, table(*options), figure, budget=budget)
    best = sign * min(sign * value for cost, value in sets if cost <= budget)
    assert value_of(reference, figure, [o for o in options if o[0] in bought["name"]]) == exactly(
        best, 1e-10
    )
    assert bought["cost"].sum() <= budget and bought["optimal"].all()

    cheapest = min(cost for cost, value in sets if sign * (value - best) <= 1e-11 * best)
    assert (
        rmcore.select(study, table(*options), figure, target=best * (1 + sign * 1e-11))[
            "cost"
        ].sum()
        == cheapest
    )
    for cost, value in rmcore.select(study, table(*options), figure, frontier=True)[
        "total_cost", figure
    ].rows():
        assert value == exactly(
            sign * min(sign * other for price, other in sets if price <= cost), 1e-10
        )


def test_many_options_and_a_wide_one_are_proved_against_a_knapsack(avionics):
    man_hours = dict(rmcore.evaluate(avionics, "subsystem")["subsystem", "mmh_per_1000fh"].rows())
    options = [(id, 1 + 7 * n % 11, f"{id}:mfhbma=2", None) for n, id in enumerate(man_hours)]
    best = [0.0] * 61
    for id, cost, _, _ in options:
        best = [
            max(best[b], best[b - cost] + man_hours[id] / 2) if b >= cost else best[b]
            for b in range(61)
        ]
    total = sum(man_hours.values())
    bought = rmcore.select(
        avionics, table(*options, ("wide", 12, "*:mfhbma=1.25", None)), budget=60
    )
    assert bought["mmh_per_1000fh"][-1] == exactly(min(total - best[60], (total - best[48]) / 1.25))
    assert bought["optimal"].all()


def test_too_many_that_interact_are_searched_and_not_called_optimal(radio):
    options = [(f"O{n:02}", 1, f"AC320:mfhbma={1 + n / 100}", None) for n in range(30)]
    bought = rmcore.select(radio, table(*options), budget=3)
    assert (list(bought["name"]), bought["optimal"].any()) == (["O29", "O28", "O27"], False)


def test_saving_and_payback(radio):
    row = rmcore.select(
        radio,
        table(("A", 5000, "AC320:mfhbma=2", None)),
        budget=5000,
        labour_rate=60,
        depot_cost=900,
        flying_hours=10_000,
    )
    hourly = (60 * 9.43742 + 900 * 0.0356) / 62.9 / 2
    assert row["saving", "net_saving", "payback_flying_hours"].row(0) == exactly(
        (10_000 * hourly, 10_000 * hourly - 5000, 5000 / hourly)
    )


def test_depot_shares_may_not_pass_1_together_unless_they_exclude_each_other(radio):
    rows = [(name, 1, "AC323:nrts.share=1,6") for name in "AB"]
    assert rmcore.select(radio, table(*((*row, "either") for row in rows)), budget=9).height == 1
    with pytest.raises(rmcore.InputError, match="cannot pass 1"):
        rmcore.select(radio, table(*((*row, None) for row in rows)), budget=9)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ("AC320:mfhbma=2", {"target": 10}, "the best that can be reached is 75.019"),
        ("AC320:mfhbma=2", {}, "either a budget or a target"),
        ("AC320:mfhbma=2", {"budget": 1, "labour_rate": 5}, "needs flying_hours"),
        ("AC320:mfhbma", {"budget": 1}, "row 1, column changes: write"),
        ("AC302:mfhbma=2", {"budget": 1}, "row 1, column changes: .*did you mean 'AC320'"),
    ],
)
def test_refusals(radio, changes, options, message):
    with pytest.raises(rmcore.InputError, match=message):
        rmcore.select(radio, table(("A", 1, changes, None)), **options)
