"""Alternatives against a baseline."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.effort import is_negligible
from analysis.decisions.prices import Price
from analysis.decisions.study import Study, flat_table
from analysis.decisions.worth import Worth
from analysis.estimates.intervals import Estimate
from analysis.estimates.resources import has_costs, prices_down_time, roster_cost
from analysis.estimates.targets import MEETS, MISSES, NO_TARGET, worst_standing
from des_model.model.times import YEAR


@dataclass(repr=False)
class Comparison(Study):
    """Alternatives against a baseline, on shared draws. The first run is the baseline.

    `table` has a row for each run and service, with down time in hours a year. `summaries` holds each run by its label.
    `choice` is the label of the one to take. `warnings` and `to_json` are as the command line gives them.
    """

    prices: dict[str, Price] = field(default_factory=dict, kw_only=True)
    descriptions: dict[str, str] = field(default_factory=dict, kw_only=True)

    @property
    def baseline(self) -> str:
        """Its label."""
        return next(iter(self.summaries))

    @cached_property
    def changes(self) -> dict[str, dict[str, dict[str, Estimate]]]:
        """For each alternative, the best first, and each service that it shares with the baseline."""
        base = self.first
        found = {
            label: paired.differences_of(base, other, [name for name in base.estimates if name in other.estimates])
            for label, other in self.summaries.items()
            if other is not base
        }
        return dict(sorted(found.items(), key=lambda item: paired.judged(item[1][self.service]).mean or 0))

    @cached_property
    def cost_changes(self) -> dict[str, Estimate]:
        """Each alternative's change in cost a year, where anything has a cost."""
        if not any(has_costs(summary.results.model) for summary in self.summaries.values()):
            return {}
        return {label: paired.cost_difference(self.first, self.summaries[label]) for label in self.changes}

    @cached_property
    def worths(self) -> dict[str, Worth]:
        """Of the alternatives that have a price, the least net cost first."""
        base = self.first.results.model
        found = {}
        for label in (label for label in self.changes if label in self.prices):
            model = self.summaries[label].results.model
            rosters = roster_cost(model) * base.horizon / model.horizon - roster_cost(base)
            cost = self.cost_changes.get(label, Estimate.exactly(0.0))
            down = paired.judged(self.changes[label][self.service])
            found[label] = Worth(self.prices[label], base.horizon, cost, down, rosters)
        return dict(sorted(found.items(), key=lambda item: item[1].net_cost.mean or 0))

    @cached_property
    def standings(self) -> dict[str, str]:
        """Whether each run meets every target."""
        return {label: worst_standing(summary.standings.values()) for label, summary in self.summaries.items()}

    @property
    def by_cost(self) -> bool:
        """Prices choose only where down time has a price or a target. Otherwise they would always buy nothing."""
        has_aim = prices_down_time(self.first.results.model) or self.standings[self.baseline] != NO_TARGET
        return bool(self.worths) and has_aim

    @cached_property
    def by_net_cost(self) -> list[str]:
        """The baseline and the alternatives that have a price, the cheapest first."""
        costs = {self.baseline: 0.0} | {label: worth.net_cost.mean or 0 for label, worth in self.worths.items()}
        return sorted(costs, key=costs.__getitem__)

    @cached_property
    def choice(self) -> str:
        """The least net cost that meets every target, where prices choose. Failing that, the least down time."""
        if self.by_cost and (fit := [one for one in self.by_net_cost if self.standings[one] in (MEETS, NO_TARGET)]):
            return fit[0]
        best = next(iter(label for label in self.changes if label in self.worths or not self.by_cost))
        return best if (paired.judged(self.changes[best][self.service]).mean or 0) < 0 else self.baseline

    @property
    def is_clear(self) -> bool:
        """Whether the noise leaves no doubt about the choice."""
        if self.by_cost:
            return not self.cost_rivals
        changes = [paired.judged(change[self.service]) for change in self.changes.values()]
        if paired.BETTER not in map(paired.verdict, changes):
            before = self.first.judged(self.service)["downtime_h_per_year"].mean or 0
            return all(paired.verdict(change) != paired.NOISE or is_negligible(change, before) for change in changes)
        return all(paired.verdict(self.gap(self.choice, rival)) == paired.SAME for rival in self.rivals(self.choice))

    @cached_property
    def cost_rivals(self) -> dict[str, str]:
        """Those that may meet the targets at no more cost than the choice, each with the verdict on its cost."""
        others = (one for one in self.by_net_cost if one != self.choice and self.standings[one] != MISSES)
        gaps = {label: paired.verdict(self.cost_gap(label, self.choice)) for label in others}
        is_fit = self.standings[self.choice] in (MEETS, NO_TARGET)
        return {label: gap for label, gap in gaps.items() if gap in (paired.BETTER, paired.NOISE) or not is_fit}

    def price(self, label: str) -> float:
        """Over the horizon; 0 for one that has none."""
        return self.prices.get(label, Price()).over(self.first.results.model.horizon)

    def cost_gap(self, label: str, other: str) -> Estimate:
        """The net cost of one run, less that of another."""
        years = self.first.results.model.horizon / YEAR
        yearly = paired.cost_difference(self.summaries[other], self.summaries[label])
        return yearly.times(years, self.price(label) - self.price(other))

    def gap(self, label: str, other: str) -> Estimate:
        """The lead service's down time under one alternative, less that under another."""
        return paired.judged(paired.differences(self.summaries[other], self.summaries[label], self.service))

    def rivals(self, label: str) -> list[str]:
        """The other alternatives that this one does not beat by more than the noise."""
        others = (other for other in self.changes if other != label)
        return [other for other in others if paired.verdict(self.gap(label, other)) != paired.BETTER]

    @property
    def best_is_clear(self) -> bool:
        """Whether the first in rank beats all the others by more than the noise."""
        return not self.rivals(next(iter(self.changes)))

    @property
    def table(self) -> pd.DataFrame:
        """One row for each run and service, with each paired change from the baseline."""
        rows = []
        for label in (self.baseline, *self.changes):
            summary = self.summaries[label]
            for name in self.changes.get(label, summary.estimates):
                row: dict[str, Any] = {"variant": label, "service": name}
                row |= {
                    key: summary.estimates[name][key]
                    for key in ("availability", "downtime_h_per_year", "outages_per_year")
                }
                row |= {f"sla_{key}": figure for key, figure in summary.sla_estimates.get(name, {}).items()}
                row["target"] = summary.standing(name)
                if self.cost_changes:
                    row["cost_per_year"] = summary.yearly_cost
                if label in self.changes:
                    change = self.changes[label][name]
                    row |= {"verdict": paired.verdict(paired.judged(change))}
                    row |= {f"change_in_{key}": estimate for key, estimate in change.items()}
                    row |= {"change_in_cost_per_year": self.cost_changes[label]} if self.cost_changes else {}
                row |= self.worths[label].figures() if label in self.worths and name == self.service else {}
                rows.append(row)
        return flat_table(rows).set_index(["variant", "service"])

    def to_json(self) -> dict[str, Any]:
        """What `repairnet compare --json` prints."""

        def run(label: str) -> dict[str, Any]:
            summary = self.summaries[label]
            return {
                "name": label,
                "services": summary.service_json,
                "targets": summary.standings,
                "crews": summary.crew_estimates,
                "cost": summary.cost_estimates,
            }

        variants = [
            run(label)
            | {"rank": rank, "verdict": paired.verdict(paired.judged(change[self.service])), "difference": change}
            | {"cost_difference_per_year": self.cost_changes.get(label), "changes": self.descriptions.get(label)}
            | (self.worths[label].figures() if label in self.worths else {"price": None})
            for rank, (label, change) in enumerate(self.changes.items(), 1)
        ]
        return self.json_with(baseline=run(self.baseline), variants=variants, choice=self.choice)
