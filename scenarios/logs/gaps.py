"""What ticket systems and people put in a cell where there is no time."""

import re

from scenarios.tables.table import Cell, is_blank

_NOT_YET = re.compile(
    r"open|ongoing|tb[acd]|pending|active|current|present|running|in progress"
    r"|in service|unresolved|still \w+|not (yet|resolved).*"
    r"|(0000|0001|9999)-.*|.*\b9999\b(?<![.,]9999).*:.*",
    re.IGNORECASE,
)
_UNKNOWN = re.compile(
    r"(unknown ?){1,2}|unk\.?|n/?k|missing|\?+|not (known|recorded|logged|given|available)|no data|unbekannt",
    re.IGNORECASE,
)


def has_no_time(cell: Cell) -> bool:
    """Whether it is empty, or says that the time is still to come or is not known."""
    if not isinstance(cell, str) or ("1" <= cell[:1] <= "8" and "9999" not in cell):
        return False
    return is_blank(cell) or _NOT_YET.fullmatch(cell[:40]) is not None or is_unknown(cell)


def is_unknown(cell: Cell) -> bool:
    """An outage whose end is unknown did end, unlike one that is still open."""
    return _UNKNOWN.fullmatch(str(cell)[:40]) is not None
