"""The sheets of an xlsx workbook."""

import datetime as dt
import io
import warnings
import zipfile
from typing import Any

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.markup import check_xml
from scenarios.tables.table import Cell, Grid, Row, to_cell

MOST_CELLS = 10_000_000
MOST_PARTS = 10_000
_LAST_ROW = 1_048_576


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """The cells of an xlsx workbook, a sheet at a time. A formula gives its saved value."""
    import openpyxl

    try:
        _check_archive(data, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they concern styles and extensions, not values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _grids(book, source)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or openpyxl, with no common type
        problem = f"is not a readable xlsx workbook ({type(error).__name__}); save it again as xlsx or CSV"
        raise InputError(f"{source}: {problem}") from None


def _check_archive(data: bytes, source: str) -> None:
    """zipfile never unpacks more than a part's stated size, so the stated sizes can be relied on."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > limits.DATA_FILE_BYTES:
            limit = f"{limits.DATA_FILE_BYTES // 1_000_000} MB or {MOST_PARTS:,} parts"
            raise InputError(f"{source}: unpacks to more than the limit of {limit}; save the sheet you need as CSV")
        for part in parts:
            if part.filename.endswith((".xml", ".rels")):
                check_xml(archive.read(part), source)


def _grids(book: Any, source: str) -> list[Grid]:
    grids = []
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            cells += len(values) + 1
            if cells > MOST_CELLS or number > _LAST_ROW:
                raise InputError(f"{source}: is past the limit of {MOST_CELLS:,} cells; save the table alone as CSV")
            if values:
                rows.append(Row(f"row {number}", [_cell(value) for value in values]))
        grids.append(Grid(f'{source}, sheet "{sheet.title}"', rows, sheet.title))
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    return to_cell(value)
