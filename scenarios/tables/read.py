"""From a file to its tables. The content decides the format, since extensions often lie."""

from collections.abc import Callable
from pathlib import Path

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.delimited import delimited_grid
from scenarios.tables.foreign import refuse_foreign
from scenarios.tables.records import looks_like_json, parse_json, record_grids
from scenarios.tables.table import Table, find_table
from scenarios.tables.workbook import workbook_grids
from scenarios.text.decoding import decode, read_bytes

IsKnown = Callable[[str], bool]


def read_tables(path: Path, is_known: IsKnown, encoding: str | None = None) -> tuple[list[Table], list[str]]:
    """A file's tables, and notes on how it was read. `is_known` tells the headings that the caller looks for."""
    return parse_tables(read_bytes(path, limits.DATA_FILE_BYTES), str(path), is_known, encoding)


def text_of(data: bytes, source: str, encoding: str | None) -> tuple[str | None, list[str]]:
    """None for a workbook. A format that is not read is refused by its name."""
    refuse_foreign(data, source)
    if data.startswith(b"PK\x03\x04"):
        return None, []
    text, notes = decode(data, source, encoding, "--encoding")
    refuse_foreign(text, source)
    return text, notes


def parse_tables(
    data: bytes, source: str, is_known: IsKnown, encoding: str | None = None
) -> tuple[list[Table], list[str]]:
    """As `read_tables`, for a file's content."""
    text, notes = text_of(data, source, encoding)
    if text is None:
        grids = workbook_grids(data, source)
    elif looks_like_json(text) or source.lower().endswith((".json", ".jsonl")):
        grids = record_grids(parse_json(text, source), source)
    else:
        grids = [delimited_grid(text, source)]
    tables = [table for grid in grids if (table := find_table(grid, is_known))]
    if not tables:
        raise InputError(f"{source}: holds no table; it needs a header and a row for each item, or a list of records")
    return tables, notes
