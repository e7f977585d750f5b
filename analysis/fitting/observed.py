"""What was seen of a fleet in a window, and the lives and down times in that. Times are hours from its start."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_MOST_VALUES = 10_000
_BINS_A_FOLD = 500


class Outage(NamedTuple):
    """`start` is below zero if the outage was under way at the window's start. `end` is None if it outlasts it.

    One that is not `timed` is a failure whose down time was not logged; it ends as it starts.
    """

    start: float
    end: float | None
    timed: bool = True


class Watch(NamedTuple):
    """The part of the window in which one asset was in service, and whether it began that part `new`."""

    start: float
    end: float
    new: bool = False


@dataclass(frozen=True)
class Fleet:
    """Like assets over one window. Each history is one asset's outages, in order and apart.

    `assets` also counts those with no history. `tick_h` is the step in which times were logged. Where a failure
    itself `opens_window`, it says nothing about the rate, since any log has a first row. `watches` goes with the
    histories; an asset that has none is in service throughout.
    """

    name: str
    histories: tuple[tuple[Outage, ...], ...]
    assets: int
    window_h: float
    tick_h: float = 0.0
    new_at_start: bool = False
    opens_window: bool = False
    watches: tuple[Watch, ...] = ()


class Times(NamedTuple):
    """Distinct values, and how often each came up."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, times: ArrayLike) -> "Times":
        """The distinct values among `times`, each with its count."""
        values, counts = np.unique(np.asarray(times, dtype=float), return_counts=True)
        return cls(values, counts.astype(float))

    def binned(self) -> "Times":
        """Very many values are pooled in bins a 500th wide, each at its mean. A likelihood then hardly changes."""
        if self.values.size <= _MOST_VALUES:
            return self
        bins = np.unique(np.floor(np.log(self.values) * _BINS_A_FOLD), return_inverse=True)[1]
        counts = np.bincount(bins, self.counts).astype(float)
        return Times(np.bincount(bins, self.values * self.counts) / counts, counts)

    @property
    def number(self) -> int:
        """How many times there are, repeats included."""
        return int(self.counts.sum())

    @property
    def total(self) -> float:
        """The sum of all the times."""
        return float(self.values @ self.counts)


@dataclass(frozen=True)
class Sample:
    """Times that `ended`, and times still `running` when watching stopped.

    The `aged_` ones began before watching did, at an unknown age. `brief` ones ended within half a tick.
    """

    ended: Times
    running: Times
    aged_ended: Times = field(default_factory=lambda: Times.of([]))
    aged_running: Times = field(default_factory=lambda: Times.of([]))
    brief: int = 0
    tick_h: float = 0.0

    def binned(self) -> "Sample":
        """With each kind of time binned."""
        kinds = (self.ended, self.running, self.aged_ended, self.aged_running)
        ended, running, aged_ended, aged_running = (times.binned() for times in kinds)
        return Sample(ended, running, aged_ended, aged_running, self.brief, self.tick_h)

    @property
    def events(self) -> int:
        """How many of the times were seen to end."""
        return self.ended.number + self.aged_ended.number + self.brief

    @property
    def censored(self) -> int:
        """How many were still running when the watch ended."""
        return self.running.number + self.aged_running.number

    @property
    def total_h(self) -> float:
        """The sum of all the times, ended or not."""
        return self.ended.total + self.running.total + self.aged_ended.total + self.aged_running.total


@dataclass(frozen=True)
class Operation:
    """A fleet on its operating clocks, which stop while an asset is down.

    `up_h` has an entry for every asset. Each failure has an entry in `ages` and, in `owners`, its asset's index.
    """

    up_h: Floats
    ages: Floats
    owners: NDArray[np.intp]
    lives: Sample


def operation(fleet: Fleet) -> Operation:
    """The fleet's time in operation and its lives, from the gaps between each asset's outages."""
    up_h = np.full(fleet.assets, fleet.window_h)
    ages = []
    owners = []
    ended: dict[bool, list[float]] = {False: [], True: []}
    running: dict[bool, list[float]] = {False: [], True: []}
    for owner, outages in enumerate(fleet.histories):
        watch = fleet.watches[owner] if fleet.watches else Watch(0.0, fleet.window_h)
        up_since = watch.start
        clock = 0.0
        aged = not (fleet.new_at_start or watch.new)
        for start, end, _ in outages:
            if start > 0 or (start == 0 and not fleet.opens_window):
                life = start - up_since or fleet.tick_h / 4 or 1e-9  # a failure in the first tick still had a life
                clock += life
                ended[aged].append(life)
                ages.append(clock)
                owners.append(owner)
            up_since = fleet.window_h if end is None else end
            aged = False
        if (last := max(0.0, watch.end - up_since)) > 0:
            running[aged].append(last)
        up_h[owner] = clock + last
    running[not fleet.new_at_start] += [fleet.window_h] * (fleet.assets - len(fleet.histories))
    lives = Sample(
        Times.of(ended[False]),
        Times.of(running[False]),
        Times.of(ended[True]),
        Times.of(running[True]),
        0,
        fleet.tick_h,
    )
    return Operation(up_h, np.array(ages), np.array(owners, dtype=np.intp), lives)


def down_times(fleet: Fleet) -> Sample:
    """Outages under way at the start are left out: a window is more likely to open on a long one."""
    outages = [(start, end) for history in fleet.histories for start, end, timed in history if timed and start >= 0]
    ended = [end - start for start, end in outages if end is not None]
    running = [fleet.window_h - start for start, end in outages if end is None and start < fleet.window_h]
    # Rounded so that equal times count as ties, whatever subtraction did to their last digits.
    rounded = np.round(ended, 10)
    lasting = rounded[rounded > 0]
    return Sample(Times.of(lasting), Times.of(running), brief=len(ended) - len(lasting), tick_h=fleet.tick_h)
