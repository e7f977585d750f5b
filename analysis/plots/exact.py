"""Plots of exact solutions. Most take a table from the solver."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from analysis.estimates.intervals import Estimate
from analysis.estimates.targets import solved_standing
from analysis.exact.solution import Solution
from analysis.plots import style
from analysis.text.numbers import yearly_scale
from analysis.validation.verdicts import DIFFERS, NOT_TESTED
from des_model.model.times import YEAR

if TYPE_CHECKING:
    from analysis.validation.validate import Validation

MOST_BARS = 15


def _axes(ax: Axes | None, x_label: str, y_label: str) -> Axes:
    ax = style.axes(ax)
    ax.set_xlabel(x_label)
    ax.set_ylabel(y_label)
    return ax


def _curve(curves: pd.DataFrame, column: str, label: str, ax: Axes | None) -> Axes:
    ax = _axes(ax, "time (h)", label)
    ax.plot(curves["time_h"], curves[column])
    ax.ticklabel_format(axis="y", useOffset=False)
    return ax


@style.styled
def availability_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Where A(t) stays too near 1 to read, this shows 1 - A(t)."""
    if curves["unavailability"].max() < 0.01:
        ax = _curve(curves, "unavailability", "unavailability, 1 - A(t)", ax)
        ax.set_ylim(0, 1.1 * curves["unavailability"].max() or 1)
        return ax
    return _curve(curves, "availability", "availability, A(t)", ax)


@style.styled
def reliability_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """R(t) from `Solution.curves`, with its bounds where it has any."""
    ax = _curve(curves, "reliability", "reliability, R(t)", ax)
    if (curves["reliability_low"] < curves["reliability_high"]).any():
        ax.fill_between(
            curves["time_h"],
            curves["reliability_low"],
            curves["reliability_high"],
            color=style.BLUE,
            alpha=0.5,
            label="bounds",
        )
        ax.legend()
    return ax


@style.styled
def density_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The density of the time to the first outage, from `Solution.curves`."""
    ax = _curve(curves, "density", "density of the first outage (/h)", ax)
    ax.set_ylim(bottom=0)
    return ax


@style.styled
def hazard_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The rate of a first outage among histories that have had none, from `Solution.curves`."""
    ax = _curve(curves, "hazard", "hazard (/h)", ax)
    ax.set_ylim(0, 1.1 * curves["hazard"].max() or 1)
    return ax


@style.styled
def importance_bars(importance: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The most critical units of `Solution.importance`."""
    ax = _axes(ax, "criticality", "")
    top = importance.head(MOST_BARS)
    places = np.arange(len(top))
    ax.barh(places, top["criticality"])
    ax.set_yticks(places, style.labels(top.index))
    ax.invert_yaxis()
    return ax


@style.styled
def solved_downtime(solution: Solution, services: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """Each service's down time a year against its target: over the window if that is solved, else in the long run."""
    ax = style.axes(ax)
    found = {}
    for name in services or solution.service_names[:MOST_BARS]:
        for period, words in (("horizon", name), ("steady", f"{name}, long run")):
            figure = solution.figure(name, f"{period}.unavailability")
            if figure.value is not None:
                found[words] = (Estimate.solved(figure), solution.model.service(name))
                break
    unit, factor = yearly_scale(max((one.mean or 0 for one, _ in found.values()), default=0) * YEAR)
    means, reach = style.bars_of([one for one, _ in found.values()], YEAR * factor)
    standings = [solved_standing(service, one.times(-1, 1)) for one, service in found.values()]
    colours = [style.BY_STANDING.get(standing, style.BLUE) for standing in standings]
    ax.barh(np.arange(len(found)), means, 0.6, xerr=reach if reach.any() else None, color=colours, capsize=3)
    style.name_rows(ax, list(found), f"{unit} down a year")
    targets = [service.target for _, service in found.values()]
    if allowed := {row: (1 - target) * YEAR * factor for row, target in enumerate(targets) if target}:
        rows = np.array(list(allowed))
        ax.vlines(list(allowed.values()), rows - 0.5, rows + 0.5, color="black", linestyle="--", label="target")
        style.legend_above(ax)
    return ax


@style.styled
def both_curves(
    solution: Solution, services: Sequence[str], figure: str = "unavailability", ax: Axes | None = None
) -> Axes:
    """The "unavailability" or the "reliability" in time of several services, such as a model and a chain for it."""
    ax = _axes(ax, "time (h)", figure)
    for name, words, dashes in zip(services, style.labels(services), cycle(("-", "--", ":")), strict=False):
        curves = solution.curves(name)
        ax.plot(curves["time_h"], curves[figure], dashes, label=words)
    ax.set_ylim(bottom=0 if figure == "unavailability" else None)
    ax.legend()
    return ax


@style.styled
def agreement(validation: "Validation", ax: Axes | None = None) -> Axes:
    """How far each simulated figure lies from its solved value, in per cent."""
    ax = style.axes(ax)
    rows = sorted((row for row in validation.rows if row.verdict != NOT_TESTED), key=lambda row: row.verdict != DIFFERS)
    rows = rows[:MOST_BARS]
    means, reach = style.bars_of([row.off_by for row in rows], 100)
    ax.errorbar(means, np.arange(len(rows)), xerr=reach, fmt="o", color=style.GREEN, capsize=3)
    differing = [place for place, row in enumerate(rows) if row.verdict == DIFFERS]
    ax.plot(means[differing], differing, "X", color=style.RED, markersize=10, zorder=5)
    ax.axvline(0, color="black", linewidth=0.8)
    style.name_rows(ax, [f"{row.pair.subject} {row.pair.figure}" for row in rows], "simulated over solved (%)")
    return ax


@style.styled
def snapshot_convergence(snapshots: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """How the share of snapshots with the service down nears its limit."""
    ax = _axes(ax, "snapshots drawn", "share with the service down")
    for number in (1, 2):
        ax.plot(snapshots["draws"], snapshots[f"share_{number}"], label=f"sequence {number}")
    ax.axhline(snapshots["limit"].iloc[0], color=style.GREY, linestyle="--", label="limit")
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax
