"""Columns of lengths and times, whose unit stands in the heading or beside each number."""

import re
from collections.abc import Mapping

from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Table, is_blank, words


def split_heading(heading: str, units: Mapping[str, float]) -> tuple[tuple[str, ...], float | None]:
    """`Length (in miles)` gives ("length",) and the size of a mile."""
    parts = words(heading)
    sizes = {units[word] for word in parts if word in units}
    if len(sizes) != 1:
        return parts, None
    return tuple(word for word in parts if word not in units and word != "in"), sizes.pop()


def split_value(cell: Cell, units: Mapping[str, float]) -> tuple[Cell, float | None]:
    """`12 km` gives "12" and the size of a kilometre."""
    if isinstance(cell, str) and (match := re.fullmatch(r"(.*\d) ?([A-Za-z]+)\.?", cell[:100])):
        size = units.get(match[2].casefold())
        return (cell, None) if size is None else (match[1], size)
    return cell, None


def column_measures(table: Table, column: int, units: Mapping[str, float]) -> list[tuple[float | None, float | None]]:
    """Each cell's number, and the size of its unit where the cell or the heading gives one."""
    heading_size = split_heading(table.header[column], units)[1]
    split = [split_value(row.cells[column], units) for row in table.rows]
    mark = mark_for(table, [cell for cell, _ in split])
    measures = []
    for row, (cell, size) in zip(table.rows, split, strict=True):
        try:
            measures.append((None if is_blank(cell) else to_number(cell, mark), size or heading_size))
        except ValueError as problem:
            raise table.error(row, column, str(problem)) from None
    return measures
