"""The states of one unit or standby group, and the moves between them. Crews and spares come in elsewhere."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from analysis.exact.budget import SHOCK_OUTCOMES, SIMULATE
from analysis.exact.figure import TooLarge
from analysis.exact.state_space.clocks import BATTERY, NO_CLOCK, SWITCH, Clocks
from analysis.exact.structure.durations import Duration
from analysis.exact.structure.features import roles_matter
from des_model.model.units import Group, Unit

# A member's roles. A failed member that is known to be so has none. A call for a standby finds a FINDABLE failure.
SERVING, SWITCHING, STANDBY, MAINTAINED, HIDDEN, FINDABLE = range(6)
# Its maintenance.
NOT_DUE, DUE, REQUESTED = range(3)


@dataclass(frozen=True)
class Kind:
    """A member, or all the like members of a group. Kinds are numbered in file order. `life` is a clock's label."""

    name: str
    item: int
    member: Unit
    life: int


class Member(NamedTuple):
    """One member's part in a state."""

    kind: int
    role: int
    visit: int = NOT_DUE


class Outcome(NamedTuple):
    """A chance or a rate, the next state, and the kinds that then ask for repair."""

    weight: float
    state: int
    reported: tuple[int, ...] = ()


class Standby:
    """A state counts the members by kind, role and maintenance, and says whether the battery is flat.

    States are numbered as met, from 0 for the start. `members` holds each member's kind.
    """

    def __init__(
        self, group: Group, members: Sequence[int], kinds: Sequence[Kind], clocks: Clocks, holdup: Duration
    ) -> None:
        self.group = group
        self.members = members
        self.kinds = kinds
        self.clocks = clocks
        item = kinds[members[0]].item
        delay = Duration.of(group.switch.delay)
        self.has_delay = delay.mean > 0
        # One clock for all would let a standby inherit the stage of the switch-over that it replaces.
        self.delays = {kind: clocks.timer((SWITCH, kind), SWITCH, kinds[kind].name, delay, item) for kind in members}
        self.battery = clocks.timer((BATTERY, item), BATTERY, group.name, holdup, item)
        self.places = group.need if roles_matter(group) else len(members)
        self.states: list[Counter[Member]] = []
        self.working: list[bool] = []
        self.flat: list[bool] = []
        self._numbers: dict[object, int] = {}
        self._number(Counter(Member(kind, SERVING if n < self.places else STANDBY) for n, kind in enumerate(members)))
        self.wear = cache(self._wear)
        self.wear_rate = cache(self._wear_rate)
        self.timeouts = cache(self._timeouts)
        self.running = cache(self._running)
        self.restore = cache(self._restore)
        self.strike = cache(self._strike)
        self.on_date = cache(self._on_date)
        self.requested = cache(self._requested)

    def up(self, state: int) -> bool:
        """Whether the group counts as up."""
        return self.working[state] or (self.battery != NO_CLOCK and not self.flat[state])

    def count(self, state: int, role: int) -> int:
        """The members in one role."""
        return sum(number for member, number in self.states[state].items() if member.role == role)

    @property
    def peak_rate(self) -> float:
        """No state wears faster than this."""
        kinds = [self.kinds[kind] for kind in self.members]
        on_standby = [self.clocks[kind.life].peak_rate * kind.member.standby for kind in kinds]
        more_in_service = sorted(self.clocks[kind.life].peak_rate * (1 - kind.member.standby) for kind in kinds)
        return sum(on_standby) + sum(more_in_service[-self.places :])

    @property
    def one_healthy_state(self) -> bool:
        """Whether the roles are as they began whenever no member is failed."""
        return len(set(self.members)) == 1 or self.group.switch.revert or self.places == len(self.members)

    def start_visit(self, state: int, kind: int) -> list[Outcome]:
        """The member whose maintenance was asked for goes out of service, and a standby is called."""
        member = next(member for member in self.states[state] if member.visit == REQUESTED)
        return list(self._call(1.0, _swap(self.states[state], member, Member(kind, MAINTAINED)), (), state))

    def _pace(self, member: Member) -> float:
        if member.role == SERVING:
            return 1.0
        return self.kinds[member.kind].member.standby if member.role <= STANDBY else 0.0

    def _wear(self, state: int) -> list[tuple[int, Outcome]]:
        """Each way to wear out, with the label of its clock."""
        moves = []
        for member, number in self.states[state].items():
            life = self.kinds[member.kind].life
            if rate := number * self.clocks[life].rate * self._pace(member):
                moves += [(life, outcome) for outcome in self._fail(rate, state, Counter([member]))]
        return moves

    def _wear_rate(self, state: int) -> float:
        """In the worst season."""
        return sum(way.weight * max(self.clocks[life].seasons or [1.0]) for life, way in self.wear(state))

    def _running(self, state: int) -> list[tuple[int, int, float]]:
        """The label, number and speed of its clocks. A cold standby that is sure to be new needs none."""
        clocks = []
        for member, number in self.states[state].items():
            pace = self._pace(member)
            if pace or (member.role <= STANDBY and (self.group.switch.revert or self.kinds[member.kind].member.age)):
                clocks.append((self.kinds[member.kind].life, number, pace))
            if member.role == SWITCHING:
                clocks.append((self.delays[member.kind], number, 1.0))
        if self.up(state) and not self.working[state]:
            clocks.append((self.battery, 1, 1.0))
        return clocks

    def _timeouts(self, state: int) -> list[tuple[int, Outcome]]:
        """A switch-over ends, or the battery runs flat."""
        present = self.states[state]
        moves = []
        for member, number in present.items():
            if member.role == SWITCHING:
                after = self._number(_swap(present, member, member._replace(role=SERVING)), self.flat[state])
                delay = self.delays[member.kind]
                moves.append((delay, Outcome(number * self.clocks[delay].rate, after)))
        if self.up(state) and not self.working[state]:
            moves.append((self.battery, Outcome(self.clocks[self.battery].rate, self._number(present, flat=True))))
        return moves

    def _strike(self, state: int, hit: Collection[int], chance: float) -> list[Outcome]:
        """A shock fails each healthy member of the kinds that it hits, with some chance."""
        exposed = [(m, number) for m, number in self.states[state].items() if m.kind in hit and m.role <= STANDBY]
        choices = [range(number + 1) if chance < 1 else [number] for _, number in exposed]
        if math.prod(map(len, choices)) > min(SHOCK_OUTCOMES, 1_000):
            raise too_many_outcomes()
        moves: list[Outcome] = []
        for losses in product(*choices):
            weight = 1.0
            lost = Counter[Member]()
            for (member, number), loss in zip(exposed, losses, strict=True):
                weight *= math.comb(number, loss) * chance**loss * (1 - chance) ** (number - loss)
                lost[member] = loss
            moves += self._fail(weight, state, lost)
        return moves

    def _fail(self, weight: float, state: int, lost: Counter[Member]) -> Iterator[Outcome]:
        present = self.states[state] - lost
        reported: tuple[int, ...] = ()
        for member in lost.elements():
            reported += self._report(present, member.kind, on_standby=member.role == STANDBY)
        return self._call(weight, present, reported, state)

    def _report(self, present: Counter[Member], kind: int, on_standby: bool) -> tuple[int, ...]:
        """Add a failure to those `present` if it hides, and otherwise return it."""
        member = self.kinds[kind].member
        if member.inspection is None or (member.hidden == "standby" and not on_standby):
            return (kind,)
        present[Member(kind, FINDABLE if member.hidden == "standby" else HIDDEN)] += 1
        return ()

    def _call(self, weight: float, present: Counter[Member], reported: tuple[int, ...], was: int) -> Iterator[Outcome]:
        """Call standbys until no place is vacant. Each may fail on demand."""
        refusal = self.group.switch.failure_probability
        ways = [(weight, present, reported)]
        for weight, present, reported in ways:
            if len(ways) > SHOCK_OUTCOMES:
                raise too_many_outcomes()
            called = min((member for member in present if member.role in (STANDBY, FINDABLE)), default=None)
            if called is None or not self._vacant(present):
                yield Outcome(weight, self._number(present, self.flat[was]), reported)
            elif called.role == FINDABLE:
                ways.append((weight, _swap(present, called), (*reported, called.kind)))
            else:
                answering = called._replace(role=SWITCHING if self.has_delay else SERVING)
                if refusal < 1:
                    ways.append((weight * (1 - refusal), _swap(present, called, answering), reported))
                if refusal > 0:
                    left = _swap(present, called)
                    ways.append((weight * refusal, left, reported + self._report(left, called.kind, on_standby=False)))

    def _vacant(self, present: Counter[Member]) -> bool:
        return sum(number for member, number in present.items() if member.role <= SWITCHING) < self.places

    def _restore(self, state: int, kind: int, from_visit: bool) -> int:
        """A member comes back from repair or maintenance."""
        present = _swap(self.states[state], Member(kind, MAINTAINED)) if from_visit else self.states[state].copy()
        role = SERVING
        if not self._vacant(present):
            last = max(member for member in present if member.role <= SWITCHING)
            if self.group.switch.revert and last.kind > kind:
                present = _swap(present, last, last._replace(role=STANDBY))
            else:
                role = STANDBY
        present[Member(kind, role)] += 1
        return self._number(present, self.flat[state])

    def _on_date(self, state: int, inspected: frozenset[int], due: frozenset[int]) -> Outcome:
        """An inspection finds the hidden failures of some kinds, and the maintenance of others falls due."""
        present = Counter[Member]()
        found: list[int] = []
        for member, number in self.states[state].items():
            if member.role >= HIDDEN and member.kind in inspected:
                found += [member.kind] * number
            elif member.role <= STANDBY and member.kind in due:
                present[member._replace(visit=member.visit or DUE)] += number
            else:
                present[member] += number
        return Outcome(1.0, self._number(present, self.flat[state]), tuple(found))

    def _requested(self, state: int) -> int | None:
        """The kind whose maintenance has been asked for and has not begun."""
        return next((member.kind for member in self.states[state] if member.visit == REQUESTED), None)

    def _number(self, present: Counter[Member], flat: bool = False) -> int:
        present = self._with_next_visit(+present)
        working = sum(number for member, number in present.items() if member.role == SERVING) >= self.group.need
        flat = flat and not working
        number = self._numbers.setdefault((frozenset(present.items()), flat), len(self.states))
        if number == len(self.states):
            self.states.append(present)
            self.working.append(working)
            self.flat.append(flat)
        return number

    def _with_next_visit(self, present: Counter[Member]) -> Counter[Member]:
        """Members are maintained one at a time, each only while the others are healthy."""
        waiting = [member for member in present if member.visit]
        if not waiting:
            return present
        requested = next((member for member in waiting if member.visit == REQUESTED), None)
        if sum(number for member, number in present.items() if member.role <= STANDBY) < len(self.members):
            return _swap(present, requested, requested._replace(visit=DUE)) if requested else present
        return present if requested else _swap(present, min(waiting), min(waiting)._replace(visit=REQUESTED))


def too_many_outcomes() -> TooLarge:
    """The refusal of a move with more outcomes than can be listed."""
    return TooLarge(f"one shock or call for standbys can end in too many ways to list; {SIMULATE}")


def _swap(present: Counter[Member], old: Member, new: Member | None = None) -> Counter[Member]:
    changed = present.copy()
    changed[old] -= 1
    if new is not None:
        changed[new] += 1
    return +changed
