"""How each column was read, and a warning on any unused one that could change the result."""

import re

from des_model.errors import some
from scenarios.logs import vocabulary
from scenarios.logs.columns import Columns
from scenarios.logs.ledger import Ledger
from scenarios.tables.measures import split_heading
from scenarios.tables.table import words
from scenarios.text.units import HOURS_IN

_NO_FAILURE = re.compile(
    r"(planned|scheduled|preventive|preventative|routine|maintenance|pm|test|cancell?ed|duplicate|running|idle"
    r"|false (alarm|positive)|no fault found|nff)( \w+)?",
    re.IGNORECASE,
)
_LESSER = re.compile(r"info(rmation(al)?)?|notice|warning|minor|soft|degraded", re.IGNORECASE)
_KIND = re.compile(r"(?<![a-z])(class|type|kind|model|family|category)$", re.IGNORECASE)
_FEW_VALUES = 200


def column_roles(columns: Columns, ledger: Ledger, numbers_matter: bool) -> tuple[tuple[str, str], ...]:
    """Each heading, with its use. In a table of counts or of lives, any unused column of `numbers` could matter."""
    ledger.use((n for n, kind in enumerate(columns.kinds) if kind == "index"), "the row's number")
    ledger.use(ledger.filtered, "to choose rows, by --where")
    unused = [n for n in range(len(columns.header)) if n not in ledger.roles and columns.kinds[n] != "empty"]
    assets = [n for n, role in ledger.roles.items() if role == "the asset"]
    is_grouped = not {"the class of the asset", "the kind of fault"}.isdisjoint(ledger.roles.values())
    reasons = {
        "hold times": [n for n in unused if _holds_times(columns, n)],
        "hold numbers": [
            n for n in unused if columns.kinds[n] == "number" and _is_quantity(columns, n, numbers_matter)
        ],
        "mark some rows as planned work or as no fault; leave those out with --where": [
            n for n in unused if columns.kinds[n] == "text" and _marks_no_failure(columns, n)
        ],
        "might tell outages from lesser alarms; keep only the outages with --where": [
            n for n in unused if _grades_alarms(columns, n)
        ],
        "might tell more assets apart, with --asset": [n for n in unused if _splits(columns, n, assets)],
        "might hold kinds of asset, to be fitted apart with --by": [
            n for n in unused if not is_grouped and _names_kinds(columns, n)
        ],
    }
    for reason, found in reasons.items():
        if found := [n for n in found if n not in ledger.roles]:
            ledger.use(found, "not used; see the warning")
            names = some((columns.spell([n]) for n in found), 12)
            ledger.notes.append(f"Columns that were not used, and {reason}: {names}.")
    return tuple((heading, ledger.roles.get(n, "not used")) for n, heading in enumerate(columns.header))


def _holds_times(columns: Columns, column: int) -> bool:
    heading = columns.header[column]
    is_measure = split_heading(heading, HOURS_IN)[1] or vocabulary.rank(heading, vocabulary.DURATIONS)
    kind = columns.kinds[column]
    return kind in ("stamp", "date", "clock", "length") or (kind == "number" and bool(is_measure))


def _is_quantity(columns: Columns, column: int, numbers_matter: bool) -> bool:
    stem = vocabulary.thing_stem(columns.header[column])
    is_count = stem in (*vocabulary.COUNTS, *vocabulary.MAY_BE_FAULTS, *vocabulary.UNITS)
    return is_count or (numbers_matter and stem not in ("", *vocabulary.ASSETS))


def _splits(columns: Columns, column: int, assets: list[int]) -> bool:
    """Only where the assets are whole places, or there seems to be just one."""
    table = columns.table
    if not assets or columns.kinds[column] not in ("text", "number"):
        return False
    are_places = all(vocabulary.thing_stem(columns.header[n]) in vocabulary.PLACES for n in assets)
    if not are_places and any(row.cells[n] != table.rows[0].cells[n] for row in table.rows for n in assets):
        return False
    values = table.texts(column)
    names = list(zip(*map(table.texts, assets), strict=True))
    return len(set(names)) < len(set(zip(names, values, strict=True))) and max(map(len, values)) <= 30


def _names_kinds(columns: Columns, column: int) -> bool:
    values = columns.table.texts(column)
    return bool(_KIND.search(columns.header[column])) and 1 < len(set(values)) < len(values)


def _grades_alarms(columns: Columns, column: int) -> bool:
    if columns.kinds[column] not in ("text", "number"):
        return False
    values = set(columns.table.texts(column))
    is_headed = not vocabulary.OF_AN_ALARM.isdisjoint(words(columns.header[column]))
    is_headed = is_headed and len(values) < len(columns.table.rows)
    return 1 < len(values) <= _FEW_VALUES and (is_headed or any(map(_LESSER.fullmatch, values)))


def _marks_no_failure(columns: Columns, column: int) -> bool:
    values = set(columns.table.texts(column))
    is_flag = _NO_FAILURE.fullmatch(columns.header[column]) and len(values) == 2
    return bool(is_flag) or (len(values) <= _FEW_VALUES and any(map(_NO_FAILURE.fullmatch, values)))
