"""Figures of a time and of its phases, by which a fit is judged."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from analysis.exact.figure import Array
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.structure.calendar import Shift
from analysis.exact.structure.durations import Duration
from des_model.model.distributions import Distribution

_MEANS_FOLLOWED = 20
_DOUBLINGS = 13


def tail_of(duration: Duration, hours: float) -> Array:
    """The mean time by which a duration outlasts so many hours, and the chance that it does."""
    assert duration.random is not None
    if atoms := duration.random.atoms:
        excess = duration.fixed + np.array(atoms) - hours
        return np.average([excess.clip(0), excess > 0], 1, duration.random.chances)
    beyond = duration.mean * np.append(0, np.geomspace(1e-4, 1e6, 4_000))
    lasting = duration.survival(hours + beyond)
    return np.array([np.trapezoid(lasting, beyond), lasting[0]])


def tail_of_phases(coxian: Coxian, hours: float) -> Array:
    """The same, of phases."""
    generator = coxian.generator()
    where = linalg.expm(generator * hours)[0]
    return np.array([where @ linalg.solve(-generator, np.ones(coxian.order)), where.sum()])


def gap_in_window(duration: Duration, coxian: Coxian, window: tuple[float, float]) -> float:
    """How far off the phases are, as a share, in the part of a time that lies inside a window.

    The time starts at any moment before the window's end. A long tail is cut off there, so the mean does not settle it.
    """
    start, end = window
    times = np.append(0, np.geomspace(1e-5 * min(duration.mean, end), end, 4_000))
    inside = np.trapezoid(duration.survival(times) * np.minimum(1, (end - times) / (end - start)), times)
    generator = coxian.generator()
    twice_integrated = linalg.solve(generator, linalg.solve(generator, np.ones(coxian.order)))
    leaving = (linalg.expm(generator * start) - linalg.expm(generator * end))[0] @ twice_integrated
    return abs(float((coxian.stays.sum() - leaving / (end - start)) / inside) - 1)


def early_ends(life: Distribution, coxian: Coxian, hours: float) -> tuple[float, float]:
    """The chance that a new life ends within about so many hours, and how far off its phases have that."""
    times = hours * np.array([0.5, 1, 2])
    order = coxian.order
    generator = np.zeros((order + 1, order + 1))
    generator[:order] = np.column_stack([coxian.generator(), coxian.exit_rates])
    fitted = linalg.expm(generator * times[:, None, None])[:, 0, order]
    true = life.tails(times)[1]
    return float(true[1]), float(true[1] * np.abs(fitted / np.maximum(true, 1e-300) - 1).mean())


def overlap_of(duration: Duration) -> float:
    """The mean of the shorter of two such times that start together."""
    times = duration.mean * np.append(0, np.geomspace(1e-4, 1e4, 20_000))
    return float(np.trapezoid(duration.survival(times) ** 2, times))


def overlap_of_phases(coxian: Coxian) -> float:
    """The same, of phases, from Lyapunov's equation."""
    return float(linalg.solve_continuous_lyapunov(coxian.generator(), -np.ones((coxian.order,) * 2))[0, 0])


def gaps_in_shifts(duration: Duration, coxian: Coxian, shifts: Sequence[Shift], rests: bool, after: float) -> Array:
    """How far off the phases are for a job that begins `after` some hours of a shift, as those held over a break do.

    Its length is its hours by the clock if it `rests` between shifts, and otherwise its hours on duty. The gaps are
    shares of that length's mean, of its mean square, and of the mean of the shorter of two.
    """
    hours = np.linspace(0, _MEANS_FOLLOWED * duration.mean, 2**_DOUBLINGS)
    where = np.eye(coxian.order)[:1]
    step = linalg.expm(coxian.generator() * hours[1])
    for _ in range(_DOUBLINGS):
        where = np.vstack([where, where @ step])
        step = step @ step
    lasting = np.array([duration.survival(hours), where.sum(axis=1)])
    ending = -np.diff(lasting, append=0)
    first_ending = -np.diff(lasting**2, append=0)
    ends = after + hours + hours[1] / 2
    moments = np.zeros((2, 3))
    for first in range(len(shifts)):
        week = [*shifts[first:], *shifts[:first]]
        duty = np.cumsum([0, *(part for later in week for part in (later.hours, 0))])
        clock = np.cumsum([0, *(part for later in week for part in (later.hours, later.break_after))])
        given, wanted = (duty, clock) if rests else (clock, duty)
        weeks, rest = np.divmod(ends, given[-1])
        lengths = weeks * wanted[-1] + np.interp(rest, given, wanted)
        means = np.column_stack([ending @ lengths, ending @ lengths**2, first_ending @ lengths])
        moments += shifts[first - 1].break_after * means
    return np.abs(moments[1] / moments[0] - 1)
