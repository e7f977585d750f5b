"""Plots of comparisons, sweeps, sensitivities and staffing."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from analysis.decisions import paired
from analysis.decisions.compare import Comparison
from analysis.decisions.sensitivity import Sensitivity
from analysis.decisions.staff import UNLIMITED, Staffing
from analysis.decisions.sweep import Scale, Sweep
from analysis.estimates.summary import Summary
from analysis.plots.style import (
    BLUE,
    BY_STANDING,
    GREEN,
    GREY,
    ORANGE,
    RED,
    WIDE,
    axes,
    bars_of,
    label,
    labels,
    legend_above,
    mark_target,
    name_rows,
    styled,
    time_axis,
)
from analysis.text.numbers import number, yearly_scale
from des_model.model.times import YEAR

MOST_ROWS = 20
_MOST_LINES = 6
_MOST_TICKS = 8
_MOST_POOLS_NAMED = 2


@styled
def alternatives(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """The down time of the baseline and of each alternative, against the target."""
    ax = axes(ax)
    names = [comparison.baseline, *comparison.changes][:MOST_ROWS]
    before = comparison.first.judged(comparison.service)["downtime_h_per_year"].mean
    _against_target(ax, [comparison.summaries[name] for name in names], comparison.service, names, before)
    return ax


@styled
def differences(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Each alternative's paired change in down time, with its interval."""
    ax = axes(ax)
    unit, factor = yearly_scale(comparison.first.judged(comparison.service)["downtime_h_per_year"].mean)
    changes = list(comparison.changes.items())[:MOST_ROWS]
    estimates = [paired.judged(change[comparison.service]) for _, change in changes]
    colours = [{paired.BETTER: GREEN, paired.WORSE: RED}.get(paired.verdict(estimate), GREY) for estimate in estimates]
    means, reach = bars_of(estimates, factor)
    ax.barh(np.arange(len(changes)), means, 0.6, xerr=reach, color=colours, capsize=3)
    name_rows(ax, [name for name, _ in changes], f"change in {unit} down a year (grey: within the noise)")
    ax.axvline(0, color="black", linewidth=0.8)
    return ax


@styled
def sensitivity(study: Sensitivity, ax: Axes | None = None) -> Axes:
    """The change in down time when each time is shorter, and longer."""
    ax = axes(ax)
    unit, factor = yearly_scale(study.first.judged(study.service)["downtime_h_per_year"].mean)
    rows = study.rows[:MOST_ROWS]
    for side, colour, shift in (("shorter", BLUE, -0.18), ("longer", ORANGE, 0.18)):
        means, reach = bars_of([row[side] for row in rows], factor)
        words = f"{study.change:.0%} {side}"
        ax.barh(np.arange(len(rows)) + shift, means, 0.36, xerr=reach, color=colour, capsize=2, label=words)
    names = [f"{row['type']} {'life' if row['time'] == 'failure' else 'repair'}" for row in rows]
    name_rows(ax, names, f"change in {unit} down a year")
    ax.axvline(0, color="black", linewidth=0.8)
    legend_above(ax)
    return ax


@styled
def sweep(study: Sweep, ax: Axes | None = None) -> Axes:
    """Unavailability against the first setting, a line to each value of the second, with solved values as crosses."""
    ax = axes(ax)
    (path, *second) = study.paths
    values = list(dict.fromkeys(study.points[name][path] for name in study.summaries))
    places = dict(zip(values, _value_axis(ax, values, path, study.scale), strict=True))
    lines: dict[str, list[str]] = {}
    for name in study.summaries:
        lines.setdefault(study.points[name][second[0]] if second else "simulated", []).append(name)
    shown = dict(zip(lines, labels(lines, 20), strict=True))
    crosses = []
    seen = []
    for line, names in _spread(list(lines.items()), _MOST_LINES):
        names = sorted(names, key=lambda name: places[study.points[name][path]])
        xs = [places[study.points[name][path]] for name in names]
        means, reach = bars_of([study.summaries[name].estimates[study.service]["unavailability"] for name in names])
        style = "-" if study.scale else ""  # a line between values that have no scale would show a false slope
        ax.errorbar(xs, means, reach, marker="o", markersize=4, capsize=3, linestyle=style, label=shown[line])
        crosses += [
            (x, value) for x, name in zip(xs, names, strict=True) if (value := study.best_exact(name).value) is not None
        ]
        seen += list(means)
    if crosses:
        ax.plot(*np.transpose(crosses), "x", color="black", label="Markov", zorder=5)
    service = study.first.results.model.service(study.service)
    if service.target is not None and (service.sla is None or service.sla.counts_all):
        ax.axhline(1 - service.target, color="black", linestyle="--", linewidth=1.2, label="target")
    ax.set(ylabel="unavailability", yscale="log" if 0 < WIDE * min(seen) < max(seen) else "linear")
    ax.legend(title=label(second[0]) if second else None)
    return ax


@styled
def sweep_reliability(study: Sweep, ax: Axes | None = None) -> Axes:
    """The simulated R(t) at points spread through the sweep."""
    ax = axes(ax)
    runs = _spread(list(study.summaries.items()), _MOST_LINES)
    for (_, summary), words in zip(
        runs, labels(", ".join(study.points[name].values()) for name, _ in runs), strict=True
    ):
        curves = summary.curves(study.service)
        unit = time_axis(ax, study.first.results.model.horizon)
        ax.plot(curves["time_h"] / unit, curves["reliability"], label=words)
    ax.set_ylabel("reliability, R(t)")
    ax.legend(title=label(", ".join(study.paths), 48))
    return ax


@styled
def staffing(study: Staffing, ax: Axes | None = None) -> Axes:
    """Down time under each staffing, against the target."""
    ax = axes(ax)
    names = study.shortlist(MOST_ROWS)
    summaries = [study.summaries[name] for name in names]
    standings = [study.standings[name] for name in names]
    _against_target(ax, summaries, study.service, names, study.usual_downtime, standings)
    _name_staffings(ax, study, names, ax.get_xlabel())
    return ax


@styled
def staffing_cost(study: Staffing, ax: Axes | None = None) -> Axes:
    """Each staffing's yearly cost, by kind."""
    ax = axes(ax)
    names = [name for name in study.shortlist(MOST_ROWS) if name != UNLIMITED]
    left = np.zeros(len(names))
    yearly = YEAR / study.first.results.model.horizon
    for kind in list(study.first.cost_estimates)[1:]:
        costs = bars_of([study.summaries[name].cost_estimates[kind] for name in names])[0] * yearly
        if costs.any():
            ax.barh(np.arange(len(names)), costs, 0.6, left=left, label=kind.replace("_", " "))
            left += costs
    _name_staffings(ax, study, names, "cost a year")
    ax.xaxis.set_major_formatter(lambda cost, _: number(cost))
    ax.locator_params(axis="x", nbins=5)
    if left.any():
        legend_above(ax)
    return ax


def _against_target(
    ax: Axes,
    summaries: list[Summary],
    service: str,
    names: list[str],
    usual: float | None,
    standings: Sequence[str] = (),
) -> None:
    """A bar for each run, coloured by its standing. Its unit is the one that suits the `usual` hours a year."""
    unit, factor = yearly_scale(usual)
    means, reach = bars_of([summary.judged(service)["downtime_h_per_year"] for summary in summaries], factor)
    colours = [BY_STANDING.get(one, BLUE) for one in standings or [summary.standing(service) for summary in summaries]]
    ax.barh(np.arange(len(names)), means, 0.6, xerr=reach, color=colours, capsize=3)
    allowed = summaries[0].allowed_downtime(service)
    key = "" if allowed is None else " (green meets, red misses, grey is too close)"
    name_rows(ax, names, f"{unit} down a year{key}")
    if 0 < WIDE * means.min() < means.max():
        ax.set_xscale("log")
    if allowed is not None:
        mark_target(ax, allowed * factor)
        legend_above(ax)


def _name_staffings(ax: Axes, study: Staffing, names: list[str], x_label: str) -> None:
    """With many pools, each row gives only the sizes, and the pools are named once."""
    pools = list(study.sizes[UNLIMITED])
    short = {name: name for name in names}
    if len(pools) > _MOST_POOLS_NAMED:
        short |= {name: " / ".join(map(str, study.sizes[name].values())) for name in names if name != UNLIMITED}
        x_label += f"\nrows: crews in {' / '.join(labels(pools, 50 // len(pools) + 2))}"
    name_rows(ax, [f"chosen: {short[name]}" if name == study.chosen else short[name] for name in names], x_label)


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
    ax.set_xticks(ticks, labels((values[place] for place in ticks), 72 // len(ticks)))
    ax.set_xlabel(label(path, 60))
    return list(map(float, range(len(values))))
