"""Differences between two runs that share their draws, taken replication by replication."""

import numpy as np

from analysis.estimates.intervals import Estimate, Estimator
from analysis.estimates.summary import Summary
from des_model.model.times import YEAR

BETTER, WORSE, NOISE, SAME = "better", "worse", "within the noise", "no change"


def differences(base: Summary, other: Summary, service: str) -> dict[str, Estimate]:
    """Other less base. Down time and outages are per year, so that unlike horizons can be compared."""
    (base_down, base_outages), (down, outages) = (_per_year(summary, service) for summary in (base, other))
    unseen = max(summary.of(service).unseen * _yearly(summary) for summary in (base, other))
    downtime = _difference(base, other, base_down, down, unseen)
    return {
        "unavailability": downtime.times(1 / YEAR),
        "downtime_h_per_year": downtime,
        "outages_per_year": _difference(base, other, base_outages, outages, _yearly(base)),
    }


def cost_difference(base: Summary, other: Summary) -> Estimate:
    """Per year."""
    costs = [(summary.costs, _yearly(summary)) for summary in (base, other)]
    unseen = max(max(cost.unseen.values()) * factor for cost, factor in costs)
    (base_varying, base_fixed), (varying, fixed) = (((c.total - c.rosters) * f, c.rosters * f) for c, f in costs)
    return _difference(base, other, base_varying, varying, unseen).times(1, fixed - base_fixed)


def verdict(difference: Estimate) -> str:
    """For a figure of which less is better."""
    if difference.low is None or difference.high is None:
        return NOISE
    if difference.low == difference.high == 0:
        return SAME
    return BETTER if difference.high < 0 else WORSE if difference.low > 0 else NOISE


def _difference(base: Summary, other: Summary, before: np.ndarray, after: np.ndarray, unseen: float) -> Estimate:
    count, models = min(len(before), len(after)), (base.results.model, other.results.model)
    identical = all(getattr(models[0], part) == getattr(models[1], part) for part in _SIMULATED)
    estimator = Estimator(identical or (base.estimator.certain and other.estimator.certain), base.estimator.tail)
    return estimator.difference(after[:count] - before[:count], unseen)


_SIMULATED = (
    "units",
    "services",
    "crews",
    "nodes",
    "links",
    "spares",
    "shocks",
    "horizon",
    "warmup",
    "freeze_while_down",
)


def _yearly(summary: Summary) -> float:
    return YEAR / summary.results.model.horizon


def _per_year(summary: Summary, service: str) -> tuple[np.ndarray, np.ndarray]:
    down, outages = summary.results.totals(summary.of(service).index)
    return down * _yearly(summary), outages * _yearly(summary)
