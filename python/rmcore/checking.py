"""`check`: the problems of an input as a table."""

from dataclasses import asdict
from os import PathLike
from pathlib import Path

import polars as pl

from rmcore.errors import InputError, Problem, keyword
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
    """Every problem of a study or scenario: `file`, `sheet`, `row`, `column` (or key), `message`.

    There are no rows if it is sound. The options are those of `load`.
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
    path = Path(path)
    is_study = any(keyword(file.stem) == "subsystems" for file in path.glob("*"))
    if path.suffix.lower() == ".toml" or (any(path.glob("*.toml")) and not is_study):
        from rmcore.fleet.scenario import load_scenario

        load_scenario(path, **conventions)
    else:
        load(path, **conventions)
