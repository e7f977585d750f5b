"""Plots of exact solutions. Each takes a table from the solver, and returns the Axes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from analysis.plots import style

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


def availability_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Where A(t) stays too near 1 to read, this shows 1 - A(t)."""
    if curves["unavailability"].max() < 0.01:
        ax = _curve(curves, "unavailability", "unavailability, 1 - A(t)", ax)
        ax.set_ylim(0, 1.1 * curves["unavailability"].max() or 1)
        return ax
    return _curve(curves, "availability", "availability, A(t)", ax)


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


def density_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The density of the time to the first outage, from `Solution.curves`."""
    ax = _curve(curves, "density", "density of the first outage (/h)", ax)
    ax.set_ylim(bottom=0)
    return ax


def hazard_curve(curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The rate of a first outage among histories that have had none, from `Solution.curves`."""
    ax = _curve(curves, "hazard", "hazard (/h)", ax)
    ax.set_ylim(0, 1.1 * curves["hazard"].max() or 1)
    return ax


def importance_bars(importance: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The most critical units of `Solution.importance`."""
    ax = _axes(ax, "criticality", "")
    top = importance.head(MOST_BARS)
    places = np.arange(len(top))
    ax.barh(places, top["criticality"])
    ax.set_yticks(places, [style.label(name) for name in top.index])
    ax.invert_yaxis()
    return ax


def snapshot_convergence(snapshots: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """How the share of snapshots with the service down nears its limit."""
    ax = _axes(ax, "snapshots drawn", "share with the service down")
    for number in (1, 2):
        ax.plot(snapshots["draws"], snapshots[f"share_{number}"], label=f"sequence {number}")
    ax.axhline(snapshots["limit"].iloc[0], color=style.GREY, linestyle="--", label="limit")
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax
