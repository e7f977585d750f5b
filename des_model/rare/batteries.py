"""How long each group can be down before any service feels it, and how often it finds that battery part drained."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from des_model.plan.circuit import Circuit
from des_model.plan.events import NOBODY
from des_model.plan.plan import Plan
from des_model.rare.conditions import Condition, symmetric_sums
from des_model.rare.spells import Spells


@dataclass(frozen=True)
class Drain:
    """The `chance` that an earlier spell has left its mark on a group's battery; and the `longest` member behind it."""

    chance: float = 0.0
    longest: int = NOBODY


def drains_of(spells: Spells, conditions: Sequence[Condition]) -> list[Drain]:
    """By group. The earlier spell is one that the battery has not yet recovered from, or another's that overlaps."""
    plan = spells.plan
    circuit = spells.circuit
    rates = list(spells.rates)
    for condition in conditions:
        for member, chance in condition.victims.items():
            rates[member] += chance * condition.share / condition.term.hours
    members: list[list[int]] = [[] for _ in plan.model.groups]
    for member, group in enumerate(plan.group_of):
        members[group].append(member)

    @cache
    def going_down(index: int) -> tuple[float, float, frozenset[int]]:
        """A signal's rough share of time down and rate of going down, and its groups."""
        signal = circuit.signals[index]
        if index < circuit.group_count:
            group = plan.model.groups[index]
            refusal = group.switch.failure_probability
            inputs = [(rates[m] * spells[m].hours + refusal, rates[m], frozenset([index])) for m in members[index]]
            return _gate(inputs, len(inputs) - group.need + 1)
        if signal.pair:  # as if any one edge cut it
            return _gate([going_down(edge) for edge in _edges_around(circuit, signal.pair[0])], 1)
        return _gate([going_down(source) for source in signal.inputs], len(signal.inputs) - signal.need + 1)

    found = [Drain()] * len(members)
    for owner, feed in _feeds(plan, circuit):
        battery = plan.model.groups[owner]
        _, rate, groups = going_down(feed)
        longest = max((member for group in groups for member in members[group]), key=lambda m: spells[m].hours)
        overlap = min(battery.holdup, spells[longest].long_hours)
        for group in groups:
            chance = rate * battery.recharge + max(0.0, rate - going_down(group)[1]) * overlap
            found[group] = max(found[group], Drain(min(1.0, chance), longest), key=lambda drain: drain.chance)
    return found


def _feeds(plan: Plan, circuit: Circuit) -> list[tuple[int, int]]:
    """Each group with a battery, and the signal that feeds it."""
    fed = {battery.group: battery.feed for battery in circuit.batteries}
    return [(number, fed.get(number, number)) for number, group in enumerate(plan.model.groups) if group.holdup]


def _edges_around(circuit: Circuit, vertex: int) -> set[int]:
    island = circuit.vertices[vertex].island
    return {
        circuit.edges[edge].signal for other in circuit.vertices if other.island == island for edge, _ in other.edges
    }


def _gate(inputs: Sequence[tuple[float, float, frozenset[int]]], cut: int) -> tuple[float, float, frozenset[int]]:
    sums = symmetric_sums((min(1.0, share) for share, _, _ in inputs), cut).clip(0, 1)
    rate = math.fsum(rate for _, rate, _ in inputs)
    return float(sums[cut]), rate * float(sums[cut - 1]), frozenset().union(*(groups for _, _, groups in inputs))
