"""The simulations that a validation needs, each sized for the figures that it is to test."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from analysis.estimates.allowance import is_certain
from analysis.estimates.intervals import Estimate
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import AIMED_PRECISION, grow, precise_services
from analysis.estimates.summary import Summary
from analysis.validation.pairs import OF_DOWN_TIME, Pair, is_sharp
from analysis.validation.warmup import sufficient_warmup
from des_model import limits
from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.times import YEAR
from des_model.running.results import Results
from des_model.running.simulate import Settings, Simulation, simulations_of
from des_model.running.workload import expected_events, simpy_seconds

TESTABLE_ERROR = 0.05  # a figure counts as tested once its standard error is within this share of it
_AIMED_ERROR = 0.01
_FEWEST = 1000
_LONGER = 8
_WORTH_GOING_ON = 4  # so the first run is a small part of the second, and hardly biases it
_CREW_SHARE = 0.1  # of the patience, for a crew's figures, which earn no pass
# What an unsized run may cost, in SimPy's seconds. The compiled engine is some hundreds of times as fast.
_PATIENCE_FOR_CHAINS = 8.0
_PATIENCE_FOR_UNITS = 2000.0

_PLAIN_ERROR = 0.025  # a figure that plain replications cannot bring within this gets branches


class Key(NamedTuple):
    """Which run a figure is read from."""

    of_chains: bool
    warmed: bool
    branched: bool = False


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
        self.most: dict[tuple[Key, float], float] = {}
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
        self.done = {key: summary for key, summary in self.done.items() if not key.warmed}
        return True

    def _fits(self, warmup: float) -> bool:
        if not warmup + self.model.horizon <= limits.RUN_YEARS * YEAR:
            return False
        if warmup not in self.events:
            self.events[warmup] = expected_events(replace(self.model, warmup=warmup, claims=()))
        return self.events[warmup] <= limits.EVENTS / 10

    def estimate(self, pair: Pair, tail: float) -> tuple[Estimate, int]:
        """The simulated figure with an interval of this tail, and the replications behind it."""
        summary = self.summary(pair).at_tail(tail)
        name = pair.figure.partition(".")[2]
        figures = summary.crew_estimates[pair.subject] if pair.of_crew else summary.estimates[pair.subject]
        return figures[name], summary.results.replications

    def summary(self, pair: Pair) -> Summary:
        """Of the run that tests a figure. That has branches if a plain one would be too short, or proves to be."""
        key = self._key(pair)
        if not key.branched and self._may_branch(pair) and pair.figure.endswith(OF_DOWN_TIME):
            down = self._summary(key).estimates[pair.subject]["unavailability"]
            key = key._replace(branched=down.precision > 4 * _PLAIN_ERROR)
        return self._summary(key)

    def _summary(self, key: Key) -> Summary:
        if key not in self.done:
            self.done[key] = Summary(self._run(key))
        return self.done[key]

    def _key(self, pair: Pair) -> Key:
        key = Key(pair.of_chain, pair.long_run and self.warmup > self.model.warmup)
        if not self._may_branch(pair):
            return key
        too_rare = pair.evidence * self._most(key) * _PLAIN_ERROR**2 < 1
        return key._replace(branched=too_rare or self.settings.method == "rare")

    def _may_branch(self, pair: Pair) -> bool:
        if not (self.settings.may_branch and self.count is None and pair.exact.value) or pair.of_chain or pair.of_crew:
            return False
        return not pair.figure.endswith("reliability") or pair.exact.value > 0.5

    def _most(self, key: Key) -> float:
        """The plain replications that an unsized run may have."""
        if (key, self.warmup) not in self.most:
            model = self._model(key)
            slow = key.of_chains or self.settings.engine == "simpy"
            most = (_PATIENCE_FOR_CHAINS if slow else _PATIENCE_FOR_UNITS) / simpy_seconds(model, 1)
            self.most[key, self.warmup] = min(most, limits.REPLICATIONS / (2 + len(model.crews) + len(model.services)))
        return self.most[key, self.warmup]

    def _model(self, key: Key) -> Model:
        of_chains, warmed, _ = key
        services = [service for service in self.model.services if isinstance(service.logic, Chain) == of_chains]
        if of_chains:
            return Model(services=tuple(services), horizon=self.model.horizon, warmup=self.model.warmup)
        warmup = self.warmup if warmed else self.model.warmup
        return replace(self.model, services=tuple(services or self.model.services), warmup=warmup, claims=())

    def _run(self, key: Key) -> Results:
        if self.given is not None and not key.warmed:
            return self.given
        model = self._model(key)
        if self.count is not None:
            return simulations_of([model], self.settings)[0].run_to(self.count)
        if key.branched:
            return _branched_run(model, self.settings)
        simulation = Simulation(model, self.settings)
        pairs = [pair for pair in self.pairs if self._key(pair) == key and is_sharp(pair.exact)]
        most = self._most(key)
        wanted = [_enough(pair.evidence, most * (_CREW_SHARE if pair.of_crew else 1)) for pair in pairs]
        first = simulation.run_to(rounded_up(max(100, min(most, _FEWEST), *wanted)))
        more = max((_enough(evidence, most) for evidence in _down_time_evidence(first, pairs)), default=0)
        return simulation.run_to(rounded_up(more)) if more > _WORTH_GOING_ON * first.replications else first


def _branched_run(model: Model, settings: Settings) -> Results:
    def wanted(summaries: Mapping[int, Summary]) -> dict[int, float]:
        return {0: precise_services(summaries)[0] * (AIMED_PRECISION / 2 / _AIMED_ERROR) ** 2}

    runs = Runs([model], settings)
    runs = runs.with_branches() or runs
    grow(runs, wanted)
    return runs.latest[0].results


def _enough(evidence: float, most: float) -> float:
    """The replications that a figure should have; none if even the `most` could not test it."""
    if evidence * most * TESTABLE_ERROR**2 < 1:
        return 0
    return min(most, 1 / evidence / _AIMED_ERROR**2)


def _down_time_evidence(results: Results, pairs: list[Pair]) -> Iterator[float]:
    """From a run's own spread. Where a few long outages outweigh many brief ones, their count promises too much."""
    summary = Summary(results)
    for pair in pairs:
        if pair.figure.endswith("unavailability") and pair.exact.value:
            error = summary.of(pair.subject).estimates()["unavailability"].se
            if error:
                yield (pair.exact.value / error) ** 2 / results.replications


def has_moved(before: Estimate, after: Estimate) -> bool:
    """Whether a longer warm-up changed a figure by more than chance would."""
    if before.mean is None or after.mean is None:
        return before.mean != after.mean
    return abs(after.mean - before.mean) > 3 * math.hypot(before.se or 0, after.se or 0) + 1e-9 * abs(after.mean)


def rounded_up(count: float) -> int:
    """To two digits."""
    step = 10 ** max(0, math.floor(math.log10(count)) - 1)
    return math.ceil(count / step) * step
