"""Plots of one run's summary."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from analysis.estimates.summary import Summary
from analysis.plots.style import (
    BLUE,
    BY_STANDING,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    axes,
    bars_of,
    labels,
    legend_above,
    mark_target,
    name_rows,
    styled,
    time_axis,
)
from analysis.text.numbers import percent, yearly_scale
from des_model.errors import InputError
from des_model.model.agreements import SLA
from des_model.model.times import DAYS, YEAR

_MOST_BARS = 12
_MOST_POOLS = 6
_MOST_STACKED = 6
_STAGE_COLOURS = (PURPLE, RED, ORANGE, "#e8c547", BLUE, GREEN, GREY)
_UNIT_SHADES = ["#14497a", "#3f86c4", "#86b6df", "#c3dbef", "#b9c0c7"]
_STAGE_SHADES = ["#53357f", "#8a68bd", "#bba5da", "#e0d5ef", "#b9c0c7"]
STAGE_NAMES = {"undetected": "detection", "part": "a part", "crew": "a crew", "planned": "planned work"}
_NEAR_ONE = 1e-5
_LEAST_SHARE = 0.005


@styled
def breakdown(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """The down time a year against the target; and the same split by the units behind it, and by what it waited for."""
    ax = axes(ax)
    own = summary.estimates[service]["downtime_h_per_year"]
    judged = summary.judged(service)["downtime_h_per_year"]
    unit, factor = yearly_scale(own.mean)
    mean, reach = bars_of([judged], factor)
    ax.barh(0, mean, 0.55, xerr=reach, color=BY_STANDING.get(summary.standing(service), BLUE), capsize=4)
    counts_all = (summary.results.model.service(service).sla or SLA()).counts_all
    rows = ["down time" if counts_all else "as the SLA counts"]
    keys = []
    splits = {"by unit": summary.causes_by_kind(service), "waiting for": summary.stages(service).rename(STAGE_NAMES)}
    for (title, parts), shades in zip(splits.items(), (_UNIT_SHADES, _STAGE_SHADES), strict=True):
        shares = parts.sort_values(ascending=False, kind="stable") / (parts.sum() or 1)
        shares = shares[shares >= _LEAST_SHARE]
        if len(shares) > len(shades):
            shares = pd.concat(
                [shares.iloc[: len(shades) - 1], pd.Series({"others": shares.iloc[len(shades) - 1 :].sum()})]
            )
        widths = shares.to_numpy() * (own.mean or 0) * factor
        if len(widths):
            bars = ax.barh(len(rows), widths, 0.55, left=widths.cumsum() - widths, color=shades, edgecolor="white")
            words = (f"{name} {share:.0%}" for name, share in zip(labels(shares.index, 22), shares, strict=True))
            keys.append((title, bars.patches, list(words)))
            rows.append(title if counts_all else f"all, {title}")
    name_rows(ax, rows, f"{unit} down a year")
    if (allowed := summary.allowed_downtime(service)) is not None:
        mark_target(ax, allowed * factor, lowest=0 if counts_all else 1 - 1 / len(rows))
        ax.annotate("target", (allowed * factor, 1), xycoords=("data", "axes fraction"), ha="center", va="bottom")
    handles = [handle for title, patches, _ in keys for handle in (Patch(visible=False), *patches)]
    if handles:
        texts = [text for title, _, words in keys for text in (f"{title}:", *words)]
        ax.legend(
            handles, texts, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=9, labelspacing=0.3
        )
    return ax


@styled
def causes(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """Each unit's share of the down time, and of the outages started."""
    ax = axes(ax)
    table = summary.causes(service)[["share_of_downtime", "share_of_outages"]]
    top = table.iloc[:_MOST_BARS]
    rest = table.iloc[_MOST_BARS:]
    places = np.arange(len(top))
    ax.barh(places - 0.2, top["share_of_downtime"], 0.4, color=BLUE, label="down time")
    ax.barh(places + 0.2, top["share_of_outages"], 0.4, color=ORANGE, label="outages started")
    ax.set_yticks(places, labels(top.index))
    ax.invert_yaxis()
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    others = ""
    if len(rest):
        others = f"; {len(rest):,} more units cause {rest['share_of_downtime'].sum():.0%} of the down time"
    ax.set_xlabel(f"share{others}")
    legend_above(ax)
    return ax


@styled
def stages(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """The down time a year as a stacked bar, by what it waited for. The next worst services stand below."""
    ax = axes(ax)
    others = (name for name in summary.worst_first[:_MOST_STACKED] if summary.stages(name).any())
    names = list(dict.fromkeys([service, *others]))[:_MOST_STACKED]
    table = pd.DataFrame([summary.stages(name) for name in names]).fillna(0) * YEAR / summary.results.model.horizon
    unit, factor = yearly_scale(table.sum(axis=1).max())
    left = np.zeros(len(names))
    for (stage, hours), colour in zip(table.items(), _STAGE_COLOURS, strict=False):
        if hours.any():
            ax.barh(
                np.arange(len(names)),
                hours * factor,
                0.6,
                left=left,
                color=colour,
                label=STAGE_NAMES.get(str(stage), stage),
            )
            left += hours.to_numpy() * factor
    ax.set_yticks(np.arange(len(names)), labels(names))
    ax.set(xlabel=f"{unit} down a year", ylim=(len(names) - 0.5, -0.5))
    if left.any():
        legend_above(ax, columns=4)
    return ax


@styled
def yearly_downtime(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """The share of years with more down time than each amount, against the target."""
    ax = axes(ax)
    figures = summary.of(service)
    hours, clear = figures.yearly_downtime()
    years = max(1, len(hours) + clear)
    kept = np.unique(np.linspace(0, len(hours) - 1, min(len(hours), 2000)).astype(int))
    amounts = np.append(0, np.sort(hours)[kept])
    worse = np.append(len(hours), len(hours) - 1 - kept) / years
    ax.step(amounts, worse, where="post", color=BLUE)
    ax.fill_between(amounts, worse, step="post", color=BLUE, alpha=0.15)
    if figures.service.target is not None and figures.service.sla is None:
        allowed = figures.allowed(YEAR)
        words = (
            f"target {percent(figures.service.target, 4)}: missed in "
            f"{percent((hours > allowed).sum() / years, 2)} of years"
        )
        ax.axvline(allowed, color=RED, linestyle="--", label=words)
        ax.legend(loc="upper right")
    ax.set(xlabel="hours down in a year", ylabel="years with more than this", ylim=(0, None))
    usual = amounts[np.argmax(worse <= worse[0] / 100)]  # a few very bad years would squeeze the rest
    marked = figures.allowed(YEAR) if ax.get_legend() else 0.0
    ax.set_xlim(0, 1.2 * max(usual, marked) or None)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax


@styled
def availability(summary: Summary, service: str, exact: pd.DataFrame | None = None, ax: Axes | None = None) -> Axes:
    """A(t) with its band, or each year's mean where single times are only noise. `exact` is a solution's `curves`."""
    figures = summary.of(service)
    if not figures.curve_is_noise:
        return _curve(summary.curves(service), exact, "availability", "availability, A(t)", axes(ax))
    title = "mean availability of each year" if figures.whole_years > 1 else "mean availability"
    return _curve(figures.yearly_availability(), None, "availability", title, axes(ax))


@styled
def reliability(summary: Summary, service: str, exact: pd.DataFrame | None = None, ax: Axes | None = None) -> Axes:
    """R(t) with its band. `exact` is a solution's `curves`."""
    return _curve(summary.curves(service), exact, "reliability", "reliability, R(t)", axes(ax))


@styled
def convergence(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """The unavailability and its interval, as replications are added."""
    ax = axes(ax)
    table = summary.of(service).convergence()
    ax.fill_between(table.index, table["low"], table["high"], color=BLUE, alpha=0.2, linewidth=0, label="95% interval")
    ax.plot(table.index, table["mean"], color=BLUE, marker="." if len(table) < 3 else "", label="estimate")
    ax.set(xscale="log", xlabel="replications", ylabel="unavailability")
    if (last := table.iloc[-1])["high"] > 0 and table["high"].max() > 8 * last["high"]:
        ax.set_ylim(0, 8 * last["high"])
    ax.legend()
    return ax


@styled
def crew_week(summary: Summary, ax: Axes | None = None) -> Axes:
    """The mean number of crews that are busy in each hour of the week."""
    if not summary.results.model.crews:
        raise InputError("this model has no crews to plot")
    ax = axes(ax)
    table = summary.crew_week()
    pools = table.sum().nlargest(_MOST_POOLS).index
    for pool, words in zip(pools, labels(pools, 20), strict=True):
        ax.stairs(table[pool].fillna(0), np.arange(len(table) + 1), baseline=None, linewidth=1.6, label=words)
    ax.set_xticks(np.arange(12, 168, 24), DAYS)
    ax.set_xticks(np.arange(0, 169, 24), minor=True)
    ax.tick_params(axis="x", which="major", length=0)
    ax.grid(axis="x", which="minor", color=GREY, alpha=0.3)
    ax.set(xlim=(0, 168), ylim=(0, 1.35 * (table.max().max() or 1)), ylabel="crews busy, on average")
    ax.legend(ncols=3, loc="upper center")
    return ax


def _curve(curves: pd.DataFrame, exact: pd.DataFrame | None, column: str, title: str, ax: Axes) -> Axes:
    """A curve that stays too near 100% for its labels is drawn as its distance from it."""
    unit = time_axis(ax, curves["time_h"].max())
    near_one = 0 < 1 - curves[column].min() < _NEAR_ONE

    def shown(values: pd.Series) -> pd.Series:
        return 1 - values if near_one else values

    times = curves["time_h"] / unit
    band = shown(curves[f"{column}_low"]), shown(curves[f"{column}_high"])
    ax.fill_between(times, *band, color=BLUE, alpha=0.2, linewidth=0)
    ax.plot(times, shown(curves[column]), color=BLUE, linewidth=1, label="simulated")
    dashed: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1}
    if exact is not None and exact[column].notna().mean() > 0.5:
        ax.plot(exact["time_h"] / unit, shown(exact[column]), label="solved", **dashed)
    elif exact is not None and f"{column}_low" in exact:
        low = exact[f"{column}_low"]
        high = exact[f"{column}_high"]
        if (high - low).max() < min(0.1, 1 - low.min()):
            ax.plot(exact["time_h"] / unit, shown(low), label="the solver's bounds", **dashed)
            ax.plot(exact["time_h"] / unit, shown(high), **dashed)
    ax.set_ylabel(f"1 - {title}" if near_one else title)
    if near_one:
        ax.set_ylim(0, None)
    else:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend()
    return ax
