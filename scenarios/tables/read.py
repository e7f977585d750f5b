"""From a file to its tables. The content decides the format, since extensions often lie."""

from collections.abc import Callable
from pathlib import Path

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.delimited import delimited_grid
from scenarios.tables.records import looks_like_json, parse_json, record_grids
from scenarios.tables.table import Table, find_table
from scenarios.tables.workbook import workbook_grids
from scenarios.text.decoding import decode, read_bytes

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
}


def read_tables(path: Path, is_known: Callable[[str], bool]) -> tuple[list[Table], list[str]]:
    """A file's tables, and notes on how it was read. `is_known` tells the headings that the caller looks for."""
    return parse_tables(read_bytes(path, limits.DATA_FILE_BYTES), str(path), is_known)


def is_binary(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", *_REFUSED))


def parse_tables(data: bytes, source: str, is_known: Callable[[str], bool]) -> tuple[list[Table], list[str]]:
    for mark, problem in _REFUSED.items():
        if data.startswith(mark):
            raise InputError(f"{source}: {problem}")
    notes: list[str] = []
    if is_binary(data):
        grids = workbook_grids(data, source)
    else:
        text, notes = decode(data, source)
        is_json = looks_like_json(text) or source.lower().endswith((".json", ".jsonl"))
        grids = record_grids(parse_json(text, source), source) if is_json else [delimited_grid(text, source)]
    tables = [table for grid in grids if (table := find_table(grid, is_known))]
    if not tables:
        raise InputError(f"{source}: holds no table; it needs a header and a row for each item, or a list of records")
    return tables, notes
