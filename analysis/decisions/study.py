"""What every study of several runs has in common."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from analysis.estimates.intervals import Estimate
from analysis.estimates.summary import Summary, as_json, figure_columns, json_header
from analysis.exact.figure import Figure
from analysis.exact.solve import solve
from des_model.model.model import Model

_STATES_IN_ALL = 100_000  # a study solves many models, and wants only the answers that come cheaply
_WIDEST = 0.02


@dataclass(repr=False)
class Study:
    """`service` is the one that tables and plots lead with. `summaries` holds each run by its label."""

    summaries: dict[str, Summary]
    service: str
    notes: list[str] = field(default_factory=list, kw_only=True)
    interrupted: bool = field(default=False, kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.first.results.model.name}, {len(self.summaries)} runs: see .table>"

    @property
    def first(self) -> Summary:
        return next(iter(self.summaries.values()))

    @property
    def warned_of(self) -> list[str]:
        return list(self.summaries)

    @property
    def warnings(self) -> list[str]:
        """Each run's warnings, once. Those that only some runs have say which."""
        runs: dict[str, list[str]] = {}
        for label in self.warned_of:
            for warning in self.summaries[label].warnings:
                runs.setdefault(warning, []).append(label)
        said = [
            warning
            if len(labels) == len(self.warned_of)
            else f"{labels[0]}{' and others' * (len(labels) > 1)}: {warning}"
            for warning, labels in runs.items()
        ]
        more = [f"And {len(said) - 8:,} more warnings; run each one alone to see them."] * (len(said) > 8)
        return [*self.notes, *said[:8], *more]

    def json_with(self, **parts: Any) -> dict[str, Any]:
        header = json_header(self.first.results) | {"service": self.service}
        return as_json(header | parts | {"warnings": self.warnings, "interrupted": self.interrupted})


def quick_figures(
    model: Model, services: Iterable[str], figures: Iterable[str], runs: int
) -> dict[str, dict[str, Figure]]:
    solution = solve(model, max_states=max(1000, min(20_000, _STATES_IN_ALL // runs)))
    return {service: {figure: _sharp(solution.figure(service, figure)) for figure in figures} for service in services}


def _sharp(figure: Figure) -> Figure:
    """Beside a simulated figure, the middle of wide bounds would pass for a disagreement."""
    if figure.low is None or figure.high is None or figure.high - figure.low <= _WIDEST * figure.high:
        return figure
    return Figure.declined("a quick solution only bounds it; repairnet solve may do better")


def flat_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Each estimate becomes four columns, and each exact figure its value."""
    flat = []
    for row in rows:
        cells: dict[str, Any] = {}
        for key, value in row.items():
            if isinstance(value, Estimate):
                cells |= figure_columns({key: value})
            else:
                cells[key] = (
                    (float("nan") if value.value is None else value.value) if isinstance(value, Figure) else value
                )
        flat.append(cells)
    return pd.DataFrame(flat)
