"""The states of one unit or standby group, and the moves between them. Crews and spares come in elsewhere."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from analysis.exact.budget import SHOCK_OUTCOMES, SIMULATE
from analysis.exact.figure import TooLarge
from analysis.exact.structure.features import Phases, phases
from des_model.model.units import Group

SERVING = -1
STANDBY = 0  # a role above 0 is the number of stages left of switching in

Healthy = tuple[int, int, int]  # kind, role, stages of life used
Outcome = tuple[float, int, tuple[int, ...]]  # rate or chance, next state, kinds that failed


@dataclass(frozen=True)
class Kind:
    """A member, or all the like members of a group. Kinds are numbered in file order."""

    name: str
    item: int
    life: Phases
    standby: float
    repair: Phases
    pools: tuple[str, ...]
    spare: str | None
    priority: float


class Standby:
    """A state counts the healthy members by kind, role and wear. States are numbered as met, from 0 for the start."""

    def __init__(self, group: Group, members: Sequence[int], kinds: Sequence[Kind]) -> None:
        self.group = group
        self.members = members
        self.kinds = kinds
        self.delay = phases(group.switch.delay)
        self.states: list[Counter[Healthy]] = []
        self.up: list[bool] = []
        self._numbers: dict[frozenset[tuple[Healthy, int]], int] = {}
        self._number(Counter((kind, SERVING if n < group.need else STANDBY, 0) for n, kind in enumerate(members)))
        self.wear = cache(self._wear)
        self.wear_rate = cache(self._wear_rate)
        self.switches = cache(self._switches)
        self.mend = cache(self._mend)
        self.strike = cache(self._strike)

    @property
    def peak_rate(self) -> float:
        """No state wears faster than this."""
        kinds = [self.kinds[kind] for kind in self.members]
        serving = sorted(kind.life.rate * (1 - kind.standby) for kind in kinds)[-self.group.need :]
        return sum(serving) + sum(kind.life.rate * kind.standby for kind in kinds)

    @property
    def one_healthy_state(self) -> bool:
        fixed_roles = len(set(self.members)) == 1 or self.group.switch.revert or self.group.need == len(self.members)
        return fixed_roles and all(self.kinds[kind].life.stages == 1 for kind in set(self.members))

    def switching(self, state: int) -> int:
        return sum(count for (_, role, _), count in self.states[state].items() if role > STANDBY)

    def _number(self, healthy: Counter[Healthy]) -> int:
        healthy = +healthy
        number = self._numbers.setdefault(frozenset(healthy.items()), len(self.states))
        if number == len(self.states):
            self.states.append(healthy)
            self.up.append(sum(n for (_, role, _), n in healthy.items() if role == SERVING) >= self.group.need)
        return number

    def _wear(self, state: int) -> list[Outcome]:
        healthy = self.states[state]
        moves: list[Outcome] = []
        for member, count in healthy.items():
            kind, role, used = member
            life = self.kinds[kind].life
            rate = count * life.rate * (1.0 if role == SERVING else self.kinds[kind].standby)
            if rate and used + 1 < life.stages:
                moves.append((rate, self._number(_swap(healthy, member, (kind, role, used + 1))), ()))
            elif rate:
                moves += self._call(rate, _swap(healthy, member), (kind,))
        return moves

    def _wear_rate(self, state: int) -> float:
        return sum(rate for rate, _, _ in self.wear(state))

    def _strike(self, state: int, hit: Collection[int], chance: float) -> list[Outcome]:
        healthy = self.states[state]
        exposed = [(member, count) for member, count in healthy.items() if member[0] in hit]
        choices = [range(count + 1) if chance < 1 else [count] for _, count in exposed]
        if math.prod(map(len, choices)) > min(SHOCK_OUTCOMES, 1_000):
            raise too_many_outcomes()
        moves: list[Outcome] = []
        for losses in product(*choices):
            weight = 1.0
            lost = Counter[Healthy]()
            for (member, count), loss in zip(exposed, losses, strict=True):
                weight *= math.comb(count, loss) * chance**loss * (1 - chance) ** (count - loss)
                lost[member] = loss
            moves += self._call(weight, healthy - lost, tuple(kind for kind, _, _ in lost.elements()))
        return moves

    def _call(self, weight: float, healthy: Counter[Healthy], failed: tuple[int, ...]) -> Iterator[Outcome]:
        """Call standbys until no place is vacant. Each may fail on demand."""
        refusal = self.group.switch.failure_probability
        ways = [(weight, healthy, failed)]
        for weight, healthy, failed in ways:
            if len(ways) > SHOCK_OUTCOMES:
                raise too_many_outcomes()
            called = min((member for member in healthy if member[1] == STANDBY), default=None)
            if called is None or not self._vacant(healthy):
                yield weight, self._number(healthy), failed
                continue
            kind, _, used = called
            if refusal < 1:
                answering = (kind, self.delay.stages or SERVING, used)
                ways.append((weight * (1 - refusal), _swap(healthy, called, answering), failed))
            if refusal > 0:
                ways.append((weight * refusal, _swap(healthy, called), (*failed, kind)))

    def _vacant(self, healthy: Counter[Healthy]) -> bool:
        return sum(count for (_, role, _), count in healthy.items() if role != STANDBY) < self.group.need

    def _switches(self, state: int) -> list[tuple[float, int]]:
        healthy = self.states[state]
        rate = self.delay.rate
        return [
            (count * rate, self._number(_swap(healthy, (kind, role, used), (kind, role - 1 or SERVING, used))))
            for (kind, role, used), count in healthy.items()
            if role > STANDBY and rate
        ]

    def _mend(self, state: int, kind: int) -> int:
        healthy = self.states[state].copy()
        role = SERVING
        if not self._vacant(healthy):
            last = max(member for member in healthy if member[1] != STANDBY)
            if self.group.switch.revert and last[0] > kind:
                healthy = _swap(healthy, last, (last[0], STANDBY, last[2]))
            else:
                role = STANDBY
        healthy[kind, role, 0] += 1
        return self._number(healthy)


def too_many_outcomes() -> TooLarge:
    return TooLarge(f"one shock or call for standbys can end in too many ways to list; {SIMULATE}")


def _swap(healthy: Counter[Healthy], old: Healthy, new: Healthy | None = None) -> Counter[Healthy]:
    changed = healthy.copy()
    changed[old] -= 1
    if new is not None:
        changed[new] += 1
    return +changed
