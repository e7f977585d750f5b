"""Numbers with either decimal mark. One cell can be ambiguous, so the cells around it are asked."""

import math
import re
import unicodedata
from collections.abc import Iterable

from scenarios.tables.table import Cell, Table, is_blank

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ’]{0,40}|[.,]\d{1,40})(?:[eE][-+]?\d{1,3})?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WELL_FORMED = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}' ’]\d{{2,3}})*[{group}' ’]\d{{3}})([{mark}]\d*)?([eE].*)?")
    for mark, group in (".,", ",.")
}


def is_number(cell: Cell) -> bool:
    """Whether the cell looks like a number, with either decimal mark."""
    return isinstance(cell, float) or _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell)) is not None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells prove, if they prove just one."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and _NUMBER.fullmatch(cell):
            possible = [mark for mark, pattern in _WELL_FORMED.items() if pattern.fullmatch(cell)]
            if len(possible) == 1:
                marks.add(possible[0])
    return marks.pop() if len(marks) == 1 else None


def to_number(cell: Cell, mark: str | None) -> float:
    """Raises ValueError, whose text goes after the value in a message."""
    if isinstance(cell, str):
        text = unicodedata.normalize("NFKC", cell)
        if _EITHER.fullmatch(text) and mark is None:
            whole, fraction = re.split("[.,]", text)
            raise ValueError(f"is ambiguous; write {whole}{fraction} or {whole}.{fraction}0")
        marks = [m for m in (mark or ".", ",", ".") if _NUMBER.fullmatch(text) and _WELL_FORMED[m].fullmatch(text)]
        if not marks:
            raise ValueError("is not a number; write one such as 42.5")
        cell = float(re.sub(rf"[^-+\deE{marks[0]}]", "", text).replace(",", "."))
    if not math.isfinite(cell):
        raise ValueError("is too large; correct it")
    return cell


def mark_for(table: Table, cells: list[Cell]) -> str | None:
    """The decimal mark of some cells of a table: by their own showing, else by the rest of the table's."""
    if mark := decimal_mark(cells):
        return mark
    doubtful = [cell for cell in cells if isinstance(cell, str) and _EITHER.fullmatch(cell)]
    if not doubtful:
        return None
    if mark := decimal_mark(cell for row in table.rows for cell in row.cells):
        return mark
    # Semicolons are the sign of a country where 1.234 may be over a thousand.
    return "." if table.separator != ";" and not any("," in cell for cell in doubtful) else None


def column_numbers(table: Table, column: int) -> list[float | None]:
    """A column's numbers, all read with one decimal mark. A blank cell gives None."""
    cells = [row.cells[column] for row in table.rows]
    mark = mark_for(table, cells)
    numbers = []
    for row, cell in zip(table.rows, cells, strict=True):
        try:
            numbers.append(None if is_blank(cell) else to_number(cell, mark))
        except ValueError as problem:
            raise table.error(row, column, str(problem)) from None
    return numbers
