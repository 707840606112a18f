"""The average-value model. A peer's answer is checked against ours before either is timed."""

import compileall
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import rmcore
from bench.peers import average as peers
from bench.suites.workloads import TEN_MILLION, sweep_options
from bench.timing import contest, peak_mb, python, race, report


@contest
def evaluate() -> None:
    """one evaluation of 1,000,000 loaded LRUs"""
    study = rmcore.generate(lrus=1_000_000, seed=1)
    arrays = peers.prepare(study)
    for peer in (peers.evaluate_numpy, peers.evaluate_numba):
        np.testing.assert_allclose(rmcore.evaluate(study).row(0), peer(arrays), 1e-10)
    ours, numba, numpy = race(
        31,
        rmcore=lambda: rmcore.evaluate(study),
        numba=lambda: peers.evaluate_numba(arrays),
        numpy=lambda: peers.evaluate_numpy(arrays),
    )
    report("faster than NumPy", numpy / ours, least=4)
    report("faster than parallel Numba", numba / ours, least=1)


@contest
def load() -> None:
    """loading and checking 1,000,000 LRUs from CSV"""
    with tempfile.TemporaryDirectory() as folder:
        tiny, small, large = (Path(folder) / name for name in ("tiny", "small", "large"))
        for path, lrus in ((tiny, 10), (small, 100_000), (large, 1_000_000)):
            rmcore.generate(path, lrus=lrus, seed=1)
        ours, polars, tenth = race(
            5,
            rmcore=lambda: rmcore.load(large),
            polars=lambda: [pl.read_csv(file) for file in large.glob("*.csv")],
            rmcore_on_a_tenth=lambda: rmcore.load(small),
        )
        idle, *peaks = (peak_mb("-m", "rmcore", "check", path) for path in (tiny, small, large))
    report("the time of a bare Polars read", ours / polars, most=8)
    report("time per LRU, against 100,000", ours / tenth / 10, most=1.25)
    report("memory per LRU, against 100,000", (peaks[1] - idle) / (peaks[0] - idle) / 10, most=1.25)
    report("peak memory", peaks[1], " MB")


@contest
def stream() -> None:
    """10,485,760 variants of 10,000 LRUs to Parquet, whole process"""
    with tempfile.TemporaryDirectory() as folder:
        rmcore.generate(folder, lrus=10_000, seed=1)
        command = ["-m", "rmcore", "sweep", folder, *sweep_options(TEN_MILLION)]
        peak = peak_mb(*command, "-o", Path(folder) / "sweep.parquet")
    report("peak memory", peak, " MB", most=500)


@contest
def start() -> None:
    """`rmcore evaluate` on the radio, whole process"""
    # pip compiles what it installs, but not an editable package. typer loads pydantic to run.
    compileall.compile_dir(Path(rmcore.__file__).parent, quiet=1)
    dependencies = "import numpy, polars, typer, rich.table; from pydantic import TypeAdapter"
    with tempfile.TemporaryDirectory() as folder:
        rmcore.example("uhf-radio", folder)
        ours, imports = race(
            21,
            rmcore=lambda: python("-m", "rmcore", "evaluate", folder),
            imports=lambda: python("-c", dependencies),
        )
    report("the time to import its dependencies", ours / imports, most=1.5)
