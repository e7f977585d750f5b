"""Life data in which a unit has several rows. Its times may be running totals, as read from an hour meter."""

from collections import defaultdict
from itertools import pairwise

from des_model.errors import InputError, some
from scenarios.logs.assets import asset_columns, likely_assets
from scenarios.logs.columns import Columns
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import LogOptions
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
    if all(len(history) == 1 for history in histories.values()):
        options.refuse(("exposure",), "each unit has one row")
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
    if not repeated or options.exposure:
        return times, set()
    names = some(repeated, 3)
    if all([failed[row] for _, row in sorted(own)] == [True] * (len(own) - 1) + [False] for own in repeated.values()):
        said = f"each unit that has several rows ({names}) has failures and then one later suspension"
        raise InputError(f"{source}: {said}; {_CHOOSE}")
    if likely_assets(columns, ledger.roles) and all(own == sorted(own) for own in repeated.values()):
        said = f"the times rise for each unit that has several rows ({names})"
        ledger.notes.append(f"Each row was taken for a life from new, though {said}; {_CHOOSE}.")
    return times, set()


def _histories(
    times: list[int | None], columns: Columns, rows: list[Row], options: LogOptions, ledger: Ledger
) -> dict[str, list[tuple[int, int]]]:
    """Each unit's times, with the numbers of their rows. A lone column of text is taken for their names."""
    texts = [n for n, kind in enumerate(columns.kinds) if kind == "text" and n not in ledger.roles]
    lone = texts if len(texts) == 1 and len(set(columns.table.texts(texts[0]))) > 1 else []
    naming = tuple(likely_assets(columns, ledger.roles)[:1] or lone)
    if options.asset or (options.exposure == "total" and not naming):
        naming = asset_columns(columns, options, ledger)
    histories = defaultdict(list)
    for number, (row, time) in enumerate(zip(rows, times, strict=True)):
        if time is not None:
            histories[" ".join(str(row.cells[column]) for column in naming)].append((time, number))
    return histories
