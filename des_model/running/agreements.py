"""Holds a batch's outages against the services' agreements. Times are in ticks."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from des_model.model.agreements import SLA
from des_model.plan.batch import Batch
from des_model.plan.plan import Plan
from des_model.plan.roster import shift_edges
from des_model.plan.ticks import HOUR_TICKS, WEEK_TICKS, YEAR_TICKS, ticks
from des_model.running.weighted import split_spells, sum_by_key

# `late` counts the outages that were not restored in time. Only the first three figures are weighted by branches.
_FIGURES = ("hours", "outages", "late", "periods_missed", "years_missed", "credits")
AGREEMENT_ROW = np.dtype([("replication", "i4"), ("service", "i4"), *((name, "f8") for name in _FIGURES)])


class _Counted(NamedTuple):
    """The pieces of down time under one agreement, each with its `outage` by number, its `period`, and its `ticks`.

    Planned down time that is excluded comes as further pieces, whose ticks are negative.
    """

    sla: SLA
    target: float | None
    outage: np.ndarray
    period: np.ndarray
    ticks: np.ndarray


def agreement_rows(batch: Batch, plan: Plan) -> dict[str, np.ndarray]:
    """A row for each replication and service with any counted time; and another table of those, from the branches."""
    if not any(service.sla for service in plan.model.services):
        return {}
    outages = batch.outages
    counted = list(_counted(outages, batch.planned, plan))
    keys, sums = _outage_totals(outages, counted, outages[:, 0], 1.0, plan)
    rows = _as_rows(keys, sums, plan)
    for pieces in counted:
        _judge_periods(rows, keys, outages, pieces, plan)
    if batch.branched is None:
        return {"agreements": rows}
    weighted = batch.branched.outages
    outages = _as_outages(weighted)
    counted = list(_counted(outages, batch.planned, plan))
    totals = _outage_totals(outages, counted, weighted["replication"], weighted["weight"], plan)
    return {"agreements": rows, "weighted_agreements": _as_rows(*totals, plan)}


def counted_hours(batch: Batch, plan: Plan) -> np.ndarray:
    """Of each weighted outage: what its service's agreement counts or, with none, all that lies in the window."""
    assert batch.branched is not None
    outages = _as_outages(batch.branched.outages)
    has_none = np.array([service.sla is None for service in plan.model.services])[outages[:, 1]]
    total = (outages[:, 3] - np.maximum(outages[:, 2], plan.start)) * has_none.astype(float)
    for pieces in _counted(outages, batch.planned, plan):
        total += np.bincount(pieces.outage, pieces.ticks, len(outages))
    return total / HOUR_TICKS


def time_within(sla: SLA, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The ticks from each start to its end that lie within an agreement's hours."""
    if sla.hours is None:
        return end - start
    edges = np.array([0, *shift_edges(sla.hours), WEEK_TICKS])
    on_duty = np.arange(len(edges) - 1) % 2
    so_far = np.append(0, np.cumsum(np.diff(edges) * on_duty))

    def until(time: np.ndarray) -> np.ndarray:
        weeks, rest = np.divmod(time, WEEK_TICKS)
        spell = np.searchsorted(edges, rest, side="right") - 1
        return weeks * so_far[-1] + so_far[spell] + (rest - edges[spell]) * on_duty[spell]

    return until(end) - until(start)


def _as_outages(weighted: np.ndarray) -> np.ndarray:
    return np.column_stack([weighted[column] for column in ("history", "service", "start", "end")])


def _counted(outages: np.ndarray, planned: np.ndarray, plan: Plan) -> Iterator[_Counted]:
    """Services with the same terms are taken together."""
    under: dict[tuple[SLA, float | None], list[int]] = defaultdict(list)
    for number, service in enumerate(plan.model.services):
        if service.sla:
            under[service.sla, service.target].append(number)
    terms = np.full(len(plan.model.services), -1)
    for place, services in enumerate(under.values()):
        terms[services] = place
    owners, spells = _owners(outages, planned)
    for place, (sla, target) in enumerate(under):
        counts = (terms[outages[:, 1]] == place) & (outages[:, 3] - outages[:, 2] >= ticks(sla.min_outage))
        excluded = counts[owners]
        outage = np.append(np.flatnonzero(counts), owners[excluded])
        start, end = np.vstack([outages[counts, 2:], spells[excluded]]).T
        start = np.maximum(start, plan.start)
        length = ticks(sla.period_h)
        spell, period, time, _ = split_spells(start - plan.start, end - plan.start, length)
        begins = np.maximum(start[spell], plan.start + period * length)
        sign = np.where(spell < counts.sum(), 1, -1)
        yield _Counted(sla, target, outage[spell], period, sign * time_within(sla, begins, begins + time))


def _owners(outages: np.ndarray, planned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the planned spells that lie in these outages: the outage's number, and the spell's start and end."""
    if not (len(planned) and len(outages)):
        return np.zeros(0, np.int64), np.zeros((0, 2), np.int64)
    keys = np.vstack([outages[:, :3], planned[:, :3]])
    order = np.lexsort(keys.T)  # it is stable, so each outage comes just before its spells
    is_spell = order >= len(outages)
    latest = np.maximum.accumulate(np.where(is_spell, 0, np.arange(len(order))))
    spells = order[is_spell]
    owners = order[latest[is_spell]]
    found = (owners < len(outages)) & (keys[owners] == keys[spells]).all(axis=1)
    return owners[found], planned[spells[found] - len(outages), 3:]


def _outage_totals(
    outages: np.ndarray, counted: list[_Counted], replication: np.ndarray, weight: np.ndarray | float, plan: Plan
) -> tuple[np.ndarray, list[np.ndarray]]:
    time = np.zeros(len(outages))
    late = np.zeros(len(outages), bool)
    for pieces in counted:
        time += np.bincount(pieces.outage, pieces.ticks, len(outages))
        if pieces.sla.restore_within is not None:
            late[pieces.outage] = (outages[:, 3] - outages[:, 2])[pieces.outage] > ticks(pieces.sla.restore_within)
    kept = time > 0
    weights = np.broadcast_to(weight, len(outages))[kept]
    keys = (replication * len(plan.model.services) + outages[:, 1])[kept]
    return sum_by_key(keys, weights * time[kept] / HOUR_TICKS, weights, weights * late[kept])


def _as_rows(keys: np.ndarray, sums: list[np.ndarray], plan: Plan) -> np.ndarray:
    rows = np.zeros(len(keys), AGREEMENT_ROW)
    rows["replication"], rows["service"] = np.divmod(keys, len(plan.model.services))
    rows["hours"], rows["outages"], rows["late"] = sums
    return rows


def _judge_periods(rows: np.ndarray, keys: np.ndarray, outages: np.ndarray, pieces: _Counted, plan: Plan) -> None:
    """Add the periods and years that were missed, and the credits, to the rows with these `keys`."""
    sla = pieces.sla
    length = ticks(sla.period_h)
    starts = np.arange(plan.start, plan.end, length)
    history = outages[pieces.outage, 0] * len(plan.model.services) + outages[pieces.outage, 1]
    found, (down,) = sum_by_key(history * len(starts) + pieces.period, pieces.ticks)
    history, period = np.divmod(found[down > 0], len(starts))
    down = down[down > 0]
    row = np.searchsorted(keys, history)
    in_period = time_within(sla, starts, np.minimum(starts + length, plan.end))[period]

    def is_below(share: float) -> np.ndarray:
        return down > (1 - share) * in_period * (1 + 1e-9) + 0.5  # so that rounding decides no tie

    if pieces.target is not None:
        missed = is_below(pieces.target)
        rows["periods_missed"] += np.bincount(row[missed], minlength=len(rows))
        years = np.unique(row[missed] * len(starts) + period[missed] * length // YEAR_TICKS)
        rows["years_missed"] += np.bincount(years // len(starts), minlength=len(rows))
    if sla.credits:
        pay = np.max([credit.pay * is_below(credit.below) for credit in sla.credits], axis=0)
        rows["credits"] += np.bincount(row, pay, len(rows))
