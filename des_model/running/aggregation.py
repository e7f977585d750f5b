"""Boils a batch's outages down to what is kept, so that memory does not grow with the number of outages."""

from dataclasses import dataclass

import numpy as np

from des_model.plan.batch import Batch
from des_model.plan.plan import Plan
from des_model.plan.ticks import HOUR_TICKS, YEAR_TICKS
from des_model.running.agreements import agreement_rows
from des_model.running.tally import KEYS_EACH, Tally
from des_model.running.weighted import split_spells, weighted_totals

DOWN_ROW = np.dtype([("replication", "i4"), ("service", "i4"), ("year", "i4"), ("outages", "i4"), ("time", "i8")])
CURVE_POINTS = 101
_LOWEST_POWER = -12
_POWERS_OF_TEN = 10.0 ** np.arange(_LOWEST_POWER, 10)


@dataclass
class Aggregate:
    """What is kept of a batch: rows for each replication, and tallies over them all."""

    count: int
    rows: dict[str, np.ndarray]
    tallies: dict[str, Tally]
    events: int
    branches: int = 0
    branch_work: int = 0


def aggregate(batch: Batch, plan: Plan, count: int) -> Aggregate:
    """Reduce a batch of `count` replications to what the results keep."""
    replication, service, began, end = np.ascontiguousarray(batch.outages.T)
    counted = began >= plan.start
    start = np.maximum(began, plan.start) - plan.start
    end = end - plan.start
    horizon = plan.end - plan.start
    history = replication * len(plan.model.services) + service
    stopped, group, started, caused = batch.causes.T
    tallies = {
        "lengths": _lengths(service[counted], (end - start)[counted], (end == horizon)[counted]),
        "curves": _curves(history, service, start, end, curve_ticks(horizon)),
        # Hours and the rest are summed apart, as ticks alone would overflow in a long run.
        "blame": Tally.of(stopped * KEYS_EACH + group, started, *np.divmod(caused, HOUR_TICKS)),
        "overdue": Tally.of(np.flatnonzero(batch.overdue), batch.overdue[batch.overdue > 0]),
        "week": Tally.of(np.arange(batch.week.size), *np.divmod(batch.week.ravel(), HOUR_TICKS)),
    }
    down = _by_year(history, start, end, counted, len(plan.model.services), years=-(-horizon // YEAR_TICKS))
    rows = {"down": down, "crews": batch.crews, "stores": batch.stores, "costs": batch.costs}
    rows |= agreement_rows(batch, plan)
    if batch.branched is None:
        return Aggregate(count, rows, tallies, batch.events)
    rows["weighted"], weighted = weighted_totals(batch.branched, plan)
    return Aggregate(count, rows, tallies | weighted, batch.events, batch.branched.count, batch.branched.work)


def curve_ticks(horizon: int) -> np.ndarray:
    """Times from the window's start. The last is the last tick inside it."""
    return np.array([min(horizon - 1, horizon * n // (CURVE_POINTS - 1)) for n in range(CURVE_POINTS)])


def length_of(keys: np.ndarray) -> np.ndarray:
    """The length in hours that each key of the `lengths` tally stands for."""
    power, digits = np.divmod(keys % KEYS_EACH, 10_000)
    return digits * 10.0 ** (power + _LOWEST_POWER)


def _lengths(service: np.ndarray, length: np.ndarray, cut_short: np.ndarray) -> Tally:
    """Outages, and those that the window's end cut short, by their length to three digits."""
    hours = length / HOUR_TICKS
    power = np.floor(np.log10(hours)).astype(np.int64) - 2 - _LOWEST_POWER
    keys = power * 10_000 + np.rint(hours / _POWERS_OF_TEN[power]).astype(np.int64)
    return Tally.of(service * KEYS_EACH + keys, np.ones_like(keys), cut_short)


def _curves(history: np.ndarray, service: np.ndarray, start: np.ndarray, end: np.ndarray, times: np.ndarray) -> Tally:
    """At each point: the change in how many replications are down, and how many are for the first time."""
    going_down = _points_before(times, start)
    coming_up = _points_before(times, end)
    changing = np.flatnonzero(np.diff(history, prepend=-1))
    first = changing[np.unique(history[changing], return_index=True)[1]]  # each history's outages are in order of time
    seen = np.flatnonzero(going_down < coming_up)
    points = [going_down[seen], coming_up[seen], going_down[first]]
    keys = service[np.concatenate([seen, seen, first])] * KEYS_EACH + np.concatenate(points)
    counts = [len(part) for part in points]
    return Tally.of(keys, np.repeat([1, -1, 0], counts), np.repeat([0, 0, 1], counts))


def _points_before(times: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """As `np.searchsorted`, but far quicker, since the points are evenly spaced."""
    if times[-1] < CURVE_POINTS**2:
        return np.searchsorted(times, moments)
    nearest = np.rint(moments * ((CURVE_POINTS - 1) / times[-1])).astype(np.int64)
    return nearest + (times[nearest] < moments)


def _by_year(
    history: np.ndarray, start: np.ndarray, end: np.ndarray, counted: np.ndarray, services: int, years: int
) -> np.ndarray:
    """Split each spell at the turns of the year. An outage counts in the year in which it starts."""
    spell, year, time, begins = split_spells(start, end, YEAR_TICKS)
    tally = Tally.of(history[spell] * years + year, counted[spell] & begins, time)
    rows = np.empty(len(tally.keys), DOWN_ROW)
    histories, rows["year"] = np.divmod(tally.keys, years)
    rows["replication"], rows["service"] = np.divmod(histories, services)
    rows["outages"], rows["time"] = tally.sums.T
    return rows
