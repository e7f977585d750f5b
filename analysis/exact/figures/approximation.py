"""Approximate figures of a service or a crew, from its parts' chains at ever finer levels."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from analysis.exact.approximate.aspects import FRONT, TIME_STEPS, WARM_UP, Aspect, Levels
from analysis.exact.approximate.cells import Cells, lay_cells
from analysis.exact.approximate.part import Approximate, Plan
from analysis.exact.approximate.refinement import WIDEST_ERROR, Evaluate, Evaluation, Room, refine
from analysis.exact.approximate.ties import refuse_ties
from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined, Span
from analysis.exact.figures.decomposition import Decomposition, FoldAt, constant
from analysis.exact.parts.battery import past_holdup
from analysis.exact.parts.lumps import Lumps
from analysis.exact.parts.method_selection import Memo, Methods
from analysis.exact.parts.part import SteadyPart, fold_one, worsening
from analysis.exact.state_space.excursions import Excursions
from analysis.exact.structure.calendar import repetition
from analysis.exact.structure.durations import memoryless
from analysis.exact.structure.features import roles_matter
from analysis.exact.structure.layers import Layer
from analysis.exact.structure.symmetry import Scope

METHOD = "refined chain"
Window = tuple[float, float] | None  # None stands for the long run

# Each figure's share of the work allowed for a whole solution.
_WINDOW_SHARE = 0.45
_LONG_RUN_SHARE = 0.2
_CREW_SHARE = 0.07
_WINDOW_OVERTIME = 1.6  # times its share
_NUMERICAL_ERROR = 1e-3
_BRIEFEST_JOB_H = 0.25


def approximate_service(service: Decomposition, window: Window) -> Span:
    """The shares up and down, and outages per hour."""
    parts = _Parts(service.methods, list(service.blocks), window)
    approximated = [item for scope in service.blocks if not parts.steady(scope) for item in scope.items]
    refuse_ties(service.methods.system, approximated)
    folded = Memo()

    def evaluate(levels: Levels, room: Room) -> Evaluation:
        cells = parts.cells(levels)
        folds: dict[Scope, FoldAt] = {}
        lost = np.zeros(2)
        found = parts.time_aspects
        states = 0
        misfits: list[tuple[Aspect, Array, Array]] = []
        for scope, layers in service.blocks.items():
            if exact := parts.exact_fold(scope, layers, cells):
                folds[scope] = exact
                continue
            holdup = parts.battery(scope)
            plan = Plan(service.methods, scope._replace(no_battery=frozenset(scope.items)) if holdup else scope, levels)
            part = parts.chain(plan, cells, room.states)
            states = max(states, part.chain.size)
            folds[scope], its_loss = folded(part, lambda: _fold(part, layers, holdup, room.steps))  # noqa: B023
            lost += its_loss
            found |= plan.aspects
            misfits += [*plan.misfits(), *part.misfits, *(plan.misfits_in(window) if window else ())]
        rows = service.combined(folds, np.arange(1 if cells is None else len(cells.hours)))
        rows = rows[:, 0] if cells is None else _over_window(rows, cells)
        return Evaluation(rows, lost[[0, 0, 1]], found, states, _as_shares(misfits, rows))

    if window is None:
        return _refined(evaluate, service.methods, _LONG_RUN_SHARE, falls=True)
    return _refined(evaluate, service.methods, _WINDOW_SHARE, falls=True, overtime=_WINDOW_OVERTIME)


def approximate_crew(methods: Methods, scopes: Sequence[Scope], pool: str, window: Window) -> Span:
    """A pool's jobs not yet taken, its crews busy on duty, and its jobs done per hour."""
    parts = _Parts(methods, scopes, window)
    refuse_ties(methods.system, [item for scope in scopes if not parts.steady(scope) for item in scope.items], pool)

    def evaluate(levels: Levels, room: Room) -> Evaluation:
        cells = parts.cells(levels)
        rows = np.zeros(3)
        lost = np.zeros(2)
        found = parts.time_aspects
        states = 0
        misfits: list[tuple[Aspect, Array, Array]] = []
        for scope in scopes:
            if steady := parts.steady(scope):
                rows += steady.load(pool)
                continue
            plan = Plan(methods, scope, levels)
            part = parts.chain(plan, cells, room.states)
            states = max(states, part.chain.size)
            means, its_loss = part.means(part.chain.crew_load(pool), None, room.steps)
            rows += means[:, 0] if part.cells is None else part.cells.mean(means)
            lost += its_loss
            found |= plan.aspects
            misfits += plan.misfits_of_load(pool)
        # A state that is left out may hold several jobs.
        return Evaluation(rows, lost[[0, 0, 1]] * [3, 2, 1], found, states, _as_shares(misfits, rows))

    return _refined(evaluate, methods, _CREW_SHARE, falls=False)


class _Parts:
    """What the parts of one figure share: their cells, and the choice of those that need no approximation."""

    def __init__(self, methods: Methods, scopes: Sequence[Scope], window: Window) -> None:
        self.methods = methods
        self.window = window
        self.dated = [scope for scope in scopes if methods.has_calendar(scope)]
        self.time_aspects: frozenset[Aspect] = frozenset([TIME_STEPS] if window or self.dated else [])
        if self.dated and not window:
            self.time_aspects |= {WARM_UP}

    def cells(self, levels: Levels) -> Cells | None:
        """None for a long run with no calendar. With one, the long run is a period after a long warm-up."""
        if not (self.window or self.dated):
            return None
        rules = [self.methods.rules(scope) for scope in self.dated]
        calendars = [part.calendar for part in rules]
        window = self.window
        if window is None:
            begin, period = repetition(calendars)
            warm_up = max(map(self._memory, self.dated)) * 3 ** levels.get(WARM_UP, 0)
            periods = max(math.ceil(warm_up / period), levels.get(WARM_UP, 0) + 1) - 1
            window = (begin + periods * period, begin + (periods + 1) * period)
        jobs = [kind.member.repair.mean for part in rules for kind in part.kinds]
        jobs += [visits.duration.mean for part in rules for kind in part.kinds if (visits := kind.member.maintenance)]
        briefest = max(min(jobs, default=math.inf), _BRIEFEST_JOB_H)
        level = levels.get(TIME_STEPS, 0) + (levels.get(FRONT, 0) if calendars else 0)

        def lay() -> Cells:
            cells = lay_cells(calendars, window, briefest, level)
            self.methods.budget.spend(2 * len(cells.hours))
            return cells

        return self.methods.memo(("cells", tuple(self.dated), window, level), lay)

    def steady(self, scope: Scope) -> SteadyPart | None:
        """A part's exact long run, where that is what is wanted and there is one."""
        if self.window is None and scope not in self.dated:
            with suppress(Declined):
                if not (part := self.methods.steady(scope)).periodic:
                    return part
        return None

    def exact_fold(self, scope: Scope, layers: list[Layer], cells: Cells | None) -> FoldAt | None:
        """For a part that needs no approximation. A closed form is read in the middle of each cell."""
        if steady := self.steady(scope):
            return constant(
                self.methods.memo(("fold", scope, *map(id, layers)), lambda: (steady.fold(layers), layers))[0]
            )
        if self.window and cells and (part := self.methods.closed_form(scope.items)):
            if part.jumps:
                raise Declined(f"some of its units fail at set times, which cells of time blur; {SIMULATE}")
            return lambda some: part.fold_at(layers)(cells.starts[some] + cells.hours[some] / 2)
        return None

    def battery(self, scope: Scope) -> float:
        """The holdup of a part whose battery needs no stages. Its rates must be constant while the battery drains."""
        members = self.methods.system.items[scope.items[0]].members
        shocks = self.methods.system.shocks(scope.items)
        constant_rates = all(map(memoryless, [*(m.failure for m in members), *(shock.occurs for shock in shocks)]))
        return self.methods.lone_battery(scope) if constant_rates or len(members) == 1 else 0.0

    def chain(self, plan: Plan, cells: Cells | None, most_states: float) -> Approximate:
        """A part's chain, which other services share."""
        if self.window is None and not plan.space.rules.calendar:
            cells = None
        kept = self.methods.memo("approximate chains", dict)
        key = (plan.key, cells, self.window is None)
        if key not in kept:
            kept[key] = Approximate(plan, cells, self.window is None, most_states)
        return kept[key]

    def _memory(self, scope: Scope) -> float:
        """Hours for a part to forget its start: ten down times, or some lives where unlike members change places."""
        rules = self.methods.rules(scope)
        excursions = Excursions(rules, {})
        hours = [10 * excursions.down_time(kind) for kind in range(len(rules.kinds))]
        for group in rules.groups.values():
            members = group.group.members
            if any(math.isinf(member.repair.mean) for member in members):
                raise Declined(f'"{group.group.name}" is not repaired, so use the window\'s figures, or {SIMULATE}')
            if roles_matter(group.group) and not group.one_healthy_state:
                hours += [3 * min(m.failure.mean, m.maintenance.every if m.maintenance else math.inf) for m in members]
        if math.isinf(max(hours)):
            raise Declined(f"it never forgets its start; use the window's figures, or {SIMULATE}")
        return max(hours)


def _fold(part: Approximate, layers: list[Layer], holdup: float, most_steps: float) -> tuple[FoldAt, Array]:
    """A part's fold over cells by their numbers, and what its truncation may have lost."""
    if holdup:
        means, lost = part.means(*_behind_battery(part, holdup), most_steps)
        rows = np.array([means[0], means[1:].sum(axis=0)])
        rows = rows if part.cells is None else part.cells.delayed(rows, holdup)
        rows = np.vstack([1 - rows[0], rows])
        return lambda some: fold_one(layers[0], rows if part.cells is None else rows[:, some]), lost
    lumps = Lumps(part.chain, layers, part.channels)
    means, lost = part.means(lumps.rewards, lumps.row_channels, most_steps)
    return lambda some: lumps.fold(means if part.cells is None else means[:, some]), lost


def _behind_battery(part: Approximate, holdup: float) -> tuple[Array, Array]:
    """Rewards for being down one holdup later and, by channel, for an outage then; and each row's channel."""
    down = past_holdup(part.chain, holdup)
    sources, targets, rates, _ = part.chain.moves
    entering = rates * down[targets] * part.chain.all_up[sources]
    channels = np.arange(part.factors.shape[1])
    flows = [np.bincount(sources, entering * (part.channels == channel), part.chain.size) for channel in channels]
    return np.array([down, *flows]), np.append(0, channels)


def _as_shares(misfits: list[tuple[Aspect, Array, Array]], rows: Array) -> dict[Aspect, Array]:
    """By aspect. Misfits add up, but to no more than the worst one's share."""
    shares = {}
    for aspect in {aspect for aspect, _, _ in misfits}:
        relative, absolute = np.array([pair for other, *pair in misfits if other == aspect]).transpose(1, 0, 2)
        added = np.minimum(relative, absolute / np.maximum(rows[1:], 1e-300)).sum(axis=0)
        shares[aspect] = np.append(0, 1.2 * np.minimum(added, relative.max(axis=0)))
    return shares


def _over_window(rows: Array, cells: Cells) -> Array:
    """The means, with the outages that start on a date added to their rate."""
    means = cells.mean(np.where(cells.hours > 0, rows, 0))
    after = np.flatnonzero(cells.jumps & (cells.hours == 0) & cells.inside)
    means[2] += worsening(rows[:, after - 1], rows[:, after]).sum() / (cells.window[1] - cells.window[0])
    return np.maximum(means, 0)


def _refined(evaluate: Evaluate, methods: Methods, share: float, falls: bool, overtime: float = 0.0) -> Span:
    """If the first figure `falls` as the second rises, the two add up to one."""
    budget = methods.budget
    budget.check()
    allowance = min(share * budget.refining * budget.total, budget.left + 1)
    with budget.overtime(overtime * allowance, after=allowance) as granted:
        rows, errors, lost = refine(evaluate, budget, allowance, allowance + granted)
    errors = errors + _NUMERICAL_ERROR
    vague = errors + lost / 2 > 2 * WIDEST_ERROR
    vague[0] &= not falls
    lost = np.where(np.isfinite(lost), lost, 0.0)
    low = rows * np.exp(-errors - lost / 20)
    high = rows * (np.exp(errors) + lost)
    if falls:
        high[1] = min(high[1], 1.0)
        rows[0], low[0], high[0] = 1 - min(rows[1], 1.0), 1 - high[1], 1 - low[1]
    return Span(np.where(vague, 0.0, low), np.where(vague, np.inf, high), METHOD, False, rows)
