"""The cells of time through which all of a service's parts are followed together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, TooLarge
from analysis.exact.structure.calendar import Calendar
from des_model.model.times import WEEK

_MOST_CELLS = 400_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Each cell's start and its length in hours. Failure rates are constant between the `block_edges`.

    Where a date can take something down, two cells of no length come first, and hold the states just before and just
    after it. `jumps` marks the cells at whose start a date's jump is made. `runs` holds the first cell of each week,
    and of each spell between inspections or visits.
    """

    starts: Array
    hours: Array
    jumps: Array
    block_edges: Array
    runs: Array
    window: tuple[float, float]

    @property
    def inside(self) -> Array:
        """Whether each cell lies in the window."""
        return self.starts >= self.window[0]

    def mean(self, rows: Array) -> Array:
        """Over the window, of values for each cell."""
        return rows @ (self.hours * self.inside) / (self.window[1] - self.window[0])

    def delayed(self, rows: Array, delay: float) -> Array:
        """The means in each cell of what was so `delay` hours before, and was zero before time 0."""
        real = self.hours > 0
        edges = np.append(self.starts[real], self.window[1])
        totals = np.pad(np.cumsum(rows[:, real] * self.hours[real], axis=1), ((0, 0), (1, 0)))
        shifted = np.array([np.diff(np.interp(edges - delay, edges, total)) for total in totals]) / self.hours[real]
        return shifted[:, np.searchsorted(edges, self.starts)]


def lay_cells(calendars: Sequence[Calendar], window: tuple[float, float], briefest_job: float, level: int) -> Cells:
    """Cells grow in length from time 0 and from each date. Each level halves them all.

    A date may start work in several parts at once, so the first cells after it are short beside the `briefest_job`.
    """
    start, end = window
    listed = [calendar.dates(end) for calendar in calendars]
    dates = np.unique([time for times, _ in listed for time in times])
    resets = {t for times, jumps in listed for t, jump in zip(times, jumps, strict=True) if jump.inspected or jump.due}
    anchors = sorted({0.0, end, *resets})
    coarse = [
        first + offset
        for first, last in pairwise(anchors)
        for offset in _graded(last - first, briefest_job if first in resets else math.inf, end)
    ]
    blocks = _halved(np.array([*coarse, end]), level)
    edges = np.array([0.0, start, end, *dates])
    runs = np.array(anchors[:-1])
    if any(calendar.weekly for calendar in calendars):
        spare = np.minimum(np.diff(blocks, prepend=-np.inf), np.diff(blocks, append=np.inf)) > 2 * WEEK
        blocks = np.unique(np.where(spare & ~np.isin(blocks, anchors), np.round(blocks / WEEK) * WEEK, blocks))
        runs = np.union1d(runs, np.arange(0, end, WEEK))
        edges = np.union1d(np.append(dates, end), runs)
        starting = [
            t for times, jumps in listed for t, jump in zip(times, jumps, strict=True) if jump.after - jump.before
        ]
        early = np.add.outer(starting, min(briefest_job, WEEK) * 3.0 ** np.arange(3))
        ends = edges[np.searchsorted(edges, starting, side="right")]
        early = early[early < (ends - (ends - starting) / 2)[:, None]]
        edges = np.union1d(edges, np.append(early, edges[:-1] + np.diff(edges) / 2))
        edges = np.append(_halved(edges, level), start)
    blocks = np.union1d(blocks, [start])
    edges = np.union1d(edges, blocks)
    on_date = np.isin(edges[:-1], dates)
    extra = 2 * on_date * any(calendar.has_maintenance for calendar in calendars)
    if len(edges) + extra.sum() > _MOST_CELLS:
        raise TooLarge(f"its calendar has too many dates to follow; {SIMULATE}")
    starts = np.repeat(edges[:-1], 1 + extra)
    lasts = np.cumsum(1 + extra) - 1
    hours = np.zeros(len(starts))
    hours[lasts] = np.diff(edges)
    jumps = np.zeros(len(starts), bool)
    jumps[(lasts - extra // 2)[on_date]] = True
    return Cells(starts, hours, jumps, blocks, np.searchsorted(starts, runs), window)


def _graded(length: float, briefest: float, span: float) -> list[float]:
    """Offsets that double until a cell is a quarter of the spell, or an eighth of the whole."""
    longest = min(length / 4, span / 8)
    offsets = [0.0, min(length / 16, span / 64, briefest / 2)]
    while offsets[-1] < longest:
        offsets.append(2 * offsets[-1])
    count = math.ceil((length - offsets[-1]) / longest - 1e-9)
    return offsets[:-1] + np.linspace(offsets[-1], length, count + 1)[:-1].tolist()


def _halved(edges: Array, times: int) -> Array:
    for _ in range(times):
        edges = np.union1d(edges, (edges[:-1] + edges[1:]) / 2)
    return edges
