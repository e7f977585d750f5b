"""Roughly how long a chain stays away after a move that it does not follow. The estimates lean to the long side."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from analysis.exact.figure import Array
from analysis.exact.state_space.jobs import RETURNING
from analysis.exact.state_space.rules import Cause, Rules, State
from analysis.exact.state_space.space import Space
from analysis.exact.structure.calendar import Jump
from des_model.model.times import WEEK


class Excursions:
    """`causes` are the failures and the dates with maintenance, in falling order of their `shares` of time.

    `light_jumps` are the dates without their maintenance, each with a mean rate. They add no work, so every state
    follows them.
    """

    def __init__(self, rules: Rules, jump_rates: dict[Jump, float]) -> None:
        self.rules = rules
        self.span = rules.system.model.warmup + rules.system.model.horizon
        self.light_jumps: dict[Jump, float] = defaultdict(float)
        for jump, rate in jump_rates.items():
            if jump.inspected or jump.before != jump.after:
                self.light_jumps[without_maintenance(jump)] += rate
        self._down_h = [self.down_time(kind) for kind in range(len(rules.kinds))]
        found: list[tuple[Cause | Jump, float, float]] = [(c, c.peak_rate, self._hours(c)) for c in rules.causes]
        found += [(jump, rate, self._visits(jump.due)) for jump, rate in jump_rates.items() if jump.due]
        found.sort(key=lambda row: -row[1] * row[2])
        self.causes = [cause for cause, _, _ in found]
        self.rates = np.array([rate for _, rate, _ in found])
        self.hours = np.array([hours for _, _, hours in found])
        self.shares = (self.rates * self.hours).tolist()
        self.longest = float(self.hours.max(initial=0.0))

    def unfollowed(self, states: list[State], next_cause: Array) -> Array:
        """Two rows: each state's rate of the causes that were not followed from it, and that rate times their hours."""
        rules = self.rules
        weights = np.array([np.ones(len(self.hours)), self.hours])
        wears = {cause.item: n for n, cause in enumerate(self.causes) if isinstance(cause, Cause) and not cause.hits}
        at_start = self.rates.copy()
        at_start[list(wears.values())] = [rules.groups[item].wear_rate(0) for item in wears]
        frozen = at_start.copy()
        frozen[list(wears.values())] = 0
        rows = _sums_from(weights * at_start)[:, next_cause]
        when_frozen = _sums_from(weights * frozen)
        hours = self.hours.tolist()
        for number in np.flatnonzero(next_cause < len(self.causes)).tolist():
            changes = states[number][0]
            first = next_cause[number]
            if rules.frozen(changes):
                rows[:, number] = when_frozen[:, first]
                continue
            rate = share = 0.0
            for item, own in rules.changes[changes]:
                if wears.get(item, -1) >= first:
                    change = rules.groups[item].wear_rate(own) - rules.groups[item].wear_rate(0)
                    rate += change
                    share += change * hours[wears[item]]
            if rate:
                rows[0, number] += rate + 1e-14 * rows[0, number]  # so that rounding cannot hide a small rate
                rows[1, number] += share
        rules.system.budget.spend(10 * len(states))
        return np.maximum(rows, 0)

    def backlog(self, space: Space) -> Array:
        """The hours for which the work that each state already holds would keep a new job waiting."""
        rules = self.rules
        hours = []
        for job in rules.jobs:
            pools = rules.kinds[job.kind].member.crew
            crews = sum(rules.dispatcher.size[name] for name in pools) if pools else math.inf
            work = 0.0 if job.stage == RETURNING else self._work(job.kind, job.visit)
            hours.append(min(self.span, work * self._stretch(pools, queued=True) / crews) if crews else self.span)
        return space.over_jobs(hours)

    def _hours(self, cause: Cause) -> float:
        if not cause.hits:
            return max(self._down_h[kind] for kind in self.rules.groups[cause.item].members)
        hit = [kind for item, kinds in cause.hits for kind in self.rules.groups[item].members if kind in kinds]
        return min(self.span, max(self._down_h[kind] for kind in hit) + sum(self._work(kind, False) for kind in hit))

    def _visits(self, kinds: Iterable[int]) -> float:
        members = [kind for group in self.rules.groups.values() for kind in group.members if kind in kinds]
        pools = self.rules.kinds[members[0]].member.crew
        work = sum(self._work(kind, True) for kind in members) * self._stretch(pools, queued=True)
        return min(self.span, work + max(self.rules.calendar.breaks(pools), default=0.0))

    def down_time(self, kind: int) -> float:
        """The mean hours for which a failure keeps a member out, if it meets no queue and finds no part."""
        member = self.rules.kinds[kind].member
        wait = max(self.rules.calendar.breaks(member.crew), default=0.0) / 2 + (member.inspection or 0.0) / 2
        wait += member.detection.mean
        if member.spare:
            wait += self.rules.system.stores[member.spare].lead_time.mean
        return min(self.span, wait + self._work(kind, False) * self._stretch(member.crew, queued=False))

    def _work(self, number: int, visit: bool) -> float:
        system = self.rules.system
        kind = self.rules.kinds[number]
        journeys = [system.pools[name].travel.mean + 2 * system.drive(kind.item, name) for name in kind.member.crew]
        work = kind.member.maintenance.duration if visit and kind.member.maintenance else kind.member.repair
        return max(journeys, default=0.0) + work.mean

    def _stretch(self, pools: tuple[str, ...], queued: bool) -> float:
        """Clock hours to an hour of work. A queue moves only on duty, and so does a job with no overtime."""
        rests = any(not self.rules.system.pools[name].overtime for name in pools)
        off_duty = sum(self.rules.calendar.breaks(pools)) / WEEK if queued or rests else 0.0
        return 1 / max(1 - off_duty, 1e-9)


def without_maintenance(jump: Jump) -> Jump:
    """What a date does to a state from which its maintenance is not followed."""
    return jump._replace(due=frozenset())


def _sums_from(rows: Array) -> Array:
    """The sum of each row from each place on, with a last column of zeros."""
    return np.pad(np.cumsum(rows[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
