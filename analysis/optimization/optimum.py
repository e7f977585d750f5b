"""What a search for the best design found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from analysis.appraisal import Appraisal
from analysis.decisions.study import flat_table
from analysis.estimates.pitfalls import pitfalls
from analysis.estimates.resources import prices_down_time, roster_cost
from analysis.estimates.tables import as_json
from analysis.optimization.candidates import Candidate, Goal, downtime_gap, has_idle_option, rounded
from analysis.optimization.space import Design, Space, Value
from analysis.text.numbers import counted
from analysis.uncertainty.choice import Assurance, scaled_contenders
from des_model.notebook import as_html
from des_model.version import JSON_FORMAT, VERSION

_MOST_RIVALS = 50  # in the JSON
_CLEARLY = 1.3  # a ratio of down times that needs no paired gap


@dataclass(repr=False)
class Optimum:
    """The best design that a search found, and what it rests on.

    `best` has each choice's value, variant or None. `meets` says whether it fits the budget and is shown to meet every
    target; if not, it is the nearest design. `table` has a row for each design that was tried, and `front` for those
    that nothing beats on both price and down time. `uncertainty` is set where the scenario has doubts. `warnings` and
    `to_json` are as the command line gives them.
    """

    space: Space
    goal: Goal
    winner: Candidate  # on fresh draws
    rivals: list[Candidate]
    candidates: dict[Design, Candidate]
    baseline: Appraisal | None
    unbuildable: list[Design]
    seed: int
    interrupted: bool = False
    uncertainty: Assurance | None = None
    notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Optimum of {self.space.base.name}: {self.label(self.winner)}; see .best, .front and .table>"

    def _repr_html_(self) -> str:
        return as_html(self, self.table)

    @property
    def best(self) -> dict[str, Value]:
        """Each choice's value, variant or None."""
        return self.space.values(self.winner.design)

    @property
    def meets(self) -> bool:
        """Whether the best design fits the budget, and is shown to meet every target."""
        return self.winner.is_proven and not self.winner.overspend

    @property
    def is_whole(self) -> bool:
        """Whether every design was tried."""
        return len(self.candidates) + len(self.unbuildable) == self.space.size

    @property
    def table(self) -> pd.DataFrame:
        """A row for each design that was tried, the best first. Costs are over the horizon."""
        return self._frame(self.ranked)

    @property
    def front(self) -> pd.DataFrame:
        """The designs that nothing beats on both price and down time, the cheapest first."""
        return self._frame(self.unbeaten)

    @cached_property
    def ranked(self) -> list[Candidate]:
        """The winner, and then the others by their means."""
        others = (one for design, one in self.candidates.items() if design != self.winner.design)
        return [self.winner, *sorted(others, key=lambda one: one.rank)]

    @cached_property
    def unbeaten(self) -> list[Candidate]:
        """The front, by price."""
        return self._front_by(lambda one: one.price)

    @cached_property
    def pay_differs(self) -> bool:
        """Whether the designs differ in their crews' rostered pay."""
        return len({rounded(roster_cost(one.appraisal.model)) for one in self.candidates.values()}) > 1

    @property
    def spend_holds_pay(self) -> bool:
        """With no budget on prices, a reader weighs the crews' pay too, where designs differ in it."""
        return self.pay_differs and not math.isfinite(self.goal.budget)

    def spend(self, candidate: Candidate) -> float:
        """Its price, and its crews' rostered pay if `spend_holds_pay`."""
        return candidate.price + (roster_cost(candidate.appraisal.model) if self.spend_holds_pay else 0.0)

    @cached_property
    def best_by_spend(self) -> list[Candidate]:
        """The front, by spend."""
        return self._front_by(self.spend) if self.spend_holds_pay else self.unbeaten

    def _front_by(self, spend: Callable[[Candidate], float]) -> list[Candidate]:
        """Runs differ in length, and a short one may be lucky, so of one spend the surest comes first."""
        found: list[Candidate] = []
        ordered = sorted(
            self.candidates.values(), key=lambda one: (spend(one), rounded(one.downtime.high or 0), one.rank)
        )
        for one in ordered:
            if not found:
                found.append(one)
            elif (one.downtime.mean or 0) <= _CLEARLY * (found[-1].downtime.mean or 0):
                gap = downtime_gap(one, found[-1])
                if spend(one) == spend(found[-1]) and (gap.high or 0) < 0:
                    found[-1] = one
                elif spend(one) > spend(found[-1]) and (gap.mean or 0) < 0:
                    found.append(one)
        return [self.winner if one.design == self.winner.design else one for one in found]

    @property
    def has_aim(self) -> bool:
        """With no target and no price on down time, the least cost is to buy nothing."""
        priced = prices_down_time(self.winner.appraisal.model)
        return self.goal.minimize == "downtime" or priced or bool(self.winner.appraisal.target_ratios)

    @property
    def warnings(self) -> list[str]:
        """About the search, and about the best design."""
        appraisal = self.winner.appraisal
        found = [*self.notes, *(appraisal.summary.warnings if appraisal.summary else pitfalls(appraisal.model))]
        if self.unbuildable:
            example = self.space.label(self.unbuildable[0])
            count = counted(len(self.unbuildable), "design")
            found.append(f"{count} could not be built, as the options do not go together. One is: {example}.")
        if self.baseline is None:
            found.append(f"Stopped early, after {counted(len(self.candidates), 'design')}; the best is not confirmed.")
        return found

    def leaders(self, count: int) -> list[Candidate]:
        """The winner, its rivals and then the next best, less any that take an option to no effect."""
        others = (one for one in self.ranked[1:] if not has_idle_option(one, self.space, self.candidates))
        return list(dict.fromkeys([self.winner, *self.rivals[:count], *islice(others, count)]))[:count]

    def label(self, candidate: Candidate) -> str:
        """The options that a design takes, in words."""
        return self.space.label(candidate.design)

    def contenders(self) -> list[Candidate]:
        """The designs that doubt in the inputs might favour: the winner first, and then the likeliest."""
        found = self.ranked
        fixed = np.array([roster_cost(one.appraisal.model) for one in found])
        running = np.array([one.appraisal.running_cost.mean for one in found], float)
        target_ratio = np.array([one.appraisal.target_ratio.mean for one in found], float)
        price = np.array([one.price for one in found])
        scaled = [found[place] for place in scaled_contenders(price, fixed, running - fixed, target_ratio)]
        near = (self.candidates.get(design) for design in self.space.neighbours(self.winner.design))
        nearest = sorted(filter(None, near), key=lambda one: one.rank)
        safest = min(found, key=lambda one: one.appraisal.target_ratio.mean or 0)
        best = self.leaders(20)
        order = [*best[:3], *scaled[:3], *best[3:5], safest, *scaled, *nearest[:12], *best]
        useful = (one for one in order if one is self.winner or not has_idle_option(one, self.space, self.candidates))
        return list({one.design: one for one in useful}.values())

    def to_json(self) -> dict[str, Any]:
        """What `repairnet optimize --json` prints."""
        base = self.space.base
        baseline = self.baseline and Candidate((), 0.0, self.baseline, self.goal)
        return as_json(
            {
                "format": JSON_FORMAT,
                "scenario": base.name,
                "version": VERSION,
                "seed": self.seed,
                "horizon_h": base.horizon,
                "minimize": self.goal.minimize,
                "budget": self.goal.budget if math.isfinite(self.goal.budget) else None,
                "best": self.best,
                "meets": self.meets,
                "figures": _figures(self.winner) | {"services": _services(self.winner)},
                "baseline": baseline and _figures(baseline) | {"services": _services(baseline)},
                "cannot_tell_from": [self._entry(one) for one in self.rivals[:_MOST_RIVALS]],
                "front": [self._entry(one) for one in self.unbeaten],
                "designs": self.space.size,
                "designs_tried": len(self.candidates),
                "searched_whole": self.is_whole,
                **({"uncertainty": self.uncertainty.to_json()} if self.uncertainty else {}),
                "warnings": self.warnings,
                "interrupted": self.interrupted,
            }
        )

    def _entry(self, candidate: Candidate) -> dict[str, Any]:
        return {"choices": self.space.values(candidate.design)} | _figures(candidate)

    def _frame(self, candidates: list[Candidate]) -> pd.DataFrame:
        choices = pd.DataFrame([self.space.values(one.design) for one in candidates]).add_prefix("choice.")
        return pd.concat([choices, flat_table([_figures(one) for one in candidates])], axis=1)


def _figures(candidate: Candidate) -> dict[str, Any]:
    return {
        "price": candidate.price,
        "within_budget": not candidate.overspend,
        "verdict": candidate.standing,
        "service": candidate.service,
        "downtime_h_per_year": candidate.downtime,
        "running_cost": candidate.appraisal.running_cost,
        "total_cost": candidate.total_cost,
        "solved": bool(candidate.appraisal.solved),
        "replications": candidate.appraisal.replications,
    }


def _services(candidate: Candidate) -> dict[str, Any]:
    appraisal = candidate.appraisal
    return {
        service.name: {"unavailability": appraisal.unavailability(service.name)}
        | ({"sla": {"unavailability": appraisal.judged(service.name)}} if service.sla else {})
        for service in appraisal.model.services
    }
