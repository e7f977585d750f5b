"""How a service's down time moves with each type's lives and repairs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.study import Study, flat_table


@dataclass(repr=False)
class Sensitivity(Study):
    """How a service's down time moves when each type's life and repair are made shorter and longer.

    `table` has a row for each, in hours down a year. `warnings` and `to_json` are as the command line gives them. The
    first run is the baseline. `moves` gives the labels of each (type, time) made shorter and longer by the share
    `change`.
    """

    moves: dict[tuple[str, str], tuple[str, str]]
    change: float

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The paired changes for each type and time, the largest swing first."""
        base_down = self.first.judged(self.service)["downtime_h_per_year"].mean
        rows = []
        for (kind, time), labels in self.moves.items():
            if not set(labels) <= self.summaries.keys():
                continue
            shorter, longer = (self.summaries[label] for label in labels)
            pairs = {"shorter": (self.first, shorter), "longer": (self.first, longer), "swing": (shorter, longer)}
            row = {key: paired.judged(paired.differences(*runs, self.service)) for key, runs in pairs.items()}
            elasticity = {"elasticity": row["swing"].times(1 / (2 * self.change * base_down))} if base_down else {}
            clear = paired.verdict(row["swing"]) in (paired.BETTER, paired.WORSE)
            rows.append({"type": kind, "time": time, **row, **elasticity, "beyond_noise": clear})
        return sorted(rows, key=lambda row: -abs(row["swing"].mean or 0))

    def rivals(self, top: dict[str, Any]) -> list[dict[str, Any]]:
        """The other rows whose swing may be as large as this one's."""
        least = min(abs(top["swing"].low), abs(top["swing"].high))
        others = (row for row in self.rows if row is not top)
        return [row for row in others if max(abs(row["swing"].low), abs(row["swing"].high)) > least]

    @property
    def table(self) -> pd.DataFrame:
        """Changes in hours down a year, the largest swing first."""
        return flat_table(self.rows)

    def to_json(self) -> dict[str, Any]:
        """What `repairnet sweep --sensitivity --json` prints."""
        return self.json_with(change=self.change, baseline=self.first.service_json[self.service], sensitivity=self.rows)
