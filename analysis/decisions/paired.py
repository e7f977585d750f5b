"""Differences between two runs that share their draws, taken replication by replication."""

import math
from collections.abc import Iterable

import numpy as np

from analysis.estimates.intervals import Estimate, Estimator
from analysis.estimates.summary import Summary
from des_model.model.times import YEAR

BETTER = "better"
WORSE = "worse"
NOISE = "within the noise"
SAME = "no change"
_UNDER_SLA = "sla_downtime_h_per_year"
_OUTAGES_UNDER_SLA = "sla_outages_per_year"
_STRUCTURE = ("services", "nodes", "links", "horizon", "warmup", "freeze_while_down")
_RESOURCES = ("crews", "spares", "shocks")


def differences(base: Summary, other: Summary, service: str) -> dict[str, Estimate]:
    """As `differences_of`, for one service."""
    return differences_of(base, other, [service])[service]


def differences_of(base: Summary, other: Summary, services: Iterable[str]) -> dict[str, dict[str, Estimate]]:
    """Other less base. Down time and outages are per year, so that unlike horizons can be compared."""
    reach = _reach_of_change(base, other)
    estimator = _estimator(base, other)
    found = {}
    for service in services:
        (base_down, base_outages), (down, outages) = (_per_year(summary, service) for summary in (base, other))
        sides = [summary.of(service) for summary in (base, other)]
        cluster = max(side.allowed_for.outages for side in sides)
        unseen = min(reach * cluster, max(side.room_in_change.hours for side in sides))
        downtime = _difference(estimator, base, base_down, down, unseen * _yearly(base))
        unseen_outages = max(side.room_in_change.outages for side in sides) * _yearly(base)
        found[service] = {
            "unavailability": downtime.times(1 / YEAR),
            "downtime_h_per_year": downtime,
            "outages_per_year": _difference(estimator, base, base_outages, outages, unseen_outages),
        }
        if any(side.service.sla for side in sides):
            before, after = (summary.of(service).judged_hours() * _yearly(summary) for summary in (base, other))
            found[service][_UNDER_SLA] = _difference(estimator, base, before, after, unseen * _yearly(base))
            before, after = (_judged_outages(summary, service) * _yearly(summary) for summary in (base, other))
            found[service][_OUTAGES_UNDER_SLA] = _difference(estimator, base, before, after, unseen_outages)
    return found


def judged(change: dict[str, Estimate]) -> Estimate:
    """The change that decides, in hours down a year: that under the service's agreement, where it has one."""
    return change.get(_UNDER_SLA, change["downtime_h_per_year"])


def judged_outages(change: dict[str, Estimate]) -> Estimate:
    """The same for the outages a year."""
    return change.get(_OUTAGES_UNDER_SLA, change["outages_per_year"])


def cost_difference(base: Summary, other: Summary) -> Estimate:
    """Per year."""
    costs = [(summary.costs, _yearly(summary)) for summary in (base, other)]
    unseen = max(max(cost.unseen.values()) * factor for cost, factor in costs)
    longest = max(summary.down_times.longest for summary in (base, other))
    if longest:
        cluster = max(summary.of(name).allowed_for.outages for summary in (base, other) for name in summary.estimates)
        unseen *= min(1.0, cluster * _reach_of_change(base, other) / longest)
    (base_varying, base_fixed), (varying, fixed) = (((c.total - c.rosters) * f, c.rosters * f) for c, f in costs)
    return _difference(_estimator(base, other), base, base_varying, varying, unseen).times(1, fixed - base_fixed)


def verdict(difference: Estimate) -> str:
    """For a figure of which less is better."""
    if difference.low is None or difference.high is None:
        return NOISE
    if difference.low == difference.high == 0:
        return SAME
    return BETTER if difference.high < 0 else WORSE if difference.low > 0 else NOISE


def _reach_of_change(base: Summary, other: Summary) -> float:
    """The longest spell that the two models can play out differently. A rare outage that both have alike cancels."""
    first = base.results.model
    second = other.results.model
    renamed = [group.name for group in first.groups] != [group.name for group in second.groups]
    if renamed or any(getattr(first, part) != getattr(second, part) for part in _STRUCTURE):
        return math.inf
    pools, stores, shocks = (set(getattr(first, part)) ^ set(getattr(second, part)) for part in _RESOURCES)
    reach = [0.0]
    for summary, twin in ((base, second), (other, first)):
        model = summary.results.model
        lengths = summary.down_times
        changed = {
            m.name
            for group, same in zip(model.groups, twin.groups, strict=True)
            if group != same
            for m in group.members
        }
        changed |= {member.name for shock in shocks & set(model.shocks) for member in model.hit_by(shock)}
        changed |= {member.name for member in model.members if member.spare in {store.name for store in stores}}
        reach += [lengths.member(member) for member in model.members if member.name in changed]
        reach += [group.switch.delay.length_biased_mean for group in model.groups if group.members[0].name in changed]
        reach += [lengths.work(pool) for pool in pools & set(model.crews)]
    for before, after in zip(first.members, second.members, strict=False):
        if (one := base.down_times.member(before)) != (two := other.down_times.member(after)):
            reach.append(abs(one - two))
    return max(reach)


def _estimator(base: Summary, other: Summary) -> Estimator:
    identical = base.results.model.behaves_as(other.results.model)
    return Estimator(identical or (base.estimator.certain and other.estimator.certain), base.estimator.tail)


def _difference(estimator: Estimator, base: Summary, before: np.ndarray, after: np.ndarray, unseen: float) -> Estimate:
    """Over the replications that both have. Weights are skewed, so with branches the largest stands for one more."""
    count = min(len(before), len(after))
    changes = after[:count] - before[:count]
    if base.results.method == "rare":
        unseen = max(unseen, float(np.abs(changes - changes.mean()).max()))
    return estimator.difference(changes, unseen)


def _judged_outages(summary: Summary, service: str) -> np.ndarray:
    figures = summary.of(service)
    if figures.service.sla:
        return summary.results.agreement_totals(figures.index, "outages")
    return summary.results.totals(figures.index)[1]


def _yearly(summary: Summary) -> float:
    return YEAR / summary.results.model.horizon


def _per_year(summary: Summary, service: str) -> tuple[np.ndarray, np.ndarray]:
    down, outages = summary.results.totals(summary.of(service).index)
    return down * _yearly(summary), outages * _yearly(summary)
