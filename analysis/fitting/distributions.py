"""Exponential, Weibull, lognormal and gamma distributions fitted to a censored sample."""

import math

import numpy as np
from scipy import optimize

from analysis.fitting.families import FAMILIES, Family
from analysis.fitting.likelihood import FEWEST_FOR_A_SHAPE, Candidate, maximise, mean_between
from analysis.fitting.observed import Floats, Sample
from des_model.model.distributions import Exponential


def log_likelihood(family: Family, sample: Sample, mean: float, shape: float) -> float:
    """Of a censored sample.

    A life already under way when watching began has an unknown age. In a fleet that has run for a while, what is left
    of it has density S(t) / mean, where S is the survival function (Cox, Renewal Theory, on forward recurrence times).
    """
    member = family.member(mean, shape)
    terms = (
        (member.log_density, sample.ended),
        (member.log_survival, sample.running),
        (member.log_survival, sample.aged_ended),
        (member.log_residual_survival, sample.aged_running),
    )
    total = sum(term(times.values) @ times.counts for term, times in terms if times.values.size)
    if sample.brief:
        total += sample.brief * np.log(member.tails(np.array([sample.tick_h / 2]))[1, 0])
    return float(total - sample.aged_ended.number * np.log(mean))


def fit_laws(sample: Sample, stopped_by_time: bool) -> list[Candidate]:
    """The exponential first, then each other distribution that the sample is enough to pin down."""
    if sample.events == 0 or sample.total_h <= 0:
        return []
    fitted = [_fit_exponential(sample, stopped_by_time)]
    if sample.events - sample.brief >= FEWEST_FOR_A_SHAPE:
        fitted += filter(None, (_fit_family(family, sample.binned()) for family in FAMILIES.values()))
    return fitted


def _fit_exponential(sample: Sample, stopped_by_time: bool) -> Candidate:
    timed = sample.events - sample.brief
    half_tick = sample.tick_h / 2

    def height(mean: float) -> float:
        brief = sample.brief * math.log(-math.expm1(-half_tick / mean)) if sample.brief else 0.0
        return brief - timed * math.log(mean) - sample.total_h / mean

    mean = sample.total_h / sample.events
    if sample.brief:  # each brief time adds something between nothing and half a tick
        within = (mean, mean + half_tick)
        mean = optimize.minimize_scalar(lambda m: -height(m), bounds=within, options={"xatol": 1e-9 * mean}).x
    interval = mean_between(sample.events, float(mean) * sample.events, stopped_by_time)
    return Candidate("exponential", Exponential(interval.value), {"mean_h": interval}, height(mean), free_parameters=1)


def _fit_family(family: Family, sample: Sample) -> Candidate | None:
    guess = sample.total_h / sample.events
    ranges = [(guess * 1e-6, guess * 1e8), family.shapes]
    peak = maximise(lambda *values: log_likelihood(family, sample, *values), (guess, 1.0), ranges, sample.events)
    if peak is None:
        return None
    parameters = {name: peak.interval(figure) for name, figure in family.figures().items()}
    return Candidate(family.name, family.member(*map(float, peak.at)), parameters, peak.height)


def share_ended(candidate: Candidate, t: Floats) -> Floats:
    """A fitted distribution function."""
    return candidate.law.tails(t)[1]
