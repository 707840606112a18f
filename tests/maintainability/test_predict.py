"""Predictions small enough to work out on paper."""

import math
import shutil
from io import StringIO

import polars as pl
import pytest
import xlsxwriter
from pytest import approx

import rmcore
from tests.samples import EXAMPLES


def tables(**texts):
    """Tables from CSV text, with `|` between the lines."""
    return {
        name: pl.read_csv(StringIO(text.replace("|", "\n")), infer_schema=False)
        for name, text in texts.items()
    }


def system(prediction, **options):
    return rmcore.predict(prediction, **options).row(0, named=True)


def column(prediction, by, name="mttr_minutes", **options):
    return dict(rmcore.predict(prediction, by, **options)[by, name].iter_rows())


# Rates of 300 and 100 in a million hours.
PAIR = tables(
    items="item,level,failure_rate,mtbf,quantity,minutes,hours,crew"
    "|A,line,100,,3,10,,2|B,shop,,10000,,30,1,"
)
# Each element takes its own power of two.
NINE = tables(
    items="item,failure_rate|A,1000",
    methods="element,method,minutes|preparation,a,1|isolation,b,2|retrieval,c,4|disassembly,d,8"
    "|interchange,e,16|reassembly,f,32|alignment,g,64|checkout,h,128|start_up,i,256",
)
THREE_AT_A_TIME = NINE | tables(isolation="items,share|2,0|3,100%")


def test_roll_up_by_rate_and_quantity():
    row = system(PAIR)
    assert row["failure_rate"] == approx(400)
    assert row["mttr_minutes"] == approx(0.75 * 10 + 0.25 * 90)
    assert row["mmh_per_repair"] == approx((0.75 * 20 + 0.25 * 90) / 60)
    assert row["mmh_per_operating_hour"] == approx(400e-6 * 37.5 / 60)
    assert row["inherent_availability"] == approx(2500 / 2500.5)
    assert column(PAIR, "level") == approx({"line": 10, "shop": 90})
    assert list(column(PAIR, "item", "share").items()) == [("B", approx(0.75)), ("A", approx(0.25))]


def test_mmax_is_weighted_by_rate():
    mean, sd = math.log(10) + math.log(9) / 4, math.log(9) * math.sqrt(3) / 4
    row = system(PAIR, percentile=90)
    assert row["median_minutes"] == approx(math.exp(mean))
    assert row["mmax_minutes"] == approx(math.exp(mean + 1.2815516 * sd))
    counted = (system(PAIR, mmax_method="empirical", percentile=p) for p in (75, 76))
    assert [row["mmax_minutes"] for row in counted] == [10, 90]


@pytest.mark.parametrize(
    ("options", "repeated"),
    [
        ({"policy": "single"}, 0),
        ({"policy": "group"}, 16),
        ({"policy": "group", "access": "multiple"}, 8 + 16 + 32),
        ({}, 8 + 16 + 32 + 64 + 128),
        ({"reassemble": False}, 16 + 64 + 128),
        ({"reassemble": False, "access": "multiple"}, 8 + 16 + 32 + 64 + 128),
    ],
)
def test_policies(options, repeated):
    assert system(THREE_AT_A_TIME, **options)["mttr_minutes"] == approx(511 + 2 * repeated)


def test_iterations_take_the_place_of_the_group_size():
    assert system(THREE_AT_A_TIME, iterations=2)["mttr_minutes"] == approx(511 + 248)


def test_items_name_their_methods():
    prediction = tables(
        items="item,failure_rate,interchange|A,3,plug|B,1,solder",
        methods="element,method,minutes,crew|interchange,plug,2,|interchange,solder,20,3",
    )
    assert column(prediction, "item") == approx({"A": 2, "B": 20})
    assert system(prediction)["mmh_per_repair"] == approx((0.75 * 2 + 0.25 * 60) / 60)


def test_field_corrections_add_only_what_is_missing():
    assert system(NINE, field_corrections=True)["mttr_minutes"] == approx(511 + 56)
    bare = NINE | tables(methods="element,method,minutes|interchange,e,16")
    own = {"remove_replace_factor": 3, "preparation_minutes": 1, "retrieval_minutes": 0}
    assert system(bare, **own, calibration=2)["mttr_minutes"] == approx(2 * (48 + 1))
    with pytest.warns(UserWarning, match="names no element"):
        assert system(PAIR, field_corrections=True)["mttr_minutes"] == approx(65)


def test_false_alarms():
    row = system(NINE, false_alarms=0.5)
    assert row["mean_action_minutes"] == approx((511 + 387 / 2) / 1.5)
    assert row["availability_with_false_alarms"] == approx(1000 / (1000 + 704.5 / 60))
    row = system(PAIR, false_alarms=1, false_alarm_minutes=6)
    assert row["mmh_per_operating_hour_with_false_alarms"] == approx(400e-6 * (37.5 + 10.5) / 60)


def test_requirements_and_their_allocation():
    assert [system(PAIR, required_mttr_minutes=m)["passes"] for m in (30, 29.9)] == [True, False]
    assert not system(PAIR, required_mttr_minutes=30, required_mmax_minutes=50)["passes"]
    options = {"name": "allocated_minutes", "required_mttr_minutes": 15}
    assert column(PAIR, "item", **options) == approx({"A": 10, "B": 30})
    assert column(PAIR, "item", allocation="proportional", **options) == approx({"A": 5, "B": 45})
    assert column(PAIR, "item", "passes", required_mttr_minutes=15) == {"A": True, "B": False}


def test_own_standards_extend_and_replace_the_library():
    prediction = tables(
        items="item,mtbf|A,10",
        steps="procedure,standard,quantity|A,1,2|A,cam lock,|A,Module,",
        standards="standard,interchange_minutes|1,5|Cam lock,0.5",
    )
    assert system(prediction)["mttr_minutes"] == approx(10 + 0.5 + 0.2)


def test_a_detailed_prediction_counts_wrong_replacements():
    prediction = tables(
        items="item,failure_rate|A,6|B,4",
        faults="item,output,failure_rate,minutes|A,alarm,6,|B,alarm,3,|B,lamp,1,7",
        flow="output,item,element,minutes|alarm,,isolation,1|alarm,A,interchange,10"
        "|alarm,B,interchange,100|alarm,,checkout,2",
    )
    assert column(prediction, "item") == approx({"A": 13, "B": (3 * 113 + 7) / 4})
    assert column(prediction, "output") == approx({"alarm": (6 * 13 + 3 * 113) / 9, "lamp": 7})
    assert dict(rmcore.predict(prediction, "isolation").iter_rows()) == approx({1: 0.1, 2: 1})


def test_a_workbook_gives_the_folders_result(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mtre.xlsx") as book:
        for name in ("items", "methods", "steps", "isolation"):
            pl.read_csv(EXAMPLES / "mtre" / f"{name}.csv").write_excel(book, name.title())
    assert system(tmp_path / "mtre.xlsx") == system(EXAMPLES / "mtre")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"items": "item,rate,minutes|A,1,1"}, "mtbf .in hours. or failure_rate"),
        ({"items": "item,mtbf,time|A,1,1"}, "no repair time"),
        ({"items": "item,mtbf,minutes|A,1,1|A,1,1"}, "listed twice"),
        ({"items": "item,failure_rate,minutes|A,0,1"}, "no item with a failure rate"),
        ({"items": "item,mtbf,minutes|A,1,1|Totals,1,1"}, "row 2: is a total"),
        ({"isolation": "items,share|1,50%|2,90%"}, "rise to 100 %"),
        ({"isolation": "items,share|1,50%|2,40%|3,100%"}, "shares are cumulative"),
        ({"steps": "procedure,standard|A,Captive scerw"}, "Captive scerw.*captive screw"),
        ({"steps": "procedure,standard|A,15"}, "15.*no published time"),
        ({"steps": "procedure,minutes|B,1"}, "no item or method"),
        ({"methods": "element,method,minutes|checkout,a,1|checkout,b,1"}, "column checkout"),
        ({"faults": "item,output,failure_rate,minutes|A,lamp,2,1"}, "more than its failure"),
        ({"flow": "output,minutes|lamp,1"}, "needs a table faults"),
    ],
)
def test_refusals(texts, message):
    with pytest.raises(rmcore.InputError, match=message):
        rmcore.predict(tables(**{"items": "item,failure_rate|A,1"} | texts))


def test_an_item_may_give_the_minutes_of_its_elements():
    prediction = tables(items="item,mtbf_hours,interchange_minutes,checkout_minutes|A,500,4,1")
    row = system(prediction, iterations=3)
    assert (row["failure_rate"], row["mttr_minutes"]) == approx((2000, 15))


def test_a_standard_is_interchange_unless_it_says_otherwise():
    prediction = tables(items="item,fpmh|A,1", steps="procedure,standard,quantity|A,1,10")
    assert system(prediction, field_corrections=True)["mttr_minutes"] == approx(2 * 4.2 + 35)


def test_levels_ignore_letter_case():
    prediction = tables(items="item,level,mtbf,minutes|A,Line,1,2|B,line,1,4")
    assert column(prediction, "level") == approx({"Line": 3})


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"items": "item,mtbf,qty,minutes|A,1,2,3"}, "'qty'.*did you mean 'quantity'"),
        ({"faults": "item,output,failure_rate,minutes|A,x,1,1"}, "1 of 4 for 'A'"),
        (
            {
                "items": "item,mtbf,interchange|A,1,plug|B,1,",
                "methods": "element,method,minutes|interchange,plug,3|checkout,run,1",
            },
            "no interchange time, such as 'B'",
        ),
    ],
)
def test_likely_mistakes_are_pointed_out(texts, message):
    with pytest.warns(UserWarning, match=message):
        rmcore.predict(tables(**{"items": "item,failure_rate,quantity|A,1,4"} | texts))


def test_a_misspelt_table_is_pointed_out(tmp_path):
    folder = shutil.copytree(EXAMPLES / "mtre", tmp_path / "mtre")
    (folder / "isolation.csv").rename(folder / "isolaton.csv")
    with pytest.warns(UserWarning, match="'isolaton' is not read"):
        rmcore.predict(folder)


@pytest.mark.parametrize(
    "options",
    [
        {"access": "multiple"},
        {"reassemble": False},
        {"false_alarm_minutes": 5},
        {"allocation": "equal"},
        {"by": "element", "required_mttr_minutes": 5},
    ],
)
def test_an_option_without_effect_is_refused(options):
    with pytest.raises(rmcore.InputError, match=f"^{next(iter(options))}: "):
        rmcore.predict(PAIR, **options)


def test_a_subsystem_predicted_as_a_whole_takes_that_time(radio):
    items = rmcore.predict(tables(items="item,mtbf,checkout_minutes|AC320,60,45"), "item")
    tasks = rmcore.with_predicted_times(radio, items).tasks
    assert tasks.filter(event="verify_replace")["hours"].item() == approx(0.75)


def test_predicted_times_flow_into_a_study(cli, tmp_path, radio):
    (tmp_path / "items.csv").write_text(
        "item,level,failure_rate,minutes\nAC321,shop,1,150\nAC322,line,1,30\nAC323,line,3,10\n"
    )
    result = cli("predict", "items.csv", "--study", EXAMPLES / "uhf-radio", "--write", "new")
    assert result.exit_code == 0
    tasks = rmcore.load("new").tasks.join(radio.tasks, ["item", "event"], suffix="_old")
    changed = tasks.filter(pl.col("hours") != pl.col("hours_old"))
    # AC321's share of the removals keeps its 1.4 hours on the flight line.
    assert dict(changed["event", "hours"].iter_rows()) == approx(
        {"bench_repair": 2.5, "remove_replace": (0.738 * 1.4 + 0.0192 * 0.25) / 0.7572}
    )
    assert tasks.height == radio.tasks.height


def test_the_summary_cautions_unless_corrected(cli):
    assert "several times too low" in " ".join(cli("predict", EXAMPLES / "mtre").stdout.split())
    assert "too low" not in cli("predict", EXAMPLES / "mtre", "--field-corrections").stdout
