"""Trial readings of a sample of rows, by which candidate columns are held against each other."""

from collections.abc import Sequence
from dataclasses import replace

from des_model.errors import InputError
from scenarios.logs.clock import clock_for
from scenarios.logs.columns import Columns, Moment
from scenarios.logs.durations import Durations
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import HOUR_US, MINUTE_US, LogOptions
from scenarios.tables.table import Row

Lengths = Sequence[int | None]

_ROWS = 500
_AGREEMENT = 0.1  # of the total
_ROUNDING_US = MINUTE_US


class SampleReader:
    """A reading that fails on the sample gives nothing. The full reading then says what is wrong with it."""

    def __init__(self, columns: Columns, rows: list[Row], options: LogOptions) -> None:
        self.columns = columns
        self.rows = rows[:: max(1, len(rows) // _ROWS)]
        self.options = options

    def times(self, *moments: Moment) -> list[tuple[int | None, ...]]:
        """For each row of the sample."""
        try:
            clock = clock_for(self.columns, self.rows, moments, self.options, Ledger(self.columns.table, []))
            return list(zip(*map(clock.times, moments), strict=True))
        except InputError:
            return []

    def between(self, start: Moment, end: Moment) -> Lengths:
        """From one moment to another."""
        return [None if a is None or b is None else b - a for a, b in self.times(start, end)]

    def lasting(self, column: int, unit_h: float | None) -> Lengths:
        """A column of durations."""
        try:
            return list(Durations(replace(self.columns.table, rows=self.rows), column, unit_h))
        except InputError:
            return []

    def share_of_window(self, start: Moment, end: Moment) -> float:
        """The mean time from one moment to the other, over the time that all the rows span."""
        pairs = [(a, b) for a, b in self.times(start, end) if a is not None and b is not None]
        times = [time for pair in pairs for time in pair]
        return sum(b - a for a, b in pairs) / len(pairs) / (max(times) - min(times) or 1) if pairs else 0.0


def agree(one: Lengths, other: Lengths) -> bool | None:
    """Whether two readings give much the same down time, on the rows that both read. None if there are none."""
    pairs = [(a, b) for a, b in zip(one, other, strict=False) if a is not None and b is not None and min(a, b) >= 0]
    if not pairs:
        return None
    gap = sum(max(0, abs(a - b) - _ROUNDING_US) for a, b in pairs)
    return gap <= _AGREEMENT * min(map(sum, zip(*pairs, strict=True)))


def mean_hours(lengths: Lengths) -> float:
    """Of those that were read."""
    known = [length for length in lengths if length is not None]
    return sum(known) / max(1, len(known)) / HOUR_US
