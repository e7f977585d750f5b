"""The states of a set of items with their crews and spares, and the moves between them.

Here every clock is exponential. phases.py then gives phases to those that are not.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from analysis.exact.budget import SHOCK_OUTCOMES, SIMULATE
from analysis.exact.figure import Declined, TooLarge
from analysis.exact.state_space.clocks import LEAD_TIME, NO_CLOCK, Clocks
from analysis.exact.state_space.dispatch import Dispatcher
from analysis.exact.state_space.jobs import ARRIVING, DONE, RETURNING, TRAVELLING, UNNOTICED, WORKING, Jobs
from analysis.exact.state_space.numbering import Numbering
from analysis.exact.state_space.standby import SERVING, SWITCHING, Kind, Standby, too_many_outcomes
from analysis.exact.structure.calendar import Calendar, Jump, repetition, season_factor
from analysis.exact.structure.durations import Duration
from analysis.exact.structure.features import alike, repaired
from analysis.exact.structure.symmetry import Scope
from analysis.exact.structure.system import Items, System
from des_model.model.units import Group

Changed = tuple[tuple[int, int], ...]  # item and its own state, for those that are not as they started


class Supplies(NamedTuple):
    """The rostered pools on duty, the store of each part on order, and the kinds that wait for a part, in order."""

    duty: frozenset[str]
    orders: tuple[str, ...] = ()
    partless: tuple[int, ...] = ()


State = tuple[int, tuple[int, ...], int]  # by their numbers: what has changed, the queue of jobs, and the supplies
Move = tuple[float, int, State]  # a rate or a chance, the label of the clock that ran out, and where it leads
START: State = (0, (), 0)


@dataclass(frozen=True)
class Cause:
    """A source of failures: the wear of one item, or a shock that `hits` some kinds in each of some items."""

    peak_rate: float
    item: int = -1
    hits: tuple[tuple[int, frozenset[int]], ...] = ()
    chance: float = 1.0
    clock: int = NO_CLOCK


class Rules:
    """The moves of one scope. A merged set of items goes by the number of its first."""

    def __init__(self, system: System, scope: Scope) -> None:
        if obstacle := system.instant_obstacle(scope.items):
            raise Declined(f"{obstacle}, which no Markov chain can hold; {SIMULATE}")
        self.system = system
        self.scope = scope
        self.clocks = Clocks(system.model.warmup + system.model.horizon)
        self.kinds: list[Kind] = []
        self._merged = {items[0]: items for items in scope.merged}
        absorbed = {item for items in scope.merged for item in items[1:]}
        self.groups = {item: self._standby(item) for item in scope.items if item not in absorbed}
        self.jobs = Jobs(system, self.kinds, self.clocks)
        self.dispatcher = Dispatcher(self.jobs)
        self.calendar = Calendar(
            [kind.member for kind in self.kinds], self.dispatcher.pools.values(), system.shocks(scope.items)
        )
        stores = dict.fromkeys(kind.member.spare for kind in self.kinds if kind.member.spare)
        self.lead = {
            name: self.clocks.timer((LEAD_TIME, name), LEAD_TIME, name, Duration.of(system.stores[name].lead_time))
            for name in stores
        }
        causes = [Cause(group.peak_rate, item) for item, group in self.groups.items()] + list(self._shocks())
        self.causes = [cause for cause in causes if cause.peak_rate]
        self.changes = Numbering[Changed](())
        self.supplies = Numbering(Supplies(self.calendar.first_duty))
        self._freeze = None if system.freeze is None else system.logic(system.freeze)
        by_impact = [kind.item for kind in self.kinds if self.dispatcher.by_impact.intersection(kind.member.crew)]
        self._watched = [system.logic(name) for name in system.services_reading(by_impact)] if by_impact else []
        self._detects = any(kind.member.detection.mean for kind in self.kinds)
        self._has_visits = self.calendar.has_maintenance
        self._request = [self.jobs.request(n, False) if repaired(k.member) else None for n, k in enumerate(self.kinds)]
        self.down = cache(self._down)
        self.frozen = cache(self._frozen)
        self._with = cache(self._changed)
        self._wear = cache(self._ways_to_wear)
        self._timeouts = cache(self._group_timeouts)
        self._progress = cache(self._job_progress)
        self._restored = cache(self._restore)
        self._services_up = cache(self._count_services_up)

    def failures(self, state: State, cause: Cause) -> list[Move]:
        """The moves that one cause brings."""
        changes, queue, supplies = state
        moves: list[Move] = []
        ways = self._strike(changes, cause) if cause.hits else self._wear(changes, cause.item)
        for rate, clock, after, reported in ways:
            if seasons := self.clocks[clock].seasons:
                rate *= season_factor(seasons, self.supplies[supplies].duty)
            self._settle(moves, rate, clock, after, list(queue), supplies, reported)
        return moves

    def recoveries(self, state: State) -> list[Move]:
        """Every move but wear and shocks: travel, work, a delivery, a switch-over or a battery comes to its end."""
        changes, queue, supplies = state
        moves: list[Move] = []
        clocks = self.jobs.clock
        counted = not self.dispatcher.preempting  # or the order of like jobs matters
        for place, job in enumerate(queue):
            if clocks[job] == NO_CLOCK or (counted and queue.index(job) < place):
                continue
            rate, after = self._progress(job, supplies)
            count = queue.count(job) if counted else 1
            left = list(queue)
            if after == DONE:
                del left[place]
            else:
                left[place] = after
            if self._detects and self.jobs[job].stage == UNNOTICED:
                ordered = self._ask_for_repair(self.jobs[job].kind, left, supplies)
                self._settle(moves, count * rate, clocks[job], changes, left, ordered, ())
                continue
            for chance, changed, reported in self._restored(changes, job) if rate else ():
                self._settle(moves, count * rate * chance, clocks[job], changed, left.copy(), supplies, reported)
        if self.lead:
            self._deliver(moves, state)
        for rate, clock, changed in self._timeouts(changes):
            self._settle(moves, rate, clock, changed, list(queue), supplies, ())
        return moves

    def jump(self, state: State, jump: Jump) -> list[Move]:
        """Where a date leads, with each outcome's chance."""
        changes, queue, supplies = state
        reported: tuple[int, ...] = ()
        for item in sorted({self.kinds[kind].item for kind in jump.inspected | jump.due}):
            outcome = self.groups[item].on_date(self.own(changes, item), jump.inspected, jump.due)
            changes = self._with(changes, item, outcome.state)
            reported += outcome.reported
        moves: list[Move] = []
        supplies = self.supplies.number(self.supplies[supplies]._replace(duty=jump.after))
        self._settle(moves, 1.0, NO_CLOCK, changes, list(queue), supplies, reported)
        if not (jump.due and jump.inspected):
            return moves
        # A standby that fails on demand as a visit starts is found by an inspection in that same instant.
        again = jump._replace(before=jump.after, due=frozenset())
        return [
            (chance * its, NO_CLOCK, last) for chance, _, after in moves for its, _, last in self.jump(after, again)
        ]

    def can_act(self, changes: int, cause: Cause) -> bool:
        """Whether a cause may bring any move."""
        return bool(cause.hits or self._wear(changes, cause.item))

    def jump_rates(self) -> dict[Jump, float]:
        """Every kind of date in the window or the long run, with how often it ends an hour on its duty."""
        if not self.calendar:
            return {}
        end = self.system.model.warmup + self.system.model.horizon
        try:
            end = max(end, sum(repetition([self.calendar])))
            times, jumps = self.calendar.dates(end)
        except TooLarge:
            end = self.system.model.warmup + self.system.model.horizon
            times, jumps = self.calendar.dates(end)
        hours: dict[frozenset[str], float] = defaultdict(float)
        for jump, length in zip(jumps, np.diff(times, prepend=0.0).tolist(), strict=True):
            hours[jump.before] += length
        if jumps:
            hours[jumps[-1].after] += end - times[-1]
        return {jump: count / (hours[jump.before] or end) for jump, count in Counter(jumps).items()}

    @property
    def steps_per_move(self) -> float:
        """What a move costs beyond the simplest, in the budget's steps."""
        return 20 * bool(self.lead) + 30 * self._has_visits + 60 * bool(self._watched) + min(len(self.groups), 30)

    def own(self, changes: int, item: int) -> int:
        """One item's own state."""
        return next((own for other, own in self.changes[changes] if other == item), 0)

    def speed(self, job: int, supplies: int) -> float:
        """A job with no overtime rests between shifts."""
        pool = self.jobs[job].pool
        if not pool or self.dispatcher.pools[pool].overtime:
            return 1.0
        return float(self.dispatcher.on_duty(pool, self.supplies[supplies].duty))

    def _standby(self, item: int) -> Standby:
        group = self.system.items[item]
        members = tuple(self.system.items[other].members[0] for other in self._merged.get(item, ()))
        if members:
            group = Group(f"{group.name} and its like", members, need=len(members))
        lumped = bool(members) or alike(group, self.system.shocks_on, self.system.pools)
        first = len(self.kinds)
        for member in group.members[:1] if lumped else group.members:
            name = group.name if lumped else member.name
            self.kinds.append(Kind(name, item, member, self.clocks.life(len(self.kinds), name, member, item)))
        kinds = [first + (0 if lumped else place) for place in range(len(group.members))]
        holdup = Duration() if item in self.scope.no_battery else self.system.holdup(item)
        return Standby(group, kinds, self.kinds, self.clocks, holdup)

    def _shocks(self) -> Iterator[Cause]:
        hits: dict[str, dict[int, set[int]]] = {}
        for number, kind in enumerate(self.kinds):
            for shock in self.system.shocks_on.get(kind.member.name, ()):
                hits.setdefault(shock.name, {}).setdefault(kind.item, set()).add(number)
        for shock in self.system.shocks(self.scope.items):
            victims = tuple((item, frozenset(kinds)) for item, kinds in hits[shock.name].items())
            clock = self.clocks.shock(shock)
            yield Cause(self.clocks[clock].peak_rate, hits=victims, chance=shock.probability, clock=clock)

    def _changed(self, changes: int, item: int, own: int) -> int:
        others = [pair for pair in self.changes[changes] if pair[0] != item]
        return self.changes.number(tuple(sorted([*others, (item, own)] if own else others)))

    def _down(self, changes: int) -> Items:
        down: list[int] = []
        for item, own in self.changes[changes]:
            if item in self._merged:
                down += self._merged[item][: len(self._merged[item]) - self.groups[item].count(own, SERVING)]
            elif not self.groups[item].up(own):
                down.append(item)
        return tuple(down)

    def _frozen(self, changes: int) -> bool:
        return self._freeze is not None and not self._freeze.is_up(self.down(changes))

    def _ways_to_wear(self, changes: int, item: int) -> list[tuple[float, int, int, tuple[int, ...]]]:
        ways = [] if self.frozen(changes) else self.groups[item].wear(self.own(changes, item))
        return [(rate, clock, self._with(changes, item, own), reported) for clock, (rate, own, reported) in ways]

    def _strike(self, changes: int, cause: Cause) -> Iterator[tuple[float, int, int, tuple[int, ...]]]:
        each = [self.groups[item].strike(self.own(changes, item), kinds, cause.chance) for item, kinds in cause.hits]
        if math.prod(map(len, each)) > SHOCK_OUTCOMES:
            raise too_many_outcomes()
        for outcomes in product(*each):
            own = dict(self.changes[changes])
            own |= {item: outcome.state for (item, _), outcome in zip(cause.hits, outcomes, strict=True)}
            after = self.changes.number(tuple(sorted(pair for pair in own.items() if pair[1])))
            rate = self.clocks[cause.clock].rate * math.prod(outcome.weight for outcome in outcomes)
            yield rate, cause.clock, after, tuple(kind for outcome in outcomes for kind in outcome.reported)

    def _group_timeouts(self, changes: int) -> list[tuple[float, int, int]]:
        return [
            (outcome.weight, clock, self._with(changes, item, outcome.state))
            for item, own in self.changes[changes]
            for clock, outcome in self.groups[item].timeouts(own)
        ]

    def _job_progress(self, job: int, supplies: int) -> tuple[float, int]:
        return self.clocks[self.jobs.clock[job]].rate * self.speed(job, supplies), self.jobs.next_stage(job)

    def _restore(self, changes: int, number: int) -> list[tuple[float, int, tuple[int, ...]]]:
        """What the end of a job's present stage does to its group."""
        job = self.jobs[number]
        item = self.kinds[job.kind].item
        group = self.groups[item]
        own = self.own(changes, item)
        if job.stage == WORKING:
            return [(1.0, self._with(changes, item, group.restore(own, job.kind, job.visit)), ())]
        if job.visit:
            outcomes = group.start_visit(own, job.kind)
            return [(chance, self._with(changes, item, after), reported) for chance, after, reported in outcomes]
        return [(1.0, changes, ())]

    def _deliver(self, moves: list[Move], state: State) -> None:
        changes, queue, supplies = state
        duty, orders, partless = self.supplies[supplies]
        for store in dict.fromkeys(orders):
            jobs = list(queue)
            left = list(orders)
            left.remove(store)
            waiting = list(partless)
            if (first := next((k for k in waiting if self.kinds[k].member.spare == store), None)) is not None:
                waiting.remove(first)
                jobs.append(self.jobs.request(first, False))
            after = self.supplies.number(Supplies(duty, tuple(left), tuple(waiting)))
            clock = self.lead[store]
            self._settle(moves, orders.count(store) * self.clocks[clock].rate, clock, changes, jobs, after, ())

    def _order_part(self, supplies: int, kind: int, store: str) -> tuple[int, bool]:
        """The supplies once a part has been asked for, and whether one was on the shelf."""
        duty, orders, partless = self.supplies[supplies]
        in_stock = orders.count(store) < self.system.stores[store].stock
        if not in_stock:
            partless = tuple(sorted((*partless, kind), key=lambda other: self.kinds[other].member.spare or ""))
        return self.supplies.number(Supplies(duty, tuple(sorted((*orders, store))), partless)), in_stock

    def _settle(
        self,
        moves: list[Move],
        weight: float,
        clock: int,
        changes: int,
        queue: list[int],
        supplies: int,
        reported: Sequence[int],
    ) -> None:
        """Ask for the repairs that were reported, let the crews take jobs, and add each outcome to `moves`."""
        for kind in sorted(reported) if len(reported) > 1 else reported:
            if self._detects and self.kinds[kind].member.detection.mean:
                queue.append(self.jobs.unnoticed(kind))
            else:
                supplies = self._ask_for_repair(kind, queue, supplies)
        if self._has_visits:
            queue = self._with_visits(changes, queue)
        impact = partial(self._impact, changes) if self._watched else None
        settled = self.dispatcher.settle(queue, self.supplies[supplies].duty, impact)
        if self._has_visits and any(self.jobs[job].stage == ARRIVING for job in settled):
            self._start_visits(moves, weight, clock, (changes, settled, supplies))
        else:
            moves.append((weight, clock, (changes, settled, supplies)))

    def _ask_for_repair(self, kind: int, queue: list[int], supplies: int) -> int:
        """Add the job to the queue, unless it must wait for a part. Returns the supplies."""
        if (job := self._request[kind]) is None:
            return supplies
        in_stock = True
        if self.lead and (store := self.kinds[kind].member.spare):
            supplies, in_stock = self._order_part(supplies, kind, store)
        if in_stock:
            queue.append(job)
        return supplies

    def _with_visits(self, changes: int, queue: list[int]) -> list[int]:
        """Call off the visits that are no longer wanted, and ask for those that now are."""
        wanted = [self.groups[item].requested(own) for item, own in self.changes[changes]]
        kept = []
        for number in queue:
            job = self.jobs[number]
            if not job.visit or job.stage in (WORKING, RETURNING):
                kept.append(number)
            elif job.kind in wanted:
                kept.append(number)
                wanted.remove(job.kind)
            elif job.stage == TRAVELLING and (back := self.jobs.turned_back(number)) != DONE:
                kept.append(back)
        return kept + [self.jobs.request(kind, True) for kind in wanted if kind is not None]

    def _start_visits(self, moves: list[Move], weight: float, clock: int, state: State) -> None:
        changes, queue, supplies = state
        ways: list[tuple[float, int, tuple[int, ...]]] = [(weight, changes, ())]
        arriving = [job for job in queue if self.jobs[job].stage == ARRIVING]
        for job in arriving:
            ways = [
                (before * chance, after, reported + more)
                for before, changed, reported in ways
                for chance, after, more in self._restored(changed, job)
            ]
            if len(ways) > SHOCK_OUTCOMES:
                raise too_many_outcomes()
        for chance, changed, reported in ways:
            started = [self.jobs.next_stage(job) if job in arriving else job for job in queue]
            self._settle(moves, chance, clock, changed, started, supplies, reported)

    def _impact(self, changes: int, number: int) -> int:
        """The services up after a job. What a standby is switching into is on its way back without the repair."""
        job = self.jobs[number]
        item = self.kinds[job.kind].item
        group = self.groups[item]
        own = self.own(changes, item)
        if not job.visit and not group.count(own, SWITCHING):
            changes = self._with(changes, item, group.restore(own, job.kind, False))
        return self._services_up(self.down(changes))

    def _count_services_up(self, down: Items) -> int:
        self.system.budget.spend(sum(len(service.layers) for service in self._watched) / 2)
        return sum(service.is_up(down) for service in self._watched)
