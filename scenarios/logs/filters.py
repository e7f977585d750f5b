"""Keeping the rows that the user asks for."""

import fnmatch
import re
from collections import Counter
from collections.abc import Callable
from functools import cache

from des_model.errors import InputError, some
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.options import LogOptions
from scenarios.tables.table import Row, Table, is_remark
from scenarios.text.decoding import tidy


def matcher(patterns: str) -> Callable[[object], bool]:
    """Values apart by `|`, in any case, in which `*` stands for anything and all else for itself."""
    literal = (re.sub(r"[\[?]", r"[\g<0>]", part.strip()) for part in tidy(patterns).casefold().split("|"))
    pattern = re.compile("|".join(map(fnmatch.translate, literal)))
    return lambda cell: pattern.match(str(cell).casefold()) is not None


def conditions(options: LogOptions) -> list[tuple[str, bool, str]]:
    """Each --where as its column, whether matching rows are kept, and its values."""
    parsed = []
    for condition in [options.where] if isinstance(options.where, str) else options.where:
        name, equals, values = condition.partition("=")
        if not equals or name.endswith(("<", ">")):
            raise InputError(f'--where: cannot read "{condition}"; write COLUMN=VALUE or COLUMN!=VALUE')
        parsed.append((name.removesuffix("!"), not name.endswith("!"), values))
    return parsed


def kept_rows(table: Table, options: LogOptions, ledger: Ledger) -> list[Row]:
    """The rows that are not remarks and that pass `--where`. The ledger records the rest."""
    remarks = [row.place for row in table.rows if is_remark(row)]
    ledger.record(remarks, Fate.REMARK)
    rows = [row for row in table.rows if not is_remark(row)] if remarks else table.rows
    for name, keeps, values in conditions(options):
        column = table.column(name, "--where")
        matches = cache(matcher(values))
        ledger.filtered.add(column)
        present = [value for value, _ in Counter(table.texts(column)).most_common()]
        for value in values.split("|"):
            if not any(map(matcher(value), present)):
                problem = f'no row has "{value}" in "{table.header[column]}"; its values are {some(present, 15)}'
                if keeps and not any(map(matches, present)):
                    raise InputError(f"{table.source}: --where: {problem}")
                ledger.notes.append(f"--where: {problem}.")
        ledger.record((row.place for row in rows if matches(row.cells[column]) != keeps), Fate.FILTERED)
        rows = [row for row in rows if matches(row.cells[column]) == keeps]
    if not rows:
        raise InputError(f"{table.source}: no row is left to fit ({ledger.tally()}); check the file and any --where")
    return rows
