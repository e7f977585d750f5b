"""How a service's down time moves with each type's lives and repairs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.study import Study, flat_table


@dataclass(repr=False)
class Sensitivity(Study):
    """The first run is the baseline. `moves` gives the labels of each (type, time) made shorter and longer by `change`.

    Public are `table`, `warnings` and `to_json`.
    """

    moves: dict[tuple[str, str], tuple[str, str]]
    change: float

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        base_down = self.first.estimates[self.service]["downtime_h_per_year"].mean
        rows = []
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
