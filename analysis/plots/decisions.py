"""Plots of what to buy, and of the doubt in an answer."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from analysis.optimization.candidates import Candidate
from analysis.optimization.optimum import Optimum
from analysis.plots.style import BLUE, GREEN, GREY, ORANGE, RED, WIDE, axes, bars_of, legend_above, styled
from analysis.text.numbers import number, yearly_scale
from analysis.uncertainty.spread import CURVE_LEVELS, Spread
from des_model.model.times import YEAR, spell


@styled
def front(optimum: Optimum, ax: Axes | None = None) -> Axes:
    """Each design's down time against its spend, with the target, the budget and the front."""
    ax = axes(ax)
    factor = _designs(ax, optimum, optimum.spend, "price and crews' pay" if optimum.spend_holds_pay else "price")
    best = optimum.best_by_spend
    spends = [optimum.spend(one) for one in best]
    means, reach = bars_of([one.downtime for one in best], factor)
    ax.plot(spends, means, color=BLUE, marker="o", markersize=4, drawstyle="steps-post", label="best for the money")
    ax.errorbar(spends, means, reach, linestyle="", color=BLUE, linewidth=1, capsize=2)
    if math.isfinite(optimum.goal.budget):
        ax.axvline(optimum.goal.budget, color=ORANGE, linestyle=":", linewidth=2, label="budget")
    legend_above(ax, 3)
    return ax


@styled
def total_cost(optimum: Optimum, ax: Axes | None = None) -> Axes:
    """Each design's down time against its total cost, with the target."""
    ax = axes(ax)
    _designs(ax, optimum, lambda one: one.total_cost.mean or 0, "total cost")
    legend_above(ax, 3)
    return ax


@styled
def spread(doubt: Spread, service: str, ax: Axes | None = None) -> Axes:
    """The chance that a service's mean down time is no more than each value, with its target."""
    ax = axes(ax)
    its = doubt.services[service]
    unit, factor = yearly_scale((its.judged.mean.mean or 0) * YEAR)
    values = its.judged.curve * YEAR * factor
    ax.plot(values, 100 * CURVE_LEVELS, color=BLUE)
    ax.axvspan(*np.interp([0.05, 0.95], CURVE_LEVELS, values), color=BLUE, alpha=0.1, label="90% of the doubt")
    if its.target is not None:
        ax.axvline((1 - its.target) * YEAR * factor, color="black", linestyle="--", label="target")
    ax.set(xlabel=f"mean {unit} down a year", ylabel="chance that it is less than this (%)", ylim=(0, 100))
    if 0 < WIDE * values[0] < values[-1]:
        ax.set_xscale("log")
    ax.xaxis.set_major_formatter(lambda value, _: number(value))
    legend_above(ax)
    return ax


def _designs(ax: Axes, optimum: Optimum, spend: Callable[[Candidate], float], what: str) -> float:
    """Returns the factor from hours to the unit of the plot."""
    winner = optimum.winner
    unit, factor = yearly_scale(winner.downtime.mean)
    spends, downs = np.array([(spend(one), one.downtime.mean) for one in optimum.ranked], float).T
    downs *= factor
    ax.scatter(spends[1:], downs[1:], 12, GREY, alpha=0.45, linewidths=0, label="designs")
    colour, words = (GREEN, "chosen") if optimum.meets else (RED, "nearest")
    ax.scatter(spends[0], downs[0], 220, colour, marker="*", edgecolors="white", zorder=5, label=words)
    if allowed := winner.appraisal.allowed_downtime(winner.service):
        ax.axhline(allowed * factor, color="black", linestyle="--", label="target")
    if 0 < WIDE * downs.min() < downs.max():
        ax.set_yscale("log")
    if (before := optimum.baseline) and winner.service in before.service_names:
        today = Candidate((), 0.0, before, optimum.goal)
        ax.scatter(spend(today), (today.downtime.mean or 0) * factor, 50, "black", marker="D", label="today")
    ax.set(xlabel=f"{what} over {spell(optimum.space.base.horizon)}", ylabel=f"{unit} down a year")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(lambda value, _: number(value))
    if 0 < WIDE * spends.min() < spends.max() and not math.isfinite(optimum.goal.budget):
        ax.set_xscale("log")
    else:
        ax.locator_params(axis="x", nbins=5)
    return factor
