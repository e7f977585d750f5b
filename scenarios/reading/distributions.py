"""Distributions as a scenario writes them."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from des_model.errors import ModelError
from des_model.model import distributions
from des_model.model.distributions import Distribution, Exponential, Fixed, Lognormal, Never, Weibull
from des_model.model.distributions.from_scipy import as_distribution, is_distribution, tabulated
from des_model.model.ranges import positive
from des_model.model.times import spell
from scenarios.reading.places import at, choice, fold, keyed
from scenarios.text import quantities
from scenarios.text.expressions import lacks_unit

_FRACTION = re.compile(r"\d{1,2}\s*/\s*\d\s*[A-Za-z]+")


@dataclass(frozen=True)
class PerKm:
    """An exponential life that is known once the link's length is."""

    rate: float

    def over(self, length_km: float) -> Distribution:
        """The life of a link of this length."""
        return _with_rate(self.rate * length_km)


def _with_rate(rate: float) -> Distribution:
    return Exponential(1 / rate) if rate > 0 else Never()


def _from_rate(rate: quantities.Rate) -> Distribution | PerKm:
    return PerKm(rate.per_hour) if rate.per_km else _with_rate(rate.per_hour)


def _from_reliability(reliability: float, time: float) -> Distribution:
    if not 0 < reliability < 1:
        raise ModelError("must lie strictly between 0 and 1", ("reliability",))
    return Exponential(-time / math.log(reliability))


def _times(values: object) -> tuple[float, ...]:
    if not isinstance(values, list):
        raise ModelError("must be a list of times, such as [3 h, 5 h]")
    return tuple(quantities.hours(value) for value in values)


@lru_cache(maxsize=256)
def _normal(mean: float, sd: float) -> Distribution:
    from scipy import stats

    positive(mean, "mean")
    positive(sd, "sd")
    return tabulated(stats.norm(mean, sd), "normal")


@lru_cache(maxsize=256)
def _located(beyond: Distribution, location: float) -> Distribution:
    """No time is shorter than the location; `beyond` is what is added to it."""
    from scipy import stats

    if not location:
        return beyond
    if isinstance(beyond, Weibull):
        words = f"Weibull, shape {beyond.shape:g}, location {spell(location)}"
        return tabulated(stats.weibull_min(beyond.shape, location, beyond.scale), words)
    assert isinstance(beyond, Lognormal)
    return tabulated(
        stats.lognorm(beyond.sigma, location, math.exp(beyond.mu)), f"lognormal, location {spell(location)}"
    )


def _mean_beyond(mean: float, location: float) -> float:
    if location >= mean:
        raise ModelError("must be below the mean, which is that of the whole time", ("location",))
    return mean - location


# Each distribution, with the sets of keys that can define it.
FORMS: dict[str, dict[tuple[str, ...], Callable[..., Distribution | PerKm]]] = {
    "exponential": {("mean",): Exponential, ("rate",): _from_rate, ("reliability", "at"): _from_reliability},
    "fixed": {("value",): Fixed},
    "weibull": {
        ("shape", "scale"): Weibull,
        ("shape", "mean"): Weibull.with_mean,
        ("shape", "scale", "location"): lambda shape, scale, at: _located(Weibull(shape, scale), at),
        ("shape", "mean", "location"): lambda k, mean, at: _located(Weibull.with_mean(k, _mean_beyond(mean, at)), at),
    },
    "lognormal": {
        ("mean", "sd"): Lognormal,
        ("mean", "sd", "location"): lambda mean, sd, at: _located(Lognormal(_mean_beyond(mean, at), sd), at),
    },
    "normal": {("mean", "sd"): _normal},
    "gamma": {
        ("shape", "mean"): distributions.Gamma,
        ("shape", "scale"): lambda shape, scale: distributions.Gamma(shape, shape * scale),
    },
    "uniform": {("low", "high"): distributions.Uniform},
    "triangular": {("low", "mode", "high"): distributions.Triangular},
    "empirical": {("values",): distributions.Empirical},
    "musa-okumoto": {("initial_rate", "theta"): distributions.MusaOkumoto},
}
_NOT_TIMES: dict[str, Callable[[Any], Any]] = {
    "shape": quantities.number,
    "theta": quantities.number,
    "reliability": quantities.share,
    "rate": quantities.rate,
    "initial_rate": quantities.per_hour,
    "values": _times,
}


def read_life(value: object) -> Distribution | PerKm:
    """A plain time is the mean of an exponential distribution, and a rate is its rate."""
    if is_distribution(value):
        return as_distribution(value)
    if isinstance(value, dict):
        return _read_map(value)
    if str(value).strip().lower() == "never":
        return Never()
    if quantities.is_rate(value):
        return _from_rate(quantities.rate(value))
    amount, unit = quantities.split(value, 'a time ("12 h"), a rate ("2e-5 /h"), a distribution or "never"')
    if amount == 0:
        raise ModelError("a mean must be above zero; for a repair that takes no time, write {law: fixed, value: 0}")
    if not unit:
        raise lacks_unit(value, f'it could be a mean or a rate, so write "{value} h" or "{value} /h"')
    return Exponential(quantities.hours(value))


def read_law(value: object) -> Distribution:
    """A distribution of time, where a rate per km is not allowed."""
    if isinstance(law := read_life(value), PerKm):
        raise ModelError("only a link's failure can be given per km; give this per time alone")
    return law


def read_delay(value: object) -> Distribution:
    """A plain time is fixed."""
    if isinstance(value, dict) or is_distribution(value) or str(value).strip().lower() == "never":
        return read_law(value)
    return Fixed(quantities.hours(value))


def _read_map(value: dict[str, Any]) -> Distribution | PerKm:
    named = next((item for key, item in value.items() if fold(key) == "law"), None)
    if named is None:
        raise ModelError(
            '"law" is missing; a distribution is written whole, as in {law: weibull, shape: 1.5, scale: 10 y}'
        )
    with at("law"):
        forms = FORMS[name := choice(named, "distribution", FORMS)]
    given = keyed(value, ["law", *dict.fromkeys(key for keys in forms for key in keys)])
    for keys, build in forms.items():
        if {"law", *keys} == set(given):
            return build(*(_parameter(key, given[key]) for key in keys))
    raise ModelError(f"a {name} distribution takes {', or '.join(' and '.join(keys) for keys in forms)}")


def _parameter(key: str, value: object) -> Any:
    with at(key):
        return _NOT_TIMES.get(key, quantities.hours)(value)


def fractions_in_repairs(holder: object, parameters: Mapping[str, object]) -> Iterator[str]:
    """A note for each repair in a scenario's tree that reads as a rate, but may be meant as a fraction of a time."""
    for key, item in holder.items() if isinstance(holder, dict) else ():
        text = str(parameters.get(item, item)) if isinstance(item, str) else ""
        if fold(key).split(".")[-1] == "repair" and _FRACTION.fullmatch(text):
            yield f'"repair: {text}" is read as a rate, not as a fraction. For a time, write a decimal, such as 0.5 d.'
        yield from fractions_in_repairs(item, parameters)
