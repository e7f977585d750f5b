"""A table of cells, and how its header is found among titles and empty rows."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from des_model.errors import InputError, some, unknown
from scenarios.text.decoding import tidy
from scenarios.text.units import HOURS_IN, KM_IN

# A float is a fraction that the file itself typed as a number, so its decimal mark is not in doubt.
Cell = str | float

_HEADER_WITHIN = 50
_INDEX_HEADING = re.compile(r"|#|x|index|row|no\.?|unnamed: ?\d(\.\d)?|level_0|\.\.\.1", re.IGNORECASE)
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f]")  # colour codes and the like
_TOTAL = re.compile(r"[\W_]{0,9}(totals?|sum|(grand|sub)[\W_]?total|summe|gesamt)[\W_]{0,9}", re.IGNORECASE)
_OUT_OF_SERVICE = re.compile(
    r"planned|proposed|underconstruction|decommission(ed|ing)|inactive|retired|abandoned|disposed|scrapped|spare"
    r"|in(stock|storage)|(outof|notin)service"
)
_BLANKS = frozenset({"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "nat", "null", "none", "\\n"})


class Row(NamedTuple):
    """A row's cells, and its place in the file for messages."""

    place: str
    cells: list[Cell]


@dataclass
class Grid:
    """Rows as they stand in a file. `header` is given where the format itself names the columns."""

    source: str
    rows: list[Row]
    sheet: str = ""
    header: list[str] | None = None
    separator: str = ""


@dataclass
class Table:
    """Every row is as wide as the header. `skipped` holds the place and kind of each row that is not data."""

    source: str
    header: list[str]
    rows: list[Row]
    sheet: str = ""
    separator: str = ""
    skipped: list[tuple[str, str]] = field(default_factory=list)

    def column(self, name: str, option: str) -> int:
        """The column that the user named, whatever its case and spacing. `Class` also finds `fault.Class`."""
        wanted = words(name)
        tests: list[Callable[[str], bool]] = [
            lambda heading: heading == tidy(name).strip(),
            lambda heading: words(heading) == wanted,
            lambda heading: words(leaf(heading)) == wanted,
        ]
        for test in tests:
            found = [index for index, heading in enumerate(self.header) if heading and test(heading)]
            if len(found) > 1:
                raise InputError(f'{self.source}: {option}: {len(found)} columns are called "{name}"; rename one')
            if found:
                return found[0]
        raise InputError(f"{self.source}: {option}: {unknown('column', name, filter(None, self.header))}")

    def texts(self, column: int) -> list[str]:
        """The cells of a column, as text."""
        return [str(row.cells[column]) for row in self.rows]

    def error(self, row: Row, column: int, problem: str) -> InputError:
        """An error that names the file, the row, the column and the cell's value."""
        value = str(row.cells[column])[:60]
        return InputError(f'{self.source}: {row.place}: {self.header[column]}: "{value}" {problem}')

    @property
    def listed_columns(self) -> str:
        """The headings, as a list for a message."""
        return some((heading[:40] for heading in self.header if heading), 40)

    @property
    def index_columns(self) -> list[int]:
        """Those that only number the rows, as pandas and R write them."""
        nameless = [n for n, heading in enumerate(self.header[:2]) if _INDEX_HEADING.fullmatch(heading)]
        return [n for n in nameless if _is_numbering([row.cells[n] for row in self.rows[:_HEADER_WITHIN]])]


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """`Start_Time`, `startTime` and `start time:` are all ("start", "time")."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading))
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def key(heading: str) -> str:
    """A heading as one word, by which its spellings can be matched."""
    return "".join(words(heading))


def leaf(heading: str) -> str:
    """The last part of a heading that is a path, as `fault.start` and `spans/0/start` are."""
    return re.split(r"[./](?=[^\W\d])", heading)[-1]


def _is_numbering(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)


def is_blank(cell: Cell) -> bool:
    """Whether a cell that should hold a number or a time says that it has none."""
    return isinstance(cell, str) and cell.casefold() in _BLANKS


def is_total(cell: Cell) -> bool:
    """Whether the cell labels a total."""
    return _TOTAL.fullmatch(str(cell)) is not None


def is_out_of_service(cell: Cell) -> bool:
    """Whether an inventory's status says that the thing is not yet in service, or no longer."""
    return _OUT_OF_SERVICE.fullmatch(key(str(cell)[:40])) is not None


def is_remark(row: Row) -> bool:
    """A total, or a sentence alone in the first cell, as under a printed table."""
    first = str(row.cells[0])
    return is_total(first) or (not any(row.cells[1:]) and len(first.split()) >= 3 and not first[0].isdigit())


def to_cell(value: object) -> Cell:
    """A value as a cell: a float if it is a fraction, and otherwise tidy text."""
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else "" if value != value else float(value)
    text = str(value)
    if not text.isascii():
        text = tidy(text.encode(errors="replace").decode())
    return " ".join(_CONTROLS.sub("", text).split())


def find_table(grid: Grid, is_known: Callable[[str], bool]) -> Table | None:
    """The table under the row that looks most like a header, or None if the grid is empty."""
    rows = [row for row in grid.rows if any(row.cells)]
    if not rows:
        return None
    if grid.header is not None:
        return Table(grid.source, grid.header, grid.rows, grid.sheet)
    top = _header_position(rows[:_HEADER_WITHIN], is_known)
    header = [str(cell) for cell in rows[top].cells]
    header[0] = header[0].lstrip("# ") or header[0]
    below = rows[top + 1 : top + _HEADER_WITHIN]
    if below and {len(row.cells) for row in below} == {len(header) + 1} and _is_numbering([r.cells[0] for r in below]):
        header = ["", *header] if any(row.cells[-1] for row in below) and len(below) > 2 else header  # R's row names
    table = Table(grid.source, header, [], grid.sheet, grid.separator)
    table.skipped += [(row.place, "above the header") for row in rows[:top]]
    for row in rows[top + 1 :]:
        fits = len(row.cells) == len(header)
        cells = row.cells if fits else (row.cells + [""] * len(header))[: len(header)]
        if cells == rows[top].cells:
            table.skipped.append((row.place, "repeats the header"))
        elif row is rows[top + 1] and (units := _units(cells)):
            table.header = [
                name if unit in ("", *words(name)) else f"{name} ({unit})"
                for name, unit in zip(header, units, strict=True)
            ]
            table.skipped.append((row.place, "the columns' units"))
        elif str(cells[0]).startswith("# ") and not _is_full(row.cells, rows[top].cells):
            table.skipped.append((row.place, "a comment"))
        elif grid.separator and not fits and any(row.cells[len(header) :]):
            raise InputError(
                f"{grid.source}: {row.place}: has {len(row.cells)} cells but the header ({rows[top].place}) has "
                f"{len(header)}; put quotes round any value that holds {grid.separator!r}"
            )
        else:
            table.rows.append(row if fits else Row(row.place, cells))
    return table


def _units(cells: Sequence[Cell]) -> list[str] | None:
    """A row of units under the header. It starts with a gap, since names have no unit."""
    units = [key(str(cell)) for cell in cells]
    is_units = any(units) and all(unit in HOURS_IN or unit in KM_IN for unit in units if unit)
    return units if is_units and not units[0] else None


def _is_full(cells: Sequence[Cell], header: Sequence[Cell]) -> bool:
    return sum(map(bool, cells)) >= sum(map(bool, header))


def _header_position(rows: Sequence[Row], is_known: Callable[[str], bool]) -> int:
    """The header comes no later than the first row of data, which shows by its width and its figures."""
    filled = [sum(map(bool, row.cells)) for row in rows]
    for position, row in enumerate(rows[:-1]):  # over a column of row numbers, the heading is left empty
        filled[position] += not row.cells[0] and _is_numbering([below.cells[0] for below in rows[position + 1 :]])
    usual = sorted(filled)[len(rows) // 2]
    best = 0
    best_score = (-1, -1, -1)
    for position, row in enumerate(rows):
        known = sum(isinstance(cell, str) and bool(cell) and is_known(cell[:200]) for cell in row.cells)
        wide = filled[position] >= max(2, usual)
        figures = any(re.fullmatch(r"[-+]?\d[\d\W]*(T[\d\W]+Z?)?", str(cell)) for cell in row.cells)
        score = (int(wide or known >= 2), known, min(filled[position], usual))
        if figures and wide and best_score[0] > 0 and best_score[1] >= known - 1 and best_score[1] > 0:
            break
        if figures and best_score[0] > 0 and known < 2:
            continue
        if score > best_score:
            best = position
            best_score = score
    return best
