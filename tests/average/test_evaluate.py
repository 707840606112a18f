import math

import polars as pl
import pytest

import rmcore
from tests.samples import EXAMPLES, exactly, rebuilt

ACTIONS = 1000 / 62.9


def on_bench_repair(radio, **cells):
    """The radio with cells filled for AC321's bench repair: 5 hours, crew 2, probability 0.679."""
    is_it = (pl.col("item") == "AC321") & (pl.col("event") == "bench_repair")
    columns = {name: pl.when(is_it).then(pl.lit(text)) for name, text in cells.items()}
    return rebuilt(radio, tasks=radio.tasks.with_columns(**columns))


def test_a_mixed_crew_splits_its_man_hours(radio):
    skills = rmcore.evaluate(on_bench_repair(radio, skills="radio; helper"), by="skill")
    hours = dict(skills.select("skill", "mmh_per_1000fh").iter_rows())
    each = ACTIONS * 0.679 * 5
    assert hours == exactly({"radio": each, "helper": each, None: ACTIONS * 9.43742 - 2 * each})


def test_equipment_hours_count_each_unit_and_man_hours_each_task(radio):
    rows = rmcore.evaluate(on_bench_repair(radio, equipment="scope;bench;scope"), by="equipment")
    hours = ACTIONS * 0.679 * 5
    assert list(rows["equipment"]) == ["bench", "scope"]
    assert list(rows["equipment_hours_per_1000fh"]) == exactly([hours, 2 * hours])
    assert list(rows["mmh_per_1000fh"]) == exactly([2 * hours, 2 * hours])


def test_flying_hours_give_people_removals_and_depot_returns(radio):
    row = rmcore.evaluate(radio, flying_hours_per_month=629, hours_per_person=100).row(
        0, named=True
    )
    assert row["actions_per_month"] == exactly(10)
    assert row["people"] == exactly(94.3742 / 100)
    assert row["removals_per_month"] == exactly(7.572)
    assert row["nrts_per_month"] == exactly(0.356)


def test_any_column_is_a_key(radio):
    study = rebuilt(radio, lrus=radio.lrus.with_columns(Vendor=pl.Series(["x", "y", "y"])))
    rows = rmcore.evaluate(study, by="VENDOR")
    assert list(rows["vendor"]) == ["x", "y"]
    assert list(rows["mmh_per_1000fh"]) == exactly(
        [ACTIONS * 8.71465, ACTIONS * (0.02922 + 0.06032)]
    )


def test_a_column_of_two_tables_needs_its_table(radio):
    with pytest.raises(rmcore.InputError, match=r"subsystems\.wuc or lrus\.wuc"):
        rmcore.evaluate(radio, by="wuc")
    assert rmcore.evaluate(radio, by="lrus.wuc").height == 3


def test_ids_give_group_and_function(radio):
    assert rmcore.evaluate(radio, by="group")["group"].item() == "AC"
    assert rmcore.evaluate(radio, by="function")["function"].item() == "AC3"


def test_rows_are_ranked_worst_first_with_their_share(avionics):
    by_hours = rmcore.evaluate(avionics, by="subsystem")
    assert by_hours["mmh_per_1000fh"].is_sorted(descending=True)
    assert by_hours["share"].sum() == exactly(1)
    by_availability = rmcore.evaluate(avionics, by="subsystem", figure="availability", top=3)
    assert by_availability.height == 3
    assert by_availability["availability"].is_sorted()
    system = rmcore.evaluate(avionics)["availability"].item()
    worst = by_availability.row(0, named=True)
    assert worst["share"] == exactly(math.log(worst["availability"]) / math.log(system))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "subsytem"}, "did you mean 'subsystem'"),
        ({"by": "lru", "figure": "availability"}, "'availability' is unknown"),
        ({"flying_hours_per_month": math.nan}, "must be above 0"),
        ({"threads": 0}, "threads: 0 must be a whole number"),
    ],
)
def test_bad_options_are_named(radio, options, message):
    with pytest.raises(rmcore.InputError, match=message):
        rmcore.evaluate(radio, **options)


def test_compare_counts_fewer_hours_and_more_availability_as_better(radio):
    doubled = rebuilt(radio, subsystems=radio.subsystems.with_columns(pl.col("mfhbma") * 2))
    first, second = rmcore.compare(radio, doubled).iter_rows(named=True)
    assert first["mmh_per_1000fh_percent_better"] == 0
    assert second["mmh_per_1000fh_percent_better"] == exactly(50)
    gain = (125.8 / (125.8 + 2.09776)) / (62.9 / (62.9 + 2.09776)) - 1
    assert second["availability_percent_better"] == exactly(100 * gain, rel=1e-9)


def test_differences_that_cancel_have_no_share(avionics):
    renamed = pl.col("^(id|subsystem|item)$").str.replace("AC3", "ZZ3")
    tables = {
        t: getattr(avionics, t).with_columns(renamed) for t in ("subsystems", "lrus", "tasks")
    }
    assert rmcore.compare(avionics, rmcore.Study(**tables), by="subsystem")["share"].count() == 0


def test_subsystems_account_for_the_whole_difference(avionics):
    studies = [avionics, rmcore.load(EXAMPLES / "avionics-upgrade")]
    before, after = rmcore.compare(studies)["mmh_per_1000fh"]
    rows = rmcore.compare(studies, by="subsystem")
    assert rows["difference"].sum() == exactly(after - before)
    assert rows["difference"].abs().is_sorted(descending=True)
    assert rows.filter(subsystem="AM210")["value"].item() == 0
    assert rows.filter(subsystem="AN140")["baseline"].item() == 0
