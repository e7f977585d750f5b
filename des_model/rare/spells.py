"""How often each unit fails, and how long it then stays out.

A time is held as its values in some bands of its tail, so that any distribution and any wait can be treated alike.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from des_model.model.calendars import mean_factor
from des_model.model.distributions import Distribution, Exponential, HazardDistribution
from des_model.model.distributions.base import Array
from des_model.model.model import Model
from des_model.model.times import WEEK
from des_model.model.units import Unit
from des_model.plan.circuit import Circuit
from des_model.plan.events import NOBODY
from des_model.plan.plan import MemberPlan, Plan
from des_model.plan.ticks import HOUR_TICKS, WEEK_TICKS
from des_model.plan.variates import encode, variate
from des_model.random_streams import DETECTION, LEAD_TIME, REPAIR, TRAVEL

# The bands' edges, as the chance of a longer time.
TAILS = np.append(np.exp(-np.array([0, 0.25, 0.5, 1, 1.5, *range(2, 34)])), 0)
BAND_CHANCES = -np.diff(TAILS)
_MIDDLES = (TAILS[:-1] + TAILS[1:]) / 2
OFTEN = 0.02  # a wait that is met this often is part of the usual spell
_LONGEST_H = 1e9
_SHORTEST_H = 1e-6


@dataclass(frozen=True, eq=False)
class Spell:
    """One unit's time out is the sum of some independent `parts`, with a mean of so many `hours`.

    The first parts are drawn, the longest first, from the streams of these `purposes`. A crew of the `pool` is busy
    with it for `work`, which is a time by its bands. On standby, a failure stays `hidden` for so many hours more.
    """

    parts: tuple[Array, ...]
    purposes: tuple[int, ...]
    hours: float
    long_hours: float
    hidden: float
    pool: int
    work: Array


class Spells:
    """By member: its `rates` of failure per hour in service, whether it is `forceable`, and its spell."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.span = plan.end / HOUR_TICKS
        self.rates = [_member_rate(member, self.span) for member in plan.members]
        self.circuit = Circuit(plan.model, layered=False)
        self.holdups = _holdups(plan.model, self.circuit)
        self.forceable = [not member.unit.failure.atoms for member in plan.members]
        self._shift_waits = [_shift_wait(edges) for edges in plan.rosters]
        self._pools = [self._likeliest_pool(member) for member in plan.members]
        self._works = [self._work(*pair) for pair in zip(plan.members, self._pools, strict=True)]
        self._queue_waits = [self._queue_wait(pool) for pool in range(len(plan.pools))]
        self.shortages = [self._shortage(store) for store in range(len(plan.model.spares))]
        self._known: dict[object, Spell] = {}
        self.spells = [self._spell(number) for number in range(len(plan.members))]

    def __getitem__(self, member: int) -> Spell:
        return self.spells[member]

    def users_of_store(self, store: int) -> list[int]:
        """The members that take their parts from it."""
        return [number for number, member in enumerate(self.plan.members) if member.store == store]

    def is_prompt(self, member: int) -> bool:
        """Whether a branch can force it to ask for a part there and then."""
        unit = self.plan.members[member].unit
        return self.forceable[member] and asks_at_once(unit) and math.isfinite(unit.repair.mean)

    def fallback(self, number: int, pool: int, count: int) -> Array:
        """The longest wait for one of the next so many pools in a member's list, where this one is busy."""
        member = self.plan.members[number]
        staffed = self._staffed(member)
        later = staffed[staffed.index(pool) + 1 :][:count] if pool in staffed else []
        return np.max([0 * BAND_CHANCES, *(self._journey(member, other) for other in later)], axis=0)

    def _staffed(self, member: MemberPlan) -> list[int]:
        return [pool for pool in member.drives if self.plan.pools[pool].size != 0 and self.plan.rosters[pool]]

    def _journey(self, member: MemberPlan, pool: int) -> Array:
        return np.minimum(bands(self.plan.pools[pool].travel) + member.drives[pool] / HOUR_TICKS, self.span)

    def _likeliest_pool(self, member: MemberPlan) -> int:
        staffed = self._staffed(member)
        staffed = [pool for pool in staffed if not self.plan.pools[pool].only_for] or staffed
        return min(staffed, key=lambda pool: mean_of(self._shift_waits[pool]), default=NOBODY)

    def _stretch(self, pool: int) -> float:
        """How much longer work lasts for resting between shifts."""
        edges = self.plan.rosters[pool]
        return 1.0 if self.plan.pools[pool].overtime is True else WEEK_TICKS / (sum(edges[1::2]) - sum(edges[::2]))

    def _work(self, member: MemberPlan, pool: int) -> Array:
        if pool == NOBODY or math.isinf(member.unit.repair.mean):
            return 0 * BAND_CHANCES
        journey = self.plan.pools[pool].travel.mean + 2 * member.drives[pool] / HOUR_TICKS
        return np.minimum((bands(member.unit.repair) + journey) * self._stretch(pool), self.span)

    def _queue_wait(self, pool: int) -> Array:
        """As in an M/M/c queue, where waits are common. Rare ones are left to the targets that force them."""
        size = self.plan.pools[pool].size
        users = [number for number, its_pool in enumerate(self._pools) if its_pool == pool]
        loads = np.array([self.rates[number] * mean_of(self._works[number]) for number in users])
        if not size or size >= len(users) or not loads.sum():
            return 0 * BAND_CHANCES
        load = min(0.9, loads.sum() / size)
        waiting = load**size
        work = loads @ [length_biased(self._works[number]) for number in users] / loads.sum() / 2
        return work / size / (1 - load) * np.log(np.maximum(1, waiting / _MIDDLES)) * (waiting > OFTEN)

    def _shortage(self, store: int) -> float:
        """The share of the time for which a store is empty, with parts on order taken as Poisson."""
        spares = self.plan.model.spares[store]
        on_order = sum(self.rates[n] for n in self.users_of_store(store)) * min(spares.lead_time.mean, self.span)
        if not (spares.stock and on_order):
            return float(not spares.stock)
        return math.exp(min(0.0, spares.stock * math.log(on_order) - math.lgamma(spares.stock + 1)))

    def _spell(self, number: int) -> Spell:
        member = self.plan.members[number]
        unit = member.unit
        pool = self._pools[number]
        key = (unit.repair, pool, *member.drives.items(), member.store, unit.inspection, unit.hidden, unit.detection)
        if key not in self._known:
            drawn, waits = self._parts(member, pool)
            purposes = sorted(drawn, key=lambda purpose: -length_biased(drawn[purpose]) * (np.ptp(drawn[purpose]) > 0))
            parts = [np.minimum(part, self.span / 2) for part in (*map(drawn.__getitem__, purposes), *waits)]
            hours = max(_SHORTEST_H, min(sum(map(mean_of, parts)), self.span / 2))
            long_hours = min(sum(map(length_biased, parts)), self.span)
            hidden = min(unit.inspection or 0.0, self.span) / 2 * (unit.hidden == "standby")
            self._known[key] = Spell(
                tuple(parts), tuple(purposes), hours, long_hours, hidden, pool, self._works[number]
            )
        return self._known[key]

    def _parts(self, member: MemberPlan, pool: int) -> tuple[dict[int, Array], list[Array]]:
        """The times that are drawn, by their purpose; and the waits."""
        if pool == NOBODY:
            return {REPAIR: bands(member.unit.repair)}, [np.full(len(BAND_CHANCES), self.span)]
        stretch = self._stretch(pool)
        staffed = self._staffed(member)
        slowest = max(staffed[: staffed.index(pool) + 1], key=lambda other: mean_of(self._journey(member, other)))
        drawn = {REPAIR: bands(member.unit.repair) * stretch, TRAVEL: bands(self.plan.pools[slowest].travel) * stretch}
        drawn[DETECTION] = bands(member.unit.detection)
        drive = np.full(len(BAND_CHANCES), member.drives[slowest] / HOUR_TICKS * stretch)
        waits = [self._shift_waits[pool], self._queue_waits[pool], drive]
        if member.unit.inspection and member.unit.hidden != "standby":
            waits.append(member.unit.inspection * (1 - _MIDDLES))
        if member.store != NOBODY:
            spares = self.plan.model.spares[member.store]
            if not spares.stock:
                drawn[LEAD_TIME] = bands(spares.lead_time)
            elif (shortage := self.shortages[member.store]) > OFTEN:
                waits.append(bands(spares.lead_time) * np.maximum(0, 1 - _MIDDLES / shortage))
        return drawn, waits


def asks_at_once(unit: Unit) -> bool:
    """Whether a failure asks for its part in the same instant."""
    return not (unit.inspection or unit.detection.mean)


@lru_cache(maxsize=1024)
def bands(time: Distribution) -> Array:
    """A time's value in the middle of each band of its tail, as the engines would draw it."""
    kind, parameters = encode(time)
    values = [variate(kind, parameters, int(tail * 2**52), 0.0) for tail in _MIDDLES]
    return np.minimum(np.maximum.accumulate(values), _LONGEST_H)


def mean_of(time: Array) -> float:
    """In hours."""
    return float(time @ BAND_CHANCES)


def length_biased(time: Array) -> float:
    """E[T^2] / E[T]."""
    return mean_of(time**2) / max(mean_of(time), 1e-300)


def convolved(parts: Sequence[Array]) -> Array:
    """The sum of some independent times, by its bands."""
    varying = [part for part in parts if part[0] < part[-1]]
    total = varying[0] if varying else 0 * BAND_CHANCES
    for part in varying[1:]:
        sums = np.add.outer(total, part).ravel()
        order = np.argsort(-sums)
        chances = np.outer(BAND_CHANCES, BAND_CHANCES).ravel()[order]
        total = np.interp(np.log(_MIDDLES), np.log(chances.cumsum() - chances / 2), sums[order])
    return total + sum(part[0] for part in parts if not part[0] < part[-1])


def share_past(parts: Sequence[Array], hours: float) -> float:
    """The share of a spell that lies past so many hours."""
    return mean_of((convolved(parts) - hours).clip(0)) / max(sum(map(mean_of, parts)), 1e-300)


def _holdups(model: Model, circuit: Circuit) -> list[float]:
    """By group: the least hours of battery on any way from it to a service."""
    gates = {battery.gate: model.groups[battery.group].holdup for battery in circuit.batteries}
    found: dict[int, float] = {}
    starts = [*circuit.outputs, *(edge.signal for edge in circuit.edges)] if gates else []
    frontier = [(signal, 0.0) for signal in starts if signal != NOBODY]
    while frontier:
        signal, holdup = frontier.pop()
        if holdup < found.get(signal, math.inf):
            found[signal] = holdup
            frontier += [(source, holdup + gates.get(signal, 0.0)) for source in circuit.signals[signal].inputs]
    return [found.get(n, 0.0) + (0.0 if group.requires else group.holdup) for n, group in enumerate(model.groups)]


@lru_cache(maxsize=4096)
def mean_rate(life: Distribution, span: float, age: float = 0.0, renews: bool = True) -> float:
    """Failures per hour over the first `span` hours."""
    if isinstance(life, Exponential):
        return 1 / life.mean
    if isinstance(life, HazardDistribution) and not renews:
        with np.errstate(all="ignore"):
            return min(1e6, float(life.cumulative_hazard(np.array(span), age))) / span
    failed = chance_of_ending(life, span, age)
    return failed / span if failed < 0.5 else max(1 / life.mean, failed / span)


def chance_of_ending(life: Distribution, hours: float, age: float = 0.0) -> float:
    """Within so many hours."""
    return float(life.tails(np.array([hours]), age)[1, 0])


def _member_rate(member: MemberPlan, span: float) -> float:
    factor = mean_factor(member.unit.seasons, span)
    return factor * _level_rate(member.unit, span * factor) if factor else 0.0


def _level_rate(unit: Unit, span: float) -> float:
    renews = unit.age_removed > 0.5
    if not unit.maintenance or unit.maintenance.first_due > span:
        return mean_rate(unit.failure, span, unit.age, renews)
    first = max(unit.maintenance.first_due, _SHORTEST_H)
    until_first = mean_rate(unit.failure, first, unit.age, renews) * first / span
    return until_first + mean_rate(unit.failure, min(span, unit.maintenance.every), 0.0, renews)


def _shift_wait(edges: Sequence[int]) -> Array:
    """From a random moment until a crew is on duty."""
    if not edges:
        return np.full(len(BAND_CHANCES), _LONGEST_H)
    breaks = (np.array([*edges[2::2], edges[0] + WEEK_TICKS]) - edges[1::2]) / HOUR_TICKS
    waits = np.linspace(breaks.max(), 0, 64)
    return np.interp(_MIDDLES, np.subtract.outer(breaks, waits).clip(0).sum(axis=0) / WEEK, waits)
