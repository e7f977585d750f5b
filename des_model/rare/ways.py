"""The ways in which one group can be down, under some conditions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from operator import mul

import numpy as np

from des_model.model.distributions import Exponential
from des_model.model.distributions.base import Array
from des_model.model.units import Switch
from des_model.plan.events import NOBODY
from des_model.rare.batteries import Drain
from des_model.rare.conditions import Condition, Delay, symmetric_sums
from des_model.rare.spells import OFTEN, Spells, bands, chance_of_ending, convolved, share_past
from des_model.rare.targets import (
    DISPLACED,
    DUE,
    FIRST_SHORT,
    GROUP_DOWN,
    MOST_STEPS,
    OWN,
    REFUSED,
    UNFORCED,
    VISITED,
    Term,
)

_LEAST_PAST_HOLDUP = 1e-12  # so that a battery which seems never to run flat is still tried
_WORTH_ROTATING = 3  # a standby this many times as likely to fail as the member that it stands in for
_OFTEN_ROTATED = 0.1
_SELDOM_SERVING = 1e-3
_ALIKE = 5  # members whose rates and spells are within this factor are of one kind
_MOST_SPLITS = 300
_AT_ONCE = Switch()
_NO_DRAIN = Drain()
_MOST_EARLIER_SPELLS = 4


@dataclass(frozen=True)
class Bank:
    """The members of a `group`, of which the first so many are `serving`; it is down while `cut` of them are out.

    With no group, it is all the members under one wide gate.
    """

    members: tuple[int, ...]
    serving: int
    cut: int
    group: int = NOBODY
    switch: Switch = _AT_ONCE
    holdup: float = 0.0
    drain: Drain = _NO_DRAIN


@dataclass(frozen=True)
class Way:
    """Its `terms` hold for a `share` of the time, given the conditions, and cease to at a `pace` per hour.

    Without the conditions' delays the share would be `undelayed`. `aimed` is the share that sets its oversampling, and
    `natural` the factor in that which no branch brings about. It `uses` the victims of some conditions.
    """

    terms: tuple[Term, ...] = ()
    share: float = 1.0
    undelayed: float = 1.0
    aimed: float = 1.0
    pace: float = 0.0
    natural: float = 1.0
    uses: frozenset[Condition] = frozenset()

    def __mul__(self, other: "Way") -> "Way":
        return Way(
            self.terms + other.terms,
            self.share * other.share,
            self.undelayed * other.undelayed,
            self.aimed * other.aimed,
            self.pace + other.pace,
            self.natural * other.natural,
            self.uses | other.uses,
        )

    @property
    def count(self) -> int:
        """The members that it takes out."""
        return sum(term.count for term in self.terms if term.cause not in (DISPLACED, GROUP_DOWN, DUE))


def ways_down(spells: Spells, bank: Bank, conditions: Sequence[Condition]) -> list[Way]:
    """Enough members are out, each by its own failure, on demand or as a victim; or a standby is still switching in."""
    found = _Ways(spells, bank, conditions)
    return [way for way in (*found.enough_out(), *found.switching()) if way.share > 0]


def _is_near(first: Sequence[float], second: Sequence[float]) -> bool:
    return all(1 / _ALIKE < one / other < _ALIKE for one, other in zip(first, second, strict=True))


class _Ways:
    def __init__(self, spells: Spells, bank: Bank, conditions: Sequence[Condition]) -> None:
        self.spells = spells
        self.bank = bank
        self.conditions = conditions
        self.delays = [
            d for condition in conditions for d in condition.delays if not d.members.isdisjoint(bank.members)
        ]
        self.kinds = self._kinds()
        self.standbys = bank.members[bank.serving :]
        self.hours = max(spells[member].hours + self._delay(member, self.delays) for member in bank.members)
        self.past_holdup = max(self._past_holdup([]), _LEAST_PAST_HOLDUP)

    def enough_out(self) -> Iterator[Way]:
        bank = self.bank
        battery = self._behind_battery(max(self._past_holdup(self.delays), self.past_holdup))
        drained = self._behind_drained_battery(battery) if bank.holdup and bank.drain.chance else None
        for given in self._taken_out(bank.cut):
            left = bank.cut - given.count
            for refusals in range(
                min(left, len(self.standbys), MOST_STEPS) + 1 if bank.switch.failure_probability else 1
            ):
                if given.count or left > refusals:
                    refused = self._refusals(refusals, given, own=left > refusals)
                    for own in self._own(left - refusals, triggered=given.count > 0):
                        way = given * refused * own
                        yield way * battery
                        if drained:
                            yield way * drained

    def switching(self) -> Iterator[Way]:
        bank = self.bank
        delay = bands(bank.switch.delay)
        outlasting = share_past([delay], bank.holdup)
        hours = min(bank.switch.delay.mean, self.hours) * outlasting
        if not (self.standbys and hours):
            return
        down = Term(GROUP_DOWN, (), 1, bank.group)
        for way in (*self._own(1, triggered=False), *(given for given in self._taken_out(1) if given.count)):
            if way.terms[0].cause == OWN and len(way.terms) == 1:
                serving = set(bank.members[: bank.serving]) if self._rotated() < _OFTEN_ROTATED else set(bank.members)
                calls = sum(self.spells.rates[member] for member in serving.intersection(way.terms[0].members))
                calls = calls or way.undelayed * way.pace * _SELDOM_SERVING
            else:
                calls = way.undelayed * (way.pace or max(1 / condition.term.hours for condition in way.uses))
            share = min(1.0, calls * hours)
            aimed = share * self.past_holdup * way.aimed / max(way.undelayed, 1e-300)
            natural = way.natural * (outlasting if outlasting < OFTEN else 1.0)  # no branch lengthens a switch-over
            yield Way((*way.terms, down), share, share, aimed, 1 / hours, natural, way.uses)

    def _taken_out(self, most: int) -> Iterator[Way]:
        """Each choice of members that are out as victims, or at the end of lives that cannot be forced."""
        choices = [list(self._victims(condition, most)) for condition in self.conditions]
        for ways in product(*choices, list(self._unforced(most))):
            if (whole := reduce(mul, ways)).count <= most:
                yield whole

    def _victims(self, condition: Condition, most: int) -> Iterator[Way]:
        members = tuple(member for member in self.bank.members if member in condition.victims)
        one_at_a_time = condition.term.cause == VISITED and self.bank.group != NOBODY
        most = min(most, len(members), 1 if one_at_a_time else most)
        chance = max((condition.victims[member] for member in members), default=0.0)
        # Victims that are sure to be out are never worth doing without, but a visit may be another member's.
        counts = [most] if chance == 1 and condition.term.cause != VISITED else range(most + 1)
        for count in counts:
            share = 1.0 if one_at_a_time else min(1.0, math.comb(len(members), count) * chance**count)
            term = replace(condition.term, members=members, count=count)
            yield Way((term,), share, share, share, uses=frozenset([condition])) if count else Way()

    def _unforced(self, most: int) -> Iterator[Way]:
        members = tuple(member for member in self.bank.members if not self.spells.forceable[member])
        shares = symmetric_sums((self._share(member, self.delays) for member in members), min(most, len(members)))
        yield Way()
        for count, share in list(enumerate(shares.clip(0, 1).tolist()))[1:]:
            term = Term(UNFORCED, members, count, hours=self.hours)
            yield Way((term,), share, share, 1.0, count / self.hours, share)

    def _refusals(self, count: int, given: Way, own: bool) -> Way:
        """They are urged on in a branch that is under way by then. For a visit's, it must start before the date."""
        if not count:
            return Way()
        share = self.bank.switch.failure_probability**count
        terms: tuple[Term, ...] = (Term(REFUSED, self.bank.members, count, self.bank.group, hours=self.hours),)
        if any(term.cause == VISITED for term in given.terms):
            terms += (Term(DUE, (), 1, steps=1, hours=self.hours),)
        forced = own or any(term.steps for term in (*given.terms, *terms))
        return Way(terms, share, share, share if forced else 1.0, count / self.hours, 1.0 if forced else share)

    def _own(self, count: int, triggered: bool) -> Iterator[Way]:
        """So many own failures, with a term for each kind of member, since a branch picks among those by hazard."""
        if not count:
            yield Way()
            return
        rotated = self._rotated()
        stores = any(condition.term.cause == FIRST_SHORT for condition in self.conditions)
        for counts in product(*(range(min(count, len(kind)) + 1) for kind in self.kinds)):
            if sum(counts) != count:
                continue
            terms = tuple(self._own_term(kind, its) for kind, its in zip(self.kinds, counts, strict=True) if its)
            pace = sum(term.count / term.hours for term in terms)
            share, undelayed = (self._own_share(terms, triggered, delays, rotated) for delays in (self.delays, []))
            yield Way(terms, share, undelayed, undelayed, pace)
            if 0 < rotated < _OFTEN_ROTATED and not (triggered or stores):
                after, undelayed = (rotated * self._own_share(terms, False, d, 1.0) for d in (self.delays, []))
                if after > _WORTH_ROTATING * rotated * share:
                    yield Way((*terms, self._displaced()), after, undelayed, undelayed, pace)

    def _kinds(self) -> list[tuple[int, ...]]:
        """The members that can be forced, by rate and by spell; or all together, if there are too many kinds."""
        kinds: dict[tuple[float, ...], list[int]] = {}
        for member in self.bank.members:
            if self.spells.forceable[member]:
                sizes = (max(self.spells.rates[member], 1e-300), self.spells[member].hours)
                known = (kind for kind in kinds if _is_near(sizes, kind))
                kinds.setdefault(next(known, sizes), []).append(member)
        if math.prod(min(self.bank.cut, len(kind)) + 1 for kind in kinds.values()) > _MOST_SPLITS:
            return [tuple(sorted(member for kind in kinds.values() for member in kind))]
        return list(map(tuple, kinds.values()))

    def _own_term(self, members: tuple[int, ...], count: int) -> Term:
        delay = max(self._delay(member, self.delays) for member in members)
        hours = sum(self.spells[m].hours + self.spells[m].hidden / 2 for m in members) / len(members) + delay
        return Term(OWN, members, count, steps=count, hours=hours, delay=delay)

    def _displaced(self) -> Term:
        standby = max(self.spells.rates[member] for member in self.standbys)
        serving = tuple(member for member in self.bank.members[: self.bank.serving] if self.spells.forceable[member])
        return Term(DISPLACED, serving, 1, steps=1, hours=min(self.spells.span / 2, 1 / standby))

    def _own_share(self, terms: Sequence[Term], triggered: bool, delays: Sequence[Delay], rotated: float) -> float:
        """A standby fails at its own pace until it is called, which the first member to go out does."""
        called = [[self._share(member, delays, called=True) for member in term.members] for term in terms]
        shares = [symmetric_sums(its, term.count)[term.count] for its, term in zip(called, terms, strict=True)]
        if triggered:
            return min(1.0, math.prod(shares))
        often = rotated * (rotated >= _OFTEN_ROTATED)
        total = 0.0
        for place, (term, its) in enumerate(zip(terms, called, strict=True)):
            first = [max(self._share(m, delays), often * share) for m, share in zip(term.members, its, strict=True)]
            del its[int(np.argmax(first))]
            others = math.prod(shares[:place] + shares[place + 1 :])
            total += sum(first) * symmetric_sums(its, term.count - 1)[term.count - 1] * others
        return min(1.0, total / sum(term.count for term in terms))

    def _share(self, member: int, delays: Sequence[Delay], called: bool = False) -> float:
        """Of the time for which a member is out."""
        unit = self.spells.plan.members[member].unit
        spell = self.spells[member]
        hours = spell.hours + self._delay(member, delays)
        odds = self.spells.rates[member] * hours
        if self.standbys and member >= self.standbys[0]:
            waiting = self.spells.rates[member] * unit.standby * (hours + spell.hidden)
            if not (unit.standby or isinstance(unit.failure, Exponential)) and unit.age_removed == 1:
                odds = chance_of_ending(unit.failure, spell.long_hours + hours, unit.age)  # it is called as new
            odds = max(waiting, odds * called)
        return odds / (1 + odds)

    def _rotated(self) -> float:
        """The share of the time for which a far less reliable standby serves, as the group does not revert."""
        bank = self.bank
        if bank.switch.revert or not self.standbys:
            return 0.0
        serving = sum(self.spells.rates[member] for member in bank.members[: bank.serving])
        standby = max(self.spells.rates[member] for member in self.standbys)
        if standby <= _WORTH_ROTATING * serving / bank.serving:
            return 0.0
        return min(1.0, serving * min(self.spells.span / 2, 1 / standby))

    def _past_holdup(self, delays: Sequence[Delay], earlier: Sequence[Array] = ()) -> float:
        if not self.bank.holdup:
            return 1.0
        times = [*earlier, *(delay.time for delay in delays)]
        spells = [self.spells[member] for member in self.bank.members]
        shares = {spell: share_past([*spell.parts, *times], self.bank.holdup) for spell in set(spells)}
        return sorted(map(shares.__getitem__, spells))[-self.bank.cut]

    def _behind_battery(self, share: float) -> Way:
        """Every way of one group has the same factor in its oversampling, so none takes over the others' outages."""
        if not self.bank.holdup:
            return Way()
        return Way((Term(GROUP_DOWN, (), 1, self.bank.group),), share, self.past_holdup, self.past_holdup)

    def _behind_drained_battery(self, battery: Way) -> Way:
        """Earlier spells may have used up some of it. No branch forces those."""
        drain = self.bank.drain
        earlier = [convolved(self.spells[drain.longest].parts)]
        counts = range(1, _MOST_EARLIER_SPELLS + 1)
        share, natural = max((drain.chance**n * self._past_holdup([], earlier * n), drain.chance**n) for n in counts)
        return replace(battery, share=share, undelayed=share, natural=natural)

    def _delay(self, member: int, delays: Sequence[Delay]) -> float:
        return sum(delay.hours for delay in delays if member in delay.members)
