"""The states of a chain and the moves between them, as arrays, before any clock is given phases."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from analysis.exact.figure import Array
from analysis.exact.state_space.clocks import LIFE, NO_CLOCK
from analysis.exact.state_space.jobs import REQUESTED, WORKING
from analysis.exact.state_space.numbering import Numbering
from analysis.exact.state_space.rules import Rules, State
from analysis.exact.structure.calendar import Jump
from analysis.exact.structure.layers import Layers
from analysis.exact.structure.system import Items

Running = tuple[tuple[int, int, float], ...]  # each label in rising order, with the number and speed of its clocks


class Moves(NamedTuple):
    """Arrays with an entry for each move: its two states, its rate or chance, and the label of its clock."""

    sources: Array
    targets: Array
    weights: Array
    clocks: Array


@dataclass(eq=False)
class Space:
    """State 0 is the start. On a date, a state with no move in its `jumps` stays as it is.

    `missed` is each state's rate of moves that were not followed, or a little more. `missed_share` weights each of
    those by the hours that the chain would then spend away. Both are zero if it is `complete`.
    """

    rules: Rules
    states: list[State]
    moves: Moves
    jumps: dict[Jump, Moves]
    missed: Array
    missed_share: Array

    @cached_property
    def complete(self) -> bool:
        """Whether it holds every state that can be reached."""
        return not self.missed.any()

    @cached_property
    def patterns(self) -> tuple[list[Items], Array]:
        """The distinct sets of items that are down, and each state's place among them."""
        changes, places = np.unique([state[0] for state in self.states], return_inverse=True)
        patterns = Numbering[Items]()
        numbers = np.array([patterns.number(self.rules.down(number)) for number in changes.tolist()])
        return patterns, numbers[places]

    def up(self, logic: Layers) -> Array:
        """Whether some logic holds, in each state."""
        patterns, places = self.patterns
        self.rules.system.budget.spend(len(patterns) * (4 + len(logic.layers) / 4))
        return np.array([logic.is_up(down) for down in patterns])[places]

    @cached_property
    def duties(self) -> tuple[list[frozenset[str]], Array]:
        """The distinct sets of rostered pools on duty, and each state's place among them."""
        duties = Numbering[frozenset[str]]()
        numbers = np.array([duties.number(supplies.duty) for supplies in self.rules.supplies])
        return duties, numbers[[state[2] for state in self.states]]

    def over_jobs(self, value: Sequence[float]) -> Array:
        """Each state's sum over its jobs, of a value that is given for every job by its number."""
        owners, jobs = self._jobs
        return np.bincount(owners, np.append(value, 0.0)[jobs], len(self.states))

    def crew_load(self, pool: str) -> Array:
        """Three rows by state: a pool's jobs not yet taken, its crews busy on duty, and its jobs done per hour."""
        rules = self.rules
        if pool not in rules.dispatcher.pools:
            return np.zeros((3, len(self.states)))
        duties, places = self.duties
        on_duty = np.array([rules.dispatcher.on_duty(pool, duty) for duty in duties])[places]
        busy = self.over_jobs([job.pool == pool for job in rules.jobs])
        waiting = [job.stage == REQUESTED and pool in rules.kinds[job.kind].member.crew for job in rules.jobs]
        rates = [
            rules.clocks[clock].rate if job.pool == pool and job.stage == WORKING else 0.0
            for job, clock in zip(rules.jobs, rules.jobs.clock, strict=True)
        ]
        working = on_duty | rules.dispatcher.pools[pool].overtime
        return np.array([self.over_jobs(waiting), busy * on_duty, self.over_jobs(rates) * working])

    @cached_property
    def running(self) -> tuple[list[Running], Array]:
        """The distinct sets of running clocks that are not exponential, and each state's place among them."""
        rules = self.rules
        timed = {label for label, clock in enumerate(rules.clocks) if clock.duration.stages != 1}
        items = [item for item, group in rules.groups.items() if any(row[0] in timed for row in group.running(0))]
        shocks = [(cause.clock, 1, 1.0) for cause in rules.causes if cause.clock in timed]

        @cache
        def of_groups(changes: int) -> list[tuple[int, int, float]]:
            own = dict.fromkeys(items, 0) | dict(rules.changes[changes])
            found = [row for item in own for row in rules.groups[item].running(own[item]) if row[0] in timed]
            if rules.frozen(changes):
                return [(label, count, speed * (rules.clocks[label].role != LIFE)) for label, count, speed in found]
            return found

        @cache
        def of_job(job: int, supplies: int) -> list[tuple[int, int, float]]:
            paused = rules.jobs.work_clock(rules.jobs[job]) if rules.jobs[job].begun else NO_CLOCK
            found = [(rules.jobs.clock[job], 1, rules.speed(job, supplies)), (paused, 1, 0.0)]
            return [row for row in found if row[0] in timed]

        sets = Numbering[Running]()
        places = []
        for changes, queue, supplies in self.states:
            orders = [(rules.lead[store], 1, 1.0) for store in rules.supplies[supplies].orders]
            rows = [*of_groups(changes), *shocks, *(row for row in orders if row[0] in timed)]
            for job in queue:
                rows += of_job(job, supplies)
            places.append(sets.number(tuple(sorted(rows))))
        rules.system.budget.spend(20 * len(places) + 3 * sum(map(len, sets)))
        return [_by_label(rows) for rows in sets], np.array(places)

    @cached_property
    def _jobs(self) -> tuple[Array, Array]:
        queues = [state[1] for state in self.states]
        owners = np.repeat(np.arange(len(queues)), list(map(len, queues)))
        return owners, np.fromiter(chain.from_iterable(queues), int, len(owners))


def _by_label(rows: Running) -> Running:
    """One row to a label. Clocks that share a label share their speed too."""
    if len({row[0] for row in rows}) == len(rows):
        return rows
    counts = Counter[int]()
    for label, count, _ in rows:
        counts[label] += count
    return tuple({label: (label, counts[label], speed) for label, _, speed in rows}.values())
