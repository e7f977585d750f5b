"""How each life, and each gap between shocks, enters an approximate chain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.exact.approximate.aspects import DOUBT, FREE_LIFE, LIFE, Aspect
from analysis.exact.approximate.cells import Cells
from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.phase_type.ageing import STEPS_PER_RENEWAL, Ageing
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.phase_type.fitting import STEPS_PER_FIT, fit_life
from analysis.exact.phase_type.misfit import early_ends
from analysis.exact.state_space import clocks
from analysis.exact.state_space.excursions import Excursions
from analysis.exact.state_space.rules import Rules
from analysis.exact.structure.durations import memoryless
from analysis.exact.structure.features import roles_matter

_MOST_CALIBRATED = 8  # more phases fit well as they are, and factors would only magnify their least hazards


@dataclass(frozen=True)
class Life:
    """The clock `label`, as one unit alone. `kind` is its member's, or None for a shock.

    A standby that ages at a pace of its own is not `calibrated`: no lone unit stands for it, so only its phases count.
    `aspect` is None where phases would add nothing. Where a unit `takes_turns` with others, it matters which of them
    are still in their first life, so an aged one has separate phases for that. A cold standby is called as new, and
    `must_last` the hours of a repair.
    """

    label: int
    kind: int | None
    ageing: Ageing
    calibrated: bool
    aspect: Aspect | None
    takes_turns: bool = False
    must_last: float = 0.0

    def stand_in(
        self, rules: Rules, order: int, cells: Cells | None, long_run: bool, fineness: int
    ) -> tuple[Coxian | None, Array]:
        """Its phases, if it is to have any, and the factor on its hazard in each block of time."""
        budget = rules.system.budget
        budget.spend(STEPS_PER_RENEWAL * 2**fineness)
        member = None if self.kind is None else rules.kinds[self.kind].member
        visits = member.maintenance if member else None
        nominal = rules.clocks[self.label].rate
        if cells is None or (long_run and not visits):
            rate = self.ageing.long_run_rate(fineness)
            blocks = np.ones(1 if cells is None else len(cells.block_edges) - 1)
            if order == 1:
                return None, blocks * rate / nominal
            budget.spend(STEPS_PER_FIT)
            mean = self.ageing.life.mean if self.ageing.restoration == 1 else 1 / rate
            coxian = fit_life(self.ageing.life, order, math.inf, soon=self.must_last).with_mean(mean)
            return _or_exponential(replace(coxian, start=coxian.stays / mean), blocks, nominal)
        end = cells.window[1]
        times, jumps = rules.calendar.dates(end) if visits else (np.zeros(0), [])
        renewals = times[[self.kind in jump.due for jump in jumps]]
        rates = self.ageing.rates(cells.block_edges, renewals, fineness)
        if order == 1:
            return None, rates / nominal
        budget.spend(STEPS_PER_FIT + 500 * len(rates))
        reach = self.ageing.age + float(np.diff([0, *renewals, end]).max())
        coxian = fit_life(self.ageing.life, order, reach, soon=self.must_last)
        if self.ageing.restoration < 1 and rates.max() * self.ageing.life.mean > 1:
            coxian = coxian.with_mean(1 / rates.max())  # or its phases could not be passed often enough
        if self.ageing.age and self.ageing.restoration == 1 and self.takes_turns:
            budget.spend(STEPS_PER_FIT)
            coxian = coxian.after(fit_life(self.ageing.life, order, reach, self.ageing.age))
        else:
            coxian = self.ageing.starting_phases(coxian)
        factors = np.ones(len(rates))
        if self.calibrated and order <= _MOST_CALIBRATED:
            late = bool(member and (member.crew or len(rules.groups[rules.clocks[self.label].item].members) > 1))
            factors = self.ageing.hazard_factors(coxian, cells.block_edges, renewals, rates, late)
        return _or_exponential(coxian, factors, nominal)

    def misfit(self, coxian: Coxian) -> tuple[Array, Array]:
        """Of a cold standby's early failures, in down time and outages: as a share, and at most so much in an hour."""
        chance, gap = early_ends(self.ageing.life, coxian, self.must_last)
        calls = 1 / self.ageing.life.mean + self.ageing.shock_rate
        return np.full(2, gap / max(chance, 1e-300)), gap * calls * np.array([self.must_last, 1])


def lives_of(rules: Rules) -> list[Life]:
    """Those that are not exponential. The nth item of each part has the same aspect, since parts share no states."""
    excursions = Excursions(rules, {})
    kinds = {kind.life: number for number, kind in enumerate(rules.kinds)}
    members = sum(len(group.members) for group in rules.groups.values())
    alone = members == 1 and not rules.calendar and rules.system.freeze is None
    owners: dict[object, int] = {}
    found = []
    for label, clock in enumerate(rules.clocks):
        if clock.role not in (clocks.LIFE, clocks.SHOCK) or clock.duration.stages == 1:
            continue
        life = clock.duration.random
        if life is None or life.atoms:
            raise Declined(f'the {clock.role} of "{clock.words}" takes set values, which phases blur; {SIMULATE}')
        owner = owners.setdefault(clock.words if clock.member is None else (clock.item,), len(owners))
        if (member := clock.member) is None:
            found.append(Life(label, None, Ageing(life), True, Aspect(LIFE, owner)))
            continue
        shocks = rules.system.shocks_on.get(member.name, ())
        shock_rate = sum(shock.probability / shock.occurs.mean for shock in shocks)
        group = rules.groups[clock.item].group
        replaced_at_once = roles_matter(group) and not member.standby
        down_h = 0.0 if replaced_at_once else excursions.down_time(kinds[label])
        ageing = Ageing(life, member.age, member.age_removed, shock_rate, down_h)
        paces = {other.standby for other in group.members}
        all_age_alike = not roles_matter(group) or paces == {1}
        if not all_age_alike and member.age_removed < 1:
            raise Declined(f'"{member.name}" stands by, and is not as new after repair; {SIMULATE}')
        if rules.system.freeze is not None and member.age_removed < 1:
            raise Declined(f'"{member.name}" is frozen in outages, and is not as new after repair; {SIMULATE}')
        if not all(memoryless(shock.occurs) and not shock.seasons for shock in shocks):
            raise Declined(f'"{member.name}" ages, and a shock that hits it has no constant rate; {SIMULATE}')
        uniform = rules.system.is_uniform(rules.system.group_of[member.name])
        calibrated = all_age_alike or (paces == {0} and uniform and not group.switch.revert and not member.age)
        kind = FREE_LIFE if not calibrated else LIFE if member.age_removed == 1 else DOUBT
        aspect: Aspect | None = Aspect(kind, owner)
        if (alone and down_h < 0.01 * life.mean) or not member.age_removed:
            aspect = None
        must_last = excursions.down_time(kinds[label]) if replaced_at_once else 0.0
        must_last = must_last if must_last < life.mean else 0.0
        found.append(Life(label, kinds[label], ageing, calibrated, aspect, roles_matter(group), must_last))
    return found


def _or_exponential(coxian: Coxian, factors: Array, nominal: float) -> tuple[Coxian | None, Array]:
    """A fit may leave only one phase, which is then a factor on the clock's own rate."""
    return (coxian, factors) if coxian.order > 1 else (None, factors * coxian.exit_rates[0] / nominal)
