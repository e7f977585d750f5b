"""A failure rate that varies in time, in place of a life that ages.

The renewal equation gives the rate at which one unit fails, averaged over the ages that it may then have. A chain with
that rate has the right number of failures. Phases then add how a unit's age goes together with the state of the rest:
their hazard is scaled, block by block of time, so that the number of failures stays right.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import linalg

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.phase_type.coxian import Coxian
from des_model.model.distributions import Distribution, HazardDistribution

STEPS_PER_RENEWAL = 40_000  # of the budget, at fineness 0
_LIVES_TO_SETTLE = 30
_STEPS_A_LIFE = 24
_FEWEST_STEPS = 200
_SETTLED = 1e-3
_MOST_AGES = 200_000
_LATEST_VISIT = 1 / 16  # of the time since the last


@dataclass(frozen=True)
class Ageing:
    """One unit alone: its `life`, its `age` at time 0, and the share of its age that a repair removes.

    Shocks also fail it, at `shock_rate` per hour. It is then out for `down_h` hours, and does not age.
    """

    life: Distribution
    age: float = 0.0
    restoration: float = 1.0
    shock_rate: float = 0.0
    down_h: float = 0.0

    def rates(self, edges: Array, renewals: Array, fineness: int) -> Array:
        """Failures per operating hour in each block of time.

        It is as new at the `renewals`, which are among the edges, but for those that find it down. It then keeps what
        a repair leaves of its age.
        """
        origins = np.append(0.0, renewals)
        spell = np.searchsorted(origins, edges[:-1], side="right") - 1
        starts = edges[:-1] - origins[spell]
        ends = edges[1:] - origins[spell]
        later = spell > 0
        rates = np.zeros(len(spell))
        rates[~later] = self._rates_between(starts[~later], ends[~later], fineness)
        if not later.any():
            return rates
        rates[later] = replace(self, age=0.0)._rates_between(starts[later], ends[later], fineness)
        if self.restoration < 1:
            kept = replace(self, age=(1 - self.restoration) * float(np.diff(origins).max()))
            unvisited = kept._rates_between(starts[later], ends[later], fineness)
            odds_down = (rates[np.searchsorted(spell, spell[later]) - 1] + self.shock_rate) * self.down_h
            rates[later] += (unvisited - rates[later]) * odds_down / (1 + odds_down)
        return rates

    def _rates_between(self, starts: Array, ends: Array, fineness: int) -> Array:
        """The same with no renewals."""
        if not len(ends):
            return ends
        hours, failures = _failures(replace(self, down_h=0.0), float(ends.max()), fineness)
        clock = hours + self.down_h * (failures + self.shock_rate * hours)
        aged = np.interp(ends, clock, hours) - np.interp(starts, clock, hours)
        failed = np.interp(ends, clock, failures) - np.interp(starts, clock, failures)
        return failed / np.maximum(aged, 1e-300)

    def long_run_rate(self, fineness: int) -> float:
        """Failures per operating hour, once its age at the start is forgotten."""
        if not (self.restoration and math.isfinite(self.life.mean)):
            raise Declined(f"its failure rate never settles; use the window's figures, or {SIMULATE}")
        if self.restoration == 1 and not self.shock_rate:
            return 1 / self.life.mean
        span = 2 * _LIVES_TO_SETTLE * self.life.mean / self.restoration
        hours, failures = _failures(replace(self, age=0.0, down_h=0.0), span, fineness)
        return float((failures[-1] - failures[-2]) / (hours[-1] - hours[-2]))

    def starting_phases(self, coxian: Coxian) -> Coxian:
        """Those in which a unit of this age may be."""
        chances = linalg.expm(coxian.generator() * self.age)[0].clip(0)
        return replace(coxian, start=chances / chances.sum() if chances.sum() else np.eye(coxian.order)[-1])

    def hazard_factors(self, coxian: Coxian, edges: Array, renewals: Array, rates: Array, late: bool) -> Array:
        """By block, the factor on the phases' hazard with which a lone unit fails at these `rates`.

        Where a visit may be `late`, the unit may still be old just after its date. A factor that suits a new unit
        would then be far off, so the last one is kept for a while.
        """
        order = coxian.order
        chances = coxian.start
        factors = np.ones(len(rates))
        factor = 1.0
        renewed = np.isin(edges, renewals)
        kept_until = 0.0
        spells = dict(zip(renewals.tolist(), np.diff(renewals, prepend=0.0).tolist(), strict=True))
        for block, (hours, rate) in enumerate(zip(np.diff(edges), rates, strict=True)):
            if renewed[block]:
                chances = np.eye(order)[0]
                kept_until = edges[block] + late * _LATEST_VISIT * spells[edges[block]]
            for _ in range(8):
                generator = np.zeros((order + 1, order + 1))  # the last column counts the failures
                generator[:order, :order] = coxian.generator(factor) - self.shock_rate * np.eye(order)
                generator[:order, 0] += factor * coxian.exit_rates + self.shock_rate
                generator[:order, order] = factor * coxian.exit_rates
                after = np.append(chances, 0) @ linalg.expm(generator * hours / (1 + rate * self.down_h))
                factors[block] = factor
                shortfall = rate * hours / (1 + rate * self.down_h) / max(after[-1], 1e-300)
                if abs(shortfall - 1) < 1e-4 or edges[block] < kept_until:
                    break
                factor = float(np.clip(factor * shortfall, 1e-6, 1e3))
            chances = after[:-1]
        return factors


@lru_cache(maxsize=1024)
def _failures(unit: Ageing, span: float, fineness: int) -> tuple[Array, Array]:
    """Operating hours up to `span`, and the mean number of failures by each.

    The distribution of age is followed on a grid. In each step, what fails is put back at its restored age (Kijima's
    second model), and may fail again in the rest of the step. Past many lives, the last rate is carried on.
    """
    life = unit.life
    if not unit.restoration:
        hours = span * np.linspace(0, 1, 2_000) ** 3
        return hours, cumulative_hazard(life, hours, unit.age)
    typical = life.mean * unit.restoration ** _wear_exponent(life)
    followed = min(span, _LIVES_TO_SETTLE * typical * max(1.0, 0.2 / unit.restoration))
    count = math.ceil(max(_FEWEST_STEPS, _STEPS_A_LIFE * followed / typical)) * 2**fineness
    step = followed / count
    ages = math.ceil(unit.age / step) + count + 3
    if ages > _MOST_AGES or count > _MOST_AGES / 10:
        raise Declined(f"its ages span too many steps to follow; {SIMULATE}")
    with np.errstate(all="ignore"):
        hazards = np.nan_to_num(np.diff(cumulative_hazard(life, step / 2 * np.arange(2 * ages + 1))), nan=50.0)
    hazards = hazards.clip(0, 50)
    whole = hazards[::2] + hazards[1::2]
    ending = -np.expm1(-whole - unit.shock_rate * step)
    worn_out = whole / np.maximum(whole + unit.shock_rate * step, 1e-300)
    restored = (1 - unit.restoration) * (np.arange(ages) + 0.5) + 0.5
    again = np.expm1(np.interp(2 * restored - 1, np.arange(2 * ages), hazards).clip(0, 5))
    restored *= 1 - unit.restoration * again / (1 + again)  # what fails again is restored again
    shares = _spread_out(np.array([unit.age / step]), np.ones(1), ages)
    failures = np.zeros(count + 1)
    for number in range(count):
        failed = shares * ending
        failures[number + 1] = failures[number] + failed @ (worn_out + again)
        shares = np.append(0, (shares - failed)[:-1])
        if unit.restoration == 1:
            shares[:2] += failed.sum() / 2
        else:
            shares += _spread_out(restored, failed, ages)
    hours = step * np.arange(count + 1)
    if followed == span:
        return hours, failures
    late = [count // 2, count * 3 // 4, count]
    earlier_rate, last_rate = np.diff(failures[late]) / np.diff(hours[late])
    if abs(last_rate - earlier_rate) > _SETTLED * last_rate:
        raise Declined(f"its failure rate settles too slowly to follow; {SIMULATE}")
    return np.append(hours, span), np.append(failures, failures[-1] + last_rate * (span - followed))


def _spread_out(places: Array, shares: Array, size: int) -> Array:
    """Share each between the two nearest points of the grid."""
    below = np.minimum(places.astype(int), size - 2)
    above = np.minimum(places - below, 1)
    return np.bincount(below, shares * (1 - above), size) + np.bincount(below + 1, shares * above, size)


def _wear_exponent(life: Distribution) -> float:
    """About how the time between failures goes with the restoration: as its power 1 - 1 / shape, for a Weibull."""
    return max(0.0, 1 - math.sqrt(life.variance) / life.mean) if math.isfinite(life.variance) else 0.0


def cumulative_hazard(life: Distribution, times: Array, age: float = 0.0) -> Array:
    """Over these further hours. Only a life with a hazard can have an `age`."""
    if isinstance(life, HazardDistribution):
        return life.cumulative_hazard(times, age)
    lasting, ended, _ = life.tails(times)
    return np.where(ended < 0.5, -np.log1p(-ended), -np.log(lasting))
