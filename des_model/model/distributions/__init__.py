"""Distributions of lives, repairs and delays, in hours. Each file holds all the mathematics of one."""

from des_model.model.distributions.base import Distribution, HazardDistribution, check_life
from des_model.model.distributions.discrete import NO_DELAY, Empirical, Fixed, Never, Weighted
from des_model.model.distributions.exponential import Exponential
from des_model.model.distributions.from_scipy import set_distribution
from des_model.model.distributions.gamma import Gamma
from des_model.model.distributions.lognormal import Lognormal
from des_model.model.distributions.musa_okumoto import MusaOkumoto
from des_model.model.distributions.piecewise_linear import Triangular, Uniform
from des_model.model.distributions.tabulated import Tabulated
from des_model.model.distributions.weibull import Weibull

__all__ = [
    "NO_DELAY",
    "Distribution",
    "Empirical",
    "Exponential",
    "Fixed",
    "Gamma",
    "HazardDistribution",
    "Lognormal",
    "MusaOkumoto",
    "Never",
    "Tabulated",
    "Triangular",
    "Uniform",
    "Weibull",
    "Weighted",
    "check_life",
    "set_distribution",
]
