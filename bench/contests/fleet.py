"""The fleet simulation."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import rmcore
from bench.peers.fleet import Replication, Squadron
from bench.suites.squadron import squadron
from bench.timing import contest, peak_mb, race, report


@contest
def simulate() -> None:
    """24 aircraft, 30 subsystems, 40 sorties a day, 5 crew pools, finite stock, one year"""
    with tempfile.TemporaryDirectory() as folder:
        scenario = squadron(folder)
    data, peer_runs = Squadron(scenario), []

    def peer() -> None:
        for _ in range(3):
            peer_runs.append(Replication(data, len(peer_runs)).run())

    one, two, simpy = race(
        11,
        one_thread_100_runs=lambda: rmcore.simulate(scenario, replications=100, threads=1),
        two_threads=lambda: rmcore.simulate(scenario, replications=100, threads=2),
        simpy_3_runs=peer,
    )
    for metric, mean, low, high in rmcore.simulate(scenario, replications=200).drop("fleet").rows():
        if metric in peer_runs[0]:
            values = [run[metric] for run in peer_runs]
            width = 2.03 * np.std(values, ddof=1) / len(values) ** 0.5
            theirs = f"{np.mean(values):.5g} ±{width:.2g}"
            print(f"  {metric}: {mean:.5g} ±{high - mean:.2g}, SimPy {theirs}")
            assert low - width <= np.mean(values) <= high + width, "the intervals do not overlap"
    report("faster than SimPy", simpy / 3 / (one / 100), least=60)
    report("two threads against one", one / two, least=1.8)


def per_event(**scenarios: rmcore.Scenario) -> list[float]:
    """Nanoseconds for an event of each scenario, over about five million events on one thread."""
    runners, events = {}, []
    for name, scenario in scenarios.items():
        each = rmcore.Simulation(scenario, replications=2)._books["run"]["events"].mean()
        count = round(5e6 / each)
        runners[name] = partial(rmcore.simulate, scenario, replications=count, threads=1)
        events.append(each * count)
    return [1e9 * seconds / n for seconds, n in zip(race(7, **runners), events, strict=True)]


@contest
def scaling() -> None:
    """time for an event of the simulation, as the scenario grows"""
    with tempfile.TemporaryDirectory() as folder:
        rmcore.example("helicopter-company", Path(folder) / "company")
        core, aircraft, lrus, company = per_event(
            core=squadron(folder),
            aircraft=squadron(folder, times=10),
            lrus=squadron(folder, lrus=10_000),
            company=rmcore.load_scenario(Path(folder) / "company"),
        )
    report("an event of the core scenario", core, " ns")
    report("with 10 times the aircraft and sorties", aircraft / core, most=1.5)
    report("with 100 times the LRUs", lrus / core, most=1.5)
    report("in the helicopter company, with most rules on", company / core, most=3)


@contest
def horizon() -> None:
    """1,008 aircraft and 10,000 LRUs, two replications at once, whole process"""
    peaks = []
    for days in (365, 3650):
        with tempfile.TemporaryDirectory() as folder:
            squadron(folder, times=42, lrus=10_000, days=days)
            file = next(Path(folder).rglob("*.toml"))
            peaks.append(peak_mb("-m", "rmcore", "simulate", file, "--replications", 2))
    report("peak memory for 10 years", peaks[1], " MB", most=500)
    report("against one year", peaks[1] / peaks[0], most=1.1)
