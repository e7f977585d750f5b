"""Boils a batch's weighted outages down to what is kept of a run with branches."""

import numpy as np

from des_model.plan.bands import BANDS, bands_of, unit_of
from des_model.plan.batch import Branched
from des_model.plan.plan import Plan
from des_model.plan.ticks import HOUR_TICKS, YEAR_TICKS
from des_model.running.tally import KEYS_EACH, Tally

# `first` counts the outages that were a history's first.
WEIGHTED_ROW = np.dtype(
    [("replication", "i4"), ("service", "i4"), ("year", "i4"), ("outages", "f8"), ("hours", "f8"), ("first", "f8")]
)
STRETCHES = 100  # of the window, for curves
_DENSE_KEYS = 200_000


def weighted_totals(branched: Branched, plan: Plan) -> tuple[np.ndarray, dict[str, Tally]]:
    """A row for each replication, service and year that scored; and the tallies of causes and curves."""
    outages = branched.outages
    service = outages["service"]
    weight = outages["weight"]
    start = np.maximum(outages["start"], plan.start) - plan.start
    end = outages["end"] - plan.start
    horizon = plan.end - plan.start
    stretch = -(-horizon // STRETCHES)
    spell, place, time, _ = split_spells(start, end, stretch)
    first = outages["first"] > 0
    causes = branched.causes.T
    tallies = {
        "weighted_causes": Tally.of((causes[0] * KEYS_EACH + causes[1]) * BANDS + causes[2], causes[3], causes[4]),
        "weighted_down": _banded(service[spell], place, weight[spell] * time / HOUR_TICKS),
        "weighted_first": _banded(service[first], start[first] // stretch, weight[first]),
    }
    spell, year, time, begins = split_spells(start, end, YEAR_TICKS)
    services = len(plan.model.services)
    years = -(-horizon // YEAR_TICKS)
    keys = ((outages["replication"] * services + service)[spell]) * years + year
    starts = (weight * (outages["start"] >= plan.start))[spell] * begins
    keys, sums = sum_by_key(keys, starts, weight[spell] * time / HOUR_TICKS, (weight * first)[spell] * begins)
    rows = np.empty(len(keys), WEIGHTED_ROW)
    histories, rows["year"] = np.divmod(keys, years)
    rows["replication"], rows["service"] = np.divmod(histories, services)
    rows["outages"], rows["hours"], rows["first"] = sums
    return rows, tallies


def split_spells(start: np.ndarray, end: np.ndarray, period: int) -> tuple[np.ndarray, ...]:
    """Cut spells at each multiple of a period. Gives each piece's spell, period and ticks, and if it is the first."""
    first = start // period
    pieces = (end - 1) // period - first + 1
    spell = np.repeat(np.arange(len(start)), pieces)
    step = np.arange(len(spell)) - (np.cumsum(pieces) - pieces)[spell]
    place = first[spell] + step
    return (
        spell,
        place,
        np.minimum(end[spell], (place + 1) * period) - np.maximum(start[spell], place * period),
        step == 0,
    )


def weights_of(tally: Tally, service: int, size: int) -> np.ndarray:
    """One service's sums from a tally in bands, as a row for each of so many places."""
    start, end = np.searchsorted(tally.keys, np.array([service, service + 1]) * KEYS_EACH * BANDS)
    places, bands = np.divmod(tally.keys[start:end] % (KEYS_EACH * BANDS), BANDS)
    weights = tally.sums[start:end] * unit_of(bands)[:, None]
    return np.column_stack([np.bincount(places, column, size) for column in weights.T])


def _banded(service: np.ndarray, place: np.ndarray, weights: np.ndarray) -> Tally:
    bands, units = bands_of(weights)
    keys, (sums,) = sum_by_key((service * STRETCHES + place) * BANDS + bands, units)
    services, rest = np.divmod(keys, STRETCHES * BANDS)
    return Tally(services * KEYS_EACH * BANDS + rest, sums.astype(np.int64)[:, None])


def sum_by_key(keys: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """By key, each in the order of its rows, so that the batches leave no mark on the rounding."""
    lowest = int(keys.min()) if len(keys) else 0
    if len(keys) and keys.max() - lowest < _DENSE_KEYS + 4 * len(keys):
        places = keys - lowest
        used = np.flatnonzero(np.bincount(places))
        return used + lowest, [np.bincount(places, column)[used] for column in columns]
    distinct, places = np.unique(keys, return_inverse=True)
    return distinct, [np.bincount(places, column, len(distinct)) for column in columns]
