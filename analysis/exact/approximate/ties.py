"""Set times that race each other from one start, which phases cannot judge.

Phases call a near tie about even at every order, so refining them hardly shows the error. Only a date, a shock or one
failure starts several clocks together, so those starts are searched, and a near tie after any of them is declined.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate, combinations, product
from typing import NamedTuple

import numpy as np

from analysis.exact.approximate.aspects import FIXED_SPREAD
from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined
from analysis.exact.structure.calendar import Calendar, share_a_date
from analysis.exact.structure.features import alike, roles_matter, same_but_for_name
from analysis.exact.structure.system import System
from des_model.model.distributions import Distribution
from des_model.model.resources import Pool
from des_model.model.times import WEEK
from des_model.model.units import Unit

_SHARP = 1 / 16  # the spread below which a time counts as set
_NEAR = 0.35
_LIKELY_BACKLOG = 0.03  # failures in a break between shifts, above which jobs often start the day in a queue
_LIKELY_RACE = 0.02  # between two visits
_LONGEST_BACKLOG = 6
_SLIGHT_WAIT = 0.05
_MOST_VISITS = 2_000


class _Visit(NamedTuple):
    """A crew can take it at `start`, and the unit goes down after the `journey`."""

    start: float
    journey: float
    hours: float | None  # of journey and work, if they are set
    item: int
    unit: Unit


def refuse_ties(system: System, items: Collection[int], loaded: str | None = None) -> None:
    """Decline a figure of these items if it hangs on a near tie. `loaded` is the pool whose busy hours are wanted."""
    if tie := next(_Races(system, items, loaded).ties(), None):
        raise Declined(f"{tie[0]} may end too near {tie[1]} for phases to tell which comes first; {SIMULATE}")


def visited_with(system: System, item: int) -> int:
    """How many other items' visits may fall due on the same date as this one's, with a crew for each."""
    found = set()
    for unit in system.items[item].members:
        others = ((n, other) for n, group in enumerate(system.items) if n != item for other in group.members)
        for number, other in others if unit.maintenance else ():
            if not _share_one_crew(system, unit, other) and share_a_date(unit.maintenance, other.maintenance):
                found.add(number)
    return len(found)


def _share_one_crew(system: System, unit: Unit, other: Unit) -> bool:
    return unit.crew == other.crew and [system.pools[name].size for name in unit.crew] == [1]


class _Races:
    def __init__(self, system: System, items: Collection[int], loaded: str | None) -> None:
        self.system = system
        self.loaded = loaded
        self.members = [(item, unit) for item in items for unit in system.items[item].members]
        self.pools = {name: system.pools[name] for _, unit in self.members for name in unit.crew}
        self.calendar = Calendar([unit for _, unit in self.members], self.pools.values())
        system.budget.spend(100 * len(self.members))

    def ties(self) -> Iterator[tuple[str, str]]:
        for item, unit in self.members:
            yield from self._within_a_group(item, unit)
        yield from self._after_shocks()
        yield from self._after_refusals()
        yield from self._among_detections()
        for pool in self.pools.values():
            if breaks := self.calendar.breaks([pool.name]):
                yield from self._with_shifts(pool, (WEEK - sum(breaks)) / len(breaks), max(breaks))
        if any(unit.maintenance and _is_set(unit.maintenance.duration) for _, unit in self.members):
            yield from self._among_visits()

    def _within_a_group(self, item: int, unit: Unit) -> Iterator[tuple[str, str]]:
        """Work races the switch-over and the battery that start with it, and the next inspection."""
        group = self.system.items[item]
        delay = group.switch.delay
        rivals = {"the holdup": self.system.holdup(item).fixed, "the switch-over": delay.mean * _is_set(delay)}
        if _near(rivals["the switch-over"], rivals["the holdup"]):
            yield f'the switch-over of "{unit.name}"', "the holdup"
        if unit.maintenance and _is_set(work := unit.maintenance.duration):
            # A visit drains the battery only where there is no standby to switch to.
            rival = "the switch-over" if group.need < len(group.members) else "the holdup"
            if _near(work.mean, rivals[rival]):
                yield f'the maintenance of "{unit.name}"', rival
        rivals["the next inspection"] = unit.inspection or 0.0
        for pool in self._pools_of(unit):
            length = self._time_out(item, pool, unit)
            yield from ((f'the repair of "{unit.name}"', rival) for rival in rivals if _near(length, rivals[rival]))
        if unit.inspection and unit.spare and _is_set(lead := self.system.stores[unit.spare].lead_time):
            longest_break = max(self.calendar.breaks(unit.crew), default=0)
            if longest_break > _SLIGHT_WAIT * (unit.inspection / 2 + lead.mean) and lead.mean > _NEAR * longest_break:
                yield f'the wait for a part for "{unit.name}"', "the end of a shift"

    def _after_shocks(self) -> Iterator[tuple[str, str]]:
        """One victim may come back just as another's battery runs out."""
        victims = defaultdict(list)
        for item, unit in self.members:
            for shock in self.system.shocks_on.get(unit.name, ()):
                victims[shock.name].append((item, unit))
        for hit in victims.values():
            holdups = {self.system.holdup(item).fixed: unit.name for item, unit in hit}
            for item, unit in hit:
                delay = self.system.items[item].switch.delay
                ends = [self._time_out(item, pool, unit) for pool in self._pools_of(unit)]
                for holdup, other in holdups.items():
                    if any(_near(end, holdup) for end in [*ends, delay.mean * _is_set(delay)]):
                        yield f'the recovery of "{unit.name}"', f'the holdup of "{other}"'
            for (item, unit), (rival_item, rival) in combinations(hit, 2):
                if item == rival_item and self._race_for_a_place(item, unit, rival):
                    yield f'the repair of "{unit.name}"', f'that of "{rival.name}"'

    def _after_refusals(self) -> Iterator[tuple[str, str]]:
        """A standby that fails on demand is repaired beside the member that called it.

        Between like members, the winner matters only to the order of their next visits.
        """
        for item in dict.fromkeys(item for item, _ in self.members):
            group = self.system.items[item]
            refusal = group.switch.failure_probability
            for unit, rival in combinations(group.members, 2) if refusal else ():
                spell = unit.maintenance.every if unit.maintenance else 0.0
                matters = refusal * spell / unit.failure.mean > _LIKELY_RACE or not same_but_for_name(unit, rival)
                if matters and self._race_for_a_place(item, unit, rival):
                    yield f'the repair of "{unit.name}"', f'that of "{rival.name}"'

    def _among_detections(self) -> Iterator[tuple[str, str]]:
        """Unlike units that fail or are found together, and are then detected together, race for a crew or a part."""
        system = self.system
        slow = [(item, unit) for item, unit in self.members if _is_set(unit.detection)]
        system.budget.spend(len(slow) ** 2)
        for (item, unit), (other_item, other) in combinations(slow, 2):
            shocks = [{shock.name for shock in system.shocks_on.get(one.name, ())} for one in (unit, other)]
            on_demand = item == other_item and system.items[item].switch.failure_probability
            together = shocks[0] & shocks[1] or on_demand or (unit.inspection and other.inspection)
            shares = system.queueing & set(unit.crew) & set(other.crew) or (unit.spare and unit.spare == other.spare)
            twins = item == other_item and same_but_for_name(unit, other)
            if together and shares and not twins and _near(unit.detection.mean, other.detection.mean):
                yield f'the detection of "{unit.name}"', f'that of "{other.name}"'

    def _time_out(self, item: int, pool: Pool | None, unit: Unit) -> float:
        """The hours from a failure to the end of its repair, if it meets no queue and they are set; or else 0."""
        hours = unit.detection.mean + self._journey(item, pool) + unit.repair.mean
        variance = unit.detection.variance + unit.repair.variance + (pool.travel.variance if pool else 0.0)
        return hours if variance < _SHARP * hours**2 < np.inf else 0.0

    def _race_for_a_place(self, item: int, unit: Unit, other: Unit) -> bool:
        """Of two members that fail together, the first back goes on serving, which matters if they are not alike."""
        system = self.system
        group = system.items[item]
        if group.switch.revert or not roles_matter(group) or alike(group, system.shocks_on, system.pools):
            return False
        ends = [[self._time_out(item, pool, one) for pool in self._pools_of(one)] for one in (unit, other)]
        return not _share_one_crew(system, unit, other) and any(_near(*pair) for pair in product(*ends))

    def _with_shifts(self, pool: Pool, shift: float, longest_break: float) -> Iterator[tuple[str, str]]:
        """With overtime, a shift's end still decides whether the next job in the queue is taken."""
        rival = f'the end of a shift of "{pool.name}"'
        stops = not pool.overtime or pool.name == self.loaded
        users = [(item, unit) for item, unit in self.members if pool.name in unit.crew]
        backlog = self._backlog([unit for _, unit in users], longest_break, pool)
        for item, unit in users:
            visits = [unit.maintenance.duration] if unit.maintenance else []
            for work in (unit.repair, *visits):
                hours = self._length(item, pool, work) or 0.0
                fitted = work.variance >= FIXED_SPREAD * hours**2  # then the misfit of its phases is measured
                if stops and not fitted and hours > (1 - _NEAR) * shift:
                    yield f'the work on "{unit.name}"', rival
            length = self._length(item, pool, unit.repair) or 0.0
            if any(_near(jobs * length, shift) for jobs in range(1, backlog + stops)):
                yield f'a queue of repairs like that of "{unit.name}"', rival

    def _backlog(self, units: list[Unit], longest_break: float, pool: Pool) -> int:
        """The repairs that one crew may well find waiting when its shift starts."""
        if pool.name not in self.system.queueing or not pool.size:
            return 1
        victims: dict[str, int] = defaultdict(int)
        for unit in units:
            for shock in self.system.shocks_on.get(unit.name, ()):
                victims[shock.name] += 1
        failures = longest_break * sum(1 / unit.failure.mean for unit in units)
        waiting = max([1 + (failures > _LIKELY_BACKLOG) + int(2 * failures), *victims.values()])
        return min(-(-min(waiting, len(units)) // pool.size), _LONGEST_BACKLOG)

    def _among_visits(self) -> Iterator[tuple[str, str]]:
        """A visit, after those that it may queue behind, races the next visit's start and the shift's end."""
        times, jumps = self.calendar.dates(self.system.model.warmup + self.system.model.horizon)
        dates = list(zip(times.tolist(), jumps, strict=True))
        dues = [(date, member) for date, jump in enumerate(jumps) for member in sorted(jump.due)][:_MOST_VISITS]
        visits = [self._visit(dates, date, *self.members[member]) for date, member in dues]
        starts = np.array([visit.start for visit, _ in visits])
        for visit, shift_end in visits:
            if visit.hours is None:
                continue
            around = [visits[n][0] for n in np.flatnonzero(np.abs(starts - visit.start) <= WEEK + 2 * visit.hours)]
            self.system.budget.spend(5 * len(around) + 20)
            queue = [other for other in around if self._queue_together(visit, other)]
            ends = list(accumulate((other.hours for other in queue if other.hours), initial=visit.hours))
            later = [o for o in around if o is not visit and o not in queue and o.start >= visit.start]
            what = f'the maintenance of "{visit.unit.name}"'
            for other in later:
                out = other.start + other.journey - visit.start
                flat = out + self.system.holdup(other.item).fixed
                if any(_near(end, out) or _near(end, flat) for end in ends):
                    yield what, f'the start of that of "{other.unit.name}"'
            if self._takes_turns(visit, around) and _near(visit.hours, visit.hours + visit.journey):
                yield what, "the start of another crew's next"
            stops = any(not self.pools[name].overtime or name == self.loaded for name in visit.unit.crew)
            # Where only one group's visits are about, it hardly matters on which day the next of them starts,
            # unless the switch-over for the last one may still be going on.
            matters = stops or self._outlasted(visit) or any(other.item != visit.item for other in around)
            if matters and any(_near(end, shift_end - visit.start) for end in ends[: len(queue) + stops]):
                yield what, "the end of a shift"

    def _outlasted(self, visit: _Visit) -> bool:
        """Whether the switch-over that a visit starts is likely to last longer than its work."""
        assert visit.hours is not None
        delay = self.system.items[visit.item].switch.delay
        return delay.tails(np.array([visit.hours - visit.journey]))[0, 0] > _LIKELY_RACE

    def _visit(self, dates: list, date: int, item: int, unit: Unit) -> tuple[_Visit, float]:
        """One that falls due on a date, and the end of the shift in which it is taken."""

        def on_duty(names: Iterable[str], place: int) -> list[str]:
            return [name for name in names if self.pools[name].hours is None or name in dates[place][1].after]

        assert unit.maintenance is not None
        week = range(date, min(date + 50, len(dates)))
        taken = next((place for place in week if on_duty(unit.crew, place)), date)
        names = on_duty(unit.crew, taken)[:1]
        ends = (dates[place][0] for place in week if place > taken and names and not on_duty(names, place))
        pool = self.pools[names[0]] if names else None
        hours = self._length(item, pool, unit.maintenance.duration)
        return _Visit(dates[taken][0], self._journey(item, pool), hours, item, unit), next(ends, np.inf)

    def _queue_together(self, visit: _Visit, other: _Visit) -> bool:
        """A group's members are visited one at a time, as are those that call on one crew."""
        shared = any(self.pools[name].size == 1 for name in set(visit.unit.crew) & set(other.unit.crew))
        return other is not visit and other.start == visit.start and (shared or other.item == visit.item)

    def _takes_turns(self, visit: _Visit, around: list[_Visit]) -> bool:
        """Whether several crews share out more visits than they can take at once."""
        for name in visit.unit.crew:
            together = {other.item for other in around if other.start == visit.start and name in other.unit.crew}
            if 1 < (self.pools[name].size or 0) < len(together):
                return True
        return False

    def _pools_of(self, unit: Unit) -> list[Pool | None]:
        return [self.pools[name] for name in unit.crew] or [None]

    def _journey(self, item: int, pool: Pool | None) -> float:
        return pool.travel.mean + self.system.drive(item, pool.name) if pool else 0.0

    def _length(self, item: int, pool: Pool | None, work: Distribution) -> float | None:
        """The hours from taking a job to the end of its work, if they are set."""
        hours = self._journey(item, pool) + work.mean
        variance = work.variance + (pool.travel.variance if pool else 0.0)
        return hours if variance < _SHARP * hours**2 < np.inf else None


def _is_set(time: Distribution) -> bool:
    return time.variance < _SHARP * time.mean**2 < np.inf


def _near(first: float, second: float) -> bool:
    return abs(first - second) < _NEAR * max(first, second)
