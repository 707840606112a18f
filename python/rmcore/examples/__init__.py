"""The examples that ship with rmcore."""

from os import PathLike
from pathlib import Path

import polars as pl

from rmcore.errors import choose
from rmcore.tables.write import write_folder

_EXAMPLES = {
    "uhf-radio": "The UHF radio set of the DAIS report, as printed",
    "avionics": "A whole avionics suite; synthetic, except for the radio",
    "avionics-upgrade": "The same suite after a synthetic upgrade, to compare",
}


def example(name: str | None = None, directory: str | PathLike[str] | None = None) -> pl.DataFrame:
    """Copies an example into `directory`, and returns each `file` written.

    With no name, lists the examples by `name` and `description`. The directory defaults to the
    example's name. A file that is already there with other content is never overwritten.
    """
    if name is None:
        return pl.DataFrame({"name": list(_EXAMPLES), "description": list(_EXAMPLES.values())})
    name = choose("example", name, _EXAMPLES)
    source = Path(__file__).parent / name
    files = {file.name: file.read_bytes() for file in sorted(source.iterdir())}
    folder = Path(name if directory is None else directory)
    write_folder(files, folder)
    return pl.DataFrame({"file": [str(folder / file) for file in files]})
