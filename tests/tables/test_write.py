import json

import polars as pl
import pytest

from rmcore import InputError
from rmcore.errors import Problems
from rmcore.tables.read import read_table
from rmcore.tables.schema import Conventions, Number, Schema, Text
from rmcore.tables.table import ROW
from rmcore.tables.write import write_table

FRAME = pl.DataFrame(
    {"id": ["=1+2", "-x", "@a", "+1", "{=A1}", "007"], "x": [-1.5, 1e-30, 0.1, 2, 3, 4]},
    strict=False,
)
SCHEMA = Schema("result", {"id": Text(), "x": Number(-9, 9)})


@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx"])
def test_batches_come_back_as_one_table(tmp_path, ending):
    write_table([FRAME[:2], FRAME[2:]], path := tmp_path / f"out.{ending}")
    assert read_table(path, SCHEMA, Conventions(), Problems()).frame.drop(ROW).equals(FRAME)


def test_json_is_one_array(tmp_path):
    write_table([FRAME[:0], FRAME[:2], FRAME[2:]], path := tmp_path / "out.json")
    assert json.loads(path.read_text()) == FRAME.to_dicts()


def test_csv_text_is_no_formula_and_numbers_keep_their_sign(tmp_path):
    write_table([FRAME], path := tmp_path / "out.csv")
    assert path.read_text().splitlines()[1] == "'=1+2,-1.5"


@pytest.mark.parametrize("ending", ["csv", "parquet", "json", "xlsx"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), InputError("bad variant")])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, ending, failure):
    def batches():
        yield FRAME
        raise failure

    (path := tmp_path / f"out.{ending}").write_text("old")
    with pytest.raises(type(failure)):
        write_table(batches(), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "message"), [("out.txt", "ending"), ("no/out.csv", "folder")])
def test_a_bad_destination_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_table([FRAME], tmp_path / name)
