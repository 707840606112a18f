import pickle

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

import rmcore
from tests.samples import EXAMPLES, edit, rebuilt

TABLES = ("subsystems", "lrus", "tasks")


def same(study, other):
    return all(getattr(study, table).equals(getattr(other, table)) for table in TABLES)


def test_a_workbook_is_a_study(radio, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "radio.xlsx") as workbook:
        for table in TABLES:
            getattr(radio, table).write_excel(workbook, table.upper(), position="B3")
    assert same(rmcore.load(tmp_path / "radio.xlsx"), radio)


def test_tables_may_differ_in_format_and_lie_beside_lock_files(radio, radio_folder):
    radio.lrus.write_parquet(radio_folder / "LRUs.parquet")
    radio.tasks.write_csv(radio_folder / "tasks.tsv", separator="\t")
    (radio_folder / "~$tasks.xlsx").write_bytes(b"\0")
    with pytest.raises(rmcore.InputError, match="holds lrus twice"):
        rmcore.load(radio_folder)
    (radio_folder / "lrus.csv").unlink()
    (radio_folder / "tasks.csv").unlink()
    assert same(rmcore.load(radio_folder), radio)


def test_pandas_frames_and_pickles(avionics):
    frames = {table: pd.read_csv(EXAMPLES / "avionics" / f"{table}.csv") for table in TABLES}
    assert same(rmcore.Study(**frames), avionics)
    assert same(pickle.loads(pickle.dumps(avionics)), avionics)


def test_events_may_be_the_reports_codes(radio, radio_folder):
    for event, code in {
        "setup": "AGE",
        "troubleshoot": "Trouble-shoot",
        "remove_replace": "r&r",
        "bench_ok": "Bench OK",
    }.items():
        edit(radio_folder / "tasks.csv", event, code)
    assert same(rmcore.load(radio_folder), radio)


@pytest.mark.parametrize(
    ("table", "old", "new", "expected"),
    [
        (
            "subsystems",
            "0.13,",
            "0.14,",
            "subsystems.csv, row 2: the probabilities of 'AC320' sum to 1.0103",
        ),
        ("subsystems", "62.9", "0", "row 2, column mfhbma: '0' must be a number from"),
        ("lrus", "AC321,AC320", "AC321,AC302", "'AC302' is no subsystem"),
        ("lrus", "Diplexer", "#REF!", "'#REF!' is a formula's error"),
        ("lrus", "0.679", "x", "row 2, column p_repair: 'x' is not a number"),
        (
            "tasks",
            "AC321,bench_ok,1.4,1\n",
            "",
            "row 2, column id: 'AC321' needs a row for bench_ok",
        ),
        ("tasks", "setup", "setpu", "'setpu' is unknown; did you mean 'setup'?"),
        (
            "tasks",
            "AC323,bench_nrts",
            "AC323,bench_repair,1,1\nAC323,bench_nrts",
            "row 15, column event: 'bench_repair' repeats this item's task in row 14",
        ),
        ("tasks", "AC323,bench_nrts", "AC323,setup", "'setup' is an event of a subsystem"),
        ("lrus", "AC323,", "AC322,AC320,,,0,0,0\nAC323,", "'AC322' repeats the LRU in row 3"),
        ("lrus", "AC323,", "AC320,AC320,,,0,0,0\nAC323,", "'AC320' is also a subsystem's id"),
        (
            "lrus",
            "AC323,",
            "X,AC32O,,,0,0,0\nAC323,",
            "'AC32O' is no subsystem; did you mean 'AC320'?",
        ),
        ("tasks", "AC323,bench_nrts", "ac322,K,1,1\nAC323,bench_nrts", "did you mean 'AC322'?"),
    ],
)
def test_one_mistake_is_one_problem(radio_folder, table, old, new, expected):
    edit(radio_folder / f"{table}.csv", old, new)
    with pytest.raises(rmcore.InputError) as error:
        rmcore.load(radio_folder)
    assert expected in str(error.value)
    assert len(error.value.problems) == 1


def test_all_tables_are_checked_in_one_pass(radio_folder):
    edit(radio_folder / "subsystems.csv", "62.9", "-1")
    edit(radio_folder / "lrus.csv", "0.679", "0.5")
    with (radio_folder / "tasks.csv").open("a") as tasks:
        tasks.writelines(f"Z{n},setup,1,1\n" for n in range(30))
    assert rmcore.check(radio_folder)["row"].to_list() == [2, 2, *range(16, 46)]
    with pytest.raises(rmcore.InputError, match=r"(?s)^32 problems.*and 12 more$"):
        rmcore.load(radio_folder)


def test_skills_are_one_or_one_for_each_technician(radio):
    with pytest.raises(rmcore.InputError, match="'a;b' does not fit a crew of 1"):
        rebuilt(radio, tasks=radio.tasks.with_columns(skills=pl.lit("a;b")))


def test_a_misspelt_optional_column_is_pointed_out(radio):
    with pytest.warns(rmcore.InputWarning, match="did you mean 'skills'"):
        rebuilt(radio, tasks=radio.tasks.rename({"skills": "skill"}))


def test_nan_in_a_frame_is_refused(radio):
    with pytest.raises(rmcore.InputError, match="column hours: nan must be"):
        rebuilt(radio, tasks=radio.tasks.with_columns(hours=float("nan")))


@pytest.mark.parametrize("lrus", [1, 7, 1000])
def test_generate_writes_the_study_that_it_returns(tmp_path, lrus):
    study = rmcore.generate(tmp_path, lrus=lrus, seed=5)
    assert study.lrus.height == lrus
    assert same(study, rmcore.load(tmp_path))
    assert same(study, rmcore.generate(lrus=lrus, seed=5))
    assert not same(study, rmcore.generate(lrus=lrus, seed=6))


@pytest.mark.parametrize("name", rmcore.example()["name"])
def test_every_example_copies_whole(tmp_path, name):
    files = rmcore.example(name, tmp_path)["file"]
    assert files.str.ends_with("README.txt").any()


def test_an_example_never_overwrites_an_edit(radio_folder):
    edit(radio_folder / "lrus.csv", "Diplexer", "Mine")
    with pytest.raises(rmcore.InputError, match="already exists"):
        rmcore.example("uhf-radio", radio_folder)
    assert "Mine" in (radio_folder / "lrus.csv").read_text()
