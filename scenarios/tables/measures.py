"""Columns of lengths and times, whose unit stands in the heading, beside each number, or in a column of its own."""

import re
from collections.abc import Mapping

from scenarios.tables.numbers import mark_for, to_number
from scenarios.tables.table import Cell, Table, is_blank, key, leaf, words

_NO_SECONDS = re.compile(r"(?<=f or )s\b|(?<=hour|.day|nute)\(s\)", re.IGNORECASE)  # "F or S" is failure or suspension
_OF_A_UNIT = {"unit", "units", "uom", "einheit", "unité", "unidad"}
_THOUSANDS = re.compile(r"(?<![\w.,])([x×*] ?)?(1[,.' ]?000|'?000|10(\^3|³)|thousand)s?( of)?(?![\w.,])", re.IGNORECASE)
_PER = re.compile(r"\bper\b|/", re.IGNORECASE)
_ALONE_IN_A_CELL = {"in": "inch", "m": "min"}


def split_heading(heading: str, units: Mapping[str, float]) -> tuple[tuple[str, ...], float | None]:
    """`Length (in miles)` gives ("length",) and the size of a mile. `(1000 h)` is a unit of 1,000 hours."""
    plain, in_thousands = (heading, 0) if _PER.search(heading) else _THOUSANDS.subn("", heading, count=1)
    parts = words(_NO_SECONDS.sub("", plain))
    sizes = {units[word] for word in parts if word in units}
    if len(sizes) != 1:
        return words(_NO_SECONDS.sub("", heading)), None
    return tuple(word for word in parts if word not in units and word != "in"), sizes.pop() * 1000**in_thousands


def split_value(cell: Cell, units: Mapping[str, float]) -> tuple[Cell, float | None]:
    """`12 km` gives "12" and the size of a kilometre."""
    if isinstance(cell, str) and (match := re.fullmatch(r"(.*\d) ?([A-Za-z]+)\.?", cell[:100])):
        size = units.get(match[2].casefold())
        return (cell, None) if size is None else (match[1], size)
    return cell, None


def unit_column(table: Table, column: int, units: Mapping[str, float]) -> int | None:
    """The column that gives each row's unit for this one: it is named for it, or stands next to it."""
    own = set(words(leaf(table.header[column])))
    for other in sorted(range(len(table.header)), key=lambda other: abs(other - column - 0.1)):
        heading = set(words(table.header[other]))
        is_about = heading <= _OF_A_UNIT | own or heading & own or other == column + 1
        if other != column and heading & _OF_A_UNIT and is_about:
            said = {key(text) for text in set(table.texts(other)) if not is_blank(text)}
            # Beside "Hours", machines called A to E are no units, though D could be one.
            least = len(said) / 2 if split_heading(table.header[column], units)[1] else 1
            if said and (len(said & {*units, *_ALONE_IN_A_CELL}) >= least or heading & own):
                return other
    return None


def unit_sizes(table: Table, column: int, units: Mapping[str, float]) -> list[float | None]:
    """For each row, the size of the unit that another column gives this one, or else its heading."""
    heading_size = split_heading(table.header[column], units)[1]
    if (other := unit_column(table, column, units)) is None:
        return [heading_size] * len(table.rows)
    known = {word: units[meant] for word, meant in _ALONE_IN_A_CELL.items() if meant in units} | dict(units)
    sizes = []
    for row in table.rows:
        said = row.cells[other]
        if not is_blank(said) and key(str(said)) not in known:
            raise table.error(row, other, f'is not a unit for "{table.header[column]}"; write one such as km or h')
        sizes.append(known.get(key(str(said)), heading_size))
    return sizes


def column_measures(table: Table, column: int, units: Mapping[str, float]) -> list[tuple[float | None, float | None]]:
    """Each cell's number, and the size of its unit where the cell, its row or the heading gives one."""
    split = [split_value(row.cells[column], units) for row in table.rows]
    mark = mark_for(table, [cell for cell, _ in split])
    measures = []
    for row, (cell, size), usual in zip(table.rows, split, unit_sizes(table, column, units), strict=True):
        try:
            measures.append((None if is_blank(cell) else to_number(cell, mark), size or usual))
        except ValueError as problem:
            raise table.error(row, column, str(problem)) from None
    return measures
