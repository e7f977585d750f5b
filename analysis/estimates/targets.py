"""Whether a figure meets its target, as far as its interval can tell."""

from analysis.estimates.intervals import Estimate

MEETS, MISSES, TOO_CLOSE, NO_TARGET = "meets", "misses", "too close", "no target"


def against(estimate: Estimate, least: float) -> str:
    """For a figure that should be at least this much."""
    if estimate.low is not None and estimate.low >= least - 1e-15:
        return MEETS
    if estimate.high is not None and estimate.high < least:
        return MISSES
    return TOO_CLOSE
