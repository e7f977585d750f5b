"""Where a study that sizes itself spends its replications: on the calls that are still close."""

from collections.abc import Mapping

from analysis.decisions import paired
from analysis.estimates.intervals import Estimate
from analysis.estimates.sizing import AIMED_PRECISION, needed_for, precise_services
from analysis.estimates.summary import Summary

AIMED_CHANGE = 0.1  # the precision of a change that is large enough to matter
NEGLIGIBLE = 0.01  # a change under this share of the down time does not


def worst_of(summary: Summary, services: list[str]) -> str:
    """The least available of some services."""
    allowed = set(services)
    return next(name for name in summary.worst_first if name in allowed)


def precise_lead(services: list[str], summaries: Mapping[int, Summary]) -> dict[int, float]:
    """Every service of the first run, so that the right one leads; and that one in each of the others."""
    lead = worst_of(summaries[0], services)
    wanted = {
        number: needed_for(summary.judged(lead)["downtime_h_per_year"], AIMED_PRECISION, summary.results.replications)
        for number, summary in summaries.items()
        if summary.judged(lead)["unavailability"].mean or summary.results.method == "plain"
    }
    return wanted | precise_services({0: summaries[0]})


def precise_changes(services: list[str], ranked: bool, summaries: Mapping[int, Summary]) -> dict[int, float]:
    """Each change from the first run, and if they are `ranked`, the lead of the best over the next."""
    base = summaries[0]
    lead = worst_of(base, services)
    down = base.judged(lead)["downtime_h_per_year"].mean or 0.0
    changes = {n: paired.judged(paired.differences(base, other, lead)) for n, other in summaries.items() if n}
    wanted = {n: _needed(change, down, AIMED_CHANGE, base, summaries[n]) for n, change in changes.items()}
    if ranked and len(changes) > 1:
        best, second, *_ = sorted(changes, key=lambda number: changes[number].mean or 0)
        gap = paired.judged(paired.differences(summaries[second], summaries[best], lead))
        needed = _needed(gap, down, 0.7, summaries[best], summaries[second])
        wanted |= {number: max(wanted[number], needed) for number in (best, second)}
    return wanted | {0: max(precise_services({0: base})[0], *wanted.values())}


def is_negligible(change: Estimate, down: float) -> bool:
    """Whether a change is sure to be under a hundredth of the down time."""
    return change.low is not None and change.high is not None and max(-change.low, change.high) < NEGLIGIBLE * down


def _needed(change: Estimate, down: float, precision: float, *runs: Summary) -> float:
    """To know a change to this precision, or to show that it is negligible, whichever comes first."""
    count = min(run.results.replications for run in runs)
    reach = ((change.high or 0) - (change.low or 0)) / 2
    size = abs(change.mean or 0)
    enough = max(precision * size, 0.8 * NEGLIGIBLE * down - size)
    return count * min(1e100, reach / max(enough, 1e-300)) ** 2
