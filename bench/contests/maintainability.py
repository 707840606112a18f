"""Repair times, from the file to the result, against only reading the file."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import polars as pl

import rmcore
from bench.suites.workloads import write_items, write_records
from bench.timing import contest, race, report


def against_reading(
    write: Callable[[str, int], Path], count: int, method: Callable[..., pl.DataFrame]
) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, larger = write(folder, count), write(folder, 4 * count)
        system, by_item, fourfold, bare = race(
            9,
            system=partial(method, path),
            by_item=partial(method, path, "item"),
            four_times_the_rows=partial(method, larger),
            polars=partial(pl.read_csv, path),
        )
    report("the time of a bare Polars read", system / bare, most=10)
    report("by item", by_item / bare, most=10)
    report("time for a row, at four times the rows", fourfold / 4 / system, most=1.25)


@contest
def predict() -> None:
    """100,000 items"""
    against_reading(write_items, 100_000, rmcore.predict)


@contest
def repair_times() -> None:
    """1,000,000 field records"""
    against_reading(write_records, 1_000_000, rmcore.repair_times)
