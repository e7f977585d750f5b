"""The states of a set of items with their crews and spares, and the moves between them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from analysis.exact.budget import SHOCK_OUTCOMES, SIMULATE
from analysis.exact.figure import Declined
from analysis.exact.state_space.dispatch import Dispatcher, Job
from analysis.exact.state_space.standby import Kind, Standby, too_many_outcomes
from analysis.exact.structure.features import alike, phases
from analysis.exact.structure.system import Items, System


class State(NamedTuple):
    changed: tuple[tuple[int, int], ...] = ()  # item and its own state, for those that are not as they started
    jobs: tuple[Job, ...] = ()
    orders: tuple[tuple[str, int], ...] = ()  # store, and stages left of the lead time
    partless: tuple[int, ...] = ()  # kinds that wait for a part, in order


Move = tuple[float, State]


@dataclass(frozen=True)
class Cause:
    """A source of failures: the wear of one item, or a shock that `hits` some kinds in each of some items."""

    peak_rate: float
    item: int = -1
    hits: tuple[tuple[int, frozenset[int]], ...] = ()
    chance: float = 1.0


class Rules:
    def __init__(self, system: System, items: Items) -> None:
        if obstacle := system.obstacle(items):
            raise Declined(f"{obstacle}, which no Markov chain can hold; {SIMULATE}")
        self.system = system
        self.items = items
        self.kinds: list[Kind] = []
        self.groups = {item: Standby(system.items[item], self._add_kinds(item), self.kinds) for item in sorted(items)}
        self.dispatcher = Dispatcher(self.kinds, system.pools, system.queueing)
        self.lead = {kind.spare: phases(system.stores[kind.spare].lead_time) for kind in self.kinds if kind.spare}
        causes = [Cause(group.peak_rate, item) for item, group in self.groups.items()] + list(self._shocks())
        self.causes = sorted((cause for cause in causes if cause.peak_rate), key=lambda cause: -cause.peak_rate)
        self._freeze = None if system.freeze is None else system.logic(system.freeze)
        by_impact = [kind.item for kind in self.kinds if set(kind.pools) & set(self.dispatcher.by_impact)]
        self._watched = [system.logic(name) for name in system.services_reading(by_impact)] if by_impact else []
        self._services_up = cache(self._count_services_up)
        self._frozen = cache(self._is_frozen)

    def _add_kinds(self, item: int) -> list[int]:
        group = self.system.items[item]
        first = len(self.kinds)
        lumped = alike(group, self.system.shocks_on)
        for m in group.members[:1] if lumped else group.members:
            name = group.name if lumped else m.name
            priority = m.priority or math.inf
            self.kinds.append(
                Kind(name, item, phases(m.failure), m.standby, phases(m.repair), m.crew, m.spare, priority)
            )
        return [first + (0 if lumped else place) for place in range(len(group.members))]

    def _shocks(self) -> Iterator[Cause]:
        hits: dict[str, dict[int, set[int]]] = {}
        for item, group in self.groups.items():
            for kind, member in zip(group.members, group.group.members, strict=True):
                for shock in self.system.shocks_on.get(member.name, ()):
                    hits.setdefault(shock.name, {}).setdefault(item, set()).add(kind)
        for shock in self.system.shocks(self.items):
            victims = tuple((item, frozenset(kinds)) for item, kinds in hits[shock.name].items())
            yield Cause(phases(shock.occurs).rate, hits=victims, chance=shock.probability)

    def down(self, changed: Sequence[tuple[int, int]]) -> tuple[int, ...]:
        return tuple([item for item, own in changed if not self.groups[item].up[own]])

    def frozen(self, state: State) -> bool:
        return self._freeze is not None and self._frozen(self.down(state.changed))

    def _is_frozen(self, down: tuple[int, ...]) -> bool:
        return self._freeze is not None and not self._freeze.is_up(down)

    def _count_services_up(self, down: tuple[int, ...]) -> int:
        self.system.budget.spend(sum(len(service.layers) for service in self._watched) / 10)
        return sum(service.is_up(down) for service in self._watched)

    def failures(self, state: State, cause: Cause) -> list[Move]:
        own = dict(state.changed)
        if not cause.hits:
            moves = [] if self.frozen(state) else self.groups[cause.item].wear(own.get(cause.item, 0))
            return [(rate, self._fail(state, own | {cause.item: after}, failed)) for rate, after, failed in moves]
        each = [self.groups[item].strike(own.get(item, 0), kinds, cause.chance) for item, kinds in cause.hits]
        if math.prod(map(len, each)) > SHOCK_OUTCOMES:
            raise too_many_outcomes()
        struck = []
        for outcomes in product(*each):
            if failed := [kind for _, _, kinds in outcomes for kind in kinds]:
                changes = {item: outcome[1] for (item, _), outcome in zip(cause.hits, outcomes, strict=True)}
                rate = cause.peak_rate * math.prod(outcome[0] for outcome in outcomes)
                struck.append((rate, self._fail(state, own | changes, failed)))
        return struck

    def _fail(self, state: State, own: dict[int, int], failed: Sequence[int]) -> State:
        jobs = list(state.jobs)
        orders = state.orders
        partless = state.partless
        for kind in sorted(failed):
            store = self.kinds[kind].spare
            if store is not None:
                on_order = sum(name == store for name, _ in orders)
                orders = tuple(sorted((*orders, (store, self.lead[store].stages))))
                if on_order >= self.system.stores[store].stock:
                    partless = tuple(sorted((*partless, kind), key=lambda k: self.kinds[k].spare or ""))
                    continue
            if self.kinds[kind].repair.rate:
                jobs.append(self.dispatcher.request(kind))
        return self._settle(own, jobs, orders, partless)

    def recoveries(self, state: State) -> list[Move]:
        """Every move but wear and shocks: a stage of travel, repair, delivery or switching comes to its end."""
        own = dict(state.changed)
        moves = []
        before = None
        for index, job in enumerate(state.jobs):
            if job.pool is None or job == before:
                continue
            rate, after = self.dispatcher.progress(job)
            before = job
            count = 1
            while state.jobs[index + count : index + count + 1] == (job,):
                count += 1
            jobs = list(state.jobs)
            changed = own
            if after is None:
                del jobs[index]
                changed = self._mended(own, job.kind)
            else:
                jobs[index] = after
            moves.append((count * rate, self._settle(changed, jobs, state.orders, state.partless)))
        if state.orders:
            moves += [(n * self.lead[o[0]].rate, self._deliver(state, o)) for o, n in Counter(state.orders).items()]
        for item, present in state.changed:
            for rate, switched in self.groups[item].switches(present):
                moves.append((rate, self._settle(own | {item: switched}, list(state.jobs), *state[2:])))
        return moves

    def _mended(self, own: dict[int, int], kind: int) -> dict[int, int]:
        item = self.kinds[kind].item
        return own | {item: self.groups[item].mend(own[item], kind)}

    def _deliver(self, state: State, order: tuple[str, int]) -> State:
        (store, stages) = order
        jobs = list(state.jobs)
        orders = list(state.orders)
        partless = list(state.partless)
        orders.remove(order)
        if stages > 1:
            orders.append((store, stages - 1))
        elif (first := next((kind for kind in partless if self.kinds[kind].spare == store), None)) is not None:
            partless.remove(first)
            jobs.append(self.dispatcher.request(first))
        return self._settle(dict(state.changed), jobs, tuple(sorted(orders)), tuple(partless))

    def _settle(
        self, own: dict[int, int], jobs: list[Job], orders: tuple[tuple[str, int], ...], partless: tuple[int, ...]
    ) -> State:
        def restores(kind: int) -> int:
            item = self.kinds[kind].item  # what a standby is switching into is on its way back without the repair
            after = own if self.groups[item].switching(own[item]) else self._mended(own, kind)
            return self._services_up(self.down(sorted(after.items())))

        changed = tuple(sorted([pair for pair in own.items() if pair[1]]))
        return State(changed, self.dispatcher.settle(jobs, restores), orders, partless)
