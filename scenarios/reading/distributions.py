"""Laws as a scenario writes them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from des_model.errors import ModelError
from des_model.model import distributions
from des_model.model.distributions import Distribution, Exponential, Fixed, Never
from scenarios.reading.places import at, choice, fold, keyed
from scenarios.text import quantities


@dataclass(frozen=True)
class PerKm:
    """An exponential life that is known once the link's length is."""

    rate: float

    def over(self, length_km: float) -> Distribution:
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


# Each law, with the sets of keys that can define it.
FORMS: dict[str, dict[tuple[str, ...], Callable[..., Distribution | PerKm]]] = {
    "exponential": {("mean",): Exponential, ("rate",): _from_rate, ("reliability", "at"): _from_reliability},
    "fixed": {("value",): Fixed},
    "weibull": {("shape", "scale"): distributions.Weibull, ("shape", "mean"): distributions.Weibull.with_mean},
    "lognormal": {("mean", "sd"): distributions.Lognormal},
    "gamma": {("shape", "mean"): distributions.Gamma},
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
    """A plain time is the mean of an exponential law, and a rate is its rate."""
    if isinstance(value, dict):
        return _read_map(value)
    if str(value).strip().lower() == "never":
        return Never()
    if quantities.is_rate(value):
        return _from_rate(quantities.rate(value))
    amount, unit = quantities.split(value, 'a time ("12 h"), a rate ("2e-5 /h"), a law or "never"')
    if amount == 0:
        raise ModelError("a mean must be above zero; for a repair that takes no time, write {law: fixed, value: 0}")
    if not unit:
        raise ModelError(f'"{value}" has no unit, so it could be a mean or a rate; write "{value} h" or "{value} /h"')
    return Exponential(quantities.hours(value))


def read_law(value: object) -> Distribution:
    if isinstance(law := read_life(value), PerKm):
        raise ModelError("only a link's failure can be given per km; give this per time alone")
    return law


def read_delay(value: object) -> Distribution:
    """A plain time is fixed."""
    if isinstance(value, dict) or str(value).strip().lower() == "never":
        return read_law(value)
    return Fixed(quantities.hours(value))


def _read_map(value: dict[str, Any]) -> Distribution | PerKm:
    named = next((item for key, item in value.items() if fold(key) == "law"), None)
    if named is None:
        raise ModelError('"law" is missing; a law is written whole, as in {law: weibull, shape: 1.5, scale: 10 y}')
    with at("law"):
        forms = FORMS[name := choice(named, "law", FORMS)]
    given = keyed(value, ["law", *dict.fromkeys(key for keys in forms for key in keys)])
    for keys, build in forms.items():
        if {"law", *keys} == set(given):
            return build(*(_parameter(key, given[key]) for key in keys))
    raise ModelError(f"a {name} law takes {', or '.join(' and '.join(keys) for keys in forms)}")


def _parameter(key: str, value: object) -> Any:
    with at(key):
        return _NOT_TIMES.get(key, quantities.hours)(value)
