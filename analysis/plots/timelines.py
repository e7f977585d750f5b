"""One replication's outages, crews and units along a time axis."""

from collections import Counter, defaultdict

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from analysis.plots.style import BLUE, GREEN, ORANGE, RED, axes, labels, styled, time_axis
from des_model.model.model import Model

_MOST_ROWS = {"services": 4, "crews": 4, "units": 16}
_THINNEST = 1 / 900
_OUT = ("fails", "fails_on_demand", "fails_by_shock", "fails_by_process", "work_starts")
_LEFT = ("repaired", "maintained", "job_preempted", "job_called_off", "job_handed_over")

Spells = dict[str, list[tuple[float, float]]]


@styled
def timeline(model: Model, trace: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """`trace` is a table from `des_model.trace`. A pool's row is the darker the more of its crews are on a job."""
    ax = axes(ax)
    end = model.warmup + model.horizon
    unit = time_axis(ax, end)
    names: list[tuple[str, str]] = []
    visits = set(trace.loc[trace["event"] == "maintained", ["subject", "time_h"]].itertuples(index=False, name=None))
    for (kind, spells), colour in zip(_spells(trace, end).items(), (RED, GREEN, BLUE), strict=True):
        totals = Counter({name: sum(stop - start for start, stop in found) for name, found in spells.items()})
        for name, _ in totals.most_common(_MOST_ROWS[kind]):
            bars = [(start / unit, max(stop - start, end * _THINNEST) / unit) for start, stop in spells[name]]
            colours = [ORANGE if kind == "units" and (name, stop) in visits else colour for _, stop in spells[name]]
            ax.broken_barh(
                bars, (len(names) - 0.4, 0.8), color=colours, alpha=0.45 if kind == "crews" else 1, linewidth=0
            )
            names.append((name + {"services": " down", "crews": " busy", "units": ""}[kind], colour))
    ax.set_yticks(np.arange(len(names)), labels((name for name, _ in names), 29), fontsize=9)
    for tick, (_, colour) in zip(ax.get_yticklabels(), names, strict=True):
        tick.set_color(colour)
    ax.set(xlim=(model.warmup / unit, end / unit), ylim=(max(len(names), 6) - 0.4, -0.6))
    return ax


def _spells(trace: pd.DataFrame, end: float) -> dict[str, Spells]:
    found: dict[str, Spells] = {kind: defaultdict(list) for kind in _MOST_ROWS}
    open_since: dict[tuple[str, str, str], float] = {}
    for time, event, subject, pool in trace.itertuples(index=False):
        for key, starts, stops in (
            (("services", subject, ""), ("service_down",), ("service_up",)),
            (("crews", pool, subject), ("job_taken",), _LEFT),
            (("units", subject, ""), _OUT, ("repaired", "maintained")),
        ):
            if event in starts and key[1]:
                open_since.setdefault(key, time)
            elif event in stops and key in open_since:
                found[key[0]][key[1]].append((open_since.pop(key), time))
    for (kind, name, _), start in open_since.items():
        found[kind][name].append((start, end))
    return found
