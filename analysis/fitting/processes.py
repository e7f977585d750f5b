"""Failure rates that drift with operating time: a test for a trend, and two processes that have one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from analysis.fitting.likelihood import FEWEST_FOR_A_SHAPE, Candidate, maximise
from analysis.fitting.observed import Floats, Operation, Times
from des_model.model.distributions import HazardDistribution, MusaOkumoto, Weibull

_MANY_ASSETS = 20


@dataclass(frozen=True)
class Trend:
    """`score` is standard normal where there is no trend, and above zero where the rate rises."""

    test: str
    score: float

    @property
    def p(self) -> float:
        """The two-sided p-value of the score."""
        return float(2 * stats.norm.sf(abs(self.score)))

    @property
    def direction(self) -> str:
        """Which way the failure rate goes, at the 5% level: "rising", "falling" or "none"."""
        return "none" if self.p >= 0.05 else "rising" if self.score > 0 else "falling"


def find_trend(operation: Operation) -> Trend | None:
    """Laplace's sum, of how far failures lie from the middle of their asset's time.

    His own variance holds only for a Poisson process, and would take bursts for a trend. So it is estimated: from the
    scatter between assets where many failed, else from the scatter of the lives (Lewis and Robinson).
    """
    if operation.ages.size < FEWEST_FOR_A_SHAPE:
        return None
    spans = operation.up_h[operation.owners]
    offsets = operation.ages - spans / 2
    lives = operation.lives.ended
    if np.unique(operation.owners).size >= _MANY_ASSETS:
        by_asset = np.bincount(operation.owners, offsets).astype(float)
        test = "Laplace, with the variance between assets"
        variance = by_asset @ by_asset
    elif lives.number >= FEWEST_FOR_A_SHAPE - 1:
        test = "Lewis-Robinson"
        variance = np.sum(spans**2) / 12 * variation(lives) ** 2
    else:
        test = "Laplace"
        variance = np.sum(spans**2) / 12
    # Lives that are all alike leave only rounding in the variance.
    return Trend(test, float(offsets.sum() / math.sqrt(variance))) if variance > 1e-9 * np.sum(spans**2) else None


def variation(times: Times) -> float:
    """The standard deviation over the mean."""
    mean = times.total / times.number
    return math.sqrt((times.values - mean) ** 2 @ times.counts / max(1, times.number - 1)) / mean


def fit_processes(operation: Operation) -> list[Candidate]:
    """Both count age from the window's start. Musa-Okumoto has a fit only where the rate falls."""
    if operation.ages.size < FEWEST_FOR_A_SHAPE:
        return []
    spans = Times.of(operation.up_h[operation.up_h > 0])
    return list(filter(None, (_power_law(operation.ages, spans), _musa_okumoto(operation.ages, spans))))


def _power_law(ages: Floats, spans: Times) -> Candidate | None:
    """Mean failures by age t are (t / scale)^shape. The search is over those by the longest span, which is steadier."""
    longest = spans.values[-1]
    log_ages = np.log(ages).sum()
    log_shares = np.log(ages / longest).sum()

    def height(failures: float, shape: float) -> float:
        expected = failures * (spans.values / longest) ** shape @ spans.counts
        return ages.size * np.log(failures * shape) + shape * log_shares - log_ages - expected

    def scale(failures: float, shape: float) -> float:
        return float(longest * failures ** (-1 / shape))

    guess = ages.size / spans.number
    if not (peak := maximise(height, (guess, 1.0), [(guess * 1e-6, guess * 1e6), (0.05, 50.0)], ages.size)):
        return None
    parameters = {"shape": peak.interval(lambda _, shape: shape), "scale_h": peak.interval(scale)}
    law = Weibull(parameters["shape"].value, parameters["scale_h"].value)
    return Candidate("power-law", law, parameters, peak.height, renews=False)


def _musa_okumoto(ages: Floats, spans: Times) -> Candidate | None:
    """The rate at age t is initial / (1 + decay * t), where decay = initial * theta."""

    binned = Times.of(ages).binned()

    def height(initial: float, decay: float) -> float:
        process = MusaOkumoto(initial, decay / initial)
        expected = process.cumulative_hazard(spans.values) @ spans.counts
        return float(np.log(process.hazard(binned.values)) @ binned.counts - expected)

    rate = ages.size / spans.total
    decay = 1 / spans.values[-1]
    if not (
        peak := maximise(height, (rate, decay), [(rate * 1e-3, rate * 1e9), (decay * 1e-3, decay * 1e9)], ages.size)
    ):
        return None
    parameters = {
        "initial_rate_per_h": peak.interval(lambda initial, _: initial),
        "theta": peak.interval(lambda initial, decay: decay / initial),
    }
    law = MusaOkumoto(parameters["initial_rate_per_h"].value, parameters["theta"].value)
    return Candidate("musa-okumoto", law, parameters, peak.height, renews=False)


def mean_failures(candidate: Candidate, t: Floats) -> Floats:
    """What a process, or a constant rate, expects of one asset by operating time t."""
    process = candidate.law
    assert isinstance(process, HazardDistribution), "only these are fitted as processes"
    return process.cumulative_hazard(t)
