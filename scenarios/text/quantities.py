"""Numbers, times, rates, lengths and shares as people type them. Times come out in hours, lengths in km."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from des_model.errors import ModelError
from scenarios.text.decoding import tidy
from scenarios.text.expressions import lacks_unit, worked_out
from scenarios.text.units import HOURS_IN, KM_IN

_NUMBER = r"[+-]?(?:\d{1,3}(?:[ _']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:e[+-]?\d{1,3})?"
_QUANTITY = re.compile(rf"({_NUMBER})?\s*(.*)", re.DOTALL)
_PER = re.compile(r"\s*(?:/|(?<![a-z])per(?![a-z]))\s*")
_PLAIN = re.compile(r"\d{1,20}(\.\d{1,20})?")
_LONGEST = 200


@dataclass(frozen=True)
class Rate:
    """A rate per hour, which may also be per km."""

    per_hour: float
    per_km: bool = False


def split(value: object, wanted: str) -> tuple[Decimal, str]:
    """A quantity's number, with its digits as typed, and the words after it."""
    if isinstance(value, dict | list) or value is None:
        raise ModelError(f"must be {wanted}")
    digits, words = _parts(worked_out(tidy(str(value)).strip()).lower())
    if digits is None:
        raise ModelError(f'"{str(value)[:60]}" is not {wanted}')
    return _decimal(digits), words


def number(value: object) -> float:
    """With no unit."""
    amount, words = split(value, "a plain number")
    if words:
        raise ModelError(f'"{value}" must be a plain number, with no unit')
    return float(amount)


def whole(value: object) -> int:
    """A count."""
    amount, words = split(value, "a whole number")
    if words or amount != amount.to_integral_value():
        raise ModelError(f'"{value}" must be a whole number')
    return int(amount)


def share(value: object) -> float:
    """From 0 to 1, typed as 0.05 or as 5 %."""
    amount, words = split(value, "a share, such as 0.05 or 5 %")
    if words not in ("", "%", "percent", "per cent"):
        raise ModelError(f'"{value}" is not a share; write 0.05 or 5 %')
    fraction = amount / 100 if words else amount
    if not 0 <= fraction <= 1:
        raise ModelError(f'"{value}" must lie between 0 and 1; write a share as 0.05 or 5 %')
    return float(fraction)


def hours(value: object) -> float:
    """A time. Only 0 may come with no unit."""
    amount, words = split(value, "a time, such as 12 h")
    if not words and amount != 0:
        raise lacks_unit(value, f'write a time such as "{value} h" or "{value} d"')
    return _sized(value, amount, HOURS_IN, words or "h", "time", "ms, s, min, h, d, w or y")


def kilometres(value: object) -> float:
    """A length with its unit."""
    amount, words = split(value, "a length, such as 42 km")
    if not words:
        raise lacks_unit(value, f'write a length such as "{value} km"')
    return _sized(value, amount, KM_IN, words, "length", "km, m or mi")


def speed_kmh(value: object) -> float:
    """A length over a time."""
    amount, words = split(value, "a speed, such as 50 km/h")
    words = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h"}.get(words, words)
    length, *time = _PER.split(words)
    if length not in KM_IN or len(time) != 1 or time[0] not in HOURS_IN:
        raise ModelError(f'"{value}" is not a speed; write it as "50 km/h"')
    return float(amount) * KM_IN[length] / HOURS_IN[time[0]]


def is_rate(value: object) -> bool:
    """Whether it is written as so many per time."""
    text = worked_out(tidy(str(value)).strip()).lower()[:_LONGEST]
    return bool(_PER.search(text)) or text.endswith(("fit", "fits"))


def rate(value: object) -> Rate:
    """Per hour, and perhaps per km too."""
    amount, words = split(value, "a rate, such as 2e-5 /h")
    what, *divisors = _PER.split(words)
    if what in ("fit", "fits"):
        divisors.append("1e9 h")
    found = float(amount)
    times = 0
    lengths = 0
    for divisor in divisors:
        digits, unit = _parts(divisor)
        size = float(_decimal(digits or "1")) * (HOURS_IN | KM_IN).get(unit, 0)
        times = times + (unit in HOURS_IN)
        lengths = lengths + (unit in KM_IN)
        found = found / size if size > 0 else math.nan
    if what not in ("", "fit", "fits", "failures", "cuts") or times != 1 or lengths > 1 or not math.isfinite(found):
        raise ModelError(f'"{value}" is not a rate; write "2e-5 /h", "16 per 3 y", "500 FIT" or "2 per 1000 km per y"')
    if found < 0:
        raise ModelError(f'"{value}" is below zero; give a rate of zero or more')
    return Rate(found, per_km=lengths == 1)


def per_hour(value: object) -> float:
    """A rate, or a cost per time, that does not depend on a length."""
    amount, words = split(value, 'an amount per time, such as "15 /h"')
    if not words:
        if amount == 0:
            return 0.0
        raise lacks_unit(value, f'write "{value} /h" or "{value} /y"')
    if (found := rate(value)).per_km:
        raise ModelError("only a link's failure can be given per km; give this per time alone")
    return found.per_hour


def _parts(text: str) -> tuple[str | None, str]:
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    return (match[1], match[2].removesuffix(".")) if match else (None, "")


def _sized(value: object, amount: Decimal, sizes: dict[str, float], unit: str, kind: str, choices: str) -> float:
    if unit not in sizes:
        raise ModelError(f'"{value}" is not a {kind}; give a number and one unit: {choices}')
    if amount < 0:
        raise ModelError(f'"{value}" is below zero; give a {kind} of zero or more')
    return float(amount) * sizes[unit]


def _decimal(typed: str) -> Decimal:
    if _PLAIN.fullmatch(typed):
        return Decimal(typed)
    digits, _, exponent = re.sub(r"[ _']", "", typed).partition("e")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        plain = digits.replace(",", "")
        pointed = digits.replace(",", ".").rstrip("0").rstrip(".")
        raise ModelError(
            f'"{typed}" is ambiguous, as the comma may mark thousands or decimals; write {plain} or {pointed}'
        )
    for group, point in ((",", "."), (".", ",")):
        if re.fullmatch(rf"[+-]?\d{{1,3}}(?:(?:\{group}\d{{3}}){{2,}}|(?:\{group}\d{{3}})+\{point}\d+)", digits):
            digits = digits.replace(group, "")
    digits = digits.replace(",", ".")
    if digits.count(".") > 1:
        raise ModelError(f'"{typed}" is not a number; write it as 1234.5')
    amount = Decimal(f"{digits}e{exponent or 0}")
    if amount and not -100 < amount.adjusted() < 100:
        raise ModelError(f'"{typed}" is out of range; keep numbers between 1e-99 and 1e99')
    return amount
