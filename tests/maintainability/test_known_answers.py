"""The figures of RADC-TR-82-185 and of the note "Maintainability Modeling"."""

import re

import polars as pl
import pytest

import rmcore
from tests.samples import EXAMPLES

MTRE = EXAMPLES / "mtre"


def printed(text):
    return pytest.approx(float(text), abs=0.5000001 * 10 ** -len(text.partition(".")[2]))


def mttr(prediction, **options):
    return rmcore.predict(prediction, **options)["mttr_minutes"].item()


def one_item(steps, **options):
    items = pl.DataFrame({"item": "A", "mtbf": 1000})
    return mttr({"items": items, "steps": steps.with_columns(procedure=pl.lit("A"))}, **options)


def test_system_mttr():
    assert mttr(EXAMPLES / "system-mttr") == printed("24.93")


def test_the_15_step_task_depends_on_what_a_clock_time_means():
    times = "2:00 0:50 2:00 0:50 0:50 1:00 0:50 0:50 0:50 1:00 0:50 0:50 1:00 4:00 2:00"
    steps = pl.DataFrame({"minutes": times.split()})
    assert one_item(steps, clock="decimal") == pytest.approx(17)
    assert one_item(steps, clock="m:ss") == pytest.approx(19 + 40 / 60)
    with pytest.raises(rmcore.InputError, match="--clock"):
        one_item(steps)


def test_appendix_a():
    row = rmcore.predict(MTRE).row(0, named=True)
    assert row["mttr_minutes"] == printed("28.24")
    assert row["mean_group_size"] == pytest.approx(1.9)
    assert row["failure_rate"] == pytest.approx(1762.062)
    once = dict(rmcore.predict(MTRE, "element", policy="single")[:, :2].iter_rows())
    assert once["interchange"] == printed("1.66")


@pytest.mark.parametrize(
    ("method", "total"), [("Mode switch", "31.06"), ("Voltage divider", "11.84")]
)
def test_sheet_of_steps(method, total):
    assert one_item(pl.read_csv(MTRE / "steps.csv").filter(procedure=method)) == printed(total)


def test_appendix_b():
    items = rmcore.predict(EXAMPLES / "power-system", "item")
    assert items.filter(item="1A3A1")["mttr_minutes"].item() == printed("4.10")


def test_field_corrections_by_the_text_and_by_table_6_4():
    assert mttr(MTRE, field_corrections=True) == printed("66.90")
    assert (mttr(MTRE, factor_on="all") - 35) / 2 == printed("28.24")


def test_field_records_of_1a1a14():
    row = rmcore.repair_times(MTRE / "field-times.csv", predicted_minutes=19.51).row(0, named=True)
    assert (row["count"], row["excluded_over_limit"]) == (101, 2)
    assert row["median_minutes"] == 60
    assert row["mean_minutes"] == printed("88.33")
    assert row["median_difference_minutes"] == printed("40.49")
    assert 100 * row["share_under"] == printed("3.96")
    assert row["bias"] == "optimistic"


# Table 49: a standard of Table 48, A to remove or B to replace, and how many times.
RECIPES = {
    "T1": ("50(3) 21A(3) 53", 1.19, "42(3) 21B(3) 47(3) 43(3) 53", 1.16),
    "T2": ("50(3) 16A(3) 53", 1.43, "42(3) 16B(3) 43(3) 46(3) 53", 3.05),
    "T3": ("50(2) 21A(2) 53", 0.89, "42(2) 21B(2) 47(2) 43(2) 53", 0.87),
    "T4": ("50(2) 16A(2) 53", 1.05, "42(2) 16B(2) 43(2) 46(2) 53", 2.13),
    "T5": ("50(2) 21A(2) 53", 0.89, "21B(2) 43(2) 47(2) 53", 0.81),
    "T6": ("50(2) 16A(2) 53", 1.05, "42(2) 16B(2) 43(2) 46(2) 53", 2.13),
    "T7": ("18A", 0.22, "39 18B", 0.34),
    "T8": ("19A", 0.09, "39 38 19B", 0.38),
    "T9": ("50(16) 24A 53", 3.75, "24B 47(16) 43(16) 53", 2.59),
    "T10": ("50(16) 22A(16) 53", 5.09, "49 52 22B 48 53", 1.08),
    "T11": ("50(8) 23A 53", 2.03, "23B 47(8) 43(8) 53", 1.53),
}


@pytest.mark.parametrize("task", RECIPES)
def test_table_49_from_table_48(task):
    removal, out, replacement, back = RECIPES[task]
    actions = {"A": "remove", "B": "replace", "": "interchange"}
    for recipe, action, minutes in (
        (removal, "remove", out),
        (replacement, "replace", back),
        (f"{removal} {replacement}", "interchange", out + back),
    ):
        steps = [
            {"standard": standard, "action": actions[letter], "quantity": int(count or 1)}
            for standard, letter, count in re.findall(r"(\d+)([AB]?)(?:\((\d+)\))?", recipe)
        ]
        shipped = pl.DataFrame({"standard": task, "action": action})
        assert one_item(pl.DataFrame(steps)) == pytest.approx(minutes)
        assert one_item(shipped) == pytest.approx(minutes)
