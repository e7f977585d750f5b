"""From random bits to a time in hours. Compiled code cannot call methods, so each distribution has a number here."""

from collections.abc import Sequence

from des_model.errors import InputError
from des_model.model import distributions
from des_model.model.distributions import (
    discrete,
    exponential,
    gamma,
    lognormal,
    musa_okumoto,
    piecewise_linear,
    tabulated,
    weibull,
)
from des_model.random_streams import uniform

FIXED, EXPONENTIAL, WEIBULL, LOGNORMAL, GAMMA, UNIFORM, TRIANGULAR, EMPIRICAL, MUSA_OKUMOTO = range(9)
TABULATED, WEIGHTED = range(9, 11)

_KINDS = {
    distributions.Never: FIXED,
    distributions.Fixed: FIXED,
    distributions.Exponential: EXPONENTIAL,
    distributions.Weibull: WEIBULL,
    distributions.Lognormal: LOGNORMAL,
    distributions.Gamma: GAMMA,
    distributions.Uniform: UNIFORM,
    distributions.Triangular: TRIANGULAR,
    distributions.Empirical: EMPIRICAL,
    distributions.MusaOkumoto: MUSA_OKUMOTO,
    distributions.Tabulated: TABULATED,
    distributions.Weighted: WEIGHTED,
}

# What `variate` calls, for the compiled engine to compile with it.
DRAWS = (
    discrete.draw,
    discrete.draw_weighted,
    exponential.draw,
    gamma.draw,
    lognormal.draw,
    musa_okumoto.draw,
    piecewise_linear.draw_triangular,
    piecewise_linear.draw_uniform,
    tabulated.draw,
    weibull.draw,
)


def encode(time: distributions.Distribution) -> tuple[int, tuple[float, ...]]:
    """A distribution's kind, and the parameters that `variate` takes."""
    kind = next((_KINDS[family] for family in type(time).__mro__ if family in _KINDS), None)
    if kind is None:
        raise InputError(f"the engines cannot draw from {type(time).__name__}; give a distribution from scipy.stats")
    return kind, time.parameters


def variate(kind: int, parameters: Sequence[float], bits: int, age: float) -> float:
    """A time in hours. For a life, it is what remains beyond `age`."""
    first = parameters[0]
    if kind == EXPONENTIAL:
        return exponential.draw(first, bits)
    if kind == FIXED:
        return first
    if kind == WEIBULL:
        return weibull.draw(first, parameters[1], exponential.draw(1.0, bits), age)
    if kind == LOGNORMAL:
        return lognormal.draw(first, parameters[1], bits)
    if kind == GAMMA:
        return parameters[1] * gamma.draw(first, bits)
    if kind == UNIFORM:
        return piecewise_linear.draw_uniform(first, parameters[1], uniform(bits))
    if kind == TRIANGULAR:
        return piecewise_linear.draw_triangular(first, parameters[1], parameters[2], uniform(bits))
    if kind == EMPIRICAL:
        return discrete.draw(parameters, bits)
    if kind == WEIGHTED:
        return discrete.draw_weighted(parameters, bits)
    if kind == TABULATED:
        return tabulated.draw(parameters, bits)
    return musa_okumoto.draw(first, parameters[1], exponential.draw(1.0, bits), age)
