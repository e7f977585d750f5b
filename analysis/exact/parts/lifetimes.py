"""The distribution of a time that may be an aged life, a delayed one, or a sum of several."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.exact.figure import Array
from des_model.model.distributions import Distribution


@dataclass(frozen=True)
class Lifetime:
    """`at(times)` has three rows: the chance of lasting that long, of ending sooner, and the density.

    `marks` are times that tell an integrator where the action is. A distribution of single `values` has no density.
    """

    at: Callable[[Array], Array]
    marks: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    chances: tuple[float, ...] | None = None  # of the values, unless they are equal

    def delayed(self, delay: float) -> "Lifetime":
        """The same time, `delay` hours longer."""
        if not delay:
            return self

        def at(times: Array) -> Array:
            rows = self.at(np.maximum(times - delay, 0))
            rows[2, times < delay] = 0
            return rows

        marks = (delay, *(mark + delay for mark in self.marks))
        return Lifetime(at, marks, tuple(value + delay for value in self.values), self.chances)


def lifetime(life: Distribution, age: float = 0.0) -> Lifetime:
    """What is left of a life at some age."""
    return Lifetime(partial(life.tails, age=age), life.landmarks(age), life.atoms, life.chances)
