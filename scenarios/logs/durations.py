"""A column of lengths of time: `1.5`, `90 min`, `1h 30m`, `1:30`, `PT1H30M`, or a spreadsheet's time cell."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import lru_cache

from scenarios.logs.gaps import has_no_time
from scenarios.logs.options import HOUR_US
from scenarios.tables.measures import split_heading, split_value, unit_sizes
from scenarios.tables.numbers import is_number, mark_for, to_number
from scenarios.tables.table import Cell, Table
from scenarios.text.units import HOURS_IN

_LONGEST_H = 1e8
_FACE = re.compile(r"(?:(\d{1,6})(?: ?(?:d|days?),? ?| |\.(?=\d\d?:\d\d:)))?(\d{1,7}(?::[0-5]\d){1,3}(?:[.,]\d{1,9})?)")
_PART = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?) ?([A-Za-z]+)[.,]? ?(?:and )?")
_ISO = re.compile(r"P(?=\d+[DW]|T\d)(\d+[DW])?T?((?:[\d.]+[HMS])*)", re.IGNORECASE)
_SHEET_TIME = re.compile(r"(1899|1900|1904)-(\d\d)-(\d\d)(?: (\d\d:\d\d:\d\d)[.\d]*)?")
_HEADED_FACE = re.compile(r"\b(d|h|m)\1?m?(:(hh?|mm?|ss?))+", re.IGNORECASE)
_FIELDS_H = (24.0, 1.0, 1 / 60, 1 / 3600)


def to_microseconds(hours: float) -> int:
    """Raises ValueError, whose text goes after the value in a message."""
    if abs(hours) > _LONGEST_H:
        raise ValueError("is out of range in this unit; check the value and its unit")
    return round(hours * HOUR_US)


def is_length_of_time(cell: Cell) -> bool:
    """Whether it is one that shows its own unit."""
    text = str(cell)
    return len(text) < 80 and bool(_FACE.fullmatch(text) or _SHEET_TIME.fullmatch(text) or _in_parts(text) is not None)


class Durations:
    """Those in a column. `unit_h` is the unit of plain numbers, if the user gave one with the `option`."""

    def __init__(self, table: Table, column: int, unit_h: float | None, option: str = "--duration-unit") -> None:
        self.table = table
        self.column = column
        self.unit_h = unit_h
        self.option = option
        heading = table.header[column]
        face = _HEADED_FACE.search(heading)
        self.face_h = _FIELDS_H["dhm".index(face[1].lower())] if face else None
        self.short_face_h = self.face_h or unit_h or split_heading(heading, HOURS_IN)[1]

    @property
    def notes(self) -> list[str]:
        """On a reading that was open."""
        if self.short_face_h or not any(re.fullmatch(r"\d+:\d\d", text) for text in self.table.texts(self.column)):
            return []
        return [
            f'In "{self.table.header[self.column]}", a value such as 1:30 was read as hours and minutes; '
            f"for minutes and seconds, give {self.option} min."
        ]

    def __iter__(self) -> Iterator[int | None]:
        """In microseconds, for each row."""
        table = self.table
        cells = [row.cells[self.column] for row in table.rows]
        mark = mark_for(table, [split_value(cell, HOURS_IN)[0] for cell in set(cells)])
        sizes = [self.unit_h] * len(cells) if self.unit_h else unit_sizes(table, self.column, HOURS_IN)
        read = lru_cache(maxsize=100_000)(self._read)
        for row, cell, size in zip(table.rows, cells, sizes, strict=True):
            try:
                yield read(cell, size, mark)
            except ValueError as problem:
                raise table.error(row, self.column, str(problem)) from None

    def _read(self, cell: Cell, unit_h: float | None, mark: str | None) -> int | None:
        if has_no_time(cell):
            return None
        text = str(cell)[:80]
        number, own_unit_h = split_value(cell, HOURS_IN)
        if face := _FACE.fullmatch(text):
            return to_microseconds(24 * int(face[1] or 0) + self._on_face(face[2], has_days=bool(face[1])))
        if sheet := _SHEET_TIME.fullmatch(text):
            return to_microseconds(24 * _sheet_days(*map(int, sheet.groups()[:3])) + _summed(sheet[4] or "0", 1.0))
        if not is_number(number) and (hours := _in_parts(text)) is not None:
            return to_microseconds(hours)
        amount = to_number(number, mark)
        if self.face_h and not (own_unit_h or self.unit_h or amount.is_integer()):
            raise ValueError(f"has no colon, though its heading has; write it as 2:30, or give {self.option}")
        if not (own_unit_h or unit_h) and amount:
            raise ValueError(f"has no unit; give it, as in {self.option} min")
        return to_microseconds(amount * (own_unit_h or unit_h or 0.0))

    def _on_face(self, face: str, has_days: bool) -> float:
        """Two fields are hours and minutes, and three end in seconds, unless the heading or the unit says otherwise."""
        fields = face.count(":") + 1
        first_h = 24.0 if fields == 4 or (fields == 3 and self.face_h == 24) else 1.0
        if fields == 2 and not has_days:
            first_h = self.short_face_h or 1.0
        if first_h not in _FIELDS_H[:-1] or (fields == 2 and first_h == 24 and not self.face_h):
            raise ValueError("is unclear in this unit; write it as h:mm:ss")
        if fields == 3 and self.face_h == 1 / 60 and face.endswith(":00") and int(face.partition(":")[0]):
            raise ValueError("may be minutes and seconds that a spreadsheet took for hours; correct it or the heading")
        return _summed(face, first_h)


def _summed(face: str, first_h: float) -> float:
    sizes = _FIELDS_H[_FIELDS_H.index(first_h) :]
    return sum(float(field.replace(",", ".")) * size for field, size in zip(face.split(":"), sizes, strict=False))


def _sheet_days(year: int, month: int, day: int) -> int:
    """A spreadsheet shows a day or more as a date at the start of its calendar, which has a 29 February 1900."""
    date = dt.date(year, month, day)
    if year == 1904:
        return (date - dt.date(1904, 1, 1)).days
    return max(0, (date - dt.date(1899, 12, 31)).days) + (date >= dt.date(1900, 3, 1))


def _in_parts(text: str) -> float | None:
    """In hours. In `2M 19d 2h`, the capital is for months."""
    if iso := _ISO.fullmatch(text):
        text = "".join(iso.groups("")).lower()
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text):
        return None
    months = {"M": HOURS_IN["month"]} if any(unit in ("d", "y") for _, unit in parts) else {}
    units = HOURS_IN | {"m": HOURS_IN["min"], "mo": HOURS_IN["month"]}
    sizes = [months.get(unit) or units.get(unit.lower()) for _, unit in parts]
    if None in sizes:
        return None
    return sum(float(amount.replace(",", ".")) * (size or 0) for (amount, _), size in zip(parts, sizes, strict=True))
