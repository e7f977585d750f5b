"""How far off the plain Markov chain is, and which of its assumptions accounts for most of that."""

import math
from dataclasses import dataclass
from typing import Any

from analysis.estimates.intervals import TAIL, Estimate
from analysis.estimates.summary import Summary
from analysis.exact.figure import Figure
from analysis.exact.plain_chain import Step, steps_to_independence, steps_to_plain_chain
from analysis.exact.solution import Solution
from analysis.exact.solve import solve_quickly
from analysis.validation.pairs import Pair, is_sharp, window_pairs
from analysis.validation.trials import Trials
from des_model.model.chains import Chain
from des_model.running.simulate import Simulation
from des_model.running.workload import simpy_seconds

_DOWN = "horizon.unavailability"
_PLAIN_EFFORT = 6.0
_STEP_EFFORT = 1.5
_STEP_PATIENCE = {"simpy": 2.0, "compiled": 200.0}  # for one step's simulation, in SimPy's seconds
_MOST_SERVICES = 50
NEGLIGIBLE = 0.01  # a gap that is surely less than this share needs no explaining


@dataclass(frozen=True)
class PlainChain:
    """The `steps` that lead to it from the real model, its solution, and its figures for each service."""

    steps: list[Step]
    solution: Solution
    pairs: list[Pair]


@dataclass(frozen=True)
class Effect:
    """The unavailability before an assumption is made, over that after it. If that is unknown, the next takes it in."""

    step: Step
    ratio: Estimate

    @property
    def size(self) -> float:
        """In logarithms, so that halving counts as much as doubling."""
        return abs(math.log(self.ratio.mean)) if self.ratio.mean else 0.0


@dataclass(frozen=True)
class MarkovGap:
    """For one service: the `plain` chain's unavailability, the `real` one, and each assumption's effect."""

    service: str
    plain: Figure
    real: Estimate
    effects: list[Effect]

    @property
    def off_by(self) -> Estimate:
        """The real figure's excess, as a share of the plain one."""
        return _ratio(self.real, Estimate.solved(self.plain)).times(1, plus=-1.0)

    @property
    def main(self) -> Effect | None:
        """The largest effect in the direction of the whole gap, if the run can tell that it is there."""
        rising = (self.off_by.mean or 0) > 0
        along = [effect for effect in self.effects if effect.ratio.mean and (effect.ratio.mean > 1) == rising]
        largest = max(along, key=lambda effect: effect.size, default=None)
        return largest if largest and _excludes(largest.ratio, 1) else None

    @property
    def is_clear(self) -> bool:
        """Whether the gap is beyond the noise, and large enough to matter."""
        return _excludes(self.off_by, 0) and abs(self.off_by.mean or 0) >= NEGLIGIBLE

    def to_json(self) -> dict[str, Any]:
        """With each estimate still an object."""
        return {
            "service": self.service,
            "plain": self.plain.to_json(),
            "real": self.real,
            "off_by": self.off_by,
            "effects": [{"assumption": effect.step.assumption, "ratio": effect.ratio} for effect in self.effects],
            "main_assumption": self.main.step.assumption if self.main and self.is_clear else None,
        }


def plain_chain(solution: Solution) -> PlainChain:
    """That of a solution's model. Where it is too large even when truncated, units are made independent."""
    model = solution.model
    names = [service.name for service in model.services if not isinstance(service.logic, Chain)][:_MOST_SERVICES]
    steps = steps_to_plain_chain(model) if names else []
    plain = _solved(steps[-1], _PLAIN_EFFORT) if steps else solution
    for step in steps_to_independence(plain.model, plain.methods.system.exponential_batteries):
        if all(plain.figure(name, _DOWN).value is not None for name in names):
            break
        steps.append(step)
        plain = _solved(step, _PLAIN_EFFORT)
    pairs = [pair for name in names for pair in window_pairs(plain, name) if pair.exact.value is not None]
    return PlainChain(steps, plain, pairs)


def markov_gap(solution: Solution, plain: PlainChain, trials: Trials, trusted: bool) -> MarkovGap | None:
    """For the least available service. The real figure is the solved one if that is `trusted`, and else simulated.

    The assumptions are made one after another, so their ratios multiply to the gap.
    """
    downs = [pair for pair in plain.pairs if pair.figure == _DOWN and pair.exact.value]
    if not downs:
        return None

    def real(pair: Pair) -> Estimate:
        figure = solution.figure(pair.subject, _DOWN)
        return Estimate.solved(figure) if trusted and is_sharp(figure) else trials.estimate(pair, TAIL)[0]

    pair = max(downs, key=lambda pair: real(pair).mean or 0)
    gap = MarkovGap(pair.subject, pair.exact, real(pair), [])
    if not gap.is_clear:
        return gap
    between = [_unavailability(step, pair.subject, trials) for step in plain.steps[:-1]]
    effects = []
    before = gap.real
    for step, after in zip(plain.steps, [*between, Estimate.solved(pair.exact)], strict=False):
        effects.append(Effect(step, _ratio(before, after)))
        before = after if after.mean else before
    return MarkovGap(gap.service, gap.plain, gap.real, effects)


def _solved(step: Step, effort: float) -> Solution:
    return solve_quickly(step.model, effort, step.exponential_batteries)


def _unavailability(step: Step, service: str, trials: Trials) -> Estimate:
    """Solved if that is quick, and else simulated. No engine has exponential batteries."""
    if step.exponential_batteries:
        return Estimate(None)  # or the steps would have ended here
    if is_sharp(figure := _solved(step, _STEP_EFFORT).figure(service, _DOWN)):
        return Estimate.solved(figure)
    patience = _STEP_PATIENCE["simpy" if trials.settings.engine == "simpy" else "compiled"]
    count = int(min(trials.count or math.inf, 200_000, max(100, patience / simpy_seconds(step.model, 1))))
    return Summary(Simulation(step.model, trials.settings).run_to(count)).of(service).estimates()["unavailability"]


def _ratio(above: Estimate, below: Estimate) -> Estimate:
    """With the two intervals' reaches added in squares, on the scale of logarithms."""
    if not (above.mean and below.mean and above.high and below.high):
        return Estimate(None)

    def reach(estimate: Estimate, bound: float | None) -> float:
        return abs(math.log(bound / estimate.mean)) if bound and estimate.mean else math.inf

    ratio = above.mean / below.mean
    up = math.hypot(reach(above, above.high), reach(below, below.low))
    down = math.hypot(reach(above, above.low), reach(below, below.high))
    return Estimate(ratio, None, ratio * math.exp(-down), ratio * math.exp(up) if up < 700 else None)


def _excludes(estimate: Estimate, value: float) -> bool:
    return (estimate.low is not None and estimate.low > value) or (estimate.high is not None and estimate.high < value)
