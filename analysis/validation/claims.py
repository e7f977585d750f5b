"""Whether a claimed figure, or a hand-written chain, stands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from analysis.estimates.intervals import Estimate
from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from analysis.validation.chain_match import Match, match_chains
from des_model.model.model import Claim

CONFIRMED = "confirmed"
REFUTED = "refuted"
UNDECIDED = "undecided"
_LIKENESS = (
    "steady.unavailability",
    "steady.outages_per_year",
    "horizon.unavailability",
    "horizon.reliability",
    "mttf_h",
)
_ALIKE = 1e-6
NEAR_ONE = (".availability", "reliability", "d_min")

Simulated = Callable[[str, bool], Estimate]  # takes a figure, and whether it is to decide


@dataclass(frozen=True)
class Finding:
    """For a `like` claim, `figure` is the first on which the two differ, and `claimed` is the chain's value.

    If it is refuted, it has the `solution` of both and, where their states can be matched, the `match`.
    """

    claim: Claim
    verdict: str
    figure: str
    claimed: float | None
    exact: Figure
    simulated: Estimate
    solution: Solution | None = None
    match: Match | None = None

    @property
    def is_coarse(self) -> bool:
        """Confirmed only because its few digits allow for quite another down time."""
        found = self.simulated.mean if self.exact.value is None else self.exact.value
        if self.verdict != CONFIRMED or self.claim.like or found is None or self.claimed is None:
            return False
        sizes = (
            (1 - found, 1 - self.claimed) if found > 0.9 and self.figure.endswith(NEAR_ONE) else (found, self.claimed)
        )
        return max(sizes) > 1.2 * min(sizes)


def examine(claim: Claim, solution: Solution, simulated: Simulated) -> Finding:
    """The exact figure decides. Where there is none, the simulation's interval does."""
    if claim.like is not None:
        finding = _likeness(claim, claim.like, solution, simulated)
        if finding.verdict != REFUTED:
            return finding
        return replace(finding, solution=solution, match=match_chains(solution, claim.service, claim.like))
    figure = claim.figure or ""
    value = claim.value or 0.0
    tolerance = claim.tolerance or 0.0
    exact = solution.figure(claim.service, figure)
    estimate = simulated(figure, exact.value is None)
    side = estimate if exact.value is None else exact
    verdict = _verdict(side.low, side.high, value - tolerance, value + tolerance)
    return Finding(claim, verdict, figure, value, exact, estimate)


def _likeness(claim: Claim, chain: str, solution: Solution, simulated: Simulated) -> Finding:
    tolerance = _ALIKE if claim.tolerance is None else claim.tolerance
    findings = []
    for figure in _LIKENESS:
        exact = solution.figure(claim.service, figure)
        claimed = solution.figure(chain, figure).value
        if exact.value is not None and claimed is not None:
            verdict = _verdict(exact.low, exact.high, claimed * (1 - tolerance), claimed * (1 + tolerance))
            findings.append(Finding(claim, verdict, figure, claimed, exact, Estimate(None)))
    if findings:
        return min(findings, key=lambda finding: (REFUTED, UNDECIDED, CONFIRMED).index(finding.verdict))
    figure = "horizon.unavailability"
    claimed = solution.figure(chain, figure).value
    estimate = simulated(figure, True)
    bounds = (estimate.low, estimate.high)
    verdict = UNDECIDED if claimed is None else _verdict(*bounds, claimed * (1 - tolerance), claimed * (1 + tolerance))
    return Finding(claim, verdict, figure, claimed, solution.figure(claim.service, figure), estimate)


def _verdict(low: float | None, high: float | None, least: float, most: float) -> str:
    slack = 1e-12 * abs(most)
    if (low is not None and low > most + slack) or (high is not None and high < least - slack):
        return REFUTED
    inside = low is not None and high is not None and least - slack <= low and high <= most + slack
    return CONFIRMED if inside else UNDECIDED
