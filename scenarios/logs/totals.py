"""Totals and averages in a table of counts.

A total has both a label such as "All" and the sum of the others. Either alone may be chance, so a bare sum is kept,
with a warning.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from scenarios.logs.ledger import Fate, Ledger
from scenarios.tables.numbers import to_number
from scenarios.tables.table import Cell, Table

_TOTAL = re.compile(
    r"\b(tot\w*|sum\w*|all\w?|both|overall|combined|fleet|network|\w*gesamt|razem|итого)\b", re.IGNORECASE
)
_AVERAGE = re.compile(r"\W*(average|avg|mean|median)\W*", re.IGNORECASE)


def without_total_rows(table: Table, counts: Sequence[int], ledger: Ledger) -> Table:
    """The table without averages, and without a first or last row that is the total of the columns of `counts`."""
    rows = [row for row in table.rows if not _AVERAGE.fullmatch(str(row.cells[0]))]
    for row in (rows[-1], rows[0]) if len(rows) > 2 else ():
        others = [other for other in rows if other is not row]
        if not _are_sums([row.cells[n] for n in counts], [[other.cells[n] for other in others] for n in counts]):
            continue
        if any(_TOTAL.search(str(cell)) for cell in row.cells):
            rows = others
            break
        if len(others) * len(counts) > 2:
            ledger.notes.append(f"{row.place} has the sum of the other rows' counts; if it is a total, remove it.")
    kept = {row.place for row in rows}
    ledger.record((row.place for row in table.rows if row.place not in kept), Fate.REMARK)
    return replace(table, rows=rows)


def without_total_column(table: Table, counts: list[int], ledger: Ledger) -> list[int]:
    """The columns of a cross table, less a last one that is their total."""
    *others, last = counts
    parts = [[row.cells[n] for n in others] for row in table.rows]
    if len(others) < 2 or not _are_sums([row.cells[last] for row in table.rows], parts):
        return counts
    if _TOTAL.search(table.header[last]):
        return others
    ledger.notes.append(f'"{table.header[last]}" has the sum of the other columns; if it is a total, remove it.')
    return counts


def _are_sums(totals: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> bool:
    try:
        wholes = list(map(_count, totals))
        sums = [sum(map(_count, cells)) for cells in parts]
    except ValueError:
        return False
    return any(wholes) and all(map(math.isclose, wholes, sums))


def _count(cell: Cell) -> float:
    """Counts are whole, so any point or comma in one marks thousands."""
    return to_number(re.sub(r"[.,](?=\d{3}$)", "", str(cell)) or "0", ".")
