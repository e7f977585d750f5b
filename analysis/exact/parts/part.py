"""What every solved part offers, and how parts combine through the service logic.

Working up the diagram from its last layer, each node holds three rows: the chance that the service is up, given the
way to that node; the chance that it is down; and the rate of outages caused by the items below. A part folds its own
layers, turning the rows below them into the rows above. The last axis is time.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from analysis.exact.figure import Array
from analysis.exact.structure.layers import Layer

Fold = Callable[[Array], Array]


NO_DATES = np.zeros(0)


class Load(NamedTuple):
    """Long-run means for one pool: jobs not yet taken, crews busy on duty, and jobs done per hour."""

    waiting: float
    busy: float
    jobs_per_h: float


class SteadyPart(Protocol):
    """A part in its long run."""

    method: str
    periodic: bool  # it repeats on a grid of times, and so never forgets its start

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """The function that turns the rows below this part's layers into the rows above them."""

    def load(self, pool: str) -> Load:
        """This part's load on the pool."""


class TimedPart(Protocol):
    """A part through time."""

    method: str
    only_decays: bool  # nothing in it ever comes back up
    jumps: bool  # it may fail at a set time, which no rate describes
    marks: Sequence[float]  # times that an integrator should know of
    drops: Array  # dates on which it may go down

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        """The part's fold, as a function of the times."""

    def load_at(self, pool: str) -> Callable[[Array], Array]:
        """The rows of its `Load` on the pool, as a function of the times."""


def worsening(before: Array, after: Array) -> Array:
    """The chance that a change brings the service down, from whichever of the two rows is smaller and so sharper."""
    return np.maximum(np.where(after[1] < before[0], after[1] - before[1], before[0] - after[0]), 0)


def fold_one(layer: Layer, rows: Array) -> Fold:
    """For a part of one item, whose `rows` are its own chances of being up and down, and its rate of going down."""

    def fold(below: Array) -> Array:
        if_up = below[:, layer.high]
        if_down = below[:, layer.low]
        above = rows[0] * if_up + rows[1] * if_down
        above[2] += rows[2] * worsening(if_up, if_down)
        return above

    return fold


def combine(folds: Sequence[Fold], root: int, times: int = 1) -> Array:
    """The three rows at the diagram's root, from each part's fold."""
    rows = np.zeros((3, 2, times))
    rows[0, 1] = rows[1, 0] = 1
    for fold in reversed(folds):
        rows = fold(rows)
    return rows[:, root]
