"""Chains whose rates vary with calendar time, solved as differential equations."""

import math
import warnings
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import gammaln

from analysis.exact.budget import SIMULATE, WRITTEN_STATES, Budget
from analysis.exact.figure import Array, Declined, TooLarge
from des_model.model.chains import Chain, Curve

EVALUATIONS = 200_000


class Varying:
    """Every rate is a power of time (constant or Weibull), or fades away (exponential or Poisson)."""

    def __init__(self, chain: Chain, budget: Budget) -> None:
        self.size = len(chain.states)
        self.budget = budget
        if self.size > WRITTEN_STATES:
            raise TooLarge(f"a chain with varying rates may have up to {WRITTEN_STATES} states; {SIMULATE}")
        place = {state: number for number, state in enumerate(chain.states)}
        self.up = np.array([state not in chain.down for state in chain.states])
        moves = [move for move in chain.transitions if move.rate != 0]
        self.sources, self.targets = np.array([(place[move.source], place[move.target]) for move in moves]).T
        curves = [m.rate if isinstance(m.rate, Curve) else Curve("weibull", m.rate, 1.0) for m in moves]
        self.lam, self.unit, self.beta = np.array([(curve.lam, curve.unit, curve.beta) for curve in curves]).T
        self.lasting, self.poisson = (np.array([c.kind == kind for c in curves]) for kind in ("weibull", "poisson"))
        # Time runs as s^power, so that a Weibull rate with beta below 1 is finite at the start.
        self.power = 1 / min([1.0, *self.beta[self.lasting]])

    @property
    def faded_h(self) -> float:
        """A time after which the fading rates add up to nothing that a float can hold."""
        lam = self.lam
        return max([0.0, *(np.where(self.poisson, lam + 12 * np.sqrt(lam) + 45, 45 / lam) * self.unit)[~self.lasting]])

    def rates(self, s: float, power: float = 1.0) -> Array:
        """Rates per unit of s, at the time s^power."""
        lam = self.lam
        unit = self.unit
        beta = self.beta
        t = s**power / self.unit
        fading = np.exp(np.where(self.poisson, t * np.log(lam) - lam - gammaln(t + 1), np.log(lam) - lam * t))
        with np.errstate(divide="ignore", over="ignore"):
            exponent = np.round(power * beta - 1, 14)
            lasting = lam * beta * power / unit**beta * np.float64(s) ** exponent
        return np.where(self.lasting, lasting, fading / unit * power * s ** (power - 1))

    def outage_rate(self, times: Array, shares: Array) -> Array:
        """The flow from up states to down states at each time, given the states' chances then."""
        failing = self.up[self.sources] & ~self.up[self.targets]
        flows = zip(times, shares[self.sources[failing]].T, strict=True)
        return np.array([self.rates(time)[failing][held > 0] @ held[held > 0] for time, held in flows])

    def course(self, shares: Array, start: float, times: Array, absorbing: bool = False) -> Array:
        """At each of the rising `times`: the distribution, then hours up, hours down and outages since `start`."""
        size = self.size
        power = self.power
        failing = self.up[self.sources] & ~self.up[self.targets]
        live = self.up[self.sources] | (not absorbing)
        calls = 0

        def matrix(s: float) -> Array:
            nonlocal calls
            calls += 1
            self.budget.spend(60 + size**2 / 100)
            if calls > EVALUATIONS:
                raise TooLarge(f"its rates vary too sharply to follow; {SIMULATE}")
            rates = self.rates(s, power) * live
            flows = np.zeros((size + 3, size + 3))
            np.add.at(flows, (self.targets, self.sources), rates)
            np.add.at(flows, (self.sources, self.sources), -rates)
            flows[size : size + 2, :size] = np.array([self.up, ~self.up]) * power * s ** (power - 1)
            np.add.at(flows[size + 2], self.sources, rates * failing)
            return flows

        # Stopping on each Poisson peak keeps the integrator from stepping over it.
        peaks = (self.unit * (self.lam + np.sqrt(self.lam) * np.array([[-8], [-3], [0], [3]])))[:, self.poisson]
        stops = np.unique([start, times[-1], *peaks[(start < peaks) & (peaks < times[-1])]]) ** (1 / power)
        wanted = times ** (1 / power)
        now = np.append(shares, np.zeros(3))
        found = np.repeat(now[:, None], len(times), axis=1)
        for left, right in pairwise(stops):
            later = wanted > left
            asked, place = np.unique(np.append(np.minimum(wanted[later], right), right) - left, return_inverse=True)
            now = self._leg(matrix, now, left, asked)
            found[:, later] = now[:, place[:-1]]
            now = now[:, -1]
        return np.maximum(found, 0)

    def _leg(self, matrix: Callable[[float], Array], now: Array, left: float, asked: Array) -> Array:
        """The clock restarts at `left`, or the integrator's first small steps would be lost in rounding."""
        with warnings.catch_warnings(action="ignore"):  # a failure is reported below
            leg = solve_ivp(
                lambda s, values: matrix(left + s) @ values,
                (0, asked[-1]),
                now,
                "LSODA",
                asked,
                jac=lambda s, _: matrix(left + s),
                rtol=1e-12,
                atol=1e-24,
            )
        if not (leg.success and math.isclose(leg.y[: self.size, -1].sum(), now[: self.size].sum(), rel_tol=1e-8)):
            raise Declined(f"its differential equations could not be solved accurately; {SIMULATE}")
        return leg.y
