"""Totals and averages in a table of counts.

A total has both a label such as "All" and the sum of the others. Either alone may be chance, so a bare sum is kept,
with a warning.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from des_model.errors import InputError, some
from scenarios.logs.ledger import Fate, Ledger
from scenarios.tables.numbers import to_number
from scenarios.tables.table import Cell, Row, Table, is_total

_TOTAL = re.compile(
    r"\b((sub)?total[est]?|totaal|sum|summe|suma|all|both|overall|combined|\w*gesamt|razem|итого)\b", re.IGNORECASE
)
_STATISTIC = re.compile(r"\W*(average|avg|mean|median|max(imum)?|min(imum)?)( per .*)?\W*", re.IGNORECASE)


def without_total_rows(table: Table, counts: Sequence[int], ledger: Ledger) -> Table:
    """The table without the totals and subtotals of its columns of `counts`, and without averages at its foot."""
    rows = list(table.rows)
    while len(rows) > 2 and _STATISTIC.fullmatch(str(rows[-1].cells[0])):
        rows.pop()

    def adds_up(row: Row, parts: list[Row]) -> bool:
        return _are_sums([row.cells[n] for n in counts], [[part.cells[n] for part in parts] for n in counts])

    blocks = [(is_labelled, list(own)) for is_labelled, own in groupby(rows, _is_labelled)]
    plain = [row for is_labelled, own in blocks if not is_labelled for row in own]
    totals = set()
    for place, (is_labelled, own) in enumerate(blocks):
        beside = [block for _, block in blocks[max(0, place - 1) : place + 2] if block is not own]
        totals |= {row.place for row in own if is_labelled and any(adds_up(row, parts) for parts in (*beside, plain))}
    rows = [row for row in rows if row.place not in totals]
    if not totals and (len(rows) - 1) * len(counts) > 2 and adds_up(rows[-1], rows[:-1]):
        ledger.notes.append(f"{rows[-1].place} has the sum of the other rows' counts; if it is a total, remove it.")
    _check_for_subtotals(replace(table, rows=rows), counts, ledger)
    kept = {row.place for row in rows}
    if left_out := [row.place for row in table.rows if row.place not in kept]:
        ledger.record(left_out, Fate.REMARK)
        ledger.assumptions.append(f"Totals and averages were left out: {some(left_out)}.")
    return replace(table, rows=rows)


def _check_for_subtotals(table: Table, counts: Sequence[int], ledger: Ledger) -> None:
    """A nested pivot table heads each group with its sum, under the group's plain name, so each level counts again."""
    stated = [row for row in ledger.rows(Fate.REMARK) if is_total(row.cells[0])]
    if len(stated) > 1:
        return  # the subtotals have labels, so they are already left out
    last = stated or list(filter(_is_labelled, table.rows[-1:]))
    parts = [row for row in table.rows if row not in last]
    try:
        sizes = [sum(_count(row.cells[n]) for n in counts) for row in parts]
        totals = [sum(_count(row.cells[n]) for n in counts) for row in last]
    except ValueError:
        return
    heads = _group_heads(sizes)
    places = some(parts[n].place for n in heads)
    fix = "remove them, or leave them out with --where"
    if totals and totals[0] not in (0, sum(sizes)):
        said = f"{last[0].place} gives a total of {totals[0]:,.0f}, but the rows add up to {sum(sizes):,.0f}"
        if heads and totals[0] == sum(sizes[n] for n in heads):
            raise InputError(f"{table.source}: {said}, so some are subtotals ({places}); {fix}")
        if stated and (sum(sizes) > totals[0] or not ledger.filtered):
            ledger.notes.append(f"{said}; look for subtotals, or for rows that are missing.")
    elif not totals and len(heads) > 1 and len(sizes) >= 3 * len(heads):
        ledger.notes.append(f"Some rows have the sum of those below them ({places}); if they are subtotals, {fix}.")


def _group_heads(sizes: Sequence[float]) -> list[int]:
    """Where the whole list falls into groups that each start with their own sum, the place of each sum."""
    heads = []
    left = 0.0
    for place, size in enumerate(sizes):
        if left > 0:
            left -= size
        elif left == 0 and size:
            heads.append(place)
            left = size
    return [] if left else heads


def without_total_column(table: Table, counts: list[int], ledger: Ledger) -> list[int]:
    """The columns of a cross table, less a first or last one that is their total."""
    for column in (counts[-1], counts[0]) if len(counts) > 2 else ():
        others = [n for n in counts if n != column]
        parts = [[row.cells[n] for n in others] for row in table.rows]
        if _are_sums([row.cells[column] for row in table.rows], parts):
            heading = table.header[column]
            if _TOTAL.search(heading):
                return others
            ledger.notes.append(f'"{heading}" has the sum of the other columns; if it is a total, remove it.')
    return counts


def _is_labelled(row: Row) -> bool:
    return any(_TOTAL.search(str(cell)) for cell in row.cells[:2])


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
