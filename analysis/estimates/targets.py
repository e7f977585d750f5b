"""Whether a figure meets its target, as far as its interval can tell."""

from collections.abc import Iterable

from analysis.estimates.intervals import Estimate
from des_model.model.services import Service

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


def solved_standing(service: Service, availability: Estimate) -> str:
    """The solver counts every outage. Under an SLA that does not, its figure is only a floor, or no guide at all."""
    if service.target is None:
        return NO_TARGET
    standing = against(availability, service.target)
    if service.sla is None or service.sla.counts_all:
        return standing
    return MEETS if standing == MEETS and service.sla.hours is None else TOO_CLOSE
