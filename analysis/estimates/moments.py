"""How widely a law spreads."""

import math
import statistics

from des_model.model import laws


def variance(law: laws.Law) -> float:
    match law:
        case laws.Fixed() | laws.Never():
            return 0.0
        case laws.Exponential():
            return law.mean**2
        case laws.Lognormal():
            return law.sd**2
        case laws.Gamma():
            return law.mean**2 / law.shape
        case laws.Weibull():
            return max(0.0, law.scale**2 * math.gamma(1 + 2 / law.shape) - law.mean**2)
        case laws.Uniform():
            return (law.high - law.low) ** 2 / 12
        case laws.Triangular():
            return statistics.pvariance((law.low, law.mode, law.high)) / 4
        case laws.Empirical():
            return statistics.pvariance(law.values)
        case laws.MusaOkumoto():
            return law.mean**2 / (1 - 2 * law.theta) if law.theta < 0.5 else math.inf


def weighted_mean(law: laws.Law) -> float:
    """The mean with each time weighted by its length, since it is the long ones that a short run misses."""
    return law.mean + variance(law) / law.mean if 0 < law.mean < math.inf else law.mean
