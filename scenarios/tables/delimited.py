"""CSV and its relatives, whichever separator they use."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import cast

from des_model.errors import InputError
from scenarios.tables.table import Cell, Grid, Row, to_cell

# On a tie the comma loses, since it may be a decimal mark.
_SEPARATORS = "\t;|,"


def delimited_grid(text: str, source: str) -> Grid:
    """The cells of a CSV file. Unless it is declared, the separator is the one that gives the most even rows."""
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        separator = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _evenness(text[:200_000], candidate))
    if separator in '" ':
        raise InputError(f"{source}: line 1: {separator!r} cannot separate cells; save the file as CSV")
    # Strict reading stops a stray quote from swallowing the rows after it, but would trip on padding.
    unpadded = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    lines = (f"{line}\n" for line in unpadded.split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    line = 1
    try:
        for cells in reader:
            rows.append(Row(f"line {line}", _cleaned(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}: line {line}: {error}; look for a quote that is not closed") from None
    return Grid(source, rows, separator=separator)


def _evenness(sample: str, separator: str) -> int:
    """How many rows split into the same number of cells, that number being two or more."""
    widths: Counter[int] = Counter()
    try:
        for cells in islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), 200):
            if len(cells) > 1:
                widths[len(cells)] += 1
    except csv.Error:
        pass  # the full reading reports it, with its line
    return max(widths.values(), default=0)


def _cleaned(cells: list[str]) -> list[Cell]:
    """Most rows need nothing done, and one look at the whole row shows it."""
    whole = f"|{'|'.join(cells)}|"
    if whole.isprintable() and not ("  " in whole or " |" in whole or "| " in whole or '="' in whole):
        return cast(list[Cell], cells)
    return [to_cell(_unguarded(cell)) for cell in cells]


def _unguarded(cell: str) -> str:
    """Exports write ="007" to keep a spreadsheet from taking a name for a number."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
