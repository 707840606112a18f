"""The scenario file, the options, and the command."""

import json
import os
import pickle
import signal

import polars as pl
import pytest

import rmcore
from rmcore.fleet.metrics import VIEWS
from tests.fleet.scenarios import box, crew, mission, scenario
from tests.samples import edit

SCENARIOS = ["squadron", "helicopter-company"]


@pytest.fixture
def file(tmp_path):
    rmcore.example("squadron", tmp_path / "squadron")
    edit(path := tmp_path / "squadron" / "squadron.toml", "days = 365", "days = 20")
    return path


def test_threads_and_the_number_of_replications_change_no_bit(file):
    squadron = rmcore.load_scenario(file)
    one = rmcore.Simulation(squadron, replications=6, seed=9, threads=1)
    many = rmcore.Simulation(
        pickle.loads(pickle.dumps(squadron)), replications=9, seed=9, threads=4
    )
    for by in VIEWS:
        assert one.replications(by).equals(many.replications(by).filter(pl.col("replication") <= 6))
    assert not one.view().equals(rmcore.simulate(squadron, replications=6, seed=10))


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_example_survives_20_years(tmp_path, name):
    rmcore.example(name, tmp_path)
    path = tmp_path / f"{name}.toml"
    edit(path, f"\ndays = {rmcore.load_scenario(path)._settings.days}\n", "\ndays = 7305\n")
    days = rmcore.Simulation(rmcore.load_scenario(path), replications=12).replications("day")
    last_year = days.filter(pl.col("day") > 6940, metric="availability")
    assert last_year.group_by("replication").agg(pl.mean("value"))["value"].min() > 0.3


def test_precision_adds_replications_until_the_interval_is_narrow(file):
    run = rmcore.Simulation(rmcore.load_scenario(file), precision={"availability": 0.005})
    row = run.view().row(0, named=True)
    assert run.count > 30
    assert 0.003 < row["high"] - row["mean"] <= 0.005


def overloaded(days, hours=4):
    study = box({"bench_repair": hours}, mfhbma=0.25)
    return scenario(study, days=days, missions=[mission("07:00")], technicians=[crew("shop")])


def test_a_queue_that_keeps_growing_is_warned_of():
    with pytest.warns(rmcore.InputWarning, match="'shop' is still growing"):
        rmcore.simulate(overloaded(200))
    rmcore.simulate(overloaded(200, hours=2.4))


def test_a_backlog_stops_the_run_before_it_fills_the_memory():
    study = box({"bench_repair": 100}, mfhbma=0.01)
    flooded = scenario(study, days=30_000, missions=[mission("07:00")], technicians=[crew("shop")])
    with pytest.raises(rmcore.InputError, match="jobs were open on simulated day"):
        rmcore.simulate(flooded, replications=1)


def test_a_scenario_that_flies_nothing_has_no_rates():
    metrics = dict(rmcore.simulate(scenario(box({})))["metric", "mean"].iter_rows())
    assert metrics["availability"] == 1
    assert "mmh_per_1000fh" not in metrics


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_stops_a_run(file):
    edit(file, "days = 20", "days = 30000")
    squadron, stopped_at = rmcore.load_scenario(file), []

    def interrupt(done):
        stopped_at.append(done)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        rmcore.Simulation(squadron, replications=200, progress=interrupt)
    assert len(stopped_at) == 1


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("warmup_days", "warmup_day", "warmup_day: is an unknown key; did you mean 'warmup_days'?"),
        ("hours = 2.0", "hour = 2.0", "missions[1].hours: is missing"),
        ("hours = 2.0", "hours = nan", "missions[1].hours: nan must be a finite number"),
        ('"21:00"', '"25:00"', "missions[2].takeoffs[1]: '25:00' is no time of day"),
        ('"tue"', '"tus"', "missions[2].days[2]: 'tus' is no weekday"),
        ("aircraft = 24", "aircraft = 1000000000", "fleets[1].aircraft: 1000000000 must be less"),
        ("aircraft = 24", "aircraft = 2.5", "2.5 must be a whole number"),
        ("[[fleets]]", "[fleets]", "needs double brackets"),
        (
            'fleet = "squadron"',
            'fleet = "squadrn"',
            "missions[1].fleet: 'squadrn' is no fleet; did you mean",
        ),
        (
            '"radio"',
            '"radoi"',
            "technicians[3].skill: 'radoi' is no skill of any task; did you mean 'radio'?",
        ),
        (
            '"radio"\ncount = 3',
            '"radio"\ncount = 1',
            "technicians[3].count: bench_repair of 'AC111' needs 2 of 'radio'",
        ),
        (
            '"stock.csv"',
            "{ AC312x = 1 }",
            "supply.stock.AC312x: is no LRU of any fleet; did you mean",
        ),
        ('"stock.csv"', "{ AC321 = -1 }", "supply.stock.AC321: -1 must be a whole number"),
        ('"stock.csv"', '"none.csv"', "none.csv: cannot be read"),
        ('"avionics" ', '"C:\\Users" ', "write a path with /"),
        ('"avionics" ', '"avionic" ', "fleets[1].study:"),
        ('"night training"', '"patrol"', "missions[2].name: 'patrol' is used twice"),
        ("hours = 2.0", "hours = 1e6", "missions[1].hours: this would raise"),
        ("days = 20", "format = 2", "format: 2 is not 1"),
    ],
)
def test_bad_input_is_refused_by_its_key(file, old, new, expected):
    edit(file, old, new)
    with pytest.raises(rmcore.InputError) as error:
        rmcore.load_scenario(file)
    assert expected in str(error.value)
    assert rmcore.check(file).height == len(error.value.problems)


@pytest.mark.parametrize("by", VIEWS)
def test_the_command_shows_and_writes_each_view(cli, file, by):
    shown = cli("simulate", file, "--by", by, "--seed", 4).stdout
    assert "seed 4" in shown
    assert max(map(len, shown.splitlines())) <= 80
    rows = json.loads(
        cli(
            "simulate", file, "--by", by, "--seed", 4, "--format", "json", "--trace", "t.csv"
        ).stdout
    )
    assert rows == rmcore.simulate(rmcore.load_scenario(file), by, seed=4).to_dicts()
    assert list(rows[0]) == [by, "metric", "mean", "low", "high"]
    assert pl.read_csv("t.csv")["hours"].is_sorted()


def test_the_summary_names_what_binds_and_what_is_unlimited(cli, file):
    edit(file, '"stock.csv"', "{ AN311 = 0 }")
    lines = cli("simulate", file).stdout.splitlines()
    first = next(n for n, line in enumerate(lines) if line.startswith("Held back most by")) + 2
    assert lines[first].startswith("part AN311")
    assert "spares of 94 LRUs" in " ".join(" ".join(lines).split())
