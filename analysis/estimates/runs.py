"""Several models run on one seed, so that they share their draws."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from analysis.estimates.summary import Summary
from des_model.model.model import Model
from des_model.running.simulate import Interrupted, Settings, Simulation, aim_for
from des_model.running.workload import FEWEST_REPLICATIONS, simpy_seconds

if TYPE_CHECKING:
    from des_model.running.pilot import Aim

_STAGED_FROM_S = {"simpy": 20, "compiled": 4000}  # in SimPy's seconds


class Runs:
    """`latest` holds each model's newest summary by its number, so that Ctrl-C loses little.

    With an `aim`, every run has the branches of the rare-outage estimator.
    """

    def __init__(self, models: Sequence[Model], settings: Settings, aim: "Aim | None" = None) -> None:
        self.settings = settings
        self.aim = aim
        self.simulations: list[Simulation] = []
        self.latest: dict[int, Summary] = {}
        self.interrupted = False
        self.notes: list[str] = []
        for model in models:
            self.add(model)

    @property
    def work(self) -> float:
        """Of all the runs so far, in events."""
        return sum(simulation.work for simulation in self.simulations)

    def add(self, model: Model) -> int:
        """Returns its number."""
        self.simulations.append(Simulation(model, self.settings, self.aim.branches(model) if self.aim else None))
        self.settings = self.simulations[-1].settings
        return len(self.simulations) - 1

    def with_branches(self, most_work: float = math.inf) -> "Runs | None":
        """New runs of the same models, if the settings allow branches and a first look would take less than this."""
        models = [simulation.model for simulation in self.simulations]
        aim = aim_for(models, self.settings)
        if aim is None or aim.work_each * FEWEST_REPLICATIONS * len(models) > most_work:
            return None
        return Runs(models, self.settings, aim)

    def adopt(self, other: "Runs") -> None:
        """Go on with other runs of the same models, in place of these."""
        vars(self).update(aim=other.aim, simulations=other.simulations, latest=other.latest)

    def advance(self, count: int, which: Sequence[int] | None = None) -> list[Summary]:
        """Carry some runs, or all, on to at least so many replications."""
        numbers = range(len(self.simulations)) if which is None else which
        self.advance_each(dict.fromkeys(numbers, count))
        return [self.latest[number] for number in numbers]

    def advance_each(self, counts: Mapping[int, int]) -> None:
        """A long study goes in stages, so that every run has figures early."""
        seconds = sum(simpy_seconds(self.simulations[number].model, count) for number, count in counts.items())
        settings = replace(self.settings, engine=self.settings.engine_for(seconds))
        staged = len(counts) > 1 and seconds > _STAGED_FROM_S[settings.engine] and min(counts.values()) >= 64
        for part in (32, 8, 2, 1) if staged else (1,):
            for number, count in counts.items():
                simulation = self.simulations[number]
                if simulation.done < count // part or number not in self.latest:
                    others = sum(min(counts[n], self.simulations[n].done) for n in counts if n != number)
                    report = partial(self._report, others, sum(counts.values()))
                    simulation.settings = replace(settings, progress=report)
                    self._run(number, max(count // part, simulation.done))

    def stop(self, fewest: int) -> None:
        """After Ctrl-C: keep the runs that have figures, if there are enough to say anything."""
        if len(self.latest) < fewest:
            raise KeyboardInterrupt from None
        self.interrupted = True
        done = min(summary.results.replications for summary in self.latest.values())
        if len(self.simulations) == 1:
            self.notes.append(f"Stopped early; these figures are from the first {done:,} replications.")
        else:
            runs = f"{len(self.latest)} of {len(self.simulations)} runs"
            self.notes.append(f"Stopped early; {runs} had {done:,} replications or more.")

    def _run(self, number: int, count: int) -> None:
        try:
            self.latest[number] = Summary(self.simulations[number].run_to(count))
        except Interrupted as interruption:
            if interruption.results is not None and len(self.simulations) == 1:
                self.latest[number] = Summary(interruption.results)
            raise

    def _report(self, before: int, total: int, done: int, _: int) -> None:
        if self.settings.progress:
            self.settings.progress(before + done, total)
