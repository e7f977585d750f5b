"""One part's chain at some levels of refinement, and the means of what is asked of it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from analysis.exact.approximate import aspects
from analysis.exact.approximate.aspects import AGE_STEPS, DOWN_TIME, STATES, TIME_STEPS, Aspect, Levels
from analysis.exact.approximate.cells import Cells
from analysis.exact.approximate.lives import lives_of
from analysis.exact.approximate.ties import visited_with
from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.markov.stationary import long_run, rate_matrix
from analysis.exact.markov.stepping import Stepper, Timetable
from analysis.exact.parts.method_selection import Methods
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.phase_type.fitting import STEPS_PER_FIT, fit_duration, needs_search
from analysis.exact.phase_type.misfit import (
    gap_in_window,
    gaps_in_shifts,
    overlap_of,
    overlap_of_phases,
    tail_of,
    tail_of_phases,
)
from analysis.exact.state_space import clocks
from analysis.exact.state_space.jobs import WORKING
from analysis.exact.state_space.numbering import Numbering
from analysis.exact.state_space.phases import expand
from analysis.exact.state_space.space import Space
from analysis.exact.structure.calendar import Jump
from analysis.exact.structure.symmetry import Scope
from des_model.model.resources import Pool

_FIRST_STATES = 150
_LIFE_ORDERS = (1, 2, 3, 5, 8, 12, 18, 27)  # by level; every member of a group has them, so they grow slowly
_FLEETING = 1e-3  # of a repair
_KEPT_MEANS = 3_000_000  # a chain's means in every cell are kept for other services, up to this many


class Plan:
    """What one part's chain is at some levels: its space, and the phases of its timers.

    Equal plans have equal `key`s.
    """

    def __init__(self, methods: Methods, scope: Scope, levels: Levels) -> None:
        self.methods = methods
        self.scope = scope
        self.levels = levels
        self.space = _space(methods, scope, levels.get(STATES, 0))
        rules = self.space.rules
        self.lives = methods.memo(("lives", scope), lambda: lives_of(rules))
        used = set(self.space.moves.clocks.tolist())
        self.timers = {
            label: aspects.of_timer(clock)
            for label, clock in enumerate(rules.clocks)
            if clock.role not in (clocks.LIFE, clocks.SHOCK)
            and clock.duration.stages != 1
            and label in used
            and not self._is_fleeting(clock)
        }
        self.aspects: set[Aspect] = {*self.timers.values(), *(life.aspect for life in self.lives if life.aspect)}
        if any(life.ageing.down_h for life in self.lives):
            self.aspects.add(DOWN_TIME)
        if self.lives:
            self.aspects |= {TIME_STEPS, AGE_STEPS}
        self.key = (id(self.space), frozenset((aspect, levels.get(aspect, 0)) for aspect in self.aspects))

    def _is_fleeting(self, clock: clocks.Clock) -> bool:
        """Whether it is a switch-over that no other clock starts with or comes near, so that only its mean counts."""
        if clock.role != clocks.SWITCH or clock.duration.spread > 1:
            return False
        system = self.methods.system
        members = system.items[clock.item].members
        if system.shocks([clock.item]) or system.holdup(clock.item).fixed or any(m.maintenance for m in members):
            return False
        return clock.duration.mean < _FLEETING * min(min(m.repair.mean, m.failure.mean) for m in members)

    def timer_phases(self) -> dict[int, Coxian]:
        """By label."""
        return {label: self._fit(label) for label in self.timers}

    def misfits(self) -> Iterator[tuple[Aspect, Array, Array]]:
        """Where the phases of random times are off in ways that refining may not show.

        Those are a time's tail past a holdup, its overlap with a like time that a shock or a failure on demand starts
        with it, and the breaks that it spans. Each misfit is in down time and in outages: as a share, and at most so
        much in an hour.
        """
        rules = self.space.rules
        for label, pool, gaps in self._gaps_in_shifts():
            if not pool.overtime:
                yield self.timers[label], np.array([gaps.max(), gaps[0]]), np.full(2, np.inf)
        yield from self._misfits_of_joint_visits()
        for label, aspect in self.timers.items():
            clock = rules.clocks[label]
            if aspect.kind != aspects.FITTED or clock.role not in (clocks.JOB, clocks.SWITCH):
                continue
            group = rules.groups[clock.item].group
            shocks = sum(cause.peak_rate for cause in rules.causes if clock.item in dict(cause.hits))
            wear = rules.groups[clock.item].peak_rate
            if holdup := self._holdup(label):
                fitted = tail_of_phases(self._fit(label), holdup)
                gap = np.abs(fitted - tail_of(clock.duration, holdup))
                visits = sum(1 / member.maintenance.every for member in group.members if member.maintenance)
                yield aspect, gap / np.maximum(fitted, 1e-300), gap * (shocks + wear + visits)
            if together := shocks + wear * group.switch.failure_probability:
                overlap = overlap_of_phases(self._fit(label))
                gap = np.array([abs(overlap - overlap_of(clock.duration)), 0])
                yield aspect, gap / overlap, gap * together

    def misfits_in(self, window: tuple[float, float]) -> Iterator[tuple[Aspect, Array, Array]]:
        """The same for times that the end of a window cuts short. An outage may need two of them at once."""
        for label, aspect in self.timers.items():
            if aspect.kind == aspects.FITTED:
                facts = (self.space.rules.clocks[label].duration, self._fit(label), window)
                gap = self.methods.memo(("window", *facts), partial(gap_in_window, *facts))
                yield aspect, np.array([2 * gap, 0]), np.full(2, np.inf)

    def _misfits_of_joint_visits(self) -> Iterator[tuple[Aspect, Array, Array]]:
        """Set visits that start together end together, but their stages part by about 1 / sqrt(k) of their length.

        Whether the first or the last to end counts depends on the logic, so the changes may cancel for a while. The
        more visits there are, the further apart those two lie.
        """
        rules = self.space.rules
        for job, label in zip(rules.jobs, rules.jobs.clock, strict=True):
            kind = rules.kinds[job.kind]
            visits = kind.member.maintenance
            is_set = label in self.timers and self.timers[label].kind == aspects.ERLANG
            others = visited_with(rules.system, kind.item) if job.visit and job.stage == WORKING and is_set else 0
            if visits and others:
                stages = self._fit(label).order
                share = max(0.06 * min(10, 1 + others) / math.sqrt(stages), 0.5 / stages)
                yield (
                    self.timers[label],
                    np.array([share, 0]),
                    np.array([share * visits.duration.mean / visits.every, 0]),
                )

    def misfits_of_load(self, name: str) -> Iterator[tuple[Aspect, Array, Array]]:
        """The same for a pool's hours busy on duty, and its jobs done."""
        for label, pool, gaps in self._gaps_in_shifts():
            if pool.name == name and pool.overtime:
                yield self.timers[label], np.array([gaps[0], 0]), np.full(2, np.inf)

    def _gaps_in_shifts(self) -> Iterator[tuple[int, Pool, Array]]:
        """For each fitted work that a pool with shifts may do."""
        rules = self.space.rules
        for label, name, after in self._work_of_pools:
            pool = self.methods.system.pools[name]
            if label in self.timers and self.timers[label].kind == aspects.FITTED and rules.calendar.shifts(name):
                facts = (rules.clocks[label].duration, self._fit(label), rules.calendar.shifts(name))
                gaps = partial(gaps_in_shifts, *facts, not pool.overtime, after)
                yield label, pool, self.methods.memo(("gaps", *facts[:2], name, after), gaps)

    @cached_property
    def _work_of_pools(self) -> set[tuple[int, str, float]]:
        jobs = self.space.rules.jobs
        working = [(job, label) for job, label in zip(jobs, jobs.clock, strict=True) if job.stage == WORKING]
        return {(label, job.pool, jobs.hours_before_work(job)) for job, label in working if job.pool}

    def _holdup(self, label: int) -> float:
        """That of the battery which drains while a clock runs."""
        rules = self.space.rules
        clock = rules.clocks[label]
        drains = clock.role in (clocks.JOB, clocks.SWITCH) and label not in self._journeys
        return self.methods.system.holdup(clock.item).fixed if drains else 0.0

    @cached_property
    def _journeys(self) -> set[int]:
        jobs = self.space.rules.jobs
        return {label for job, label in zip(jobs, jobs.clock, strict=True) if job.stage != WORKING}

    def _fit(self, label: int) -> Coxian:
        clock = self.space.rules.clocks[label]
        duration = clock.duration
        if duration.has_long_tail:
            raise Declined(f"the {clock.words} time has too long a tail for phases; {SIMULATE}")
        order = 2 ** self.levels.get(self.timers[label], 0)
        holdup = self._holdup(label)

        def fit() -> Coxian:
            self.methods.budget.spend(STEPS_PER_FIT * needs_search(duration, order))
            return fit_duration(duration, order, holdup)

        return self.methods.memo(("fit", duration, order, holdup), fit)


class Approximate:
    """A plan's chain, through some `cells` or, with none, in its steady state."""

    def __init__(self, plan: Plan, cells: Cells | None, long_run: bool, most_states: float) -> None:
        self.cells = cells
        self.rules = rules = plan.space.rules
        self.budget = rules.system.budget
        phases = plan.timer_phases()
        columns = [np.ones(1 if cells is None else len(cells.block_edges) - 1)]
        channel_of = np.zeros(len(rules.clocks) + 1, int)
        self.peak = 1.0
        self.misfits: list[tuple[Aspect, Array, Array]] = []
        for life in plan.lives:
            order = _LIFE_ORDERS[plan.levels.get(life.aspect, 0)] if life.aspect else 1
            if plan.levels.get(DOWN_TIME):
                life = replace(life, ageing=replace(life.ageing, down_h=2 * life.ageing.down_h))
            fineness = plan.levels.get(AGE_STEPS, 0)
            key = ("life", plan.scope, life, order, cells, long_run, fineness)
            coxian, factors = plan.methods.memo(key, lambda: life.stand_in(rules, order, cells, long_run, fineness))  # noqa: B023
            if coxian is None:
                self.peak = max(self.peak, float(factors[0] if cells is None else cells.mean(factors[self._blocks])))
            else:
                phases[life.label] = coxian
                if life.aspect and life.must_last:
                    self.misfits.append((life.aspect, *life.misfit(coxian)))
            channel_of[life.label] = len(columns)
            columns.append(factors)
        self.factors = np.column_stack(columns)
        self.chain = expand(plan.space, phases, int(min(self.budget.max_states, most_states)))
        self.channels = channel_of[self.chain.moves.clocks]
        self._means: Array | None = None

    def means(
        self, rewards: "Array | sparse.csr_array", row_channels: Array | None, most_steps: float
    ) -> tuple[Array, Array]:
        """Each row's mean in each cell; and the share of time and the rate per hour that truncation may have lost.

        A row that counts the moves of one channel is scaled as their rates are.
        """
        space = self.chain.space
        losses = np.array([space.missed_share, space.missed])[:, self.chain.origin]
        rows = sparse.vstack([sparse.csr_array(rewards), sparse.csr_array(losses)]).tocsr()
        if self._means is None:
            if self.cells is None:
                self._means = self._steady_state()[:, None]
            elif self.chain.size * len(self.cells.hours) <= _KEPT_MEANS:
                self._means = self._stepped(sparse.eye_array(self.chain.size).tocsr(), most_steps)
        means = self._stepped(rows, most_steps) if self._means is None else rows @ self._means
        self.budget.spend(rows.nnz * means.shape[1] / 200 + 1_000)
        lost = means[-2:, 0] if self.cells is None else self.cells.mean(means[-2:])
        scale = 1.0 if row_channels is None else self.factors[self._blocks][:, row_channels].T
        return means[:-2] * scale, lost * self.peak

    @cached_property
    def _blocks(self) -> Array:
        """Each cell's block."""
        if self.cells is None:
            return np.zeros(1, int)
        return np.searchsorted(self.cells.block_edges, self.cells.starts, side="right") - 1

    def _steady_state(self) -> Array:
        sources, targets, rates, _ = self.chain.moves
        self.budget.spend(15 * len(rates) + 5_000)
        scaled = rates * self.factors[0, self.channels]
        return long_run(rate_matrix(sources, targets, scaled, self.chain.size), self.chain.start)

    def _stepped(self, rewards: sparse.csr_array, most_steps: float) -> Array:
        cells = self.cells
        assert cells is not None
        chain = self.chain
        duties, places = chain.space.duties
        times, jumps = self.rules.calendar.dates(cells.window[1])
        kinds = Numbering[Jump]()
        on_date = np.flatnonzero(cells.jumps)
        own = on_date[np.searchsorted(cells.starts[on_date], times)]
        jump = np.full(len(cells.hours), -1)
        jump[own] = [kinds.number(kind) for kind in jumps]
        mode_after = [duties.index(kind.after) if kind.after in duties else -1 for kind in kinds]
        modes = np.append(places[0], np.array(mode_after, int)[jump[own]])
        mode = modes[np.searchsorted(own, np.arange(len(jump)), side="right")]
        self.budget.spend(3 * len(jumps) + len(jump) / 2)
        failing = [clock.role in (clocks.LIFE, clocks.SHOCK) for clock in self.rules.clocks]
        onward = ~np.array([*failing, False])[chain.moves.clocks]
        moves = (*chain.moves[:3], self.channels)
        stepper = Stepper(moves, onward, places[chain.origin], list(map(chain.jump_matrix, kinds)), self.budget)
        timetable = Timetable(cells.hours, mode, jump, self._blocks, cells.runs)
        return stepper.means(chain.start, timetable, self.factors, rewards, most_steps)


def _space(methods: Methods, scope: Scope, level: int) -> Space:
    """A smaller one, if that is already complete."""
    if level and (smaller := _space(methods, scope, level - 1)).complete:
        return smaller
    return methods.likeliest(scope, min(_FIRST_STATES * 4**level, methods.budget.max_states))
