"""Choose the cheapest exact method for each part, and keep what has been solved for other services to share."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined, TooLarge
from analysis.exact.parts import product_form
from analysis.exact.parts.battery import BehindBattery
from analysis.exact.parts.cold_spares import total_life
from analysis.exact.parts.markov_chain import CalendarChain, MarkovChain
from analysis.exact.parts.part import SteadyPart, TimedPart
from analysis.exact.parts.single_unit import Renewal, TwoState, Unrepaired
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.state_space.bounding_chain import BoundingChain
from analysis.exact.state_space.explore import LikeliestFirst, explore_whole, fewest_states
from analysis.exact.state_space.phases import Expanded, expand
from analysis.exact.state_space.rules import Rules
from analysis.exact.state_space.space import Space
from analysis.exact.state_space.truncated import Truncated
from analysis.exact.structure.durations import memoryless
from analysis.exact.structure.features import repaired
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.symmetry import Scope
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
    """With `shortcuts` off, every part goes through its generated chain, unlumped: a check on the other methods."""

    def __init__(self, system: System, shortcuts: bool = True) -> None:
        self.system = system
        self.budget = system.budget
        self.shortcuts = shortcuts
        self.memo = Memo()

    def steady(self, scope: Scope) -> SteadyPart:
        """The long run of a part that has no calendar."""

        def choose() -> SteadyPart:
            if unrepaired := self._unrepaired(scope.items):
                return unrepaired
            if (item := self._alone(scope.items)) and len(item.members) == 1:
                return Renewal(self.system, scope.items[0])
            if self.shortcuts and product_form.applies(self.system, scope.items):
                return self.memo(
                    ("product form", scope.items), lambda: product_form.ProductForm(self.system, scope.items)
                )
            return self.exact_chain(scope)

        return self.memo(("steady", scope), choose)

    def timed(self, scope: Scope) -> TimedPart:
        """A part's course through the window."""
        return self.closed_form(scope.items) or self.exact_chain(scope)

    def repeating(self, scope: Scope, begin: float, period: float) -> TimedPart:
        """One period of the long run of a part that has a calendar."""
        return self.memo(
            ("repeating", scope, begin, period), lambda: CalendarChain(self.expanded(scope), begin + period, begin)
        )

    def closed_form(self, items: Items) -> TimedPart | None:
        """A part's course in time, where that needs no chain."""
        if unrepaired := self._unrepaired(items):
            return unrepaired
        if (item := self._alone(items)) and len(item.members) == 1 and not self.system.obstacle(items):
            (unit,) = item.members
            delayed = item.holdup or unit.detection.mean
            prompt = not delayed and all(self.system.pools[name].travel.mean == 0 for name in unit.crew)
            if prompt and isinstance(unit.failure, Exponential) and isinstance(unit.repair, Exponential):
                return TwoState(unit.failure, unit.repair)
        return None

    def has_calendar(self, scope: Scope) -> bool:
        """Whether any date bears on a part."""
        return self.system.calendar_obstacle(scope.items) is not None and bool(self.rules(scope).calendar)

    def lone_battery(self, scope: Scope) -> float:
        """The holdup of a part that is one group with a battery, if that can do without stages; otherwise 0."""
        item = scope.items[0]
        if len(scope.items) > 1 or scope.no_battery or self.system.is_watched(scope.items) or self.has_calendar(scope):
            return 0.0
        return self.system.holdup(item).fixed

    def exact_chain(self, scope: Scope) -> MarkovChain:
        """A part through its whole chain."""

        def build() -> MarkovChain:
            if holdup := self.lone_battery(scope):
                return BehindBattery(self.expanded(scope._replace(no_battery=frozenset(scope.items))), holdup)
            if self.has_calendar(scope):
                return CalendarChain(self.expanded(scope), self.system.model.warmup + self.system.model.horizon)
            return MarkovChain(self.expanded(scope))

        return self.memo(("chain", scope), build)

    def expanded(self, scope: Scope, while_up: Layers | None = None) -> Expanded:
        """The whole chain, with its Erlang stages. With `while_up`, it ends at the first outage."""
        if obstacle := self.system.timing_obstacle(scope.items, scope.no_battery):
            raise Declined(f"{obstacle}, which no exact chain can hold; {SIMULATE}")

        def build() -> Expanded:
            space = self.whole_space(scope, while_up)
            if space is None:
                limit = f"{self.budget.max_states:,} states"
                raise TooLarge(f"its chain is past the limit of {limit}; raise --max-states, or {SIMULATE}")
            durations = {label: clock.duration for label, clock in enumerate(space.rules.clocks)}
            stages = {n: Coxian.erlang(d.stages, d.mean) for n, d in durations.items() if d.stages and d.stages > 1}
            return expand(space, stages, self.budget.max_states)

        return self.memo(("expanded", scope, while_up and while_up.identity), build)

    def whole_space(self, scope: Scope, while_up: Layers | None = None) -> Space | None:
        """All the states, if they fit."""

        def explore() -> Space | None:
            self.budget.check()
            rules = self.rules(scope)
            fits = fewest_states(rules) <= self.budget.max_states
            limit = self.budget.max_states if fits else min(self.budget.first_states, self.budget.max_states)
            return explore_whole(rules, limit, while_up) if fits or while_up else None

        return self.memo(("whole", scope, while_up and while_up.identity), explore)

    def likeliest(self, scope: Scope, limit: int, while_up: Layers | None = None) -> Space:
        """About `limit` of the likeliest states."""
        key = (scope, while_up and while_up.identity)

        def explore() -> Space:
            self.budget.check()
            search = self.memo(("search", *key), lambda: LikeliestFirst(self.rules(scope), while_up))
            if search.limit > limit:  # it has been carried too far for this
                search = LikeliestFirst(self.rules(scope), while_up)
            return search.grow(limit)

        return self.memo(("likeliest", limit, *key), explore)

    def truncated(self, scope: Scope, while_up: Layers | None = None, most: bool = False) -> Truncated:
        """Proven bounds from a few of the likeliest states, or from the `most` that are allowed."""
        bounding = self.bounding_chain(scope)
        limit = self.budget.max_states if most else min(self.budget.first_states, self.budget.max_states)

        def build() -> Truncated:
            return Truncated(self.likeliest(scope, limit, while_up), bounding)

        return self.memo(("truncated", scope, limit, while_up and while_up.identity), build)

    def bounding_chain(self, scope: Scope) -> BoundingChain:
        """The small chain that is sure to be slower than a part's own."""
        self.require_exponential(scope)
        return self.memo(("bounding", scope), lambda: BoundingChain(self.rules(scope)))

    def require_exponential(self, scope: Scope) -> None:
        """Decline a part with a calendar, or with any time that is not exponential."""
        if obstacle := self.system.obstacle(scope.items):
            raise Declined(f"{obstacle}, which no exact chain with constant rates can hold; {SIMULATE}")

    def rules(self, scope: Scope) -> Rules:
        """A part's states and moves."""

        def build() -> Rules:
            self.budget.spend(300 * len(scope.items) + 1_000)
            return Rules(self.system, scope)

        return self.memo(("rules", scope), build)

    def _alone(self, items: Items) -> Group | None:
        """The one item of a part, if nothing can hold up or hasten any of its members."""
        if not self.shortcuts or len(items) > 1 or self.system.freeze is not None or self.system.shocks(items):
            return None
        item = self.system.items[items[0]]
        waits = any(m.spare is not None or self.system.queueing.intersection(m.crew) for m in item.members)
        return None if waits or self.system.calendar_obstacle(items) else item

    def _unrepaired(self, items: Items) -> Unrepaired | None:
        item = self._alone(items)
        if item is None or any(map(repaired, item.members)) or self.system.holdup(items[0]).random:
            return None
        cold = item.need == 1 and not any(member.standby for member in item.members[1:])
        if not cold or item.switch.delay.mean > 0 or item.switch.failure_probability:
            return None
        counted = self.system.is_uniform(self.system.group_of[item.members[0].name]) and memoryless(
            item.members[0].failure
        )
        if len(item.members) > 1 and not counted and not self.system.obstacle(items):
            return None  # unlike exponential lives add up more cheaply in a chain
        lives = (item.holdup, *((member.failure, member.age) for member in item.members))
        return self.memo(lives, lambda: Unrepaired(total_life(item.members, self.budget).delayed(item.holdup)))
