"""Rare spells that make outages far likelier: a shock, a visit, every crew busy, or a store empty."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from des_model.model.calendars import mean_factor
from des_model.model.distributions.base import Array
from des_model.model.units import Maintenance
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.rare.spells import Spells, asks_at_once, bands, length_biased, mean_of, mean_rate
from des_model.rare.targets import EMPTIED, FIRST_SHORT, HIT, MOST_STEPS, OWN, VISITED, Term

SOMETIMES = 0.2  # what holds for more of the time than this is never forced
_BAND_OF_JOBS = 4  # jobs within this factor of each other block a crew alike
_DEEPEST_QUEUE = 2  # jobs ahead, beyond those that the crews hold; only a battery is sensitive to them


@dataclass(frozen=True, eq=False)
class Delay:
    """These members' repairs are put off by this `time`, with a mean of so many `hours`."""

    members: frozenset[int]
    time: Array
    hours: float


@dataclass(frozen=True, eq=False)
class Condition:
    """It holds for a `share` of the time, and its `term` says so in a target.

    It takes out each of its `victims` with some chance, and may bring `delays`. Of conditions with one `rival` key, a
    target has one at most. `depth` counts the conditions that it stands for. One whose term has no steps, but for a
    visit, is left to come about by itself.
    """

    share: float
    term: Term
    rival: object
    victims: Mapping[int, float] = field(default_factory=dict)
    delays: tuple[Delay, ...] = ()
    depth: int = 1

    @property
    def is_natural(self) -> bool:
        """Whether no branch brings it about."""
        return not self.term.steps and self.term.cause != VISITED

    def touches(self, members: Iterable[int]) -> bool:
        """Whether it takes out or delays any of them."""
        return any(m in self.victims or any(m in delay.members for delay in self.delays) for m in members)


def conditions_of(spells: Spells) -> list[Condition]:
    """All that a model has, the commonest first."""
    users: dict[int, list[int]] = defaultdict(list)
    for number, member in enumerate(spells.plan.members):
        for pool in member.drives:
            users[pool].append(number)
    queueing = {
        pool: frozenset(users[pool]) for pool in users if 0 < (spells.plan.pools[pool].size or 0) < len(users[pool])
    }
    found = [*_shocks(spells, queueing), *_visits(spells, queueing), *_empty_stores(spells)]
    for pool, members in queueing.items():
        found += _busy_crews(spells, pool, members)
    return sorted((condition for condition in found if condition.share > 0), key=lambda condition: -condition.share)


def symmetric_sums(values: Iterable[float], most: int) -> Array:
    """For each k up to the `most`, the sum over all sets of k values of their product."""
    sums = np.eye(most + 1)[0]
    for value in values:
        sums[1:] += value * sums[:-1]
    return sums


def _shocks(spells: Spells, queueing: Mapping[int, frozenset[int]]) -> Iterator[Condition]:
    for number, (shock, hits) in enumerate(zip(spells.plan.model.shocks, spells.plan.hits, strict=True)):
        if not (hits and shock.probability):
            continue
        delays = _backlogs(spells, queueing, {member: spells[member].work for member in hits}, shock.probability)
        factor = mean_factor(shock.seasons, spells.span)
        rate = factor and factor * mean_rate(shock.occurs, spells.span * factor)
        steps = int(not shock.occurs.atoms)
        for store, spares in enumerate(spells.plan.model.spares):
            takers = tuple(member for member in hits if spells.plan.members[member].store == store)
            if not (takers and spares.stock):
                continue
            wait = _wait_for_a_part(spells, store)
            delays += (wait,) * (len(takers) > spares.stock)
            taken = min(len(takers), spares.stock)
            chance = min(1.0, math.comb(len(takers), taken) * shock.probability**taken)
            chance *= spells.shortages[store] ** (1 - taken / spares.stock)
            forced = steps * (taken == spares.stock and all(asks_at_once(spells.plan.members[m].unit) for m in takers))
            term = Term(EMPTIED, takers, taken, number, steps=forced, hours=wait.hours)
            if (share := rate * chance * wait.hours) <= SOMETIMES:
                yield Condition(share, term, ("store", store), delays=(wait,))
        hours = max(spells[member].hours for member in hits) + max((delay.hours for delay in delays), default=0)
        term = Term(HIT, tuple(hits), 1, number, steps=steps, hours=hours)
        yield Condition(min(1.0, rate * hours), term, ("shock", number), dict.fromkeys(hits, shock.probability), delays)


def _visits(spells: Spells, queueing: Mapping[int, frozenset[int]]) -> Iterator[Condition]:
    """One for each schedule, with the members of other schedules that may be out at the same time."""
    plans: dict[tuple[float, float], dict[int, Maintenance]] = defaultdict(dict)
    for number, member in enumerate(spells.plan.members):
        if (visits := member.unit.maintenance) and visits.first_due < spells.span:
            plans[visits.first_due, visits.every][number] = visits
    for (first, every), members in plans.items():
        hours = max(min(visits.duration.mean, spells.span) for visits in members.values())
        victims: dict[int, float] = {}
        for (other_first, other_every), others in plans.items():
            common = max(1, math.gcd(ticks(every), ticks(other_every))) / HOUR_TICKS
            apart = (first - other_first) % common
            if min(apart, common - apart) <= 2 * hours:
                victims |= dict.fromkeys(others, min(1.0, max(common, hours) / other_every))
        delays = _backlogs(spells, queueing, {n: bands(visits.duration) for n, visits in members.items()}, 1.0)
        turns = max(len(spells.plan.model.groups[spells.plan.group_of[member]].members) for member in members)
        share = min(1.0, (turns * hours + max((delay.hours for delay in delays), default=0)) / min(every, spells.span))
        term = Term(VISITED, tuple(members), 1, hours=max(hours, 1e-6))
        yield Condition(share * bool(hours), term, "visits", victims | dict.fromkeys(members, 1.0), delays)


def _backlogs(
    spells: Spells, queueing: Mapping[int, frozenset[int]], jobs: Mapping[int, Array], chance: float
) -> tuple[Delay, ...]:
    """Of each pool whose crews these jobs, each coming with some chance, can all take up."""
    found = []
    for pool, users in queueing.items():
        size = spells.plan.pools[pool].size or 1
        works = [work for member, work in jobs.items() if member in users]
        if len(works) >= size:
            time = np.minimum(np.mean(works, axis=0) * max(1.0, chance * len(works) / size), spells.span)
            found.append(Delay(users, time, length_biased(time) / 2))
    return tuple(found)


def _busy_crews(spells: Spells, pool: int, users: frozenset[int]) -> Iterator[Condition]:
    """For each band of jobs: all the crews hold jobs at least that long."""
    size = spells.plan.pools[pool].size or 1
    lengths = {member: length_biased(spells[member].work) for member in sorted(users) if spells.forceable[member]}
    levels = {member: math.floor(math.log(hours, _BAND_OF_JOBS)) for member, hours in lengths.items() if hours}
    batteries = any(spells.holdups[spells.plan.group_of[member]] for member in users)
    for level in sorted(set(levels.values())):
        members = tuple(member for member in levels if levels[member] >= level)
        loads = [min(1.0, spells.rates[member] * mean_of(spells[member].work)) for member in members]
        work = spells[members[int(np.argmax(loads))]].work
        for ahead in range(1 + _DEEPEST_QUEUE * batteries):
            count = size + ahead
            if count < MOST_STEPS and (share := symmetric_sums(loads, count)[count]) <= SOMETIMES:
                hours = (length_biased(work) / 2 + ahead * mean_of(work)) / size
                term = Term(OWN, members, count, steps=count, hours=hours)
                queue = Delay(users, work * (1 + ahead) / size, hours)
                busy = Condition(float(share), term, ("pool", pool), delays=(queue,), depth=1 + ahead)
                yield busy
                # The crews are free again long before such a job ends, so no target can name what brought it about.
                if journeys := _from_further_off(spells, pool, queue, 1 + ahead):
                    yield replace(busy, term=replace(term, steps=0), delays=journeys)


def _from_further_off(spells: Spells, pool: int, queue: Delay, depth: int) -> tuple[Delay, ...]:
    """For the jobs that do not queue, but go to a slower pool. Users are taken together within a tenth."""
    slower: dict[int, dict[int, Array]] = defaultdict(dict)
    for member in queue.members:
        journey = spells.fallback(member, pool, depth)
        if (hours := mean_of(journey)) > queue.hours / 2:
            slower[math.ceil(math.log(hours, 1.1))][member] = journey
    times = [(frozenset(found), np.max(list(found.values()), axis=0)) for found in slower.values()]
    return tuple(Delay(members, time, mean_of(time)) for members, time in times)


def _empty_stores(spells: Spells) -> Iterator[Condition]:
    for store, spares in enumerate(spells.plan.model.spares):
        if spares.stock and (share := spells.shortages[store]) <= SOMETIMES:
            users = spells.users_of_store(store)
            prompt = tuple(filter(spells.is_prompt, users))
            delay = _wait_for_a_part(spells, store)
            term = Term(FIRST_SHORT, prompt, 1, store, steps=spares.stock + 1, hours=delay.hours)
            rate = sum(spells.rates[member] for member in users)
            forced = (sum(spells.rates[member] for member in prompt) / rate) ** spares.stock if rate else 0.0
            yield Condition(share * forced, term, ("store", store), delays=(delay,))
            yield Condition(share * (1 - forced), replace(term, steps=0), ("store", store), delays=(delay,))


def _wait_for_a_part(spells: Spells, store: int) -> Delay:
    time = np.minimum(bands(spells.plan.model.spares[store].lead_time), spells.span)
    return Delay(frozenset(spells.users_of_store(store)), time, max(1e-6, length_biased(time) / 2))
