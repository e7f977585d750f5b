"""What one rare event, which a run may have missed, can bring a service. The intervals keep room for it.

The event is one long outage, or a cluster: a slow part stays down, and each failure of the quick parts beside it is
then an outage. Both are worked out through the service's logic, from the units up.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from analysis.estimates.down_times import DownTimes
from des_model.model.calendars import Seasons
from des_model.model.chains import Chain, Curve
from des_model.model.distributions import Distribution, Fixed, HazardDistribution, Never
from des_model.model.model import Model
from des_model.model.network import usable_links
from des_model.model.resources import Shock
from des_model.model.services import AtLeast, Connect, Logic
from des_model.model.units import Group, Unit

# Every setting of the model. A test fails for one that is not here, so a new rule cannot be left out by oversight.
ALLOWED_FOR = {
    "Model": "units services crews nodes links spares shocks horizon warmup processes",
    "Unit": "failure repair crew age restoration spare inspection maintenance down_cost repair_cost "
    "detection seasons requires first_inspection",
    "Group": "members need switch requires",
    "Switch": "delay failure_probability",
    "Maintenance": "every duration cost",
    "Pool": "size travel base speed_kmh hours overtime cost overtime_cost only_for callout_cost",
    "Store": "stock lead_time",
    "Shock": "occurs hits probability seasons",
    "SLA": "period credits",
    "Credit": "pay",
    "Service": "logic down_cost sla",
    "AtLeast": "need of",
    "Connect": "via",
    "Node": "equipment",
    "Link": "ends length_km",
    "Chain": "down transitions",
    "Transition": "source target rate",
}
# These are words, or only shorten or reorder what the allowance already takes at its worst.
NEEDS_NO_ROOM = {
    "Model": "freeze_while_down name description source claims notes",
    "Unit": "name priority standby holdup hidden recharge",
    "Group": "name holdup recharge",
    "Switch": "revert",
    "Maintenance": "first hours safe",
    "SLA": "hours min_outage exclude restore_within",
    "Credit": "below",
    "Pool": "name dispatch preempt next_job",
    "Store": "name",
    "Shock": "name",
    "Service": "name target",
    "Connect": "nodes",
    "Node": "name lat lon",
    "Link": "name",
    "Chain": "start",
    "Curve": "kind lam unit beta",
}


@dataclass(frozen=True)
class Exposure:
    """One rare event brings some logic `hours` of down time, in so many `outages`.

    In the usual run of things it is down for a `share` of the time, and goes down at a `rate` per hour. `sources` names
    the units and shocks behind it.
    """

    hours: float = 0.0
    outages: float = 1.0
    share: float = 0.0
    rate: float = 0.0
    sources: frozenset[object] = frozenset()


class Allowance:
    """The exposure of each service of one model."""

    def __init__(self, down_times: DownTimes) -> None:
        self.down_times = down_times
        self.model = model = down_times.model
        self._groups = {group.name: group for group in model.groups}
        self._equipment = model.needed_by_node
        self._shocks: dict[str, list[Shock]] = defaultdict(list)
        for shock in model.shocks:
            for member in model.hit_by(shock):
                self._shocks[member.name].append(shock)
        self._known: dict[object, Exposure] = {}

    def of(self, logic: Logic | Chain) -> Exposure:
        """Of a service by name, or of any other logic."""
        if isinstance(logic, AtLeast):
            return gate([self.of(part) for part in logic.of], logic.need)
        if isinstance(logic, Chain):
            return _chain(logic, self.model.horizon)
        key = ("via", logic.via) if isinstance(logic, Connect) else logic
        if key not in self._known:
            self._known[key] = self._connection(logic) if isinstance(logic, Connect) else self._named(logic)
        return self._known[key]

    def _connection(self, logic: Connect) -> Exposure:
        """Any one part is taken to cut it. While the slowest is down, so do the others on the two loops beside it."""
        links = usable_links(self.model.links, logic.via)
        nodes = dict.fromkeys(end for link in links for end in link.ends)
        parts = [self.of(name) for name in (*nodes, *(link.name for link in links))]
        whole = gate(parts, len(parts))
        loops = len(links) - len(nodes) + 1
        if loops <= 0:
            return whole
        slowest = max(parts, key=lambda part: part.hours)
        rates = [part.rate for part in parts if part is not slowest]
        nearby = max(*rates, sum(rates) * min(1, 4 / (loops + 1)))
        return replace(whole, outages=whole.outages + whole.hours * nearby)

    def _named(self, name: str) -> Exposure:
        if name in self._equipment:
            pieces = [self.of(piece) for piece in self._equipment[name]]
            return gate(pieces, len(pieces)) if pieces else Exposure()
        if name in self._groups:
            group = self._groups[name]
            return gate([self._group(group), self.of(group.requires)], 2) if group.requires else self._group(group)
        return self.of(self.model.service(name).logic)

    def _group(self, group: Group) -> Exposure:
        members = [self._member(member) for member in group.members]
        if len(members) == 1:
            return members[0]
        calls = sum(sorted(member.rate for member in members)[-group.need :])
        refusals = calls * group.switch.failure_probability
        if refusals:
            # A failure on demand comes with another member's failure, so the members are not independent.
            members = [
                replace(member, sources=member.sources | {group.name}, rate=member.rate + refusals)
                for member in members
            ]
        whole = gate(members, group.need)
        if not any(member.hours for member in members):
            return whole
        delay = group.switch.delay
        return replace(
            whole,
            hours=max(whole.hours, min(delay.length_biased_mean, self.model.horizon)),
            share=min(1.0, whole.share + calls * min(delay.mean, self.model.horizon) + refusals * members[-1].hours),
            rate=whole.rate + (calls if delay.mean else 0.0),
        )

    def _member(self, unit: Unit) -> Exposure:
        horizon = self.model.horizon
        span = self.model.warmup + horizon
        shocks = self._shocks.get(unit.name, ())
        rate = _peak_rate(unit.failure, unit.seasons, span, unit.age, renews=unit.age_removed == 1)
        rate += sum(shock.probability * _peak_rate(shock.occurs, shock.seasons, span) for shock in shocks)
        odds = rate * min(self.down_times.usual(unit), horizon)
        if visits := unit.maintenance:
            rate += 1 / visits.every
            odds += min(visits.duration.mean, horizon) / visits.every
        sources = frozenset([unit.name, *(("shock", shock.name) for shock in shocks), *self.model.own_code])
        return Exposure(min(self.down_times.member(unit), horizon), 1.0, odds / (1 + odds), rate / (1 + odds), sources)


def gate(inputs: Sequence[Exposure], need: int) -> Exposure:
    """The exposure of a k-of-n gate.

    The longest single outage has the slowest inputs down, and ends when the quickest of those is back. In a cluster,
    fewer of the slowest are down, and the rest of the cut comes from the others in their usual run.
    """
    inputs = sorted(inputs, key=lambda part: -part.hours)
    cut = len(inputs) - need + 1
    sources = frozenset().union(*(part.sources for part in inputs))
    independent = len(sources) == sum(len(part.sources) for part in inputs)
    shares = list(accumulate(part.share for part in reversed(inputs)))[::-1]  # the sum from each place on
    rates = list(accumulate(part.rate for part in reversed(inputs)))[::-1]
    cluster_hours = cluster_outages = 0.0
    for slow in range(1, cut):
        spell = inputs[slow - 1]
        all_down = _chance_down(cut - slow, shares[slow], independent)
        one_short = _chance_down(cut - slow - 1, shares[slow], independent)
        cluster_hours = max(cluster_hours, spell.hours * all_down)
        cluster_outages = max(cluster_outages, spell.outages * all_down + spell.hours * rates[slow] * one_short)
    return Exposure(
        hours=min(inputs[cut - 1].hours + cluster_hours, inputs[0].hours),
        outages=max(part.outages for part in inputs[cut - 1 :]) + cluster_outages,
        share=_chance_down(cut, shares[0], independent),
        rate=rates[0] * _chance_down(cut - 1, shares[0], independent),
        sources=sources,
    )


def _chance_down(count: int, mean: float, independent: bool) -> float:
    """A bound on the chance that `count` inputs are down, from the mean number that are.

    It is mean^count / count! where they are independent, and Markov's inequality where they are not.
    """
    if not count:
        return 1.0
    if not (independent and mean):
        return min(1.0, mean / count)
    return math.exp(min(0.0, count * math.log(mean) - math.lgamma(count + 1)))


def _peak_rate(
    life: Distribution, seasons: Seasons | None, span: float, age: float = 0.0, renews: bool = True
) -> float:
    factor = max(seasons or [1.0])
    return factor and factor * _rate(life, factor * span, age, renews)


def _rate(life: Distribution, span: float, age: float = 0.0, renews: bool = True) -> float:
    """Failures per operating hour: the long run's, or the hazard's mean over the run where that may be higher."""
    if not isinstance(life, HazardDistribution):
        return 1 / life.mean
    with np.errstate(all="ignore"):
        failures = min(1e12, float(life.cumulative_hazard(np.array(span), age)))
    return max(1 / life.mean, (min(failures, 1.0) if renews else failures) / span)


def _chain(chain: Chain, horizon: float) -> Exposure:
    """A hand-written chain may pass through all its down states, or linger in an up state that often leads to them."""
    leaving = dict.fromkeys(chain.states, 0.0)
    failing = dict.fromkeys(chain.states, 0.0)
    for move in chain.transitions:
        if not isinstance(move.rate, Curve):
            leaving[move.source] += move.rate
            failing[move.source] += move.rate if move.target in chain.down else 0.0
    hours = sum(2 / leaving[state] if leaving[state] else math.inf for state in chain.down)
    degraded = [state for state in chain.states if state != chain.start and state not in chain.down]
    repeats = [failing[state] / max(leaving[state] - failing[state], 1 / horizon) for state in degraded]
    outages = 1 + 2 * max(repeats, default=0.0)
    return Exposure(min(horizon, hours * outages), outages)


def is_certain(model: Model) -> bool:
    """Whether nothing is random, so that every replication is the same."""
    chances = [shock.probability for shock in model.shocks] + [g.switch.failure_probability for g in model.groups]
    chains = any(isinstance(service.logic, Chain) for service in model.services)
    are_fixed = all(isinstance(time, Fixed | Never) for time in model.distributions)
    return not (chains or model.own_code) and are_fixed and set(chances) <= {0, 1}
