"""`check`: the problems of an input as a table."""

from dataclasses import asdict
from os import PathLike

import polars as pl

from rmcore.errors import InputError, Problem
from rmcore.study.files import load

_COLUMNS = {
    "file": pl.String,
    "sheet": pl.String,
    "row": pl.Int64,
    "column": pl.String,
    "message": pl.String,
}


def check(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    clock: str | None = None,
) -> pl.DataFrame:
    """Every problem of a study: `file`, `sheet`, `row`, `column`, `message`. Empty if it is sound.

    The options are those of `load`.
    """
    problems: list[Problem] = []
    try:
        verify(path, encoding=encoding, decimal=decimal, clock=clock)
    except InputError as error:
        problems = list(error.problems)
        if error.unlisted:
            problems.append(Problem(f"and {error.unlisted:,} more of the same kinds"))
    return pl.DataFrame(list(map(asdict, problems)), schema=_COLUMNS)


def verify(path: str | PathLike[str], **conventions: str | None) -> None:
    """Raises `InputError` unless the input at `path` is sound."""
    load(path, **conventions)
