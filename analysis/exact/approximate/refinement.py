"""Dimension-adaptive refinement, after Gerstner and Griebel (2003).

Refining every aspect at once would multiply their states. So each is refined alone from a base, and their changes to
the figure's logarithm are added up. The error is what each aspect has left, what the states left out may hold, and an
allowance for aspects that act together, which is checked by refining them all at once where that is cheap. Each step
attacks the largest of these; the last shrinks as the base moves up.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from analysis.exact.approximate import aspects
from analysis.exact.approximate.aspects import (
    AGES,
    DOUBT,
    ERLANG,
    FITTED,
    FREE_LIFE,
    FRONT,
    LIFE,
    STATES,
    STEPS,
    TIME_STEPS,
    Aspect,
    Levels,
)
from analysis.exact.budget import SIMULATE, Budget
from analysis.exact.figure import Array, Declined, TooLarge
from analysis.exact.state_space.clocks import LEAD_TIME

WIDEST_ERROR = 0.1  # beyond this, the changes seen say too little about those to come
_WEIGHTS = np.array([0.0, 1.0, 0.3])  # of each figure's error, in choosing what to refine
_AIMS = (
    (0.001, 0.0),
    (0.004, 0.05),
    (0.01, 0.25),
    (0.02, 0.6),
    (0.025, 1.0),
)  # each error that will do, after a share of the work
_USABLE_LOSS = 0.3  # a truncation that may lose more than this is no base
_SAFETY = 2.0  # on the estimate of what truncation loses
_NIL = 1e-60  # stands for a figure of 0
_WILD = 50.0  # an error that says nothing
_IDLE = 1e-4  # an aspect whose changes are all below this is left alone
_CHEAP = 0.03  # of the work for a whole solution
_STEPS_A_STATE = 30.0  # the least that solving costs
_STEPS_TO_EXPLORE = 150.0  # the least that a state costs to find
_SHAPES = (ERLANG, FITTED, LIFE, FREE_LIFE)
_JOINT_DEPTHS = ((2, 1.3), (1, 2.5))  # levels above the base, with the factor for what deeper ones would add
_SIZE_TELLS = 500  # the cost of a chain of this many states foretells that of a larger one


class Evaluation(NamedTuple):
    """Three figures at some levels, what truncation may have `lost` of each, and the aspects that bear on them.

    `states` is the size of its largest chain. `misfits` are the known errors of each aspect's phases, as shares.
    """

    rows: Array
    lost: Array
    aspects: frozenset[Aspect]
    states: int
    misfits: Mapping[Aspect, Array] = {}

    @property
    def loss(self) -> Array:
        """The share of each figure that truncation may have lost."""
        with np.errstate(all="ignore"):
            return np.where(self.lost > 0, _SAFETY * self.lost / self.rows, 0.0)

    @property
    def logs(self) -> Array:
        """The figures' logarithms. They stay finite, so that the changes from level to level add up."""
        return np.log(np.maximum(self.rows, _NIL))

    def change_from(self, before: "Evaluation") -> Array:
        """In the figures' logarithms."""
        return self.logs - before.logs


class Room(NamedTuple):
    """The most that one evaluation may use."""

    steps: float
    states: float


class Refined(NamedTuple):
    """Three figures, and the errors of their logarithms. Truncation may have `lost` a further share."""

    rows: Array
    errors: Array
    lost: Array

    @property
    def error(self) -> float:
        """One measure for all three."""
        return _score(self.errors + self.lost / 2)

    def holds(self, other: "Refined") -> bool:
        """Whether another estimate lies within these errors."""
        with np.errstate(all="ignore"):
            return not (np.abs(np.log(other.rows / self.rows)) > self.errors + self.lost + _IDLE)[1:].any()


Evaluate = Callable[[Levels, Room], Evaluation]


def refine(evaluate: Evaluate, budget: Budget, allowance: float, most: float) -> Refined:
    """The best estimate within an allowance of steps. One that is still rough then goes on, up to the `most`."""
    best = _Refinement(evaluate, budget, allowance, most).run()
    if not best.errors[1] + best.lost[1] / 2 <= WIDEST_ERROR:
        raise TooLarge(f"its approximation does not settle within the limit on work; {SIMULATE}")
    return best


@dataclass(eq=False)
class _Axis:
    """One aspect's `changes` from each level to the next, as far as they have been tried, with their `costs`.

    `fronts` are the changes that came from the finer cells which its higher levels need.
    """

    base: int = 0
    changes: list[Array] = field(default_factory=list)
    fronts: list[Array] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    last: Evaluation | None = None
    blocked_at: float = math.inf
    movable: bool = True

    @property
    def ahead(self) -> Array:
        return sum(self.changes[self.base :], np.zeros(3))

    @property
    def is_ahead(self) -> bool:
        return len(self.changes) > self.base

    @property
    def is_idle(self) -> bool:
        return all(_score(change) < _IDLE for change in self.changes)


class _Refinement:
    def __init__(self, evaluate: Evaluate, budget: Budget, allowance: float, most: float) -> None:
        self.evaluate = evaluate
        self.budget = budget
        self.allowance = allowance
        self.most = most
        self.began = budget.spent
        self.steps_a_state = _STEPS_A_STATE
        self.axes: dict[Aspect, _Axis] = {STATES: _Axis()}
        self.joint = np.zeros(3), STATES
        self.known: dict[frozenset[tuple[Aspect, int]], tuple[Evaluation, float]] = {}

    def run(self) -> Refined:
        states = self.axes[STATES]
        while self._at()[0].loss[1] > _USABLE_LOSS:
            # A base must leave most of the work for its refinements. States that another figure explored were free.
            found, cost = self._at()
            next_cost = 4 * max(cost, _STEPS_TO_EXPLORE * found.states)
            if states.base == STATES.most_levels or next_cost > self.allowance:
                raise TooLarge(f"too much lies in the states that it leaves out; raise --max-states, or {SIMULATE}")
            states.base += 1
            states.changes.append(np.zeros(3))
        best = self._survey()
        while not any(best.error <= aim and self._used >= share for aim, share in _AIMS):
            try:
                if not self._improve():
                    break
                latest = self._survey()
                best = min(best, latest, key=lambda found: found.error) if best.holds(latest) else latest
            except TooLarge:
                break
        return best

    @property
    def _used(self) -> float:
        return (self.budget.spent - self.began) / self.allowance

    @property
    def _left(self) -> float:
        return self.most - (self.budget.spent - self.began)

    def _at(self, aspect: Aspect | None = None, level: int = 0, beside: int = 0) -> tuple[Evaluation, float]:
        """The evaluation at the base, or with one aspect at another level; and its cost.

        Its cells are as fine as those of the level `beside` it, so that the change between the two is the aspect's own.
        """
        return self._at_levels({aspect: level} if aspect else {}, {aspect: beside} if aspect else {})

    def _at_levels(self, raised: Levels, beside: Levels) -> tuple[Evaluation, float]:
        """The same for any number of aspects."""
        levels = {other: axis.base for other, axis in self.axes.items()} | dict(raised)
        sharp = [n for other, n in (*levels.items(), *beside.items()) if other.makes_fronts]
        levels[FRONT] = (max([1, *sharp]) - 1) // 2
        key = frozenset(pair for pair in levels.items() if pair[1])
        if key not in self.known:
            if self._left <= 0:
                raise TooLarge(f"its approximation is past the limit on work; {SIMULATE}")
            before = self.budget.spent
            found = self.evaluate(levels, Room(self._left, self._left / self.steps_a_state))
            cost = self.budget.spent - before
            if found.states > _SIZE_TELLS and cost > _STEPS_A_STATE * found.states:
                self.steps_a_state = max(_STEPS_A_STATE, cost / found.states / 2)
            self.known[key] = found, cost
        return self.known[key]

    def _survey(self) -> Refined:
        """Try every aspect as far as it must be, and further while that is cheap; then add up."""
        base = self._at()[0]
        for aspect in sorted(base.aspects, key=str):
            axis = self.axes.setdefault(aspect, _Axis())
            while len(axis.changes) < aspect.fewest_levels and self._extend(aspect):
                pass
            if not axis.changes:
                raise TooLarge(f"its chain is too large to refine; {SIMULATE}")
        while _score(self._lost()) > 0.02 and self._used < 0.5 and self._extend(STATES):
            pass
        for aspect, axis in self.axes.items():
            while len(axis.changes) < aspect.levels_if_cheap and self._is_worth_a_look(axis) and self._extend(aspect):
                pass
        self.joint = self._joint_gap()
        logs = sum((axis.ahead for axis in self.axes.values()), base.logs)
        logs += sum(aspects.remainder(a, axis.changes)[0] for a, axis in self.axes.items() if a != STATES)
        errors = sum((error for _, _, error in self._errors()), np.zeros(3))
        rows = np.exp(np.minimum(logs, _WILD))
        return Refined(np.where(rows < 2 * _NIL, 0.0, rows), np.minimum(errors, _WILD), self._lost())

    def _is_worth_a_look(self, axis: _Axis) -> bool:
        cheap = bool(axis.costs) and axis.costs[-1] < _CHEAP * self.budget.total
        return cheap and self._used < 0.5 and not axis.is_idle

    def _lost(self) -> Array:
        """The share that the finest truncation may lose, allowing for how the other aspects swell it."""
        swellings = [np.maximum(1, self._swelling(axis)) for aspect, axis in self.axes.items() if aspect != STATES]
        return (self.axes[STATES].last or self._at()[0]).loss * np.prod(swellings, axis=0)

    def _swelling(self, axis: _Axis) -> Array:
        base = self._at()[0].loss
        with np.errstate(all="ignore"):
            return np.where(base > 0, axis.last.loss / base, 1.0) if axis.last else np.ones(3)

    def _errors(self) -> list[tuple[bool, Aspect, Array]]:
        """Each error, with whether the cure is to move the base, and along which aspect."""
        found = []
        steps = self.axes.get(TIME_STEPS, _Axis())
        for aspect, axis in self.axes.items():
            if aspect != STATES:
                misfit = self._finest(aspect).misfits.get(aspect, 0.0)
                found.append((False, aspect, np.maximum(aspects.remainder(aspect, axis.changes)[1], misfit)))
            elif len(self.axes) > 1:  # the states beyond the base have not been refined
                found.append((True, aspect, 0.1 * np.abs(axis.ahead)))
            if axis.fronts:  # what finer cells changed there, beyond what they changed at the base
                extra = sum(axis.fronts) - sum(steps.changes[: len(axis.fronts)])
                found.append((True, aspect, 1.5 * np.abs(extra)))
        pairs = list(self._errors_of_pairs())
        gap, cure = self.joint
        unforeseen = np.maximum(0, gap - sum(error for _, _, error in pairs))
        return [*found, *pairs, (True, cure, unforeseen)]

    def _joint_gap(self) -> tuple[Array, Aspect]:
        """How far refining all shapes at once lies from the sum of their changes, and which to move the base along.

        One shape's change may cancel at the base, and be large once another is refined. No pair's allowance sees that.
        """
        every = {aspect: axis for aspect, axis in self.axes.items() if aspect.kind in _SHAPES and axis.is_ahead}
        active = {aspect: axis for aspect, axis in every.items() if not axis.is_idle}
        for (depth, safety), shapes in product(_JOINT_DEPTHS, (every, active)) if active else ():
            raised = {aspect: min(axis.base + depth, len(axis.changes)) for aspect, axis in shapes.items()}
            try:
                if len(shapes) < 2 or not self._is_cheap(raised):
                    continue
                change = self._at_levels(raised, {})[0].change_from(self._at_levels({}, raised)[0])
            except Declined:
                continue
            added_up = sum(sum(axis.changes[axis.base : raised[aspect]]) for aspect, axis in shapes.items())
            cure = max(shapes, key=lambda aspect: (shapes[aspect].movable, _score(shapes[aspect].ahead)))
            return safety * np.abs(change - added_up), cure
        return np.zeros(3), STATES

    def _is_cheap(self, raised: Levels) -> bool:
        """Whether these levels are, taken together. Each multiplies the states as it does alone."""
        base, cost = self._at()
        growth = math.prod(self._at(aspect, level)[0].states / max(base.states, 1) for aspect, level in raised.items())
        foretold = max(cost, growth * base.states * self.steps_a_state)
        return foretold < min(_CHEAP * self.budget.total, self._left / 2)

    def _errors_of_pairs(self) -> Iterator[tuple[bool, Aspect, Array]]:
        """The allowances for two aspects that act together, from the size of each one's own changes."""
        for pair in combinations([aspect for aspect in self.axes if aspect.kind not in (STEPS, AGES, DOUBT)], 2):
            first, second = (np.abs(self.axes[aspect].ahead) for aspect in pair)
            smaller = np.minimum(first, second)
            error = np.minimum(smaller, 3 * first * second + 0.1 * smaller)
            if pair[0] == STATES and pair[1].kind in (LIFE, FREE_LIFE):
                error = smaller  # phases put off the failures that truncation leaves out, and so win them back
            for life, timer in (pair, pair[::-1]):
                if life.kind in (LIFE, FREE_LIFE) and timer.kind in (ERLANG, FITTED):
                    # The shape of a repair or a lead time may be nothing to exponential lives, and much to others.
                    ageing = np.abs(self.axes[life].ahead)
                    error = np.maximum(error, 0.8 * ageing if _is_lead_time(timer) else 0.1 * ageing**2)
            if pair[0] == STATES:
                error += first * np.abs(self._swelling(self.axes[pair[1]]) - 1)
            elif pair[0].races or pair[1].races:
                # The battery's own change may vanish by chance at the base, and yet be large with other shapes.
                error = np.maximum(2.5 * smaller, np.minimum(0.75 * np.maximum(first, second), 10 * smaller))
            movable = [aspect for aspect in pair if self.axes[aspect].movable] or pair
            yield True, max(movable, key=lambda aspect: _score(self.axes[aspect].ahead)), error

    def _finest(self, aspect: Aspect) -> Evaluation:
        """The last evaluation at the highest level that an aspect has tried."""
        level = len(self.axes[aspect].changes)
        return next(found for key, (found, _) in reversed(self.known.items()) if dict(key).get(aspect, 0) == level)

    def _improve(self) -> bool:
        """Attack the largest error that can be. Returns whether any was worth it."""
        gains: dict[tuple[bool, Aspect], float] = {(False, STATES): _score(self._lost() / 2)}
        for move, aspect, error in self._errors():
            gains[move, aspect] = gains.get((move, aspect), 0.0) + _score(error)
        least = sum(gains.values()) / 30
        for move, aspect in sorted(gains, key=lambda key: -gains[key]):
            if gains[move, aspect] > least and (self._move(aspect) if move else self._extend(aspect)):
                return True
        return False

    def _extend(self, aspect: Aspect) -> bool:
        """Try an aspect's next level, if that fits."""
        axis = self.axes[aspect]
        level = len(axis.changes) + 1
        growth = max(1.5, axis.costs[-1] / axis.costs[-2]) if len(axis.costs) > 1 and axis.costs[-2] else 2
        too_dear = bool(axis.costs) and axis.costs[-1] * min(growth, 8) > self._left
        if level >= axis.blocked_at or level > aspect.most_levels or too_dear:
            return False
        try:
            coarse = self._at(aspect, level - 1)[0]
            before = self._at(aspect, level - 1, beside=level)[0]
            after, cost = self._at(aspect, level)
        except Declined:
            axis.blocked_at = level
            return False
        if before is not coarse:
            axis.fronts.append(before.change_from(coarse))
        axis.changes.append(after.change_from(before))
        axis.costs.append(cost)
        axis.last = after
        return True

    def _move(self, aspect: Aspect) -> bool:
        """Move the base up along one aspect. What lay ahead along the others must then be tried again."""
        axis = self.axes[aspect]
        if not (axis.movable and axis.is_ahead):
            return False
        level = max(axis.base + 1, len(axis.changes) - 1)
        wakes = aspect.kind in (LIFE, FREE_LIFE)  # ageing may make a shape matter that did not
        others = {
            a: other
            for a, other in self.axes.items()
            if a != aspect and (a == STATES or not other.is_idle or (wakes and a.kind in (ERLANG, FITTED)))
        }
        dearer = max(1.0, self._at(aspect, level)[1] / max(self._at()[1], 1.0))
        again = sum(sum(other.costs[other.base - len(other.changes) :]) for other in others.values() if other.last)
        if again * dearer > self._left:
            axis.movable = False
            return False
        axis.base = level
        axis.fronts.clear()
        for other_aspect, other in self.axes.items():
            other.last = other.last if other is axis else None
            if other_aspect in others:
                tried = len(other.changes)
                del other.changes[other.base :]
                other.fronts.clear()
                other.costs.clear()
                while len(other.changes) < tried and self._extend(other_aspect):
                    pass
        return True


def _is_lead_time(aspect: Aspect) -> bool:
    return aspect.what in (LEAD_TIME, (LEAD_TIME, True), (LEAD_TIME, False))


def _score(errors: Array) -> float:
    return float(np.max(np.nan_to_num(np.abs(errors), posinf=1e6) * _WEIGHTS))
