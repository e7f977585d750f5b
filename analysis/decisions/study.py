"""What every study of several runs has in common."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from analysis.estimates.intervals import Estimate
from analysis.estimates.summary import Summary
from analysis.estimates.tables import as_json, figure_columns, json_header
from analysis.exact.figure import Figure
from analysis.uncertainty.choice import Assurance
from des_model.notebook import as_html

_MOST_WARNINGS = 8


@dataclass(repr=False)
class Study:
    """`service` is the one that tables and plots lead with. `summaries` holds each run by its label."""

    summaries: dict[str, Summary]
    service: str
    notes: list[str] = field(default_factory=list, kw_only=True)
    interrupted: bool = field(default=False, kw_only=True)
    uncertainty: Assurance | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.first.results.model.name}, {len(self.summaries)} runs: see .table>"

    def _repr_html_(self) -> str:
        return as_html(self, self.table, [{"warning": said} for said in self.warnings])

    @property
    def table(self) -> pd.DataFrame:
        """Its figures."""
        raise NotImplementedError

    @property
    def first(self) -> Summary:
        """The summary of the first run."""
        return next(iter(self.summaries.values()))

    @property
    def warned_of(self) -> list[str]:
        """The runs whose warnings the study passes on."""
        return list(self.summaries)

    @property
    def warnings(self) -> list[str]:
        """Each run's warnings, once. Those that only some runs have say which."""
        runs: dict[str, list[str]] = {}
        for label in self.warned_of:
            for warning in self.summaries[label].warnings:
                runs.setdefault(warning, []).append(label)
        said = []
        for warning, labels in runs.items():
            which = labels[0] if len(labels) == 1 else f"{labels[0]} and others"
            said.append(warning if len(labels) == len(self.warned_of) else f"{which}: {warning}")
        if len(said) > _MOST_WARNINGS:
            said[_MOST_WARNINGS:] = [
                f"And {len(said) - _MOST_WARNINGS:,} more warnings; run each one alone to see them."
            ]
        return [*self.notes, *said]

    def json_with(self, **parts: Any) -> dict[str, Any]:
        """The JSON that all studies share, around this kind's own `parts`."""
        header = json_header(self.first.results) | {"service": self.service}
        parts |= {"uncertainty": self.uncertainty.to_json()} if self.uncertainty else {}
        return as_json(header | parts | {"warnings": self.warnings, "interrupted": self.interrupted})


def solved_period(figures: Iterable[Mapping[str, Figure]]) -> str:
    """The window, which is what was simulated; but the long run where only that is solved for every run."""
    figures = list(figures)
    in_window = all(found["horizon.unavailability"].value is not None for found in figures)
    counts = {
        period: sum(0 < (found[f"{period}.unavailability"].value or 0) < 1 for found in figures)
        for period in ("horizon", "steady")
    }
    return "steady" if counts["steady"] > counts["horizon"] and not in_window else "horizon"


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
