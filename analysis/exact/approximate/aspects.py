"""The ways in which a chain can be refined, and how much error each leaves once its last changes are known."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.exact.figure import Array
from analysis.exact.state_space.clocks import BATTERY, Clock

# How an aspect converges. The figure itself is not corrected for a DOUBT: its change only counts as error.
ERLANG, FITTED, LIFE, STEPS, TRUNCATION, DOUBT = "Erlang stages", "phases", "ageing", "steps", "truncation", "doubt"
FREE_LIFE = "ageing, by phases alone"
AGES = "steps of age"
FIXED_SPREAD = 1 / 128  # a time that spreads less than this is Erlang stages at every level
_MOST_LEVELS = {ERLANG: 7, FITTED: 6, LIFE: 7, FREE_LIFE: 7, STEPS: 5, AGES: 2, TRUNCATION: 6, DOUBT: 1}


class Aspect(NamedTuple):
    """Each level about doubles its phases or its steps in time, or quadruples its states."""

    kind: str
    what: object = ""

    @property
    def most_levels(self) -> int:
        """The finest level."""
        return _MOST_LEVELS[self.kind]

    @property
    def fewest_levels(self) -> int:
        """The levels that must be tried. One change in a distribution's shape may vanish by chance."""
        return {ERLANG: 2, FITTED: 2, FREE_LIFE: 2, TRUNCATION: 0}.get(self.kind, 1)

    @property
    def levels_if_cheap(self) -> int:
        """The levels that are tried while they cost little, since the first changes may cross a hump."""
        return {ERLANG: 4, FITTED: 3, LIFE: 2, FREE_LIFE: 5, STEPS: 2}.get(self.kind, self.fewest_levels)

    @property
    def makes_fronts(self) -> bool:
        """Whether it is that of times whose many phases can make a sharp front, some set time after a date."""
        return self.kind in (ERLANG, FITTED)

    @property
    def races(self) -> bool:
        """Whether it is a battery's, whose effect depends strongly on every other time's shape."""
        return self.what == BATTERY


TIME_STEPS = Aspect(STEPS, "cells")
FRONT = Aspect(STEPS, "front")  # more halvings of the cells, for the sharp front that many stages make after a date
AGE_STEPS = Aspect(AGES)
WARM_UP = Aspect(STEPS, "warm-up")
STATES = Aspect(TRUNCATION)
DOWN_TIME = Aspect(DOUBT, "down time")

Levels = Mapping[Aspect, int]


def of_timer(clock: Clock) -> Aspect:
    """The aspect of a delay or of some work. Those of one role and like spread are refined together."""
    spread = clock.duration.spread
    if spread < FIXED_SPREAD:
        return Aspect(ERLANG, clock.role)
    return Aspect(FITTED, (clock.role, spread < 1 / 4))


def remainder(aspect: Aspect, changes: Sequence[Array]) -> tuple[Array, Array]:
    """What further levels would add to the figures' logarithms, and the error of that, from the `changes` so far.

    The error of Erlang stages goes as 1 / k, so doubling for ever adds the last change again (Richardson). Where fixed
    times tie, it goes as 1 / sqrt(k) instead. So from three changes on, their own pace is used (Aitken).
    """
    last = changes[-1]
    size = np.abs(last)
    before = np.abs(changes[-2]) if len(changes) > 1 else None
    if aspect.kind == ERLANG and before is not None:
        rest, steady = _geometric_rest(*changes[-2:])
        # Changes that are still unsteady at many stages come from a tie, and shrink very slowly.
        unsteady = np.maximum((2.5 if len(changes) < 5 else 4) * size, before / 2)
        if len(changes) == 2:
            return last, np.where(steady, 0.5 * size + 2 * np.abs(rest - last), unsteady)
        earlier_rest, was_steady = _geometric_rest(*changes[-3:-1])
        error = 0.15 * np.abs(rest) + 2 * np.abs(last + rest - earlier_rest)
        return np.where(steady & was_steady, rest, last), np.where(steady & was_steady, error, unsteady)
    if aspect.kind == DOUBT:
        return -last, size
    if aspect.kind == AGES:  # a hazard that is infinite at age 0 converges more slowly than the steps shrink
        return 0 * last, 4 * size if before is None else size + 1.5 * np.abs(_geometric_rest(*changes[-2:])[0])
    if aspect.kind == STEPS:
        return 0 * last, 1.5 * size if before is None else np.maximum(size, before / 8)
    if before is None:
        return 0 * last, 2 * size if aspect.kind == LIFE else 3 * size + math.log(1.02)
    # Changes that hardly shrink may go on for long, or be a hump that is still to be crossed.
    slow = size > before / 3 if aspect.kind == FREE_LIFE else (size > before / 2) & (len(changes) == 2)
    return 0 * last, np.maximum(np.where(slow, 4.0, 1.5) * size, before / 4)


def _geometric_rest(before: Array, last: Array) -> tuple[Array, Array]:
    """The sum of the changes to come, if each is to the last as that was to the one before; and whether they shrink."""
    with np.errstate(all="ignore"):
        ratio = np.nan_to_num(last / before)
    pace = np.clip(ratio, 0, 0.8)
    return last * pace / (1 - pace), (ratio > 0.2) & (ratio < 0.8)
