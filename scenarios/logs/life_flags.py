"""The column of life data that says which units failed, and which were suspended (right-censored)."""

from dataclasses import dataclass

from des_model.errors import InputError, some
from scenarios.logs.columns import Columns
from scenarios.logs.filters import matcher
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import NO_COLUMN, LogOptions
from scenarios.tables.table import Row, is_blank, key, words

_FAILED = {"f", "fail", "failed", "failure", "dead", "died", "broken", "defective", "uncensored", "exact", "event"}
_SUSPENDED = {"s", "c", "susp", "suspended", "suspension", "censored", "rightcensored", "survived", "survivor"}
_WORKING = {"running", "working", "alive", "inservice", "operating", "active", "ok", "good", "nofailure", "notfailed"}
_WORKING |= {"stillrunning", "stillworking", "unfailed", "preventive", "retired"}
_YES = {"1", "yes", "y", "true", "x"}
_NO = {"0", "no", "n", "false", ""}
_OF_A_STATE = {"status", "state", "flag", "result", "outcome", "delta", "censor", "cens", "censoring", "code", "type"}
_MOST_VALUES = 8
_FEWEST_NAMES = 5


@dataclass(frozen=True)
class Flags:
    """Whether each value of the `column` means failed. They are `telling` if only life data have such a column."""

    column: int
    failed: dict[str, bool | None]
    telling: bool
    doubt: str = ""

    def read(self, columns: Columns, rows: list[Row], ledger: Ledger) -> list[bool]:
        """For each row."""
        heading = columns.spell([self.column])
        if unclear := [f'"{value}"' for value, failed in self.failed.items() if failed is None]:
            problem = f"cannot tell whether {some(unclear)} in {heading} means failed; name those that do with --failed"
            raise InputError(f"{columns.table.source}: {problem}")
        said = (
            f"In {heading}, {some(value for value, failed in self.failed.items() if failed) or 'nothing'} means failed"
        )
        (ledger.notes if self.doubt else ledger.assumptions).append(f"{said}{self.doubt}.")
        ledger.use([self.column], "failed or suspended")
        return [bool(self.failed[str(row.cells[self.column])]) for row in rows]


def find_flags(columns: Columns, rows: list[Row], options: LogOptions) -> Flags | None:
    """As told, or else the first column that reads as such."""
    if options.state == NO_COLUMN:
        return None
    told = [columns.table.column(options.state, "--state")] if options.state else []
    for column in told or [n for n, kind in enumerate(columns.kinds) if kind in ("text", "number", "empty")]:
        if not told and len({row.cells[column] for row in rows[:1000]}) > _MOST_VALUES:
            continue
        values = sorted({str(row.cells[column]) for row in rows})
        if not told and len(values) == len(rows) > _FEWEST_NAMES:  # units called A to F, where F is no flag
            continue
        found = _by_words(column, values) or _by_heading(column, columns.header[column], values)
        if options.failed and (found or told or columns.kinds[column] == "text"):
            failed: dict[str, bool | None] = {value: matcher(options.failed)(value) for value in values}
            if any(failed.values()):
                return Flags(column, failed, True)
        elif found or told:
            return found or Flags(column, dict.fromkeys(values), True)
    if options.failed:
        raise columns.missing(f'the value "{options.failed}" of --failed', "--state")
    return _by_mode(columns, rows)


def _by_words(column: int, values: list[str]) -> Flags | None:
    keys = {key(value) for value in values}
    if not (keys & _SUSPENDED and keys & _FAILED) and not (keys & (_FAILED | _SUSPENDED) - {"c", "s", "f"}):
        return None
    meanings = dict.fromkeys(_FAILED, True) | dict.fromkeys(_SUSPENDED | _WORKING, False)
    meanings |= {"": not keys & _FAILED} if len(keys) == 2 else {}
    return Flags(
        column, {value: meanings.get(key(value)) for value in values}, bool(keys & _SUSPENDED and keys & _FAILED)
    )


def _by_heading(column: int, heading: str, values: list[str]) -> Flags | None:
    said = set(words(heading))
    if not {key(value) for value in values} <= _YES | _NO or values == [""]:
        return None
    is_yes = {value: key(value) in _YES for value in values}
    if said & (_SUSPENDED | _WORKING) - {"s", "c"}:
        return Flags(column, {value: not yes for value, yes in is_yes.items()}, bool(said & _SUSPENDED))
    if said & (_FAILED | {"observed"}) - {"f"}:
        is_negated = not said.isdisjoint({"not", "non", "free", "without"})
        return Flags(column, {value: yes != is_negated for value, yes in is_yes.items()}, False)
    if said & {"censor", "cens", "censoring"}:  # programs differ on which value marks a failure
        return Flags(column, dict.fromkeys(values), True)
    return (
        Flags(column, dict(is_yes), False, "; if it is the other way round, give --failed 0")
        if said & _OF_A_STATE
        else None
    )


def _by_mode(columns: Columns, rows: list[Row]) -> Flags | None:
    """With no other flag, a survivor's failure mode may be "None". A gap or "No fault found" is not guessed at."""
    for column in (n for n, heading in enumerate(columns.header) if key(heading) == "failuremode"):
        values = sorted({str(row.cells[column]) for row in rows})
        if any(key(value) == "none" for value in values):
            unclear = {value for value in values if is_blank(value) or words(value)[:1] in (("no",), ("not",))}
            failed: dict[str, bool | None] = {value: None if value in unclear else True for value in values}
            return Flags(column, failed | {value: False for value in values if key(value) == "none"}, False)
    return None
