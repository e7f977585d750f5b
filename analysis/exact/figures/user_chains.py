"""Services that are hand-written Markov chains."""

import numpy as np

from analysis.exact.budget import Budget
from analysis.exact.figure import Array, Declined, Figure, Span
from analysis.exact.figures.reliability import NO_MEAN, Course, Survival, absorbing
from analysis.exact.markov.stationary import long_run, rate_matrix
from analysis.exact.markov.transient import Propagator, Transient
from analysis.exact.markov.varying import Varying
from analysis.exact.quadrature import integrate
from des_model.model.chains import Chain, Curve

STARTS_DOWN = "the chain starts in a down state; start it in an up state to get a time to failure"
RESOLVED = 1e-16  # the differential equations keep six digits of a figure down to this


def user_chain(chain: Chain, budget: Budget) -> "ConstantChain | VaryingChain":
    """What works out a hand-written chain's figures."""
    varies = any(isinstance(move.rate, Curve) for move in chain.transitions)
    return VaryingChain(chain, budget) if varies else ConstantChain(chain, budget)


def _start(chain: Chain) -> Array:
    return np.array([float(state == chain.start) for state in chain.states])


class ConstantChain:
    """A hand-written chain with constant rates, by elimination and uniformisation."""

    method = "hand-written chain"

    def __init__(self, chain: Chain, budget: Budget) -> None:
        place = {state: number for number, state in enumerate(chain.states)}
        down = set(chain.down)
        moves = [(place[move.source], place[move.target], move.rate) for move in chain.transitions]
        sources, targets, rates = zip(*moves, strict=True)
        self.rates = rate_matrix(sources, targets, rates, len(place))
        self.start = _start(chain)
        self.budget = budget
        self.up = np.array([state not in down for state in place])
        self.rewards = np.array([self.up, ~self.up, self.up * (self.rates @ ~self.up)])
        self.transient = Transient(Propagator(self.rates, budget), self.start)
        self.at = self.transient.expected(self.rewards)

    def long_run(self) -> Span:
        """The long-run shares of time up and down, and the outage rate."""
        rows = self.rewards @ long_run(self.rates, self.start)
        return Span(rows, rows, self.method)

    def window(self, start: float, end: float) -> Span:
        """The mean shares of time up and down, and the mean outage rate, from `start` to `end`."""
        rows = integrate(self.at, start, end) / (end - start)
        return Span(rows, rows, self.method)

    def survival(self, start: float) -> Survival:
        """The chance of staying up from `start` on, with the down states made absorbing."""
        states = np.flatnonzero(self.up)
        opening = self.transient.distribution(start)
        course = Course(lambda times: np.zeros((2, len(times))))
        if opening[states].any():
            inside = self.rates[states][:, states]
            course = absorbing(inside, self.rewards[2, states], opening[states], start, self.budget)
        return Survival(course, course, self.method)

    def reliability(self, start: float, end: float) -> Figure:
        """The chance of being up all the time from `start` to `end`."""
        return self.survival(start).reliability(end)

    def mttf(self) -> Figure:
        """The mean time until the chain first enters a down state."""
        return self.survival(0.0).mttf() if self.start @ self.up else Figure.declined(STARTS_DOWN)


class VaryingChain:
    """A hand-written chain whose rates vary in time, by Kolmogorov's forward equations."""

    method = "hand-written chain, as differential equations"

    def __init__(self, chain: Chain, budget: Budget) -> None:
        self.chain = Varying(chain, budget)
        self.start = _start(chain)

    def _distribution(self, time: float) -> Array:
        return self.chain.course(self.start, 0.0, np.array([time]))[:-3, 0]

    def long_run(self) -> Span:
        """Once the fading rates are gone, those with one beta make a constant chain in the time t^beta."""
        chain = self.chain
        lasting = self.chain.lasting
        betas = set(chain.beta[lasting])
        if len(betas) > 1:
            raise Declined("its rates grow or fall at different paces, so it has no plain long run; use the window")
        paces = (chain.lam / chain.unit**chain.beta)[lasting]
        rates = rate_matrix(chain.sources[lasting], chain.targets[lasting], paces, chain.size)
        limit = long_run(rates, self._distribution(chain.faded_h))
        outages = limit @ (chain.up * (rates @ ~chain.up))
        beta = min(betas, default=1.0)
        if outages and beta != 1:
            outages = np.nan  # it grows without end, or dies away while the outages go on
        rows = np.array([limit @ chain.up, limit @ ~chain.up, outages])
        return self._span(rows) if chain.faded_h else Span(rows, rows, self.method)

    def window(self, start: float, end: float) -> Span:
        """The mean shares of time up and down, and the mean outage rate, from `start` to `end`."""
        return self._span(self.chain.course(self._distribution(start), start, np.array([end]))[-3:, 0] / (end - start))

    def _span(self, rows: Array) -> Span:
        """Below the integrator's resolution only a ceiling is known."""
        faint = (rows > 0) & (rows < RESOLVED)
        return Span(np.where(faint, 0, rows), np.where(faint, RESOLVED, rows), self.method)

    def at(self, times: Array) -> Array:
        """The chances of being up and of being down at each time."""
        shares = self.chain.course(self.start, 0.0, times)[:-3]
        return np.array([self.chain.up @ shares, ~self.chain.up @ shares])

    def survival(self, start: float) -> Survival:
        """The chance of staying up from `start` on, with the down states made absorbing."""
        opening = self._distribution(start) * self.chain.up

        def at(times: Array) -> Array:
            shares = self.chain.course(opening, start, times, absorbing=True)[:-3]
            lasting = self.chain.up @ shares
            rows = np.array([lasting, self.chain.outage_rate(times, shares)])
            return np.where((lasting > RESOLVED) | (not opening.any()), rows, np.nan)

        course = Course(at)
        return Survival(course, course, self.method)

    def reliability(self, start: float, end: float) -> Figure:
        """The chance of being up all the time from `start` to `end`."""
        return self.survival(start).reliability(end)

    def mttf(self) -> Figure:
        """The mean time to the first down state: the survival curve, integrated a decade at a time."""
        chain = self.chain
        shares = self.start
        hours = 0.0
        now = 0.0
        if not shares @ chain.up:
            return Figure.declined(STARTS_DOWN)
        for later in 10.0 ** np.arange(-3, 31):
            found = chain.course(shares, now, np.array([later]), absorbing=True)[:, 0]
            shares = found[:-3]
            hours = hours + found[-3]
            now = later
            if now * (shares @ chain.up) < 1e-12 * hours:
                return Figure.of(hours, self.method)
            if now > chain.faded_h and shares[self._safe()].sum() > RESOLVED:
                break
        return Figure.declined(NO_MEAN)

    def _safe(self) -> Array:
        """The up states from which no lasting transitions lead to a down state."""
        chain = self.chain
        exposed = ~self.chain.up
        for _ in range(chain.size):
            exposed[chain.sources[chain.lasting & exposed[chain.targets]]] = True
        return ~exposed
