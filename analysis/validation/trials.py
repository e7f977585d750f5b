"""The simulations that a validation needs, each run once and sized before it is run."""

import math
from dataclasses import replace

from analysis.estimates.allowance import is_certain
from analysis.estimates.intervals import Estimate
from analysis.estimates.summary import Summary
from analysis.validation.pairs import Pair, is_sharp
from analysis.validation.warmup import sufficient_warmup
from des_model import limits
from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.times import YEAR
from des_model.running.results import Results
from des_model.running.simulate import Settings, Simulation
from des_model.running.workload import expected_events, simpy_seconds

TESTABLE_ERROR = 0.05  # a figure counts as tested once its standard error is within this share of it
_AIMED_ERROR = 0.01
_FEWEST = 1000
_LONGER = 8
# What an unsized run may cost, in SimPy's seconds. The compiled engine is some hundreds of times as fast.
_PATIENCE_FOR_CHAINS = 8.0
_PATIENCE_FOR_UNITS = 2000.0

Key = tuple[bool, bool]  # whether it is of the chains, and whether it has been warmed up


class Trials:
    """Chains run apart from units, since they are slower by far and need fewer or more replications."""

    def __init__(
        self, model: Model, pairs: list[Pair], count: int | None, settings: Settings, given: Results | None
    ) -> None:
        self.model = model
        self.pairs = pairs
        self.count = count
        self.settings = settings
        self.given = given
        self.warmup = max(model.warmup, sufficient_warmup(model))
        self.certain = is_certain(model)
        self.events: dict[float, float] = {}
        self.done: dict[Key, Summary] = {}

    def can_run(self, pair: Pair) -> bool:
        """A long-run figure needs a warm-up that fits within the limits."""
        if not pair.long_run:
            return True
        return not pair.of_chain and self._fits(self.warmup)

    def warm_longer(self) -> bool:
        """Start the long-run trial again after a far longer warm-up, if that fits. Returns whether it did."""
        if not self._fits(longer := max(_LONGER * self.warmup, self.model.horizon)):
            return False
        self.warmup = longer
        self.done = {key: summary for key, summary in self.done.items() if not key[1]}
        return True

    def _fits(self, warmup: float) -> bool:
        if not warmup + self.model.horizon <= limits.RUN_YEARS * YEAR:
            return False
        if warmup not in self.events:
            self.events[warmup] = expected_events(replace(self.model, warmup=warmup, claims=()))
        return self.events[warmup] <= limits.EVENTS / 10

    def estimate(self, pair: Pair, tail: float) -> tuple[Estimate, int]:
        """The simulated figure with an interval of this tail, and the replications behind it."""
        key = self._key(pair)
        if key not in self.done:
            self.done[key] = Summary(self._run(key))
        summary = self.done[key].at_tail(tail)
        name = pair.figure.partition(".")[2]
        figures = summary.crew_estimates[pair.subject] if pair.of_crew else summary.estimates[pair.subject]
        return figures[name], summary.results.replications

    def _key(self, pair: Pair) -> Key:
        return pair.of_chain, pair.long_run and self.warmup > self.model.warmup

    def _model(self, key: Key) -> Model:
        of_chains, warmed = key
        services = [service for service in self.model.services if isinstance(service.logic, Chain) == of_chains]
        if of_chains:
            return Model(services=tuple(services), horizon=self.model.horizon, warmup=self.model.warmup)
        warmup = self.warmup if warmed else self.model.warmup
        return replace(self.model, services=tuple(services or self.model.services), warmup=warmup, claims=())

    def _run(self, key: Key) -> Results:
        if self.given is not None and not key[1]:
            return self.given
        model = self._model(key)
        return Simulation(model, self.settings).run_to(self.count if self.count is not None else self._size(key, model))

    def _size(self, key: Key, model: Model) -> int:
        """Enough for the rarest figure within reach. It rests on the exact side, so it cannot bias the test."""
        slow = key[0] or self.settings.engine == "simpy"
        most = (_PATIENCE_FOR_CHAINS if slow else _PATIENCE_FOR_UNITS) / simpy_seconds(model, 1)
        most = min(most, limits.REPLICATIONS / (2 + len(model.crews) + len(model.services)))
        evidence = [pair.evidence for pair in self.pairs if self._key(pair) == key and is_sharp(pair.exact)]
        within_reach = [amount for amount in evidence if amount * most * TESTABLE_ERROR**2 >= 1]
        wanted = max((1 / amount / _AIMED_ERROR**2 for amount in within_reach), default=0)
        return rounded_up(max(100, min(most, max(_FEWEST, wanted))))


def has_moved(before: Estimate, after: Estimate) -> bool:
    """Whether a longer warm-up changed a figure by more than chance would."""
    if before.mean is None or after.mean is None:
        return before.mean != after.mean
    return abs(after.mean - before.mean) > 3 * math.hypot(before.se or 0, after.se or 0) + 1e-9 * abs(after.mean)


def rounded_up(count: float) -> int:
    """To two digits."""
    step = 10 ** max(0, math.floor(math.log10(count)) - 1)
    return math.ceil(count / step) * step
