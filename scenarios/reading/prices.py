"""Prices as a scenario writes them: once, by the year, or both."""

import re

from analysis.decisions.prices import Price
from des_model.errors import ModelError
from des_model.model.times import YEAR
from scenarios.text import quantities

_PLUS = re.compile(r"(?<![\d.][eE])\+(?![^(]*\))")  # outside brackets


def read_price(value: object) -> Price:
    """`120000`, `30000 /y`, or `120000 + 5000 /y`."""
    if isinstance(value, dict | list) or value is None:
        raise ModelError('must be an amount, such as 120000 or "30000 /y"')
    price = Price()
    for part in _PLUS.split(str(value)):
        amount, words = quantities.split(part, 'a price; write a plain amount, such as 120000 or "30000 /y"')
        if amount < 0:
            raise ModelError(f'"{value}" is below zero; write a saving as the price of the other alternative')
        if words and not quantities.is_rate(part):
            raise ModelError(f'"{value}" is not a price; write a plain amount, such as 120000 or "30000 /y"')
        price += Price(yearly=quantities.per_hour(part) * YEAR) if words else Price(float(amount))
    return price
