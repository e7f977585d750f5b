"""Whether a claimed figure, or a hand-written chain, stands."""

from collections.abc import Callable
from dataclasses import dataclass

from analysis.estimates.intervals import Estimate
from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from des_model.model.model import Claim

CONFIRMED, REFUTED, UNDECIDED = "confirmed", "refuted", "undecided"
_LIKENESS = (
    "steady.unavailability",
    "steady.outages_per_year",
    "horizon.unavailability",
    "horizon.reliability",
    "mttf_h",
)
_ALIKE = 1e-6


@dataclass(frozen=True)
class Finding:
    """For a `like` claim, `figure` is the first on which the two differ, and `claimed` is the chain's value."""

    claim: Claim
    verdict: str
    figure: str
    claimed: float | None
    exact: Figure
    simulated: Estimate


def examine(claim: Claim, solution: Solution, simulated: Callable[[str], Estimate]) -> Finding:
    """The exact figure decides. Where there is none, the simulation's interval does."""
    if claim.like is not None:
        return _likeness(claim, claim.like, solution)
    figure, value, tolerance = claim.figure or "", claim.value or 0.0, claim.tolerance or 0.0
    exact, estimate = solution.figure(claim.service, figure), simulated(figure)
    side = estimate if exact.value is None else exact
    verdict = _verdict(side.low, side.high, value - tolerance, value + tolerance)
    return Finding(claim, verdict, figure, value, exact, estimate)


def _likeness(claim: Claim, chain: str, solution: Solution) -> Finding:
    tolerance, findings = _ALIKE if claim.tolerance is None else claim.tolerance, []
    for figure in _LIKENESS:
        exact, claimed = (solution.figure(name, figure) for name in (claim.service, chain))
        if exact.value is not None and claimed.value is not None:
            verdict = _verdict(exact.low, exact.high, claimed.value * (1 - tolerance), claimed.value * (1 + tolerance))
            findings.append(Finding(claim, verdict, figure, claimed.value, exact, Estimate(None)))
    unsolved = Finding(
        claim, UNDECIDED, _LIKENESS[0], None, solution.figure(claim.service, _LIKENESS[0]), Estimate(None)
    )
    return min(findings, key=lambda finding: (REFUTED, UNDECIDED, CONFIRMED).index(finding.verdict), default=unsolved)


def _verdict(low: float | None, high: float | None, least: float, most: float) -> str:
    slack = 1e-12 * abs(most)
    if (low is not None and low > most + slack) or (high is not None and high < least - slack):
        return REFUTED
    inside = low is not None and high is not None and least - slack <= low and high <= most + slack
    return CONFIRMED if inside else UNDECIDED
