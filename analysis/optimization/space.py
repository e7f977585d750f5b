"""The designs that can be made from some choices, and what each costs to buy."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from analysis.decisions.prices import Price
from des_model.model.distributions.base import Array
from des_model.model.model import Model

Design = tuple[int, ...]  # the number of the option that is taken for each choice
Value = str | int | float | None
NOTHING = "nothing"


@dataclass(frozen=True)
class Option:
    """Its `value` is a setting's, a variant's name, or None for leaving things as they are.

    `words` name it, and `changes` say what it does.
    """

    value: Value
    words: str
    price: Price
    changes: str = ""


@dataclass(frozen=True)
class Choice:
    """One of its `options` is taken."""

    name: str
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Space:
    """`model_of` gives a design's model, or None if its options do not go together. `base` is the model as written."""

    base: Model
    choices: tuple[Choice, ...]
    model_of: Callable[[Design], Model | None]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The number of options of each choice."""
        return tuple(len(choice.options) for choice in self.choices)

    @property
    def size(self) -> int:
        """The number of designs."""
        return math.prod(self.shape)

    @property
    def cheapest(self) -> Design:
        """Of like prices, the first option."""
        return tuple(int(prices.argmin()) for prices in self._prices)

    @property
    def dearest(self) -> Design:
        """Of like prices, the last option."""
        return tuple(len(prices) - 1 - int(prices[::-1].argmax()) for prices in self._prices)

    def designs(self) -> Iterator[Design]:
        """All of them."""
        return product(*map(range, self.shape))

    def neighbours(self, design: Design) -> Iterator[Design]:
        """Those that differ from it in one choice, the nearest options first."""
        changes = [(place, option) for place, count in enumerate(self.shape) for option in range(count)]
        for place, option in sorted(changes, key=lambda change: abs(change[1] - design[change[0]])):
            if option != design[place]:
                yield changed(design, {place: option})

    def price(self, design: Design) -> float:
        """Over the horizon."""
        return float(sum(prices[option] for prices, option in zip(self._prices, design, strict=True)))

    def prices(self, designs: Array) -> Array:
        """As `price`, for a row to each design."""
        return np.sum([prices[column] for prices, column in zip(self._prices, designs.T, strict=True)], axis=0)

    def taken(self, design: Design) -> dict[str, Option]:
        """By choice."""
        return {choice.name: choice.options[option] for choice, option in zip(self.choices, design, strict=True)}

    def values(self, design: Design) -> dict[str, Value]:
        """Each choice's value, variant or None."""
        return {name: option.value for name, option in self.taken(design).items()}

    def label(self, design: Design) -> str:
        """The options that it takes, in words."""
        return ", ".join(option.words for option in self.taken(design).values() if option.words) or NOTHING

    @cached_property
    def _prices(self) -> list[Array]:
        return [np.array([option.price.over(self.base.horizon) for option in c.options]) for c in self.choices]


def changed(design: Design, options: dict[int, int]) -> Design:
    """The design with other options at some places."""
    return tuple(options.get(place, option) for place, option in enumerate(design))
