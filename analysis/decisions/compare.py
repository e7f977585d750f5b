"""Alternatives against a baseline."""

from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.study import Study, flat_table
from analysis.estimates.intervals import Estimate
from analysis.estimates.resources import has_costs


class Comparison(Study):
    """Alternatives against a baseline, on shared draws. The first run is the baseline.

    `table` has a row for each run and service, with down time in hours a year. `summaries` holds each run by its label.
    `warnings` and `to_json` are as the command line gives them.
    """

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
        for label in (next(iter(self.summaries)), *self.changes):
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
            | {"cost_difference_per_year": self.cost_changes.get(label)}
            for rank, (label, change) in enumerate(self.changes.items(), 1)
        ]
        return self.json_with(baseline=run(next(iter(self.summaries))), variants=variants)
