"""Choose the cheapest exact method for each part, and keep what has been solved."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined, TooLarge
from analysis.exact.parts import product_form
from analysis.exact.parts.cold_spares import total_life
from analysis.exact.parts.markov_chain import MarkovChain
from analysis.exact.parts.part import SteadyPart, TimedPart
from analysis.exact.parts.single_unit import Renewal, TwoState, Unrepaired
from analysis.exact.state_space.explore import Space, explore, fewest_states
from analysis.exact.state_space.rules import Rules
from analysis.exact.state_space.truncated import Truncated
from analysis.exact.structure.features import alike, repaired
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.system import Items, System
from des_model.model.distributions import Exponential
from des_model.model.units import Group

T = TypeVar("T")


class Memo:
    """Results, and refusals too, so that neither is worked out twice."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                self._known[key] = work()
            except Declined as refusal:
                self._known[key] = type(refusal)(*refusal.args)  # without the traceback, which holds the work
        found = self._known[key]
        if isinstance(found, Declined):
            raise type(found)(*found.args)
        return found


class Methods:
    """With `shortcuts` off, every part goes through its generated chain: a check on the other methods."""

    def __init__(self, system: System, shortcuts: bool = True) -> None:
        self.system = system
        self.budget = system.budget
        self.shortcuts = shortcuts
        self.memo = Memo()

    def steady(self, items: Items) -> SteadyPart:
        def choose() -> SteadyPart:
            if unrepaired := self._unrepaired(items):
                return unrepaired
            if (item := self._alone(items)) and len(item.members) == 1:
                return Renewal(self.system, item)
            if self.shortcuts and product_form.applies(self.system, items):
                return product_form.ProductForm(self.system, items)
            return self.chained(items)

        return self.memo(("steady", frozenset(items)), choose)

    def timed(self, items: Items) -> TimedPart:
        def choose() -> TimedPart:
            if unrepaired := self._unrepaired(items):
                return unrepaired
            if (item := self._alone(items)) and len(item.members) == 1 and not self.system.obstacle(items):
                (unit,) = item.members
                prompt = all(self.system.pools[name].travel.mean == 0 for name in unit.crew)
                if prompt and isinstance(unit.failure, Exponential) and isinstance(unit.repair, Exponential):
                    return TwoState(unit.failure, unit.repair)
            return self.chained(items)

        return self.memo(("timed", frozenset(items)), choose)

    def _alone(self, items: Items) -> Group | None:
        """The one item of a part, if nothing can hold up or hasten any of its members."""
        if not self.shortcuts or len(items) > 1 or self.system.freeze is not None or self.system.shocks(items):
            return None
        item = self.system.items[items[0]]
        waits = any(m.spare is not None or self.system.queueing.intersection(m.crew) for m in item.members)
        return None if waits else item

    def _unrepaired(self, items: Items) -> Unrepaired | None:
        item = self._alone(items)
        if item is None or any(repaired(member) or member.maintenance for member in item.members):
            return None
        cold = item.need == 1 and not any(member.standby for member in item.members[1:])
        if not cold or item.switch.delay.mean > 0 or item.switch.failure_probability:
            return None
        if not alike(item, {}) and not self.system.obstacle(items):
            return None  # unlike exponential lives add up more cheaply in a chain
        lives = (item.holdup, *((member.failure, member.age) for member in item.members))
        return self.memo(lives, lambda: Unrepaired(total_life(item.members, self.budget).delayed(item.holdup)))

    def rules(self, items: Items) -> Rules:
        self.budget.spend(len(items))
        return self.memo(("rules", frozenset(items)), lambda: self._new_rules(items))

    def _new_rules(self, items: Items) -> Rules:
        self.budget.spend(100 * len(items))
        return Rules(self.system, items)

    def _explore(self, items: Items, limit: int, while_up: Layers | None) -> Space:
        self.budget.check()
        return explore(self.rules(items), limit, while_up)

    def space(self, items: Items, while_up: Layers | None = None, most: bool = False) -> Space:
        """All the states if they fit, and otherwise the likeliest: a few where all are out of reach, or the `most`."""
        budget = self.budget
        limit = budget.max_states if most or self._may_fit(items) else min(budget.first_states, budget.max_states)
        key = ("space", frozenset(items), limit, while_up and while_up.identity)
        return self.memo(key, lambda: self._explore(items, limit, while_up))

    def _may_fit(self, items: Items) -> bool:
        return self.memo(("fits", frozenset(items)), lambda: fewest_states(self.rules(items)) <= self.budget.max_states)

    def chained(self, items: Items) -> MarkovChain:
        if not self._may_fit(items) or not self.space(items).complete:
            raise TooLarge(
                f"its chain is past the limit of {self.budget.max_states:,} states; raise --max-states, or {SIMULATE}"
            )
        return self.memo(("chained", frozenset(items)), lambda: MarkovChain(self.space(items)))

    def truncated(self, space: Space) -> Truncated:
        return self.memo(("truncated", id(space)), lambda: Truncated(space))
