"""Life data in which a unit has several rows. Its times may be running totals, as read from an hour meter."""

from collections import defaultdict
from itertools import pairwise

from des_model.errors import InputError, some
from scenarios.logs.assets import likely_assets
from scenarios.logs.columns import Columns
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import NO_COLUMN, LogOptions
from scenarios.tables.table import Row

_CHOOSE = "if each is a whole life, give --exposure each, and if they are running totals, --exposure total"


def since_last_failure(
    times: list[int | None], failed: list[bool], columns: Columns, rows: list[Row], options: LogOptions, ledger: Ledger
) -> tuple[list[int | None], set[int]]:
    """Each row's life, and the rows that carry on an earlier one's unit.

    Times that rise to one last suspension for every unit are not guessed at.
    """
    options.check_choice("exposure", "way to count time", ("each", "total"))
    histories = _histories(times, columns, rows, options, ledger)
    source = columns.table.source
    if options.exposure == "total":
        ledger.assumptions.append("A unit's times are running totals, and each repair makes it as new.")
        lives = list(times)
        later = set()
        for history in histories.values():
            for (before, _), (time, row) in pairwise(sorted(history)):
                lives[row] = time - before
                later.add(row)
        return lives, later
    repeated = {name: history for name, history in histories.items() if name and len(history) > 1}
    rises = all(a[0] < b[0] for history in repeated.values() for a, b in pairwise(history))
    if repeated and rises and not options.exposure:
        said = f"the times rise from row to row for each unit that has several ({some(repeated, 3)})"
        if all([failed[row] for _, row in own] == [True] * (len(own) - 1) + [False] for own in repeated.values()):
            raise InputError(f"{source}: {said}; {_CHOOSE}")
        ledger.notes.append(f"Each row was taken for a life from new, though {said}; {_CHOOSE}.")
    return times, set()


def _histories(
    times: list[int | None], columns: Columns, rows: list[Row], options: LogOptions, ledger: Ledger
) -> dict[str, list[tuple[int, int]]]:
    """Each unit's times, with the numbers of their rows. With no column of names, all are of one unit."""
    naming = tuple(likely_assets(columns, ledger.roles)[:1])
    if options.asset:
        naming = () if options.asset == NO_COLUMN else columns.told("asset", options.asset)
    histories = defaultdict(list)
    for number, (row, time) in enumerate(zip(rows, times, strict=True)):
        if time is not None:
            histories[" ".join(str(row.cells[column]) for column in naming)].append((time, number))
    return histories
