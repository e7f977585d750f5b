"""What all plots share: colours, axes, safe labels, and rendering to an image."""

import inspect
import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from itertools import takewhile
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogLocator, NullFormatter

from analysis.estimates.intervals import Estimate
from analysis.estimates.targets import MEETS, MISSES, TOO_CLOSE
from analysis.text.escaping import printable
from analysis.text.numbers import number
from des_model.errors import InputError
from des_model.model.times import YEAR

BLUE, ORANGE, GREEN, RED, PURPLE, GREY = COLOURS = ("#1f6fb2", "#d98200", "#2a9160", "#c23b3b", "#7d5bb0", "#6b7783")

WIDE = 30  # a ratio of values past which an axis is logarithmic
BY_STANDING = {MEETS: GREEN, MISSES: RED, TOO_CLOSE: GREY}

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
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def labels(names: Iterable[object], most: int = 32) -> list[str]:
    """As `label`. Names that would become the same when cut short keep the part in which they differ."""
    texts = [str(name) for name in names]
    alike = defaultdict(set)
    for text in texts:
        alike[label(text, most)].add(text)
    found = {}
    for short, group in alike.items():
        head = _alike_letters(group)
        tail = _alike_letters(text[head:][::-1] for text in group)
        for text in group:
            found[text] = (
                short if len(group) == 1 else label(f"…{text[max(0, head - 6) : len(text) - max(0, tail - 6)]}…", most)
            )
    counts = Counter(found.values())
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts), 1)}
    return [found[text] + (f" ({numbers[text]})" if counts[found[text]] > 1 else "") for text in texts]


def _alike_letters(texts: Iterable[str]) -> int:
    """How many letters at their start they all share."""
    return len(list(takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))))


def name_rows(ax: Axes, names: Sequence[object], x_label: str) -> None:
    """For a plot with a row to each name, the first on top."""
    ax.set_yticks(range(len(names)), labels(names, 40), fontsize=10)
    ax.set(xlabel=x_label, ylim=(len(names) - 0.4, -0.6))


def bars_of(estimates: Sequence[Estimate], factor: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
    """Their means, and how far their intervals reach below and above."""
    means, lows, highs = factor * np.array([(e.mean, e.low, e.high) for e in estimates], float).reshape(-1, 3).T
    return means, np.nan_to_num([means - lows, highs - means]).clip(0)


def mark_target(ax: Axes, allowed: float | None, lowest: float = 0.0) -> None:
    """A line at the down time that a target allows, if there is one. It ends at this share of the height."""
    if allowed is not None:
        ax.axvline(allowed, lowest, color="black", linestyle="--", linewidth=1.2, label="target")


def styled(plot: Callable[..., Axes]) -> Callable[..., Axes]:
    """Let a plot take Matplotlib's keywords: those of its main line or bars, such as `color`, and of its axes."""
    signature = inspect.signature(plot)

    @wraps(plot)
    def with_style(*arguments: Any, **keywords: Any) -> Axes:
        style = {key: keywords.pop(key) for key in list(keywords) if key not in signature.parameters}
        given = signature.bind(*arguments, **keywords).arguments.get("ax")
        before = set(given.get_children()) if given else set()
        ax = plot(*arguments, **keywords)
        for axis in (ax.xaxis, ax.yaxis):
            if axis.get_scale() == "log":
                _plain_ticks(axis)
        if style:
            _restyle(ax, before, style)
        return ax

    more = inspect.Parameter("style", inspect.Parameter.VAR_KEYWORD)
    vars(with_style)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), more])
    return with_style


def _plain_ticks(axis: Axis) -> None:
    """600, and not 6 x 10^2. A short axis has labels between its powers of ten too."""
    low, high = sorted(axis.get_view_interval())
    if low > 1e-4 and high < 1e9:
        steps = range(1, 10) if high < 4 * low else (1, 2, 5) if high < 100 * low else (1,)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(lambda value, _: number(value))
        axis.set_minor_formatter(NullFormatter())


def _restyle(ax: Axes, before: set[Artist], style: dict[str, Any]) -> None:
    bars = [group for group in ax.containers if isinstance(group, BarContainer) and before.isdisjoint(group)]
    drawn: list[Artist] = [artist for artist in (*ax.lines, *ax.collections, *ax.patches) if artist not in before]
    main: list[Artist] = list(bars[0]) if bars else drawn[:1]
    for key, value in style.items():
        if key == "label" and main:
            (bars or main)[0].set_label(value)
        elif main and hasattr(main[0], f"set_{key}"):
            bands = [artist for artist in drawn if isinstance(artist, PolyCollection) and key in ("color", "c")]
            for artist in main:
                artist.set(**{key: value})
            for band in bands:
                band.set_color(value)
        elif hasattr(ax, f"set_{key}"):
            ax.set(**{key: value})
        else:
            raise InputError(f'this plot takes no keyword "{key}"; give one of its line or bars, or of its axes')
    in_legend = ax.get_legend() and main and main[0] in ax.get_legend_handles_labels()[0]
    if "label" in style or (in_legend and any(hasattr(main[0], f"set_{key}") for key in style)):
        ax.legend()  # it holds copies, made before the change


def render(draw: Callable[[Axes], object], height_in: float) -> bytes:
    """The PNG image of what `draw` puts on a new figure, in the reports' style."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(8, height_in), layout="constrained")
        image = io.BytesIO()
        draw(figure.add_subplot())
        figure.savefig(image, format="png", dpi=130, metadata={"Software": None})
    return image.getvalue()
