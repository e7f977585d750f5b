import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from des_model.errors import InputError
from scenarios.tables.numbers import column_numbers
from scenarios.tables.read import parse_tables


def table_of(data):
    data = data.encode() if isinstance(data, str) else data
    return parse_tables(data, "t", lambda heading: heading in ("site", "size"))[0][0]


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def with_part(data, name, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, True, 1) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()


SHEET = "xl/worksheets/sheet1.xml"
BOOK = workbook(["Sizes"], [], ["site", "size"], ["Köln", 1.5], [], ["Bonn", 1200])


@pytest.mark.parametrize(
    "data",
    [
        "site,size\nKöln,1.5\nBonn,1200\n",
        "site;size\r\nKöln;1,5\r\nBonn;1.200\r\n".encode("cp1252"),
        "site\tsize\nKöln\t1,5\nBonn\t1 200\n".encode("utf-16"),
        'Sizes, by site,\nMade,2024-01-01\n\nsite , size,\n"Köln" , 1.5,\n,,\nsite , size,\nBonn,"1,200.0",\n',
        "sep=;\nsite;size\nKöln;1.5\nBonn;1.2E+03\n",
        '[{"site": "Köln", "size": 1.5}, {"size": 1200, "site": "Bonn"}]',
        '{"site": "Köln", "size": 1.5}\n{"site": "Bonn", "size": 1200}\n',
        '{"count": 2, "result": {"items": [{"site": "Köln", "size": "1.5"}, {"site": "Bonn", "size": 1200.0}]}}',
        BOOK,
        with_part(BOOK, SHEET, lambda xml: xml.replace(b'ref="A1:B6"', b'ref="A1:A1"')),
    ],
    ids=range(10),
)
def test_each_way_of_saving_gives_the_same_table(data):
    table = table_of(data)
    assert table.texts(table.column("Site", "--x")) == ["Köln", "Bonn"]
    assert column_numbers(table, 1) == [1.5, 1200]


def test_spreadsheet_times_become_text():
    table = table_of(workbook(["site", "size", "c"], [dt.datetime(2024, 2, 1, 9), dt.time(8, 5), dt.timedelta(1.5)]))
    assert table.rows[0].cells == ["2024-02-01 09:00:00", "08:05:00", "36:00:00"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('site,size\nA,"1,200"\n', 'line 2: size: "1,200" is ambiguous'),
        ("site;size\nA;1.200\n", "is ambiguous"),
        ("site,size\nA,1.2.3\n", "is not a number"),
        ("site,size\nA,1\nB,1,5\n", "line 3: has 3 cells"),
        ('site,size\nA,"1\nB,2\n', "line 2: .* quote"),
        ("[" * 100_000, "nests past the limit"),
        ('[{"size": 1, "size": 2}]', "two values"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        (BOOK[:500], "not a readable xlsx"),
        (with_part(BOOK, SHEET, lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml), "entities"),
        (
            with_part(
                BOOK, SHEET, lambda xml: xml.replace(b"<sheetData>", b"<a>" * 99 + b"</a>" * 99 + b"<sheetData>")
            ),
            "nests",
        ),
        ("\n\n", "holds no table"),
    ],
    ids=range(12),
)
def test_bad_tables_are_refused(data, message):
    with pytest.raises(InputError, match=message):
        column_numbers(table_of(data), 1)


def test_an_archive_that_unpacks_too_far_is_refused():
    bomb = with_part(BOOK, SHEET, lambda _: b" " * 100_000_001)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        table_of(bomb)
