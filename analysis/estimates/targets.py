"""Whether a figure meets its target, as far as its interval can tell."""

from collections.abc import Iterable

from analysis.estimates.intervals import Estimate

MEETS, MISSES, TOO_CLOSE, NO_TARGET = "meets", "misses", "too close", "no target"


def against(estimate: Estimate, least: float) -> str:
    """For a figure that should be at least this much."""
    if estimate.low is not None and estimate.low >= least - 1e-15:
        return MEETS
    if estimate.high is not None and estimate.high < least:
        return MISSES
    return TOO_CLOSE


def worst_standing(standings: Iterable[str]) -> str:
    """How several figures stand together."""
    found = set(standings)
    return next((standing for standing in (MISSES, TOO_CLOSE, MEETS) if standing in found), NO_TARGET)
