"""What all plots share: colours, axes, safe labels, and rendering to an image."""

import io
import warnings
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from analysis.text.escaping import printable
from des_model.model.times import YEAR

BLUE, ORANGE, GREEN, RED, PURPLE, GREY = COLOURS = ("#1f6fb2", "#d98200", "#2a9160", "#c23b3b", "#7d5bb0", "#6b7783")

_STYLE = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.framealpha": 0.9,
}


def axes(ax: Axes | None) -> Axes:
    """The given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(8, 4), layout="constrained")[1]


def time_axis(ax: Axes, longest_h: float) -> float:
    """Label the x axis in the unit that suits, and return that unit in hours."""
    name, hours = ("years", YEAR) if longest_h >= 2 * YEAR else ("days", 24.0) if longest_h > 2000 else ("hours", 1.0)
    ax.set_xlabel(f"time ({name})")
    return hours


def legend_above(ax: Axes, columns: int = 3) -> None:
    """Bars may fill every corner of the axes."""
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, frameon=False)


def label(name: object, most: int = 32) -> str:
    """A name that Matplotlib shows as it is: no mathematics, no hiding from the legend, and short enough to fit."""
    text = printable(str(name)).replace("\n", " ")
    if len(text) > most:
        text = text[: most // 2] + "…" + text[1 - most // 2 :]
    return " " * text.startswith("_") + text.replace("$", r"\$")


def render(draw: Callable[[Axes], object], height_in: float) -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(8, height_in), layout="constrained")
        image = io.BytesIO()
        draw(figure.add_subplot())
        figure.savefig(image, format="png", dpi=130, metadata={"Software": None})
    return image.getvalue()
