"""Parts of one item that need no chain."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined
from analysis.exact.parts.lifetimes import Lifetime, lifetime
from analysis.exact.parts.part import NO_DATES, Fold, Load, fold_one
from analysis.exact.quadrature import integrate_to_infinity
from analysis.exact.structure.durations import memoryless
from analysis.exact.structure.layers import Layer
from analysis.exact.structure.system import System
from des_model.model.distributions import NO_DELAY, Distribution, Empirical, Exponential, Fixed, Weighted
from des_model.model.units import Group

METHOD = "independent parts"


class Renewal:
    """A unit that never waits and is as new after repair. Its long run is that of an alternating renewal process."""

    method = METHOD

    def __init__(self, system: System, number: int) -> None:
        item = system.items[number]
        (unit,) = item.members
        if unit.age_removed < 1 and not memoryless(unit.failure):
            raise Declined(f'"{unit.name}" is not as new after repair (restoration below 1); {SIMULATE}')
        if system.holdup(number).random:
            raise Declined(f'the holdup of "{item.name}" is not fixed; {SIMULATE}')
        pool = system.pools[unit.crew[0]] if unit.crew else None
        drive = system.drive(number, pool.name) if pool else 0.0
        waits = (NO_DELAY if pool is None else pool.travel, unit.repair)
        life = unit.failure.mean
        out = unit.detection.mean + drive + waits[0].mean + waits[1].mean
        self.periodic = math.isfinite(life + out) and all(
            _listed(law) for law in (unit.failure, unit.detection, *waits)
        )
        if math.isinf(life) and math.isinf(out):
            raise Declined(f'neither the life nor the repair of "{unit.name}" has a finite mean; {SIMULATE}')
        if math.isinf(life + out):
            self.rows = np.array([life > out, out > life, 0.0])
            self._load = Load(0, float(out > life and math.isfinite(unit.detection.mean)), 0)
            return
        if item.holdup and not isinstance(unit.detection, Fixed):
            raise Declined(f'"{item.name}" has a holdup, and its detection is not fixed; {SIMULATE}')
        covered, felt, chance = _past_holdup(item, unit.detection.mean + drive, *waits)
        self.rows = np.array([life + covered, felt, chance]) / (life + out)
        self._load = Load(0, (out - unit.detection.mean + drive) / (life + out), 1 / (life + out))

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """The unit's long-run fold."""
        return fold_one(layers[0], self.rows[:, None])

    def load(self, pool: str) -> Load:
        """The unit's long-run load on its pool."""
        return self._load


def _listed(law: Distribution) -> bool:
    return isinstance(law, Fixed | Empirical | Weighted)


def _past_holdup(item: Group, drive: float, travel: Distribution, repair: Distribution) -> tuple[float, float, float]:
    """Per failure: mean hours covered by the holdup, mean hours down beyond it, and the chance that there are any."""
    out = drive + travel.mean + repair.mean
    if not item.holdup:  # a break of no length is no outage
        none = math.prod(lifetime(law).at(np.array([2e-10]))[1, 0] if _listed(law) else 0 for law in (travel, repair))
        return 0.0, out, 1.0 if drive else 1 - none
    if not isinstance(travel, Fixed):
        raise Declined(f'"{item.name}" has a holdup, and its crew\'s travel is not fixed; {SIMULATE}')
    left = item.holdup - drive - travel.value
    if left < -2e-10:
        return item.holdup, out - item.holdup, 1.0
    work = lifetime(repair)
    if work.values:
        beyond = np.array(work.values) - left
        felt = float(np.average(np.where(beyond > 2e-10, beyond, 0), weights=work.chances))
        chance = float(np.average(beyond > 2e-10, weights=work.chances))
    else:
        left = max(left, 0.0)
        marks = [mark - left for mark in work.marks]
        felt = integrate_to_infinity(lambda times: work.at(times + left)[0], marks)
        chance = float(work.at(np.array([left]))[0, 0])
    if math.isinf(felt):
        raise Declined(f'the repair of "{item.name}" has too long a tail to hold against its holdup; {SIMULATE}')
    return max(out - felt, 0.0), felt, chance


class TwoState:
    """A unit with an exponential life and repair that never waits."""

    method = METHOD
    only_decays = False
    jumps = False
    marks: Sequence[float] = ()
    drops = NO_DATES

    def __init__(self, failure: Exponential, repair: Exponential) -> None:
        self.failure_rate = 1 / failure.mean
        self.repair_rate = 1 / repair.mean

    def at(self, times: Array) -> Array:
        """The chances of being up and down, and the rate of going down."""
        both = self.failure_rate + self.repair_rate
        up = (self.repair_rate + self.failure_rate * np.exp(-both * times)) / both
        return np.array([up, -self.failure_rate / both * np.expm1(-both * times), self.failure_rate * up])

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        """The unit's fold, as a function of the times."""
        return lambda times: fold_one(layers[0], self.at(times))

    def load_at(self, pool: str) -> Callable[[Array], Array]:
        """The unit's load through time. It holds a crew whenever it is down, and never waits."""
        return lambda times: self.at(times)[1] * np.array([[0], [1], [self.repair_rate]])


class Unrepaired:
    """An item that works for one lifetime, and is then down for good."""

    method = METHOD
    only_decays = True
    periodic = False

    def __init__(self, life: Lifetime) -> None:
        self.life = life
        self.marks: Sequence[float] = life.marks
        self.drops = NO_DATES
        self.jumps = bool(life.values)

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """The long-run fold: the unit is down, unless it never fails."""
        lasts = float(math.inf in self.life.values)
        return fold_one(layers[0], np.array([[lasts], [1 - lasts], [0.0]]))

    def fold_at(self, layers: Sequence[Layer]) -> Callable[[Array], Fold]:
        """The fold through time, from the distribution of its life."""
        # A falling hazard has an endless density at age 0, which says nothing about the service's.
        return lambda times: fold_one(layers[0], np.nan_to_num(self.life.at(times), nan=np.nan, posinf=np.nan))

    def load(self, pool: str) -> Load:
        """No load, since no crew is called."""
        return Load(0, 0, 0)

    def load_at(self, pool: str) -> Callable[[Array], Array]:
        """No load at any time."""
        return lambda times: np.zeros((3, len(times)))
