"""Columns of lengths and times, whose unit stands in the heading or beside each number."""

import re
from collections.abc import Mapping

from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Table, is_blank, words


def _spelled(sizes: Mapping[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


KILOMETRES = _spelled(
    {
        "km kms kilometre kilometres kilometer kilometers": 1.0,
        "m metre metres meter meters": 0.001,
        "mi mile miles": 1.609344,
        "ft foot feet": 0.0003048,
        "nmi": 1.852,
    }
)
HOURS = _spelled(
    {
        "ms millisecond milliseconds": 1 / 3.6e6,
        "s sec secs second seconds": 1 / 3600,
        "min mins minute minutes": 1 / 60,
        "h hr hrs hour hours": 1.0,
        "d day days": 24.0,
        "w wk week weeks": 168.0,
        "y yr yrs year years": 8760.0,
    }
)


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
