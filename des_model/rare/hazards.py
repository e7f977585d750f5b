"""Hazard rates, by which a branch weighs a failure that it forces."""

import numpy as np

from des_model.model.distributions import Distribution, Gamma, MusaOkumoto, Tabulated, Weibull
from des_model.model.distributions.base import Array, HazardDistribution

_STEPS_A_DOUBLING = 32
_DOUBLINGS = 40
_STEPS_ABOUT_MEAN = 1024


def hazard_steps(life: Distribution, oldest: float) -> tuple[Array, Array]:
    """Ages from 0, and the mean hazard from each to the next. The last holds from there on."""
    ages = np.geomspace(oldest * 2.0**-_DOUBLINGS, oldest, _STEPS_A_DOUBLING * _DOUBLINGS)
    if np.isfinite(life.variance):
        ages = np.append(ages, life.mean + np.sqrt(life.variance) * np.linspace(-8, 8, _STEPS_ABOUT_MEAN))
    ages = np.unique(np.array([0, *ages, *life.landmarks()]).clip(0, oldest))
    ages = ages[np.diff(ages, append=np.inf) > 1e-9 * ages]
    with np.errstate(all="ignore"):
        if isinstance(life, HazardDistribution):
            totals = life.cumulative_hazard(ages)
        else:
            lasting, ended, _ = life.tails(np.maximum(ages, 1e-300))
            totals = np.where(ended < 0.5, -np.log1p(-ended), -np.log(np.maximum(lasting, 1e-9)))
    return ages[:-1], (np.diff(totals) / np.diff(ages)).clip(0)


def fails_early(life: Distribution) -> bool:
    """Whether its hazard is at its highest when it is new."""
    if isinstance(life, Tabulated):
        lasting, _, density = life.tails(life.mean * np.array([1e-3, 0.1, 1]))
        return bool(np.argmax(density / np.maximum(lasting, 1e-300)) < 2)
    return isinstance(life, MusaOkumoto) or (isinstance(life, Weibull | Gamma) and life.shape < 1)
