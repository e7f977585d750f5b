"""Several models run on one seed, so that they share their draws."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from analysis.estimates.precision import run_until_precise, shortfall
from analysis.estimates.summary import Summary
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.running.simulate import Settings, Simulation
from des_model.running.workload import simpy_seconds

MOST_RUNS = 500
_STAGED_FROM_S = {"simpy": 20, "compiled": 4000}  # in SimPy's seconds


class Runs:
    """`latest` holds each model's newest summary by its number, so that Ctrl-C loses only the run under way."""

    def __init__(self, models: Sequence[Model], settings: Settings) -> None:
        check_run_count(len(models))
        self.settings = settings
        self.simulations = [Simulation(model, settings) for model in models]
        self.latest: dict[int, Summary] = {}
        self.interrupted = False
        self.notes: list[str] = []

    def add(self, model: Model) -> int:
        self.simulations.append(Simulation(model, self.settings))
        return len(self.simulations) - 1

    def advance(self, count: int, which: Sequence[int] | None = None) -> list[Summary]:
        """A long study goes in stages, so that every run has figures early."""
        numbers = range(len(self.simulations)) if which is None else which
        seconds = sum(simpy_seconds(self.simulations[number].model, count) for number in numbers)
        settings = replace(self.settings, engine=self.settings.engine_for(seconds))
        staged = seconds > _STAGED_FROM_S[settings.engine] and count >= 64
        for stage in (count // 32, count // 8, count // 2, count) if staged else (count,):
            for number in numbers:
                simulation = self.simulations[number]
                if simulation.done < stage or number not in self.latest:
                    others = sum(min(count, self.simulations[n].done) for n in numbers if n != number)
                    simulation.settings = replace(
                        settings, progress=partial(self._report, others, len(numbers) * count)
                    )
                    self.latest[number] = Summary(simulation.run_to(max(stage, simulation.done)))
        return [self.latest[number] for number in numbers]

    def whole(self, count: int, precision: float | None) -> list[Summary]:
        """With a `precision`, `count` is the cap."""
        summaries = self.advance(count) if precision is None else run_until_precise(self.advance, precision, count)
        self.notes += shortfall(summaries, precision)
        return summaries

    def finished(self, count: int, precision: float | None, fewest: int) -> dict[int, Summary]:
        """As `whole`; but after Ctrl-C, the runs that had finished, if there are enough to say anything."""
        try:
            self.whole(count, precision)
        except KeyboardInterrupt:
            self.stop(fewest)
        return self.latest

    def stop(self, fewest: int) -> None:
        if len(self.latest) < fewest:
            raise KeyboardInterrupt from None
        self.interrupted = True
        fewest_done = min(summary.results.replications for summary in self.latest.values())
        self.notes.append(
            f"Stopped early; {len(self.latest)} of {len(self.simulations)} runs had {fewest_done:,} "
            "replications or more."
        )

    def _report(self, before: int, total: int, done: int, _: int) -> None:
        if self.settings.progress:
            self.settings.progress(before + done, total)


def check_run_count(count: int) -> None:
    if count > MOST_RUNS:
        raise InputError(f"this study has {count:,} runs, past the limit of {MOST_RUNS}; ask for fewer values")


def shared_services(models: Sequence[Model], asked: str | None) -> list[str]:
    """Those that can lead a study: the one asked for, or all that every model has."""
    for model in models if asked is not None else ():
        model.service(asked or "")
    common = set.intersection(*({service.name for service in model.services} for model in models))
    if not common:
        raise InputError("these models have no service of the same name to compare; rename one to match")
    return [asked] if asked is not None else [s.name for s in models[0].services if s.name in common]


def worst_of(summary: Summary, services: list[str]) -> str:
    allowed = set(services)
    return next(name for name in summary.worst_first if name in allowed)
