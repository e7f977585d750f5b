"""Figures of a time and of its phases, by which a fit is judged."""

import numpy as np
from scipy import linalg

from analysis.exact.figure import Array
from analysis.exact.phase_type.coxian import Coxian
from analysis.exact.structure.durations import Duration


def tail_of(duration: Duration, hours: float) -> Array:
    """The mean time by which a duration outlasts so many hours, and the chance that it does."""
    assert duration.random is not None
    if atoms := duration.random.atoms:
        excess = duration.fixed + np.array(atoms) - hours
        return np.array([excess.clip(0).mean(), (excess > 0).mean()])
    beyond = duration.mean * np.append(0, np.geomspace(1e-4, 1e6, 4_000))
    lasting = duration.survival(hours + beyond)
    return np.array([np.trapezoid(lasting, beyond), lasting[0]])


def tail_of_phases(coxian: Coxian, hours: float) -> Array:
    """The same, of phases."""
    generator = coxian.generator()
    where = linalg.expm(generator * hours)[0]
    return np.array([where @ linalg.solve(-generator, np.ones(coxian.order)), where.sum()])


def overlap_of(duration: Duration) -> float:
    """The mean of the shorter of two such times that start together."""
    times = duration.mean * np.append(0, np.geomspace(1e-4, 1e4, 20_000))
    return float(np.trapezoid(duration.survival(times) ** 2, times))


def overlap_of_phases(coxian: Coxian) -> float:
    """The same, of phases, from Lyapunov's equation."""
    return float(linalg.solve_continuous_lyapunov(coxian.generator(), -np.ones((coxian.order,) * 2))[0, 0])
