"""A service's figures over a grid of settings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions.study import Study, flat_table, solved_period
from analysis.estimates.resources import has_costs
from analysis.exact.figure import Figure
from analysis.exact.quick import quick_figures

EXACT = {
    "horizon.unavailability": "exact_unavailability",
    "steady.unavailability": "exact_long_run_unavailability",
    "horizon.reliability": "exact_reliability",
}
_SOLVED_SERVICES = 10


@dataclass(frozen=True)
class Scale:
    """The values of a setting, as typed, each as a number in one `unit`."""

    unit: str
    numbers: dict[str, float]


@dataclass(repr=False)
class Sweep(Study):
    """A service's figures over a grid of settings, on shared draws.

    `table` has a row for each point and service, with times in hours. `summaries` holds each run by its label.
    `warnings` and `to_json` are as the command line gives them. `points` holds each run's settings by path, and `scale`
    places those of the first path on an axis.
    """

    points: dict[str, dict[str, str]]
    scale: Scale | None = None

    @property
    def paths(self) -> list[str]:
        """Those of the settings that are varied."""
        return list(next(iter(self.points.values())))

    @cached_property
    def exact(self) -> dict[str, dict[str, dict[str, Figure]]]:
        """By run, service and figure."""
        return {
            label: quick_figures(
                summary.results.model,
                summary.estimates if len(summary.estimates) <= _SOLVED_SERVICES else [self.service],
                list(EXACT),
                len(self.summaries),
            )
            for label, summary in self.summaries.items()
        }

    @cached_property
    def exact_period(self) -> str:
        """The period of the solved figures that are shown."""
        return solved_period(figures[self.service] for figures in self.exact.values())

    def best_exact(self, label: str) -> Figure:
        """One run's solved unavailability."""
        return self.exact[label][self.service][f"{self.exact_period}.unavailability"]

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row for each point and service."""
        rows = []
        for label, summary in self.summaries.items():
            cost = {"total_cost": summary.cost_estimates["total"]} if has_costs(summary.results.model) else {}
            for name, figures in summary.estimates.items():
                exact = {EXACT[key]: figure for key, figure in self.exact[label].get(name, {}).items()}
                judged: dict[str, Any] = {f"sla_{key}": its for key, its in summary.sla_estimates.get(name, {}).items()}
                judged["target"] = summary.standing(name)
                rows.append(self.points[label] | {"service": name} | figures | exact | cost | judged)
        return flat_table(rows)

    def to_json(self) -> dict[str, Any]:
        """What `repairnet sweep --json` prints."""
        points = [
            {
                "set": self.points[label],
                "services": summary.service_json,
                "targets": summary.standings,
                "crews": summary.crew_estimates,
                "cost": summary.cost_estimates,
                "exact": {
                    name: {key: f.to_json() for key, f in found.items()} for name, found in self.exact[label].items()
                },
            }
            for label, summary in self.summaries.items()
        ]
        return self.json_with(parameters=self.paths, points=points)
