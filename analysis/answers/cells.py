"""Estimates as cells of a table."""

import math
from collections.abc import Callable

from analysis.estimates.intervals import Estimate
from analysis.exact.figure import Figure
from analysis.text.numbers import MISSING, nines, number, percent

Shown = Callable[[float | None, int], str]


def digits_for(estimate: Estimate, near_one: bool = False) -> int:
    """Enough to tell the interval's ends apart, and no more."""
    if estimate.mean is None or estimate.low is None or estimate.high is None:
        return 3
    if estimate.low == estimate.high:
        return 4
    size = 1 - estimate.mean if near_one and estimate.mean > 0.9 else abs(estimate.mean)
    if size <= 0:
        return 2
    return max(2, min(6, 2 + math.floor(math.log10(size)) - math.floor(math.log10(estimate.high - estimate.low))))


def mean(estimate: Estimate, shown: Shown = number) -> str:
    """The estimate's mean, with as many digits as its interval supports."""
    return _rounded(estimate.mean, estimate, shown)


def _rounded(value: float | None, estimate: Estimate, shown: Shown) -> str:
    digits = digits_for(estimate, shown is percent)
    if value and abs(value) >= 1000 and estimate.low != estimate.high:
        value = float(f"{value:.{max(3, digits)}g}")
    return shown(value, digits)


def interval(estimate: Estimate, shown: Shown = number) -> str:
    """The estimate's interval, as "low to high", "above low" or "certain"."""
    if estimate.low is None:
        return MISSING
    if estimate.high is None:
        return f"above {_rounded(estimate.low, estimate, shown)}"
    if estimate.low == estimate.high:
        return "certain"
    return f"{_rounded(estimate.low, estimate, shown)} to {_rounded(estimate.high, estimate, shown)}"


def both(estimate: Estimate, shown: Shown = number) -> str:
    """The mean with its interval: as ± where that is nearly even, and otherwise in brackets."""
    if estimate.low is None or estimate.low == estimate.high:
        return mean(estimate, shown)
    if estimate.mean is None:
        return interval(estimate, shown)
    below = estimate.mean - estimate.low
    above = math.inf if estimate.high is None else estimate.high - estimate.mean
    if 0.6 * above < below < above / 0.6:
        reach = float(f"{max(below, above):.2g}")
        return f"{mean(estimate, shown)} ± {shown(reach, 2).lstrip('+')}"
    return f"{mean(estimate, shown)} ({interval(estimate, shown)})"


def signed(value: float | None, digits: int = 3) -> str:
    """A change, with a plus sign if it is a rise."""
    return ("+" if value and value > 0 else "") + number(value, digits)


def plain_percent(value: float | None, digits: int = 3) -> str:
    """A share in per cent, with no extra digits near 100%."""
    return MISSING if value is None else number(100 * value, digits) + "%"


def signed_percent(value: float | None, digits: int = 3) -> str:
    """A relative change in per cent, with a plus sign if it is a rise."""
    return MISSING if value is None else signed(100 * value, digits) + "%"


def nines_of(unavailability: Estimate) -> str:
    """The number of nines, or a lower limit on it where no outage was seen."""
    if unavailability.mean:
        return nines(unavailability.mean)
    return f"> {nines(unavailability.high)}" if unavailability.high else MISSING


def exact(figure: Figure, shown: Shown = number) -> str:
    """A value that is known only between bounds is marked."""
    return shown(figure.value, 4) if figure.exact or figure.value is None else f"~{shown(figure.value, 3)}"


def solved_heading(period: str) -> str:
    """The heading over solved figures of the "horizon" or the "steady" period."""
    return "Markov,\nlong run" if period == "steady" else "Markov"


def filled_columns(rows: list[dict[str, str]]) -> tuple[list[str], list[list[str]]]:
    """A table's header and rows, less the columns that hold nothing."""
    header = [key for key in rows[0] if any(row[key] != MISSING for row in rows)]
    return header, [[row[key] for key in header] for row in rows]
