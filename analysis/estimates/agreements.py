"""One service's figures under its service level agreement."""

import math

import numpy as np

from analysis.estimates.intervals import Estimate
from analysis.estimates.services import ServiceFigures
from des_model.model.agreements import SLA
from des_model.model.times import YEAR
from des_model.plan.plan import window
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.running.agreements import time_within


def agreement_figures(figures: ServiceFigures) -> dict[str, Estimate]:
    """For a service that has an agreement. A share is unknown where the agreement has no threshold for it."""
    results = figures.results
    sla = figures.service.sla
    assert sla is not None
    hours = counted_window(figures)
    down, outages, late = (results.agreement_totals(figures.index, column) for column in ("hours", "outages", "late"))
    downtime = figures.hours_down(down, hours)
    unseen = figures.allowed_for.hours
    credits = results.agreement_totals(figures.index, "credits")
    return {
        "availability": downtime.times(-1 / hours, plus=1.0) if hours else Estimate(None),
        "unavailability": downtime.times(1 / hours) if hours else Estimate(None),
        "downtime_h_per_year": downtime.times(YEAR / figures.horizon),
        "outages": figures.outage_count(outages),
        "periods_met": _share_met(figures, "periods_missed", sla.period_h),
        "years_met": _share_met(figures, "years_missed", YEAR),
        "restored_in_time": Estimate(None) if sla.restore_within is None else _in_time(figures, late, outages),
        "credits": figures.estimator.mean(credits, most_credits(sla, unseen, figures.horizon)),
    }


def counted_window(figures: ServiceFigures) -> float:
    """The hours of the window that the service's agreement counts."""
    start, end = map(np.array, window(figures.results.model))
    return float(time_within(figures.service.sla or SLA(), start, end)) / HOUR_TICKS


def most_credits(sla: SLA, hours_down: float, horizon: float) -> float:
    """What one outage of this length may cost."""
    return max((credit.pay for credit in sla.credits), default=0.0) * _periods_hit(hours_down, sla.period_h, horizon)


def _periods_hit(hours_down: float, period: float, horizon: float) -> int:
    return max(1, math.ceil(min(hours_down, horizon) / period))


def _share_met(figures: ServiceFigures, column: str, period: float) -> Estimate:
    if figures.service.target is None:
        return Estimate(None)
    count = -(-ticks(figures.horizon) // ticks(period))
    missed = figures.results.agreement_totals(figures.index, column)
    unseen = _periods_hit(figures.allowed_for.hours, period, figures.horizon)
    return figures.estimator.mean(missed, unseen, ceiling=count).times(-1 / count, plus=1.0)


def _in_time(figures: ServiceFigures, late: np.ndarray, outages: np.ndarray) -> Estimate:
    """The rarer of the late and the timely outages is the skewed one, so the interval is made for that."""
    mostly_late = 2 * late.sum() > outages.sum()
    share = figures.share_of_outages((outages - late).clip(0) if mostly_late else late, outages).at_most(1.0)
    return share if mostly_late else share.times(-1, plus=1.0)
