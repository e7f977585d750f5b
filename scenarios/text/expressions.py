"""Arithmetic on quantities and named parameters, such as `2 * lambda * c`. Units are checked, and nothing is run."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import NamedTuple

from des_model import limits
from des_model.errors import ModelError, unknown
from scenarios.text.units import HOURS_IN, KM_IN


class Amount(NamedTuple):
    """So many hours to the power of `time`, times kilometres to the power of `length`."""

    size: float
    time: int = 0
    length: int = 0

    def times(self, other: "Amount", power: int = 1) -> "Amount":
        """With a power of -1, divided by it."""
        if power < 0 and not other.size:
            raise ModelError("divides by zero")
        size = self.size * other.size if power > 0 else self.size / other.size
        return Amount(size, self.time + power * other.time, self.length + power * other.length)


_UNITS = {word: Amount(size, time=1) for word, size in HOURS_IN.items()}
_UNITS |= {word: Amount(size, length=1) for word, size in KM_IN.items()}
_UNITS |= {"%": Amount(0.01), "fit": Amount(1e-9, -1), "mph": Amount(KM_IN["mi"], -1, 1)}
_WRITTEN = {(0, 0): "", (1, 0): "h", (-1, 0): "/h", (0, 1): "km", (-1, 1): "km/h", (-1, -1): "/km /h", (1, 1): "km h"}
_RESERVED = {*_UNITS, "per", "never", "unlimited", "hot", "cold", "failures", "cuts", "percent", "fits", "kph", "kmh"}

NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?"
_UNIT = rf"(?:%|(?:{'|'.join(sorted(_UNITS.keys() - {'%'}, key=len, reverse=True))})\b)"
_DIVISOR = re.compile(rf"\s*(?:/|per\b)\s*({_NUMBER})?\s*({_UNIT})", re.IGNORECASE)
_QUANTITY = re.compile(rf"({_NUMBER})\s*({_UNIT})?((?:{_DIVISOR.pattern})*)", re.IGNORECASE)
_TOKEN = re.compile(rf"\s*({_QUANTITY.pattern}|{NAME.pattern}|\S)", re.IGNORECASE)
_ARITHMETIC = re.compile(r"[*()]|\S\s*(?<![\d.][eE])[-+]\s*[\d.]|^[\d.\s]+/[\d.\s]+$")
_BARE_RATE = re.compile(rf"{_NUMBER}(?:{_DIVISOR.pattern})+", re.IGNORECASE)
_AMBIGUOUS = "can be read in two ways; add brackets, as in 200 km / (50 km/h)"
_LONGEST = 200


class Parameters:
    """Named amounts, each written as a quantity or as an expression of the others."""

    def __init__(self, written: Mapping[str, object]) -> None:
        self.written = written
        self._known: dict[str, Amount] = {}
        self._open: list[str] = []

    def check(self) -> None:
        """Each name, and each value."""
        for name in self.written:
            if not NAME.fullmatch(name) or name.lower() in _RESERVED:
                problem = (
                    "is a unit or a word of the format"
                    if NAME.fullmatch(name)
                    else "may hold only letters, digits and _"
                )
                raise ModelError(f"this name {problem}; choose another", ("parameters", name))
        for name in self.written:
            try:
                self.amount(name)
            except ModelError as error:
                raise ModelError(error.problem, ("parameters", self._open[-1])) from None

    def amount(self, name: str) -> Amount:
        """The value of one."""
        if name not in self.written:
            raise ModelError(unknown("parameter", name, self.written))
        if name in self._open or len(self._open) > limits.NESTING:
            raise ModelError(
                f"is worked out from itself, or through too many others ({' -> '.join([*self._open, name])})"
            )
        if name not in self._known:
            self._open.append(name)
            self._known[name] = _Parser(str(self.written[name]), self).whole()
            self._open.pop()
        return self._known[name]


_IN_FORCE: ContextVar[Parameters | None] = ContextVar("parameters", default=None)


@contextmanager
def using(parameters: Parameters) -> Iterator[None]:
    """Quantities that are read inside may name these."""
    token = _IN_FORCE.set(parameters)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


def is_expression(text: str) -> bool:
    """Whether it has arithmetic, or names a parameter or nearly does."""
    written = (_IN_FORCE.get() or _NONE).written
    if written and any(name in written for name in NAME.findall(text)):
        return not _QUANTITY.fullmatch(text)
    is_slip = (
        written and NAME.fullmatch(text) and text.lower() not in _RESERVED and get_close_matches(text, list(written))
    )
    return bool(is_slip or _ARITHMETIC.search(text))


def lacks_unit(typed: object, advice: str) -> ModelError:
    """The error for a plain number. The `advice` suits one that was typed as such."""
    if is_expression(str(typed)):
        return ModelError(f'"{typed}" comes out with no unit; check the units of its parts and its parameters')
    return ModelError(f'"{typed}" has no unit; {advice}')


def worked_out(text: str) -> str:
    """An expression as a plain quantity. Anything else is left as it is."""
    if len(text) > _LONGEST or not is_expression(text):
        return text
    amount = _Parser(text, _IN_FORCE.get() or _NONE).whole()
    if amount[1:] not in _WRITTEN:
        raise ModelError(f'"{text}" comes out in {_unit_of(amount)}, which no setting takes; check its units')
    return f"{amount.size:.15g} {_WRITTEN[amount[1:]]}".strip()


_NONE = Parameters({})


class _Parser:
    """By recursive descent."""

    def __init__(self, text: str, parameters: Parameters) -> None:
        self.text = text
        self.parameters = parameters
        self.tokens = [match[1] for match in _TOKEN.finditer(text[: _LONGEST + 1])][::-1]

    def whole(self) -> Amount:
        if len(self.text) > _LONGEST or self.text.count("(") > limits.NESTING // 5:
            raise self._error("is too long; name its parts as parameters")
        amount = self._sum()
        if self.tokens:
            raise self._error(f'has "{self.tokens[-1]}" where + - * or / should be; there are no powers or functions')
        if not math.isfinite(amount.size):
            raise self._error("is out of range")
        return amount

    def _sum(self) -> Amount:
        total = self._product()
        while sign := self._take({"+": 1, "-": -1}):
            term = self._product()
            if term[1:] != total[1:]:
                raise self._error(f"adds {_unit_of(total)} and {_unit_of(term)}; give both the same kind of unit")
            total = total._replace(size=total.size + sign * term.size)
        return total

    def _product(self) -> Amount:
        product = self._factor()
        while power := self._take({"*": 1, "/": -1}):
            if power < 0 and self.tokens and _BARE_RATE.fullmatch(self.tokens[-1]):
                raise self._error(_AMBIGUOUS)
            product = product.times(self._factor(), power)
        return product

    def _factor(self) -> Amount:
        sign = self._take({"+": 1, "-": -1}) or 1
        token = self.tokens.pop() if self.tokens else ""
        if token == "(":
            amount = self._sum()
            if not self._take({")": 1}):
                raise self._error("lacks a closing bracket")
        elif quantity := _QUANTITY.fullmatch(token):
            amount = _literal(quantity[1], quantity[2])
            for number, unit in _DIVISOR.findall(quantity[3]):
                if amount.length > 0 and _literal(number, unit).length:
                    raise self._error(_AMBIGUOUS)
                amount = amount.times(_literal(number, unit), -1)
        elif token == "*" or (NAME.fullmatch(token) and self.tokens[-1:] == ["("]):
            raise self._error("should be made of + - * / and brackets alone; there are no powers or functions")
        elif NAME.fullmatch(token):
            amount = _UNITS.get(token.lower()) or self.parameters.amount(token)
        else:
            raise self._error(f'has "{token}" where a number should be' if token else "ends too soon")
        return amount._replace(size=sign * amount.size)

    def _take(self, meanings: dict[str, int]) -> int:
        return meanings[self.tokens.pop()] if self.tokens and self.tokens[-1] in meanings else 0

    def _error(self, problem: str) -> ModelError:
        return ModelError(f'"{self.text[:60]}" {problem}')


def _literal(number: str, unit: str | None) -> Amount:
    return Amount(float(number or 1)).times(_UNITS[unit.lower()] if unit else Amount(1.0))


def _unit_of(amount: Amount) -> str:
    powers = {"h": amount.time, "km": amount.length}
    named = {(0, 0): "a plain number", (1, 0): "a time", (-1, 0): "a rate", (0, 1): "a length"}
    return named.get(amount[1:]) or " ".join(f"{unit}^{power}" for unit, power in powers.items() if power)
