"""The list of targets for a model's services, and how much down time it may leave out.

A service is split into the signals that it needs in series. Each of those is searched under each set of conditions,
and the searches that may still hide the most are carried deeper, until what is left is negligible or the work is spent.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from des_model.model.distributions.base import Array
from des_model.plan.events import NOBODY
from des_model.plan.plan import Plan
from des_model.rare.assembly import (
    depends_on_all,
    earlier_victims,
    in_step,
    is_planned,
    is_prevented,
    left_to_chance,
    targets_of,
)
from des_model.rare.batteries import drains_of
from des_model.rare.conditions import Condition, conditions_of
from des_model.rare.cut_sets import CutSets, OutOfWork, Pruned, Work
from des_model.rare.spells import Spells
from des_model.rare.targets import GROUP_DOWN, MOST_STEPS, OWN, Target, Term, Terms
from des_model.rare.ways import Bank, Way, ways_down

SEARCH_STEPS = 5e6  # two or three seconds
OUTAGES_WEIGH = 0.3  # beside down time, in sharing out the branches
_CHEAP_SHARE = 0.03  # of those steps, within which the search goes on to what seems far too rare to matter
_ENOUGH = 2e-3  # of a service's down time, left out
_FAR_TOO_RARE = 1e-9
_DEEPER = 20
_MOST_TARGETS = 30_000
_OFTEN_FOUND = 0.01
_STEPS_A_WAY = 150
_LONG_BESIDE_MEAN = 20  # of a switch-over, or of what outlasts a battery


class Find(NamedTuple):
    """A `share` of down time, in outages at a `rate` per hour of which a long one lasts `long_hours`.

    The target with these `terms`, if there is one, forces all of it but a `natural` factor. It is `planned` if
    maintenance alone brings it about.
    """

    terms: Terms | None
    share: float
    rate: float
    long_hours: float
    natural: float
    planned: bool = False


@dataclass(eq=False)
class _Search:
    """Of one `root` under some `conditions`, which hold for a `share` of the time, as deep as it has gone.

    It has `seen` so much down time, and may have `left_out` so much, of which one cut holds at most the `likeliest`.
    """

    root: int
    conditions: tuple[Condition, ...]
    share: float
    likeliest: float
    left_out: float
    seen: float = 0.0
    begun: bool = False
    finds: list[Find] = field(default_factory=list)
    totals: tuple[float, float] = (0.0, 0.0)
    unplanned: tuple[float, float] = (0.0, 0.0)


class Listing:
    """`targets` by their terms. Services that are hand-written chains have none."""

    def __init__(self, plan: Plan, steps: float = SEARCH_STEPS) -> None:
        self.plan = plan
        self.spells = Spells(plan)
        self.conditions = conditions_of(self.spells)
        self.work = Work(steps)
        sized = zip(plan.model.groups, self.spells.holdups, strict=True)
        plain = [group.need == len(group.members) and not holdup for group, holdup in sized]
        self.cuts = CutSets(self.spells.circuit, plain, self.work)
        self.banks = self._banks()
        self.excludes_planned = np.array([service.excludes_planned for service in plan.model.services])
        self.targets: dict[Terms, Target] = {}
        self._shortest = min((spell.hours for spell in self.spells.spells), default=1.0)
        self._ways: dict[object, list[Way]] = {}
        self._touched: dict[Condition, set[int]] = {}
        self._leaves: dict[int, set[int]] = {}
        needs = [[] if output == NOBODY else self.cuts.in_series(output) for output in self.spells.circuit.outputs]
        self.searches = {root: [_Search(root, (), 1.0, 1.0, 1.0)] for roots in needs for root in roots}
        column = {root: number for number, root in enumerate(self.searches)}
        columns = [column[root] for roots in needs for root in roots]
        starts = np.cumsum([0, *map(len, needs)])
        self.needs = sparse.csr_array((np.ones(len(columns)), columns, starts), (len(needs), len(column)))

    def deepen(self, measured: Array | None = None) -> None:
        """Search until little is left out, beside each service's rough unavailability and any that was `measured`."""
        with suppress(OutOfWork):
            while wanted := self._worth_deepening(measured):
                for search in wanted:
                    self._carry_on(search)
        self.cuts.after_stop()

    def left_out(self) -> Array:
        """Each service's share of down time that the search may not have found."""
        return self._by_service(lambda search: search.left_out)

    def finds(self) -> Iterator[tuple[Array, list[Find]]]:
        """Those of each signal that some services need, with the numbers of those services."""
        columns = self.needs.tocsc()
        for place, searches in enumerate(self.searches.values()):
            services = columns.indices[columns.indptr[place] : columns.indptr[place + 1]]
            yield services, [find for search in searches for find in search.finds]

    def _by_service(self, of_search: Callable[[_Search], float]) -> Array:
        return self.needs @ np.array([sum(map(of_search, searches)) for searches in self.searches.values()], float)

    def totals(self) -> tuple[Array, Array]:
        """Each service's rough unavailability and outages per hour, without planned ones where it excludes those."""

        def total(place: int) -> Array:
            whole = self._by_service(lambda search: search.totals[place])
            if not self.excludes_planned.any():
                return whole
            return np.where(self.excludes_planned, self._by_service(lambda search: search.unplanned[place]), whole)

        return total(0), total(1)

    def importance(self) -> dict[Terms, float]:
        """Each target's shares of down time and of outages, added over the services."""
        down, outages = (1 / np.maximum(total, 1e-200) for total in self.totals())
        found = dict.fromkeys(self.targets, 0.0)
        for services, finds in self.finds():
            of_down = down[services].sum()
            of_outages = OUTAGES_WEIGH * outages[services].sum()
            for find in finds:
                if find.terms:
                    found[find.terms] += find.share * of_down + find.rate * of_outages
        return {terms: weight for terms, weight in found.items() if weight}

    def catch_alls(self) -> Iterator[Target]:
        """Any one failure, any two, and each shock with any victim."""
        spells = self.spells
        members = tuple(n for n, rate in enumerate(spells.rates) if spells.forceable[n] and rate)
        rate = sum(spells.rates[member] for member in members)
        share = sum(spells.rates[member] * spells[member].hours for member in members)
        for count in range(1, min(2, len(members)) + 1):
            term = Term(OWN, members, count, steps=count, hours=share / rate)
            yield Target(frozenset([term]), rate * share ** (count - 1), catch_all=True)
        for condition in self.conditions:
            if condition.victims and condition.term.steps:
                yield Target(frozenset([condition.term]), condition.share / condition.term.hours, catch_all=True)

    def _banks(self) -> dict[int, Bank]:
        first = np.cumsum([0, *(len(group.members) for group in self.plan.model.groups)]).tolist()
        drains = drains_of(self.spells, self.conditions)
        banks = {}
        for number, group in enumerate(self.plan.model.groups):
            members = tuple(range(first[number], first[number + 1]))
            cut = len(members) - group.need + 1
            battery = self.spells.holdups[number], drains[number]
            banks[number] = Bank(members, group.need, cut, number, group.switch, *battery)
        for number, groups in self.cuts.wide.items():
            gate = self.spells.circuit.signals[number]
            members = tuple(sorted(member for group in groups for member in banks[group].members))
            banks[number] = Bank(members, len(members), len(gate.inputs) - gate.need + 1)
        return banks

    def _worth_deepening(self, measured: Array | None) -> list[_Search]:
        """For each service that lacks too much, the searches that may hide the most."""
        self.work.spend(
            self.needs.nnz / 20 + 3 * len(self.targets) + 10 * sum(map(len, self.searches.values())) + 2_000
        )
        down, outages = self.totals()
        scale = np.minimum(down, outages * self._shortest)
        if measured is not None:
            scale *= np.where(measured > 0, np.minimum(1, measured / np.maximum(down, 1e-300)), 1)
        cheap = self.work.spent < _CHEAP_SHARE * self.work.limit
        open_services = self._by_service(lambda s: s.left_out * bool(s.likeliest)) > scale * (
            _FAR_TOO_RARE if cheap else _ENOUGH
        )
        if not open_services.any() or len(self.targets) > _MOST_TARGETS:
            return []
        largest = [max(s.left_out * bool(s.likeliest) for s in searches) for searches in self.searches.values()]
        needs = self.needs[np.flatnonzero(open_services)]
        bars = np.full(len(largest), np.inf)
        of_service = needs.multiply(largest).max(axis=1).toarray().ravel()
        np.minimum.at(bars, needs.indices, np.repeat(of_service / _DEEPER, np.diff(needs.indptr)))
        return [
            search
            for bar, searches in zip(bars, self.searches.values(), strict=True)
            for search in searches
            if search.likeliest and search.left_out >= bar
        ]

    def _carry_on(self, search: _Search) -> None:
        """Search again, twenty times as deep. What is left out is judged by how quickly the finds are thinning."""
        if search.root not in self._leaves:
            self._leaves[search.root] = self.cuts.leaves(search.root)
        ways = {leaf: self._ways_of(leaf, search.conditions) for leaf in self._leaves[search.root]}
        self.work.spend(len(ways) * (3 + 2 * len(search.conditions)) + 50)
        shares = {leaf: min(1.0, sum(map(self._weight, its_ways))) for leaf, its_ways in ways.items()}
        least = search.likeliest / _DEEPER / search.share
        pruned = Pruned()
        latest = _Search(search.root, search.conditions, search.share, 0.0, 0.0, begun=True)
        for cut in self.cuts.likeliest(search.root, shares, least, pruned):
            for way, weight in self._combinations([ways[leaf] for leaf in cut], least, pruned):
                latest.seen += weight * search.share
                self._add(latest, way)
        gained = max(0.0, latest.seen - search.seen)
        latest.left_out = pruned.all * search.share
        if latest.seen:
            thinning = min(1.0, 2 * gained / search.seen) if search.seen else 1.0
            latest.left_out = min(latest.left_out, gained * thinning + 0.1 * pruned.bounds * search.share)
        latest.likeliest = pruned.likeliest * search.share * (pruned.likeliest < least and least > 1e-200)
        latest.totals = _sums(latest.finds)
        latest.unplanned = _sums([find for find in latest.finds if not find.planned])
        if not search.begun:
            self.searches[search.root] += self._with_one_more(search)
        vars(search).update(vars(latest))

    def _with_one_more(self, search: _Search) -> list[_Search]:
        """The searches under one more condition, which comes later in the list than those that it has."""
        later = self.conditions.index(search.conditions[-1]) + 1 if search.conditions else 0
        rivals = {condition.rival for condition in search.conditions}
        self.work.spend(10 * (len(self.conditions) - later))
        return [
            _Search(search.root, (*search.conditions, condition), share, share, share)
            for condition in self.conditions[later:]
            for share in [search.share * condition.share]
            if condition.rival not in rivals and not self._leaves[search.root].isdisjoint(self._touches(condition))
        ]

    def _touches(self, condition: Condition) -> set[int]:
        if condition not in self._touched:
            self.work.spend(len(self.plan.members))
            self._touched[condition] = {leaf for leaf, bank in self.banks.items() if condition.touches(bank.members)}
        return self._touched[condition]

    def _ways_of(self, leaf: int, conditions: tuple[Condition, ...]) -> list[Way]:
        touching = tuple(condition for condition in conditions if leaf in self._touches(condition))
        key = (leaf, touching)
        if key not in self._ways:
            bank = self.banks[leaf]
            self.work.spend(_STEPS_A_WAY * (2 + len(bank.members) * (1 + bank.cut / 50)))
            self._ways[key] = sorted(ways_down(self.spells, bank, touching), key=self._weight, reverse=True)
            self.work.spend(_STEPS_A_WAY * len(self._ways[key]) * len(bank.members) / 2)
        return self._ways[key]

    def _weight(self, way: Way) -> float:
        """Its share of down time; but more for a switch-over, which may be brief and yet count for many outages."""
        brief = way.count == 1 and way.terms[-1].cause == GROUP_DOWN
        return min(1.0, way.share * (max(1.0, way.pace * self._shortest) if brief else 1.0))

    def _combinations(self, choices: list[list[Way]], least: float, pruned: Pruned) -> list[tuple[Way, float]]:
        """One way for each group, with their weight."""
        sums = [min(1.0, sum(map(self._weight, ways))) for ways in choices]
        found = [(Way(), 1.0)]
        for place, ways in enumerate(choices):
            rest = math.prod(sums[place + 1 :])
            self.work.spend(20 * len(found) * len(ways))
            longer = [(so_far, way, weight * self._weight(way)) for so_far, weight in found for way in ways]
            found = [(so_far * way, weight) for so_far, way, weight in longer if weight * rest >= least]
            for _, _, weight in longer:
                if weight * rest < least:
                    pruned.add(weight * rest, weight * rest)
        return found

    def _add(self, search: _Search, way: Way) -> None:
        conditions = search.conditions
        self.work.spend(30)
        if not depends_on_all(way, conditions) or is_prevented(way, self.spells):
            return
        self.work.spend(_STEPS_A_WAY)
        share = min(1.0, way.share * search.share * in_step(way, self.spells))
        pace = way.pace + sum(1 / condition.term.hours for condition in conditions)
        by_chance = left_to_chance(way, conditions)
        forced = [condition for condition in conditions if condition not in by_chance]
        natural = way.natural * math.prod(condition.share for condition in by_chance)
        aimed = way.aimed * math.prod(condition.share for condition in forced)
        versions = list(targets_of(way, forced))
        if not versions and any(condition.term.cause == OWN for condition in forced):
            return  # its crews are held by the cut's own failures, which its plain target covers
        versions = [terms for terms in versions if 0 < sum(term.steps for term in terms) <= MOST_STEPS]
        added, chance = earlier_victims(way)
        longest = min(
            max((self.spells[m].long_hours + t.delay for m in t.members), default=math.inf) for t in way.terms
        )
        longest = min(longest, _LONG_BESIDE_MEAN / pace) if any(t.cause == GROUP_DOWN for t in way.terms) else longest
        if not versions:
            search.finds.append(Find(None, share, share * pace, longest, 0.0, is_planned(way)))
        for terms in versions:
            part = 1 / len(versions)
            target = self.targets.setdefault(terms, Target(terms, 0.0))
            target.rate = max(target.rate, aimed * pace * part)
            search.finds.append(Find(terms, share * part, share * pace * part, longest, natural))
            if chance < _OFTEN_FOUND:
                search.finds.append(
                    Find(terms, added * share * part, added * share * pace * part, longest, natural * chance)
                )


def _sums(finds: list[Find]) -> tuple[float, float]:
    return sum(find.share for find in finds), sum(find.rate for find in finds)
