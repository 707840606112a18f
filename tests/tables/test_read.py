"""Files as people save them give the clean file's result, or say what would settle them."""

import datetime
import re

import polars as pl
import pytest
import xlsxwriter

from rmcore import InputError, InputWarning
from rmcore.errors import Problems
from rmcore.tables.read import read_table
from rmcore.tables.schema import Conventions, Date, Number, Schema, Text
from rmcore.tables.table import ROW

SCHEMA = Schema(
    "parts",
    {
        "part_id": Text(required=True),
        "hours": Number(0, 1e7, required=True, unit="hours"),
        "p": Number(0, 1, unit="fraction"),
        "day": Date(),
    },
)
CLEAN = 'part_id,hours,p,note\n007,1531.5,0.13,"Café, 5"" dial"\n63E10,2,0.029,\n'
ROWS = [("007", 1531.5, 0.13, None, 'Café, 5" dial'), ("63E10", 2.0, 0.029, None, None)]


def read(source, **conventions):
    problems = Problems()
    table = read_table(source, SCHEMA, Conventions(**conventions), problems)
    problems.raise_any()
    return table.frame.drop(ROW)


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "parts.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(saved, encoding, line_end):
    assert read(saved(CLEAN.replace("\n", line_end), encoding)).rows() == ROWS


def test_a_code_page_is_read_with_a_warning_or_as_told(saved):
    with pytest.warns(InputWarning, match="row 2.*Windows-1252.*--encoding"):
        assert read(saved(CLEAN, "cp1252")).rows() == ROWS
    assert read(saved("part_id,hours\nЩит,1", "cp1251"), encoding="cp1251")["part_id"][0] == "Щит"


@pytest.mark.parametrize(
    "text",
    [
        'part_id;hours;p;note\n007;1.531,5;0,13;"Café, 5"" dial"\n63E10;2;0,029;',
        'sep=;\npart_id;hours;p;note\n007;1 531,5;13 %;Café, 5" dial\n63E10;2;2,9%\n',
        'part_id\thours\tp\tnote\n007\t1,531.5\t13%\tCafé, 5" dial\n63E10\t2\t.029\t\n',
        'Parts; "all" of them\nMarch, 2024\n\n' + CLEAN + ",,,\n\n",
        ',Part-ID , HOURS,,P,Note,\n, 007 ,1531.5,, 0.13, "Café, 5"" dial" ,\n'
        ",,,,,,\n,63E10,2e0,,0.029, ,",
    ],
)
def test_layouts_and_numbers(saved, text):
    assert read(saved(text)).rows() == ROWS


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ('part_id,hours\na,"1,531"', "decimal", {"point": 1531, "comma": 1.531}),
        ("part_id;hours\na;1.531", "decimal", {"point": 1.531, "comma": 1531}),
        ("part_id;hours\na;1.531\nb;0.5\nc;0,5", "decimal", {"point": 1.531, "comma": 1531}),
        ("part_id,hours\na,0:50", "clock", {"h:mm": 50 / 60, "m:ss": 50 / 3600}),
    ],
)
def test_what_reads_two_ways_is_refused_until_an_option_settles_it(saved, text, option, readings):
    with pytest.raises(InputError, match=f"row 2, column hours: .*--{option}"):
        read(saved(text))
    for choice, hours in readings.items():
        assert read(saved(text), **{option: choice})["hours"][0] == hours


def test_other_cells_settle_a_decimal_mark(saved):
    assert read(saved("part_id;hours;p\na;1,531;0,5"))["hours"][0] == 1.531
    assert read(saved("part_id;hours;p\na;1,531;0.5"))["hours"][0] == 1531


@pytest.mark.parametrize(
    "day",
    [
        "2024-03-14",
        "2024/3/14",
        "20240314",
        "14.03.2024",
        "3/14/24",
        "14-Mar-24",
        "14 March 2024",
        "Mar 14, 2024",
    ],
)
@pytest.mark.parametrize(
    ("time", "hour"), [("", 0), (" 13:00", 13), (" 1:00:00 PM", 13), (" 12:00 am", 0)]
)
def test_date_spellings(saved, day, time, hour):
    assert read(saved(f"part_id;hours;day\na;1;{day}{time}"))["day"][0] == datetime.datetime(
        2024, 3, 14, hour
    )


def test_day_and_month_are_never_guessed(saved):
    text = "part_id,hours,day\na,1,03/04/2024"
    with pytest.raises(InputError, match="--dates dmy"):
        read(saved(text))
    assert read(saved(text), dates="mdy")["day"][0].month == 3
    assert read(saved(text + "\nb,1,25/04/2024"))["day"][0].month == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\1\2", "not a text file"),
        ("part_id,hourz\na,1", "'hours' is missing; is 'hourz' a misspelling"),
        ("part_id,hours,Hours\na,1,2", "two columns are named 'hours'"),
        ("Title\n\npart_id,hours\n\na,x", "row 5, column hours: 'x' is not a number"),
        ('part_id,hours\n"a\nb",1\nc,', "row 3, column hours: is empty"),
        ("part_id,hours\na,1,5", "row 2: has 3 cells, but the header has 2"),
        ("part_id,hours,p,note\na,1,5,0.1,", "row 2: has 5 cells"),
        ("part_id,hours,p\na,1,+20%", "'+20%' is not a number"),
        ('part_id,hours\n"a,1\nb,2', "row 2: a quote"),
        ("part_id,hours\na,NaN", "'NaN' must be a number from 0"),
        ("part_id,hours\na,NA", "'NA' is no value"),
        ("part_id,hours\na,5%", "'5%' is not a number"),
        ("part_id,hours,p\na,1,13", "'13' must be a number from 0 to 1"),
        ("part_id,hours,day\na,1,2024-02-30", "'2024-02-30' is not a date"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(saved, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(saved(content))


def test_a_workbook_keeps_text_ids_and_every_digit(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "parts.xlsx") as workbook:
        workbook.add_worksheet("Notes").write(0, 0, "nothing here")
        sheet = workbook.add_worksheet("Data")
        rows = [
            ["Title"],
            ["Part ID", "Hours", "p"],
            ["007", 1.531, 1.23456789012e-11],
            [12, "2,5", "13%"],
        ]
        for number, row in enumerate(rows):
            sheet.write_row(number + 2, 1, row)
    assert read(tmp_path / "parts.xlsx")[:, :3].rows() == [
        ("007", 1.531, 1.23456789012e-11),
        ("12", 2.5, 0.13),
    ]


def test_a_workbooks_text_follows_the_decimal_mark_and_its_numbers_do_not(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "parts.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(
            [["part_id", "hours"], [1.101, 1.531], ["b", "1.531"], ["c", "0,5"]]
        ):
            sheet.write_row(number, 0, row)
    assert read(tmp_path / "parts.xlsx")[:, :2].rows() == [
        ("1.101", 1.531),
        ("b", 1531),
        ("c", 0.5),
    ]


@pytest.mark.parametrize("date_1904", [False, True])
def test_excel_durations(tmp_path, date_1904):
    hours = [0.2, 5, 720, 2000.5]
    with xlsxwriter.Workbook(tmp_path / "parts.xlsx", {"date_1904": date_1904}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_column(0, 0, ["part_id", *"abcd"])
        sheet.write_column(
            0, 1, ["hours", *(h / 24 for h in hours)], workbook.add_format({"num_format": "[h]:mm"})
        )
    with pytest.warns(InputWarning, match="as Excel stores them"):
        assert list(read(tmp_path / "parts.xlsx")["hours"]) == hours


def test_a_formula_that_failed_is_no_blank(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "parts.xlsx") as workbook:
        sheet = workbook.add_worksheet("Parts")
        sheet.write_row(1, 1, ["part_id", "hours", "p"])
        sheet.write_row(2, 1, ["a", 1])
        sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!")
    with pytest.raises(InputError, match="sheet Parts, row 3, column p: '#DIV/0!'"):
        read(tmp_path / "parts.xlsx")


@pytest.mark.parametrize("ending", ["xlsx", "parquet"])
def test_a_damaged_binary_file_is_refused(tmp_path, ending):
    (path := tmp_path / f"parts.{ending}").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(InputError, match=path.name):
        read(path)


def test_typed_sources(tmp_path):
    frame = pl.DataFrame({"Part ID": [7], "hours": [2], "p": pl.Series([0.13], dtype=pl.Float32)})
    frame.write_parquet(tmp_path / "parts.parquet")
    assert read(frame).rows() == read(tmp_path / "parts.parquet").rows() == [("7", 2.0, 0.13, None)]
