"""Plots of comparisons, sweeps, sensitivities and staffing."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from analysis.decisions import paired
from analysis.decisions.compare import Comparison
from analysis.decisions.sensitivity import Sensitivity
from analysis.decisions.staff import UNLIMITED, Staffing
from analysis.decisions.sweep import Scale, Sweep
from analysis.estimates.agreements import counted_window
from analysis.estimates.intervals import Estimate
from analysis.estimates.targets import MEETS, MISSES
from analysis.plots.style import BLUE, GREEN, GREY, ORANGE, RED, axes, label, legend_above, time_axis
from analysis.text.numbers import number
from des_model.model.times import YEAR

MOST_ROWS = 20
_MOST_LINES = 6
_MOST_TICKS = 8


def differences(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Each alternative's paired change in down time, with its interval."""
    ax = axes(ax)
    changes = list(comparison.changes.items())[:MOST_ROWS]
    estimates = [paired.judged(change[comparison.service]) for _, change in changes]
    colours = [{paired.BETTER: GREEN, paired.WORSE: RED}.get(paired.verdict(estimate), GREY) for estimate in estimates]
    means, reach = _bars(estimates)
    ax.barh(np.arange(len(changes)), means, 0.6, xerr=reach, color=colours, capsize=3)
    _rows(ax, [name for name, _ in changes], "change in hours down a year (grey: within the noise)")
    ax.axvline(0, color="black", linewidth=0.8)
    return ax


def sensitivity(study: Sensitivity, ax: Axes | None = None) -> Axes:
    """The change in down time when each time is shorter, and longer."""
    ax = axes(ax)
    rows = study.rows[:MOST_ROWS]
    for side, colour, shift in (("shorter", BLUE, -0.18), ("longer", ORANGE, 0.18)):
        means, reach = _bars([row[side] for row in rows])
        words = f"{study.change:.0%} {side}"
        ax.barh(np.arange(len(rows)) + shift, means, 0.36, xerr=reach, color=colour, capsize=2, label=words)
    _rows(
        ax,
        [f"{row['type']} {'life' if row['time'] == 'failure' else 'repair'}" for row in rows],
        "change in hours down a year",
    )
    ax.axvline(0, color="black", linewidth=0.8)
    legend_above(ax)
    return ax


def sweep(study: Sweep, ax: Axes | None = None) -> Axes:
    """Unavailability against the first setting, a line to each value of the second, with solved values as crosses."""
    ax = axes(ax)
    (path, *second) = study.paths
    values = list(dict.fromkeys(study.points[name][path] for name in study.summaries))
    places = dict(zip(values, _value_axis(ax, values, path, study.scale), strict=True))
    lines: dict[str, list[str]] = {}
    for name in study.summaries:
        lines.setdefault(study.points[name][second[0]] if second else "simulated", []).append(name)
    crosses = []
    seen = []
    for line, names in _spread(list(lines.items()), _MOST_LINES):
        names = sorted(names, key=lambda name: places[study.points[name][path]])
        xs = [places[study.points[name][path]] for name in names]
        means, reach = _bars([study.summaries[name].estimates[study.service]["unavailability"] for name in names])
        style = "-" if study.scale else ""  # a line between values that have no scale would show a false slope
        ax.errorbar(xs, means, reach, marker="o", markersize=4, capsize=3, linestyle=style, label=label(line, 20))
        crosses += [
            (x, value) for x, name in zip(xs, names, strict=True) if (value := study.best_exact(name).value) is not None
        ]
        seen += list(means)
    if crosses:
        ax.plot(*np.transpose(crosses), "x", color="black", label="Markov", zorder=5)
    ax.set(ylabel="unavailability", yscale="log" if 0 < 30 * min(seen) < max(seen) else "linear")
    ax.legend(title=label(second[0]) if second else None)
    return ax


def sweep_reliability(study: Sweep, ax: Axes | None = None) -> Axes:
    """The simulated R(t) at points spread through the sweep."""
    ax = axes(ax)
    for name, summary in _spread(list(study.summaries.items()), _MOST_LINES):
        curves = summary.curves(study.service)
        unit = time_axis(ax, study.first.results.model.horizon)
        ax.plot(curves["time_h"] / unit, curves["reliability"], label=label(", ".join(study.points[name].values())))
    ax.set_ylabel("reliability, R(t)")
    ax.legend(title=label(", ".join(study.paths), 48))
    return ax


def staffing(study: Staffing, ax: Axes | None = None) -> Axes:
    """Down time under each staffing, against the target."""
    ax = axes(ax)
    names = study.shortlist(MOST_ROWS)
    means, reach = _bars([study.summaries[name].judged(study.service)["downtime_h_per_year"] for name in names])
    colours = [{MEETS: GREEN, MISSES: RED}.get(study.standings[name], GREY) for name in names]
    ax.barh(np.arange(len(names)), means, 0.6, xerr=reach, color=colours, capsize=3)
    _rows(ax, _marked(study, names), "hours down a year (green meets, red misses, grey is not decided)")
    figures = study.first.of(study.service)
    if (target := figures.service.target) is not None:
        ax.axvline(
            (1 - target) * YEAR * counted_window(figures) / figures.horizon,
            color="black",
            linestyle="--",
            label="target",
        )
        legend_above(ax)
    return ax


def staffing_cost(study: Staffing, ax: Axes | None = None) -> Axes:
    """Each staffing's yearly cost, by kind."""
    ax = axes(ax)
    names = [name for name in study.shortlist(MOST_ROWS) if name != UNLIMITED]
    left = np.zeros(len(names))
    yearly = YEAR / study.first.results.model.horizon
    for kind in list(study.first.cost_estimates)[1:]:
        costs = _bars([study.summaries[name].cost_estimates[kind] for name in names])[0] * yearly
        if costs.any():
            ax.barh(np.arange(len(names)), costs, 0.6, left=left, label=kind.replace("_", " "))
            left += costs
    _rows(ax, _marked(study, names), "cost a year")
    ax.xaxis.set_major_formatter(lambda cost, _: number(cost))
    ax.locator_params(axis="x", nbins=5)
    if left.any():
        legend_above(ax)
    return ax


def _marked(study: Staffing, names: list[str]) -> list[str]:
    return [f"chosen: {name}" if name == study.chosen else name for name in names]


def _bars(estimates: list[Estimate]) -> tuple[np.ndarray, np.ndarray]:
    means, lows, highs = np.array([(e.mean, e.low, e.high) for e in estimates], float).reshape(-1, 3).T
    return means, np.nan_to_num([means - lows, highs - means]).clip(0)


def _rows(ax: Axes, names: list[str], x_label: str) -> None:
    ax.set_yticks(np.arange(len(names)), [label(name, 40) for name in names], fontsize=10)
    ax.set(xlabel=x_label, ylim=(len(names) - 0.4, -0.6))


def _spread(items: Sequence, most: int) -> list:
    return [items[place] for place in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _value_axis(ax: Axes, values: list[str], path: str, scale: Scale | None) -> list[float]:
    """To scale where the values are quantities of one kind; otherwise side by side, as typed."""
    if scale is not None:
        numbers = [scale.numbers[value] for value in values]
        ax.set_xlabel(label(path, 60) + (f" ({label(scale.unit)})" if scale.unit else ""))
        if 0 < 50 * min(numbers) < max(numbers):
            ax.set_xscale("log")
        elif all(number.is_integer() for number in numbers):
            ax.locator_params(axis="x", integer=True)
        return numbers
    ticks = _spread(range(len(values)), _MOST_TICKS)
    ax.set_xticks(ticks, [label(values[place], 72 // len(ticks)) for place in ticks])
    ax.set_xlabel(label(path, 60))
    return list(map(float, range(len(values))))
