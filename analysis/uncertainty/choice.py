"""Whether a choice stays the right one over the doubt in the inputs, and which choice would be safe."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from analysis.estimates.resources import roster_cost
from analysis.uncertainty.doubts import Doubt, Draws, ModelAt
from analysis.uncertainty.trials import Trials, simulated_trials
from des_model.model.distributions.base import Array
from des_model.running.simulate import Settings
from des_model.running.workload import ALLOWANCE

SAFE = 0.95
_ALLOWANCES = 4
_DRAWS = 4096
_TIE = 0.01  # of the part of a figure that is in doubt; the surfaces cannot tell a smaller gap


@dataclass(frozen=True)
class Alternative:
    """A thing to choose, with its `price` over the horizon and its `crews`. One not `allowed` is past the budget."""

    label: str
    model_at: ModelAt
    price: float = 0.0
    allowed: bool = True
    crews: int = 0


@dataclass(frozen=True)
class Rule:
    """The right choice has the least total "cost", the least "downtime" of a `service`, or the fewest "crews".

    With no service, the worst one counts. With `targets`, it must meet them first, or come nearest if none does.
    """

    least: Literal["cost", "downtime", "crews"]
    service: str | None = None
    targets: bool = True


@dataclass(frozen=True)
class Prospect:
    """One alternative over the doubt: its chances of being `right` and of meeting every target, and its means.

    Costs are over the horizon, with the price. `bad_case` is the 95th percentile of what the rule minimizes.
    """

    price: float
    allowed: bool
    right: float
    target_met: float | None
    cost: float
    downtime_h_per_year: float
    bad_case: float


@dataclass(frozen=True)
class Assurance:
    """The `prospects` of the alternatives that were weighed, of which one was `chosen`, and one may be `safe`.

    The safe one meets the targets with a chance of 95%: the chosen one if it does, and else the cheapest that does.
    With no target, it has the best bad case. No chance is known if some services are `unseen`: never down in any run.
    """

    doubts: Sequence[Doubt]
    rule: Rule
    prospects: dict[str, Prospect]
    chosen: str
    safe: str | None
    unseen: Sequence[str] = ()

    @property
    def chance_right(self) -> float:
        """That the one chosen is the right one, or all but ties with it."""
        return self.prospects[self.chosen].right

    @property
    def all_miss(self) -> bool:
        """Whether the rule asks for targets that none allowed is likely to meet. The nearest is then right."""
        chances = [prospect.target_met for prospect in self.prospects.values() if prospect.allowed]
        return self.rule.targets and all(chance is not None and chance <= 1 - SAFE for chance in chances)

    @property
    def extra_cost(self) -> float | None:
        """Of the safe choice over the one chosen: the mean over the doubt, over the horizon."""
        return None if self.safe is None else self.prospects[self.safe].cost - self.prospects[self.chosen].cost

    def to_json(self) -> dict[str, Any]:
        """What the command line prints under "uncertainty"."""
        return {
            "inputs": {doubt.path: doubt.words for doubt in self.doubts},
            "chosen": self.chosen,
            "chance_right": None if self.unseen else self.chance_right,
            "target_met": self.prospects[self.chosen].target_met,
            "safe": self.safe,
            "safe_extra_cost": self.extra_cost,
            "alternatives": {label: asdict(prospect) for label, prospect in self.prospects.items()},
        }


def assurance_of(
    alternatives: Sequence[Alternative], doubts: Sequence[Doubt], rule: Rule, settings: Settings
) -> Assurance:
    """The first alternative is the one chosen. As many of the others are weighed as an allowance of work covers."""
    models = [alternative.model_at for alternative in alternatives]
    trials = simulated_trials(models, doubts, settings, _ALLOWANCES * ALLOWANCE, costs=True)
    alternatives = alternatives[: len(trials.appraisals)]
    draws = Draws.of(doubts, _DRAWS, settings.seed + 1)
    figures = [_figures(trials, number, rule, draws) for number in range(len(alternatives))]
    down, target_ratio, varying, rosters = np.stack(figures, axis=1)
    prices = np.array([[alternative.price] for alternative in alternatives])
    cost = prices + rosters + varying
    crews = np.array([[alternative.crews] for alternative in alternatives])
    least = {"cost": cost, "downtime": down, "crews": crews + 0 * cost}[rule.least]
    slack = _TIE * {"cost": varying, "downtime": down, "crews": 0 * cost}[rule.least]
    allowed = np.array([[alternative.allowed] for alternative in alternatives])
    right = _is_right(least, slack, target_ratio * rule.targets, allowed)
    unseen = _unseen(trials)
    has_targets = bool(trials.appraisals[0][0].target_ratios) and not unseen
    prospects = {
        alternative.label: Prospect(
            alternative.price,
            alternative.allowed,
            draws.chance(right[n]),
            draws.chance(target_ratio[n] <= 1) if has_targets else None,
            float(draws.weights @ cost[n]),
            float(draws.weights @ down[n]),
            float(draws.percentiles(least[n], [SAFE])[0]),
        )
        for n, alternative in enumerate(alternatives)
    }
    return Assurance(doubts, rule, prospects, alternatives[0].label, None if unseen else _safe(prospects, rule), unseen)


def scaled_contenders(price: Array, fixed: Array, varying: Array, target_ratio: Array) -> list[int]:
    """Those that would be the cheapest to meet the targets, were all down time some times more or less."""
    found = []
    for factor in (1.3, 0.75, 1.8, 0.5, 3, 0.3, 6, 15, 0.1, 50):
        found.append(int(np.lexsort([price + fixed + varying * factor, np.maximum(1, target_ratio * factor)])[0]))
    return list(dict.fromkeys(found))


def _unseen(trials: Trials) -> list[str]:
    """Services with no outage at any draw, whose intervals do not show that they meet their targets."""
    found = []
    for appraisals in trials.appraisals:
        for name in appraisals[0].target_ratios:
            target_ratios = [appraisal.target_ratios[name] for appraisal in appraisals]
            if (
                not any(one.mean for one in target_ratios)
                and sum(1 / (one.high or 1e-300) for one in target_ratios) < 1
            ):
                found.append(name)
    return list(dict.fromkeys(found))


def _figures(trials: Trials, number: int, rule: Rule, draws: Draws) -> Array:
    """Rows of the down time, the target ratio, the cost that varies, and that of the rosters."""
    surfaces = (
        trials.surface(number, lambda one: one.downtime(rule.service or one.worst)),
        trials.surface(number, lambda one: one.target_ratio),
        trials.surface(number, lambda one: one.running_cost.times(1, -roster_cost(one.model))),
        trials.surface(number, lambda one: one.running_cost.times(0, roster_cost(one.model))),
    )
    return np.array([surface.at(draws) for surface in surfaces])


def _is_right(least: Array, slack: Array, target_ratio: Array, allowed: Array) -> Array:
    """By alternative and draw."""
    fit = allowed & (target_ratio <= 1)
    best = np.where(fit, least, np.inf).min(axis=0)
    nearest = np.where(allowed, target_ratio, np.inf).min(axis=0)
    return np.where(fit.any(axis=0), fit & (least <= best + slack), allowed & (target_ratio <= nearest * (1 + _TIE)))


def _safe(prospects: dict[str, Prospect], rule: Rule) -> str | None:
    chosen, first = next(iter(prospects.items()))
    if first.target_met is None:
        within_budget = (label for label, prospect in prospects.items() if prospect.allowed)
        return min(within_budget, key=lambda label: prospects[label].bad_case)
    if first.target_met >= SAFE:
        return chosen
    sure = [label for label, prospect in prospects.items() if (prospect.target_met or 0) >= SAFE]
    order = "cost" if rule.least == "cost" or any(prospect.price for prospect in prospects.values()) else "bad_case"
    return min(sure, key=lambda label: (not prospects[label].allowed, getattr(prospects[label], order)), default=None)
