"""A service's figures over a grid of settings, and its sensitivity to each type's times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.study import Study, flat_table, quick_figures
from analysis.estimates.resources import has_costs
from analysis.exact.figure import Figure

EXACT = {
    "horizon.unavailability": "exact_unavailability",
    "steady.unavailability": "exact_long_run_unavailability",
    "horizon.reliability": "exact_reliability",
}
_SOLVED_SERVICES = 10


@dataclass(repr=False)
class Sweep(Study):
    """`points` holds each run's settings by path. Public are `table`, `summaries`, `warnings` and `to_json`."""

    points: dict[str, dict[str, str]]

    @property
    def paths(self) -> list[str]:
        return list(next(iter(self.points.values())))

    @cached_property
    def exact(self) -> dict[str, dict[str, dict[str, Figure]]]:
        """By run, service and figure."""
        return {
            label: quick_figures(
                summary.results.model,
                summary.estimates if len(summary.estimates) <= _SOLVED_SERVICES else [self.service],
                EXACT,
                len(self.summaries),
            )
            for label, summary in self.summaries.items()
        }

    @cached_property
    def exact_period(self) -> str:
        """The window, which is what was simulated; but the long run where only that is solved throughout."""
        found = [figures[self.service] for figures in self.exact.values()]
        in_window = all(figures["horizon.unavailability"].value is not None for figures in found)
        settles = any(0 < (figures["steady.unavailability"].value or 0) < 1 for figures in found)
        return "steady" if settles and not in_window else "horizon"

    def best_exact(self, label: str) -> Figure:
        return self.exact[label][self.service][f"{self.exact_period}.unavailability"]

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row for each point and service."""
        rows = []
        for label, summary in self.summaries.items():
            cost = {"total_cost": summary.cost_estimates["total"]} if has_costs(summary.results.model) else {}
            for name, figures in summary.estimates.items():
                exact = {EXACT[key]: figure for key, figure in self.exact[label].get(name, {}).items()}
                rows.append(self.points[label] | {"service": name} | figures | exact | cost)
        return flat_table(rows)

    def to_json(self) -> dict[str, Any]:
        points = [
            {
                "set": self.points[label],
                "services": summary.estimates,
                "crews": summary.crew_estimates,
                "cost": summary.cost_estimates,
                "exact": {
                    name: {key: f.to_json() for key, f in found.items()} for name, found in self.exact[label].items()
                },
            }
            for label, summary in self.summaries.items()
        ]
        return self.json_with(parameters=self.paths, points=points)


@dataclass(repr=False)
class Sensitivity(Study):
    """The first run is the baseline. `moves` gives the labels of each (type, time) made shorter and longer by `change`.

    Public are `table`, `warnings` and `to_json`.
    """

    moves: dict[tuple[str, str], tuple[str, str]]
    change: float

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        base_down, rows = self.first.estimates[self.service]["downtime_h_per_year"].mean, []
        for (kind, time), labels in self.moves.items():
            if not set(labels) <= self.summaries.keys():
                continue
            shorter, longer = (self.summaries[label] for label in labels)
            pairs = {"shorter": (self.first, shorter), "longer": (self.first, longer), "swing": (shorter, longer)}
            row = {key: paired.differences(*runs, self.service)["downtime_h_per_year"] for key, runs in pairs.items()}
            elasticity = {"elasticity": row["swing"].times(1 / (2 * self.change * base_down))} if base_down else {}
            clear = paired.verdict(row["swing"]) in (paired.BETTER, paired.WORSE)
            rows.append({"type": kind, "time": time, **row, **elasticity, "beyond_noise": clear})
        return sorted(rows, key=lambda row: -abs(row["swing"].mean or 0))

    @property
    def table(self) -> pd.DataFrame:
        """Changes in hours down a year, the largest swing first."""
        return flat_table(self.rows)

    def to_json(self) -> dict[str, Any]:
        return self.json_with(change=self.change, baseline=self.first.estimates[self.service], sensitivity=self.rows)
