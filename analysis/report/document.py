"""An answer in a form that the terminal, the HTML page and the CSV files can all show.

All text here is plain. Each renderer escapes it in its own way.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass
class Table:
    """`rows` are the words and rounded figures that people read; `data` holds the full numbers, for NAME.csv.

    A table that is not `in_terminal` appears only in the report. One with no `header` is only written as CSV.
    """

    name: str
    title: str
    header: list[str]
    rows: list[list[str]]
    data: "pd.DataFrame | None" = None
    caption: str = ""
    in_terminal: bool = True


@dataclass
class Plot:
    """Drawn only when a report is written, as NAME.png."""

    name: str
    title: str
    draw: Callable[["Axes"], object]
    caption: str = ""
    height_in: float = 3.6


class Verdict(NamedTuple):
    """A `word` or two over the answer. Its `tone` is good, bad or open."""

    tone: str
    word: str


MET = Verdict("good", "Meets the target")
MISSED = Verdict("bad", "Misses the target")
OPEN = Verdict("open", "Cannot tell")
OVER_BUDGET = Verdict("bad", "Misses the budget")
_BY_STANDING = {"meets": MET, "misses": MISSED, "too close": OPEN}  # as in estimates.targets, which is slow to import


@dataclass
class Document:
    """`answer` opens with the decision, and the first of the `plots` shows why. `json` is what --json prints.

    `how` gives the replications, seed and engine, for the foot. `inputs` are tables that go with the `assumptions`.
    `files` are further files for the output folder.
    """

    title: str
    answer: str
    json: dict[str, Any]
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    files: dict[str, str | bytes] = field(default_factory=dict)
    inputs: list[Table] = field(default_factory=list)
    verdict: Verdict | None = None
    how: str = ""

    @property
    def decision(self) -> str:
        """The answer's first sentence."""
        return re.split(r"(?<=\.) ", self.answer, maxsplit=1)[0]


def verdict_of(standing: str) -> Verdict | None:
    """For how something stands against its targets; None where it has none."""
    return _BY_STANDING.get(standing)


def plots_later(function: str, *arguments: object) -> Callable[["Axes"], object]:
    """A function of `analysis.plots`, which is looked up only when it is drawn, since Matplotlib is slow to import."""
    return lambda ax: getattr(import_module("analysis.plots"), function)(*arguments, ax=ax)


def rows_height(rows: int) -> float:
    """Inches for a plot with a bar to each row. Plots show twenty at most."""
    return 1.4 + 0.3 * min(rows, 20)
