"""From random bits to a time in hours, for each law. The functions are plain enough for Numba to compile as they are.

The uniform number is always read as the chance of a longer time. A long draw under one law is then long under
another, which keeps variants that change a law on shared draws.
"""

import math
from collections.abc import Sequence

from des_model.draws.streams import child, uniform
from des_model.model import laws

FIXED, EXPONENTIAL, WEIBULL, LOGNORMAL, GAMMA, UNIFORM, TRIANGULAR, EMPIRICAL, MUSA_OKUMOTO = range(9)

_LARGEST_EXPONENT = 700.0


def encode(law: laws.Law) -> tuple[int, tuple[float, ...]]:
    """A law's kind, and the parameters that `variate` takes."""
    match law:
        case laws.Fixed() | laws.Never():
            return FIXED, (law.mean,)
        case laws.Exponential():
            return EXPONENTIAL, (law.mean,)
        case laws.Weibull():
            return WEIBULL, (law.shape, law.scale)
        case laws.Lognormal():
            return LOGNORMAL, (law.mu, law.sigma)
        case laws.Gamma():
            return GAMMA, (law.shape, law.mean / law.shape)
        case laws.Uniform():
            return UNIFORM, (law.low, law.high)
        case laws.Triangular():
            return TRIANGULAR, (law.low, law.mode, law.high)
        case laws.Empirical():
            return EMPIRICAL, tuple(sorted(law.values, reverse=True))
        case laws.MusaOkumoto():
            return MUSA_OKUMOTO, (law.initial_rate, law.theta)


def exponential(mean: float, bits: int) -> float:
    return -mean * math.log(uniform(bits))


def variate(kind: int, parameters: Sequence[float], bits: int, age: float) -> float:
    """A time in hours. For a life, it is what remains beyond `age`."""
    first = parameters[0]
    if kind == EXPONENTIAL:
        return exponential(first, bits)
    if kind == FIXED:
        return first
    if kind == WEIBULL:
        return weibull(first, parameters[1], exponential(1.0, bits), age)
    if kind == LOGNORMAL:
        return bounded_exp(first + parameters[1] * normal(uniform(bits)))
    if kind == GAMMA:
        return parameters[1] * gamma(first, bits)
    if kind == UNIFORM:
        return parameters[1] - uniform(bits) * (parameters[1] - first)
    if kind == TRIANGULAR:
        return triangular(first, parameters[1], parameters[2], uniform(bits))
    if kind == EMPIRICAL:
        return parameters[int(uniform(bits) * len(parameters))]
    return musa_okumoto(first, parameters[1], exponential(1.0, bits), age)


def bounded_exp(exponent: float) -> float:
    """Python raises an error on overflow where compiled code does not, so neither may get there."""
    return math.exp(min(exponent, _LARGEST_EXPONENT))


def weibull(shape: float, scale: float, hazard: float, age: float) -> float:
    """The time beyond `age` in which the cumulative hazard grows by `hazard`."""
    if age > 0:
        log_ratio = math.log(hazard) - shape * (math.log(age) - math.log(scale))
        if log_ratio < 36:  # beyond this, the hazard so far is lost in rounding
            return age * math.expm1(min(math.log1p(math.exp(log_ratio)) / shape, _LARGEST_EXPONENT))
    return max(0.0, scale * math.exp(math.log(hazard) / shape) - age)


def musa_okumoto(rate: float, theta: float, hazard: float, age: float) -> float:
    return (1 / rate / theta + age) * math.expm1(min(theta * hazard, _LARGEST_EXPONENT))


def triangular(low: float, mode: float, high: float, longer: float) -> float:
    if longer * (high - low) < high - mode:
        return high - math.sqrt(longer * (high - low) * (high - mode))
    return low + math.sqrt((1 - longer) * (high - low) * (mode - low))


def normal(longer: float) -> float:
    """The standard normal value with this upper tail: Abramowitz and Stegun 26.2.22, then a Halley step, to 1e-8."""
    tail = min(longer, 1 - longer)
    root = math.sqrt(-2 * math.log(tail))
    value = root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root))
    step = (math.erfc(value / math.sqrt(2.0)) / 2 - tail) * math.sqrt(2 * math.pi) * math.exp(value * value / 2)
    value += step / (1 - value * step / 2)
    return value if longer < 0.5 else -value


def gamma(shape: float, bits: int) -> float:
    """Marsaglia and Tsang (2000). Further numbers come from the variate's own bits, so it counts as one draw."""
    offset = (shape if shape >= 1 else shape + 1) - 1 / 3
    boost = 1.0 if shape >= 1 else math.exp(math.log(uniform(child(bits, 0))) / shape)
    while True:
        value = normal(uniform(bits))
        root = 1 + value / math.sqrt(9 * offset)
        cube = root * root * root
        if cube > 0 and math.log(uniform(child(bits, 1))) < value * value / 2 + offset * (1 - cube + math.log(cube)):
            return offset * cube * boost
        bits = child(bits, 2)
