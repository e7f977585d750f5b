"""One service's figures from a run with branches, in which each replication gives one weighted total."""

import math
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.estimates.allowance import Exposure
from analysis.estimates.intervals import Estimate, Estimator
from analysis.estimates.services import ServiceFigures
from des_model.running.weighted import STRETCHES

_DISAGREEMENT_TAIL = 1e-4


class WeightedFigures(ServiceFigures):
    """Figures for targets and percentiles still come from the ordinary replications alone."""

    @cached_property
    def room(self) -> Exposure:
        """One event that the branches cannot vouch for. An interval reaches about three such events higher."""
        return self._room(1.0)

    @cached_property
    def room_in_change(self) -> Exposure:
        """Both sides of a difference lack what the search left out, so it needs room for only that much."""
        return self._room(1 / 3)

    @cached_property
    def missed(self) -> np.ndarray:
        """The hours and outages by which the ordinary replications alone are higher than chance allows, if they are."""
        pairs = zip(self.results.own_totals(self.index), self.results.totals(self.index), strict=True)
        return np.array([_beyond_chance(own, weighted) for own, weighted in pairs])

    @cached_property
    def unseen(self) -> Exposure:
        """Weights are skewed, so the largest total stands for one more."""
        down, outages = self.results.totals(self.index)
        return Exposure(max(self.room.hours, _excess(down)), max(self.room.outages, _excess(outages)))

    @property
    def heaviest(self) -> float:
        """The largest share of the down time that one replication holds, beyond its due."""
        return _excess(self.results.totals(self.index)[0]) / (self._hours or 1)

    def curves(self) -> pd.DataFrame:
        """Availability is the mean over the two hundredths of the window around each time.

        The bands are those of the whole window, widened as for the share of its outages that lie behind each point.
        """
        curves = super().curves()
        if not self._hours:
            return curves
        figures = self.estimates()
        down, first = (total / self.results.replications for total in self.results.weighted_curves(self.index))
        around = np.convolve(down, [1, 1]) / np.convolve(np.ones(STRETCHES), [1, 1])
        lost = {"availability": (around * STRETCHES / self.horizon, figures["unavailability"], 2 * around / down.sum())}
        if figures["reliability"] != self._own_reliability():
            so_far = np.append(0, first.cumsum())
            lost["reliability"] = (so_far, figures["reliability"].times(-1, 1), so_far / (first.sum() or 1))
        for name, (values, whole, share) in lost.items():
            widening = 1 + min(whole.precision, 1e3) / np.sqrt(np.maximum(share, 1e-6))
            for column, factor in ((name, 1), (f"{name}_low", widening), (f"{name}_high", 1 / widening)):
                curves[column] = (1 - values * factor).clip(0, 1)
        return curves

    @cached_property
    def _hours(self) -> float:
        return float(self.results.totals(self.index)[0].sum())

    def _room(self, share_left_out: float) -> Exposure:
        """What was left out never needs more room than a plain run would keep."""
        count = self.results.replications
        if not self._hours:
            return self.allowed_for
        left_out, natural, event = self.results.rows["room"][self.index].T
        most = np.array([self.allowed_for.hours, self.allowed_for.outages])
        room = np.maximum(np.minimum(most, share_left_out * left_out * count), np.minimum(event, natural * count))
        return Exposure(*np.maximum(room, self.missed).tolist())

    def hours_down(self, values: np.ndarray, ceiling: float) -> Estimate:
        """One replication's weighted total may pass the ceiling, though their mean cannot."""
        return self.estimator.mean(values, max(self.room.hours, _excess(values))).at_most(ceiling)

    def outage_count(self, values: np.ndarray) -> Estimate:
        return self.estimator.mean(values, max(self.room.outages, _excess(values)))

    def share_of_outages(self, some: np.ndarray, outages: np.ndarray) -> Estimate:
        """Where none were seen, one more outage bounds it."""
        unseen = max(self.room.outages, _excess(outages))
        if some.any() or not outages.any():
            return self.estimator.weighted_ratio(some, outages, max(self.room.outages, _excess(some)), unseen)
        return self.estimator.mean(some, unseen).times(1 / outages.mean())

    def _mean_down_time(self, down: np.ndarray, outages: np.ndarray) -> Estimate:
        return self.estimator.weighted_ratio(down, outages, self.unseen.hours, self.unseen.outages)

    def _reliability(self) -> Estimate:
        """Where most replications have an outage, counting them is the sharper."""
        first = self.results.first_outages(self.index)
        weighted = (
            self.estimator.mean(first, max(min(1.0, self.room.outages), _excess(first))).at_most(1.0).times(-1, 1)
        )
        return min(self._own_reliability(), weighted, key=lambda found: (found.high or 1) - (found.low or 0))

    def _year_columns(self) -> tuple[np.ndarray, str, int]:
        return self.results.weighted_rows(self.index), "hours", 1


def _beyond_chance(own: np.ndarray, weighted: np.ndarray) -> float:
    gap = float(own.sum() - weighted.sum())
    if gap <= 1e-6 * own.sum():
        return 0.0
    strict = Estimator(tail=_DISAGREEMENT_TAIL)
    least = strict.mean(own, 0.0).low or 0.0
    return gap if least > (strict.mean(weighted, _excess(weighted)).high or math.inf) else 0.0


def _excess(values: np.ndarray) -> float:
    return float(values.max() - values.mean())
