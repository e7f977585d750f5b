"""A smooth surface through a figure's values at a few draws, so that it can be read at many.

It is universal kriging of the figure's logarithm (Rasmussen and Williams, 2006, section 2.7): a power law in the
factors, plus a Matern process in their scores. Simulated values are smoothed by their standard errors, so the surface
is free of their noise. The process's size and reach are those of the greatest restricted likelihood on a grid.
"""

import math
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist

from analysis.uncertainty.doubts import Draws
from des_model.model.distributions.base import Array

_SIZES = (1e-6, 0.1, 1, 10, 100, 1e3, 1e4)  # of the process's variance, beside what the power law leaves
_REACHES = (1, 2, 4, 8, 16)
_LEAST_NOISE = 1e-8
_SHARP = 1e-3  # a relative variance under which a value's logarithm has no bias to speak of
_ROUNDS = 3


class Surface:
    """Through `values` at some `draws`, which have these standard `errors`. No value is below zero."""

    def __init__(self, draws: Draws, values: Array, errors: Array) -> None:
        self.constant = float(values[0]) if np.ptp(values) <= 1e-9 * values.max() else None
        if self.constant is not None:
            return
        self.offset = 0.02 * float(np.median(values[values > 0])) if values.min() <= 0 else 0.0
        logs = np.log(draws.factors)
        self.centre = logs.mean(axis=0)
        self.width = np.maximum(logs.std(axis=0), 1e-12)
        self.scores = draws.scores
        self._fit(self._basis(draws), values + self.offset, errors)

    def at(self, draws: Draws) -> Array:
        """The figure at each draw."""
        if self.constant is not None:
            return np.full(len(draws.weights), self.constant)
        return self._values(self._features(draws))

    def with_error(self, draws: Draws) -> tuple[Array, float]:
        """As `at`; and the standard error of their mean, from each fitted value's miss when it is left out."""
        if self.constant is not None:
            return self.at(draws), 0.0
        features = self._features(draws)
        values = self._values(features)
        count = len(self.scores)
        influence = self.inverse[:count] @ ((draws.weights * (values + self.offset)) @ features)
        misses = self.coefficients[:count] / self.inverse.diagonal()[:count]
        return values, float(np.linalg.norm(influence * misses))

    def _fit(self, basis: Array, values: Array, errors: Array) -> None:
        """A noisy value's logarithm is biased, so those enter by quasi-likelihood, about the last round's fit."""
        response = np.log(values)
        slopes = np.linalg.lstsq(basis, response, rcond=None)[0]
        fitted = basis @ slopes
        left = max(float(np.var(response - fitted)), 1e-12)
        bearing = np.abs(slopes[1:]) + 1e-12
        self.bearing = np.sqrt(bearing / bearing.sum())  # a doubt that hardly moves the figure hardly bends it either
        distances = cdist(self.scores * self.bearing, self.scores * self.bearing)
        choices = list(product((left * size for size in _SIZES), _REACHES))
        for turn in range(_ROUNDS if errors.any() else 1):
            noise = _relative_variance(values, errors, fitted)
            working = fitted + np.minimum(values / np.exp(fitted) - 1, 5)
            response = np.where(noise < _SHARP, np.log(values), working)
            fits = {
                (size, reach): _kriged(size * _matern(distances / reach), noise + size * _LEAST_NOISE, basis, response)
                for size, reach in choices
            }
            self.size, self.reach = min(fits, key=lambda choice: fits[choice][0])
            _, self.inverse, self.coefficients = fits[self.size, self.reach]
            fitted = response - noise * self.coefficients[: len(values)]
            if turn:
                choices = [(self.size, self.reach)]

    def _basis(self, draws: Draws) -> Array:
        return np.column_stack([np.ones(len(draws.weights)), (np.log(draws.factors) - self.centre) / self.width])

    def _features(self, draws: Draws) -> Array:
        distances = cdist(draws.scores * self.bearing, self.scores * self.bearing)
        return np.hstack([self.size * _matern(distances / self.reach), self._basis(draws)])

    def _values(self, features: Array) -> Array:
        return (np.exp(np.minimum(features @ self.coefficients, 300)) - self.offset).clip(0)


def _matern(distances: Array) -> Array:
    scaled = math.sqrt(5) * distances
    return (1 + scaled + scaled**2 / 3) * np.exp(-scaled)


def _kriged(covariance: Array, noise: Array, basis: Array, response: Array) -> tuple[float, Array, Array]:
    """The restricted deviance, the inverse of the kriging system, and its solution."""
    terms = basis.shape[1]
    system = np.block([[covariance + np.diag(noise), basis], [basis.T, np.zeros((terms, terms))]])
    inverse = np.linalg.inv(system)
    coefficients = inverse[:, : len(response)] @ response
    return float(abs(response @ coefficients[: len(response)]) + np.linalg.slogdet(system)[1]), inverse, coefficients


def _relative_variance(values: Array, errors: Array, fitted: Array) -> Array:
    """As a power of the fitted value. A value's own standard error would give more weight to lucky high ones."""
    noisy = errors > 0
    if noisy.sum() < len(values) / 2:
        return (errors / values) ** 2
    observed = 2 * np.log(errors[noisy] / values[noisy])
    spread = fitted[noisy] - fitted[noisy].mean()
    slope = np.clip(spread @ observed / max(spread @ spread, 1e-12), -1, 0)
    return np.exp(observed.mean() + slope * (fitted - fitted[noisy].mean()))
