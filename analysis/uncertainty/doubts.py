"""The doubt in one input, as the distribution of a factor on its written value; and draws of several such factors."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr, ndtri

from des_model.model.distributions.base import Array
from des_model.model.model import Model

JEFFREYS = 0.5  # what the Jeffreys prior adds to a count
LARGEST_ERROR_FACTOR = 100
Z_95 = 1.645
_FARTHEST = 4.5  # in standard deviations

# The model with these factors on its inputs, by path.
ModelAt = Callable[[dict[str, float]], Model]


@dataclass(frozen=True)
class Doubt:
    """About the input at a `path`, as said in `words`. `factor` gives the factor for each standard normal score."""

    path: str
    words: str
    factor: Callable[[Array], Array]


def from_failures(failures: float, exposure: float, written_rate: float) -> Callable[[Array], Array]:
    """A factor on a mean time, whose rate has the gamma distribution that these counts leave."""
    return lambda scores: written_rate * exposure / gammaincinv(failures + JEFFREYS, ndtr(-scores))


def from_demands(failures: float, demands: float, written: float) -> Callable[[Array], Array]:
    """A factor on a probability, which has the beta distribution that these counts leave."""
    return lambda scores: betaincinv(failures + JEFFREYS, demands - failures + JEFFREYS, ndtr(scores)) / written


def from_error_factor(error_factor: float) -> Callable[[Array], Array]:
    """A lognormal factor with a mean of 1. Its 95th percentile is its median times the error factor."""
    sigma = math.log(error_factor) / Z_95
    return lambda scores: np.exp(sigma * scores - sigma**2 / 2)


def from_range(low: float, high: float, written: float, is_rate: bool = False) -> Callable[[Array], Array]:
    """A factor that makes the value uniform. Where the range is of a rate, the factor is still on the mean time."""
    return lambda scores: ((low + (high - low) * ndtr(scores)) / written) ** (-1 if is_rate else 1)


@dataclass(frozen=True)
class Draws:
    """A row for each draw and a column for each doubt, of normal `scores` and of `factors`; and each row's weight."""

    scores: Array
    factors: Array
    weights: Array

    @classmethod
    def of(cls, doubts: Sequence[Doubt], count: int, seed: int, blocks: int = 1) -> "Draws":
        """So many in each of some independent `blocks`, from scrambled Sobol sequences.

        A mean may rest on the far tail, so every other draw is spread wider, and the weights make up for that.
        """
        from scipy.stats import qmc  # slow to import

        random = np.random.default_rng(seed)
        half = -(-count // 2)
        wider = 1 + 1 / math.sqrt(len(doubts))
        parts = []
        for scale in (1.0, wider) * blocks:
            points = qmc.Sobol(len(doubts), seed=random).random_base2(math.ceil(math.log2(half)))[:half]
            parts.append(scale * ndtri(points.clip(1e-12, 1 - 1e-12)))
        scores = np.concatenate(parts)
        wide_density = np.exp((scores**2).sum(axis=1) * (1 - wider**-2) / 2 - len(doubts) * math.log(wider))
        weights = 1 / (1 + wide_density)
        scores = scores.clip(-_FARTHEST, _FARTHEST)
        factors = np.column_stack([doubt.factor(column) for doubt, column in zip(doubts, scores.T, strict=True)])
        return cls(scores, factors, weights / weights.sum())

    def percentiles(self, values: Array, levels: Sequence[float]) -> Array:
        """Of one value for each draw. The levels are from 0 to 1."""
        order = np.argsort(values)
        weights = self.weights[order]
        return np.interp(levels, weights.cumsum() - weights / 2, values[order])

    def chance(self, holds: Array) -> float:
        """Of something that holds in some draws."""
        return min(1.0, float(self.weights @ holds)) if not holds.all() else 1.0

    def shares(self, values: Array) -> Array:
        """Each doubt's part of the variance of some values: first-order Sobol indices, scaled to add up to 1.

        The mean given one doubt is taken as a polynomial in its score.
        """
        centred = values - self.weights @ values
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            return np.zeros(self.scores.shape[1])
        root = np.sqrt(self.weights)
        explained = []
        for column in self.scores.T:
            basis = np.polynomial.hermite_e.hermevander(column, 5) * root[:, None]
            explained.append(np.sum((np.linalg.qr(basis)[0].T @ (centred * root)) ** 2))
        return np.array(explained) / np.sum(explained)
