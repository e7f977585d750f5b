"""An answer in a form that the terminal, the HTML page and the CSV files can all show.

All text here is plain. Each renderer escapes it in its own way.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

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


@dataclass
class Document:
    """`answer` is a sentence or two. `json` is what --json prints. `files` are further files for the output folder."""

    title: str
    answer: str
    json: dict[str, Any]
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    files: dict[str, str | bytes] = field(default_factory=dict)


def rows_height(rows: int) -> float:
    """Inches for a plot with a bar to each row. Plots show twenty at most."""
    return 1.4 + 0.3 * min(rows, 20)
