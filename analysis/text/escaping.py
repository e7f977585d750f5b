"""Users' text, made safe to show."""

import re

# Control characters can drive a terminal, and the bidirectional overrides can reorder the figures around a name.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMERIC = re.compile(r"([<>±+-]? ?[\d.]|-$|$)")


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that they cannot act on a terminal or a page."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def spreadsheet_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if not isinstance(cell, str):
        return cell
    return "'" + printable(cell) if cell.lstrip().startswith(("=", "+", "-", "@")) else printable(cell)


def is_numeric(cells: list[str]) -> bool:
    """Whether a column is mostly figures, and so reads best set to the right."""
    return 2 * sum(bool(_NUMERIC.match(cell)) for cell in cells) > len(cells) and max(map(len, cells)) < 32
