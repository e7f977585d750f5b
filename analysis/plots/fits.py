"""Fitted distributions against the data that they came from."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np
from matplotlib.axes import Axes

from analysis.fitting.adequacy import kaplan_meier
from analysis.fitting.distributions import share_ended
from analysis.fitting.groups import Fits, GroupFit
from analysis.fitting.likelihood import TITLES, mean_between
from analysis.fitting.observed import Floats
from analysis.fitting.processes import mean_failures
from analysis.plots.style import BLUE, WIDE, axes, labels, name_rows, styled
from analysis.text.numbers import number
from des_model.model.times import YEAR

_MOST_POINTS = 400
_MOST_ASSETS = 30
_SHARES = np.array([1e-5, 1e-4, 0.001, 0.01, 0.1, 0.3, 0.632, 0.9, 0.999])


def _paper(share: Floats) -> Floats:
    """The height on Weibull paper, on which a Weibull distribution is a straight line."""
    return np.log(-np.log1p(-np.clip(share, 1e-12, 1 - 1e-12)))


def _thinned(size: int) -> list[int]:
    """Evenly through the middle, and more closely in both tails."""
    tail = np.geomspace(1, size, _MOST_POINTS // 4).astype(int)
    return sorted({*np.linspace(0, size - 1, _MOST_POINTS // 2).astype(int), *(tail - 1), *(size - tail)})


@styled
def mtbf_ranges(groups: Sequence[GroupFit], ax: Axes | None = None) -> Axes:
    """Each group's MTBF with its 95% interval. An arrow marks one that is only known to lie above some value."""
    ax = axes(ax)
    groups = groups[:20]
    values, lows, highs = np.array([astuple(group.mtbf_h) for group in groups]).T
    places = np.arange(len(groups))
    seen = np.isfinite(values)
    ax.plot(values[seen], places[seen], "o", color=BLUE)
    ax.hlines(places[seen], lows[seen], highs[seen], color=BLUE)
    ax.plot(lows[~seen], places[~seen], ">", color=BLUE)
    for low, place in zip(lows[~seen], places[~seen], strict=True):
        ax.annotate("no failure: at least this", (low, place), (0, 7), textcoords="offset points", fontsize=9)
    name_rows(ax, [group.name for group in groups], "MTBF (h)")
    if 0 < WIDE * lows.min() < max([*highs[seen], *lows]):
        ax.set_xscale("log")
    else:
        ax.set_xlim(left=0)
        ax.locator_params(axis="x", nbins=5)
    ax.xaxis.set_major_formatter(lambda value, _: number(value))
    return ax


@styled
def probability_plot(fits: Fits, ax: Axes | None = None) -> Axes:
    """A group's `life` or `down` on Weibull paper: the Kaplan-Meier estimate, and each distribution fitted."""
    ax = axes(ax)
    if fits.sample is None or fits.sample.ended.number == 0:
        ax.text(0.5, 0.5, "No time was seen whole", ha="center", transform=ax.transAxes)
        return ax
    steps = kaplan_meier(fits.sample)
    mid_step = 1 - (steps.lasting + np.append(1.0, steps.lasting[:-1])) / 2
    times = steps.times[steps.times > 0]
    heights = _paper(mid_step[steps.times > 0])
    shown = _thinned(times.size)
    ax.plot(times[shown], heights[shown], "o", label="observed", color="0.15", markersize=3, zorder=3)
    grid = np.geomspace(times[0] / 1.5, times[-1] * 1.5, 200)
    for law in fits.candidates:
        if law.renews:
            chosen = law is fits.chosen
            title = TITLES[law.name] + (" (chosen)" if chosen else "")
            ax.plot(grid, _paper(share_ended(law, grid)), "-" if chosen else "--", lw=2 if chosen else 1, label=title)
    ax.set_yticks(_paper(_SHARES), [f"{100 * share:g}%" for share in _SHARES])
    ax.set(xscale="log", xlabel="hours", ylabel="share ended by then", ylim=(heights[0] - 0.7, heights[-1] + 0.7))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


@styled
def failures_by_age(group: GroupFit, ax: Axes | None = None) -> Axes:
    """Mean failures of one asset against its operating time (Nelson's estimate). A trend shows as a bend."""
    ax = axes(ax)
    if group.operation is None or group.failures == 0:
        ax.text(0.5, 0.5, "No failure time was seen", ha="center", transform=ax.transAxes)
        return ax
    ages = np.sort(group.operation.ages)
    spans = np.sort(group.operation.up_h)
    means = np.cumsum(1 / (spans.size - np.searchsorted(spans, ages)))
    shown = _thinned(ages.size)
    ax.plot(ages[shown], means[shown], "o", label="observed", color="0.15", markersize=3, zorder=3)
    grid = np.linspace(0, spans[-1], 200)
    for law in group.life.candidates:
        if law.name == "exponential" or not law.renews:
            ax.plot(grid, mean_failures(law, grid), label="constant rate" if law.renews else TITLES[law.name])
    ax.set(xlabel="operating hours since the window opened", ylabel="failures per asset")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


@styled
def failure_rates(group: GroupFit, ax: Axes | None = None) -> Axes:
    """From a table of counts: the highest failure rates with their 95% intervals, against the group's."""
    ax = axes(ax)
    exposures = [c.exposure_h * ((c.length_km or 0) / 1000 if group.km_h else 1) / YEAR for c in group.counts]
    means = [(mean_between(c.failures, exposure), c.asset) for c, exposure in zip(group.counts, exposures, strict=True)]
    worst = sorted(means, key=lambda pair: pair[0].value)[:_MOST_ASSETS][::-1]
    places = range(len(worst))
    ax.hlines(places, [1 / mean.high for mean, _ in worst], [1 / mean.low for mean, _ in worst], color="0.6")
    ax.plot([1 / mean.value for mean, _ in worst], places, "o", color="0.15", markersize=4)
    ax.axvline(group.failures / sum(exposures), label="whole group")
    ax.set_yticks(places, labels(name for _, name in worst))
    ax.set(xlabel=f"failures per {'1000 km per ' if group.km_h else ''}year", xlim=(0, None))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax
