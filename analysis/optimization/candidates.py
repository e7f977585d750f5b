"""A design with its figures, as a goal sees them; and the gap between two such designs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from analysis.appraisal import Appraisal
from analysis.decisions import paired
from analysis.estimates.intervals import Estimate
from analysis.estimates.targets import MEETS, MISSES, NO_TARGET, TOO_CLOSE
from analysis.optimization.space import Design, Space, changed
from des_model.model.times import YEAR

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Goal:
    """The least total "cost" or "downtime", within a `budget` for the prices, among designs that meet every target.

    Down time is that of the `service`, or else of each design's worst.
    """

    minimize: Literal["cost", "downtime"] = "cost"
    budget: float = math.inf
    service: str | None = None


@dataclass(frozen=True, eq=False)
class Candidate:
    """Its `price` and costs are over the horizon."""

    design: Design
    price: float
    appraisal: Appraisal
    goal: Goal

    @property
    def service(self) -> str:
        """The one whose down time counts."""
        return self.goal.service or self.appraisal.worst

    @cached_property
    def downtime(self) -> Estimate:
        """In hours a year."""
        return self.appraisal.downtime(self.service)

    @cached_property
    def total_cost(self) -> Estimate:
        """Its price and its running costs."""
        return self.appraisal.running_cost.times(1, self.price)

    @property
    def objective(self) -> Estimate:
        """What the goal minimizes."""
        return self.total_cost if self.goal.minimize == "cost" else self.downtime

    @property
    def overspend(self) -> float:
        """Its price past the budget."""
        return max(0.0, self.price - self.goal.budget * (1 + _ROUNDING))

    @cached_property
    def standing(self) -> str:
        """Whether it meets every target."""
        target_ratio = self.appraisal.target_ratio
        if not self.appraisal.target_ratios:
            return NO_TARGET
        return (
            MEETS if (target_ratio.high or 0) <= 1 + _ROUNDING else MISSES if (target_ratio.low or 0) > 1 else TOO_CLOSE
        )

    @property
    def is_proven(self) -> bool:
        """Whether it is sure to miss no target."""
        return self.standing in (MEETS, NO_TARGET)

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """By its means alone: the lower, the better. Of designs that tie, the cheaper and then the more available."""
        figures = (max(1.0, self.appraisal.target_ratio.mean or 0), self.objective.mean, self.total_cost.mean)
        return self.overspend, *(rounded(figure or 0) for figure in (*figures, self.downtime.mean))


def rounded(figure: float) -> float:
    """To the digits that a solved figure has, so that like designs tie."""
    return float(f"{figure:.9g}")


def gap(one: Candidate, other: Candidate) -> Estimate:
    """The first one's objective, less the other's."""
    return cost_gap(one, other) if one.goal.minimize == "cost" else downtime_gap(one, other)


def cost_gap(one: Candidate, other: Candidate) -> Estimate:
    """In total cost. It is paired where they share their draws."""
    first = one.appraisal.summary
    second = other.appraisal.summary
    if first and second and _share_draws(one.appraisal, other.appraisal):
        years = one.appraisal.model.horizon / YEAR
        return paired.cost_difference(second, first).times(years, one.price - other.price)
    return _unpaired(one.total_cost, other.total_cost)


def downtime_gap(one: Candidate, other: Candidate) -> Estimate:
    """In hours a year. It is paired where they share their draws."""
    first = one.appraisal.summary
    second = other.appraisal.summary
    if first and second and _share_draws(one.appraisal, other.appraisal) and one.service == other.service:
        return paired.judged(paired.differences(second, first, one.service))
    return _unpaired(one.downtime, other.downtime)


def has_idle_option(one: Candidate, space: Space, found: dict[Design, Candidate]) -> bool:
    """Whether it takes a variant that it does just as well without, such as a roster for crews that it lacks."""
    for place, choice in enumerate(space.choices):
        without = found.get(changed(one.design, {place: 0}))
        can_leave = one.design[place] and choice.options[0].value is None
        if can_leave and without and not (cost_gap(one, without).mean or downtime_gap(one, without).mean):
            return True
    return False


def _unpaired(one: Estimate, other: Estimate) -> Estimate:
    difference = one + other.times(-1)
    is_tie = rounded(one.mean or 0) == rounded(other.mean or 0)
    return difference.times(1, -(difference.mean or 0)) if is_tie else difference


def _share_draws(one: Appraisal, other: Appraisal) -> bool:
    runs = {(its.summary.results.seed, its.summary.results.method) for its in (one, other) if its.summary}
    return len(runs) == 1 and not (one.solved or other.solved)
