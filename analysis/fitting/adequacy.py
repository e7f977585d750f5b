"""Whether a fit deserves belief: the best of four distributions can still be a poor one."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from analysis.fitting.distributions import share_ended
from analysis.fitting.likelihood import FEWEST_FOR_A_SHAPE, Candidate
from analysis.fitting.observed import Floats, Sample, Times
from analysis.fitting.processes import variation


class Steps(NamedTuple):
    """The Kaplan-Meier estimate: at each time that something ended, how many did, of how many, and the share left."""

    times: Floats
    ended: Floats
    at_risk: Floats
    lasting: Floats


def kaplan_meier(sample: Sample) -> Steps:
    """Only times of known beginning can take part."""
    times, ended = sample.ended
    if sample.brief:
        times = np.append(0.0, times)
        ended = np.append(sample.brief, ended)
    still_running = np.append(np.cumsum(sample.running.counts[::-1])[::-1], 0.0)
    at_risk = np.cumsum(ended[::-1])[::-1] + still_running[np.searchsorted(sample.running.values, times)]
    return Steps(times, ended, at_risk, np.cumprod(1 - ended / at_risk))


def strays(candidate: Candidate, sample: Sample) -> bool:
    """Whether the fit leaves the data's 95% Hall-Wellner band, which is Kolmogorov's where nothing is censored."""
    if sample.ended.number < FEWEST_FOR_A_SHAPE:
        return False
    times, ended, at_risk, lasting = kaplan_meier(sample)
    if times.size == 1:
        return True
    inner = at_risk > ended
    size = at_risk[0]
    spread = size * np.cumsum(ended[inner] / (at_risk[inner] * (at_risk - ended)[inner]))
    gaps = np.abs(1 - lasting[inner] - share_ended(candidate, times[inner] + sample.tick_h / 2))
    return bool(np.any(gaps > 1.358 * lasting[inner] * (1 + spread) / math.sqrt(size)))


def misses_the_mean(candidate: Candidate, sample: Sample) -> bool:
    """Whether the distribution's mean is off total time over events by more than chance allows, or by a quarter.

    Availability rests on the means, and a fit can win on the many short times while its tail puts the mean far out.
    With many times cut short from new, that ratio is not the mean, and nothing can be said.
    """
    watched_from_mid_life = sample.aged_ended.number + sample.aged_running.number > 0
    if not watched_from_mid_life and sample.running.number > 0.05 * sample.events:
        return False
    seen = np.concatenate([sample.ended.values, sample.aged_ended.values])
    spread = variation(Times(seen, np.concatenate([sample.ended.counts, sample.aged_ended.counts])))
    observed = (sample.total_h + sample.brief * sample.tick_h / 4) / sample.events
    by_chance = 2.576 * max(1.0, spread) / math.sqrt(sample.events)
    return abs(math.log(candidate.law.mean / observed)) > min(by_chance, math.log(1.25))


def chance_of_one_rate(failures: Floats, exposures: Floats) -> float | None:
    """The p-value of Pearson's test that all assets fail at one constant rate. None where it cannot be run."""
    failures = failures[exposures > 0]
    exposures = exposures[exposures > 0]
    total = failures.sum()
    assets = failures.size
    if assets < 2 or total < FEWEST_FOR_A_SHAPE:
        return None
    expected = total * exposures / exposures.sum()
    score = np.sum((failures - expected) ** 2 / expected)
    # Haldane's exact variance, since the usual one is too small where some assets expect few failures.
    variance = 2 * (assets - 1) + np.sum(1 / expected) - (assets**2 + 2 * assets - 2) / total
    scale = variance / (2 * (assets - 1))
    return float(stats.chi2.sf(score / scale, (assets - 1) / scale))
