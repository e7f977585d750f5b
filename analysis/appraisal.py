"""The expected figures of many like models: solved where that is quick, and otherwise simulated.

Work is counted in events of the compiled engine, so what is tried depends only on the models, the options and the seed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from analysis.estimates.intervals import TAIL, Estimate
from analysis.estimates.resources import has_other_costs, roster_cost
from analysis.estimates.summary import Summary
from analysis.exact.solve import solve_quickly
from des_model.model.model import Model
from des_model.model.times import YEAR
from des_model.running.simulate import Settings, Simulation, aim_for
from des_model.running.workload import SIMPY_SLOWER

if TYPE_CHECKING:
    from des_model.running.pilot import Aim

_EVENTS_A_STEP = 6  # of the solver
_EVENTS_A_CHAIN = 40_000  # that the solver does not count
_MOST_CHAINS = 16
_WIDEST = 0.01  # of a solved figure's bounds
_LEAST_GAIN = 2  # of branches, in their pilot run
_SEARCH_SHARE = 0.08  # of a single run's search for cut sets


@dataclass(frozen=True, eq=False)
class Appraisal:
    """One model's figures. Each service's unavailability is `solved`, or else comes from the `summary` of a run.

    A solved model has a run too if it has costs that the solver does not give.
    """

    model: Model
    solved: dict[str, Estimate] | None = None
    summary: Summary | None = None
    simulation: Simulation | None = None

    @property
    def replications(self) -> int:
        """Of its run, or 0."""
        return self.summary.results.replications if self.summary else 0

    def unavailability(self, service: str) -> Estimate:
        """The service's own, whatever its SLA counts."""
        return self.solved[service] if self.solved else self._run.estimates[service]["unavailability"]

    def judged(self, service: str) -> Estimate:
        """The unavailability that its target is held against."""
        if self.solved:
            return self.solved[service]
        counted = self._run.judged(service)["unavailability"]
        return Estimate.exactly(0.0) if counted.mean is None else counted  # its SLA counts none of the window

    def downtime(self, service: str) -> Estimate:
        """In hours a year, as its SLA counts them if it has one."""
        return self.solved[service].times(YEAR) if self.solved else self._run.judged(service)["downtime_h_per_year"]

    def allowed_downtime(self, service: str) -> float | None:
        """The hours a year that its target allows, if it has one."""
        if not self.solved:
            return self._run.allowed_downtime(service)
        target = self.model.service(service).target
        return None if target is None else (1 - target) * YEAR

    @property
    def service_names(self) -> list[str]:
        """All of the model's."""
        return [service.name for service in self.model.services]

    @cached_property
    def worst(self) -> str:
        """The service with the most down time."""
        return max(self.service_names, key=lambda name: self.downtime(name).mean or 0)

    @cached_property
    def target_ratios(self) -> dict[str, Estimate]:
        """For each service with a target: its unavailability, over the most that the target allows."""
        targets = {service.name: service.target for service in self.model.services if service.target is not None}
        return {name: self.judged(name).times(1 / max(1 - target, 1e-100)) for name, target in targets.items()}

    @cached_property
    def target_ratio(self) -> Estimate:
        """The greatest of those. Every target is met if it is at most 1."""
        target_ratios = [Estimate.exactly(0.0), *self.target_ratios.values()]
        return Estimate(
            *(max(getattr(one, part) or 0.0 for one in target_ratios) for part in ("mean", "se", "low", "high"))
        )

    @cached_property
    def running_cost(self) -> Estimate:
        """Over the horizon: crews, repairs, down time and credits."""
        if not self.solved:
            return self._run.cost_estimates["total"]
        others = Estimate.exactly(roster_cost(self.model))
        if self.summary:
            others = self.summary.costs.total_without("services_down", self.summary.estimator)
        down = (self.solved[s.name].times(s.down_cost * self.model.horizon) for s in self.model.services if s.down_cost)
        return sum(down, others)

    @property
    def _run(self) -> Summary:
        assert self.summary is not None
        return self.summary


class Appraiser:
    """It simulates with no branches until told to try the solver, or branches. `work` counts all that it has done."""

    def __init__(self, settings: Settings, tail: float = TAIL) -> None:
        self.settings = replace(settings, engine=settings.engine_for(math.inf), progress=None)
        self.tail = tail
        self.effort = 0.0
        self.aim: Aim | None = None
        self.work = 0.0

    def try_solver(self, probes: Sequence[Model], most_work: float, effort: float) -> bool:
        """Use the solver from now on, if it answers most of these models, each with no more than this work."""
        self.effort = effort
        answered = 0
        for model in probes:
            before = self.work
            answered += self.solve(model) is not None and self.work - before <= most_work
        if 2 * answered <= len(probes):
            self.effort = 0.0
        return self.effort > 0

    def try_branches(self, probes: Sequence[Model]) -> bool:
        """Force rare outages from now on, if the settings allow it and that gains on these models."""
        aim = aim_for(probes, self.settings, _SEARCH_SHARE)
        self.work += aim.work if aim else 0.0
        if aim and (self.settings.method == "rare" or aim.gain > _LEAST_GAIN):
            self.aim = aim
        return self.aim is not None

    def solve(self, model: Model) -> dict[str, Estimate] | None:
        """Each service's unavailability over the window, if all are sharp."""
        if not self.effort or any(service.sla and not service.sla.counts_all for service in model.services):
            return None
        solution = solve_quickly(model, self.effort)
        found = {}
        for service in model.services:
            figure = solution.figure(service.name, "horizon.unavailability")
            if figure.low is None or figure.high is None or figure.high - figure.low > _WIDEST * figure.high:
                break
            found[service.name] = Estimate(figure.value, (figure.high - figure.low) / 4, figure.low, figure.high)
        chains = sum(len(group.members) > 1 for group in model.groups)
        self.work += 2 * _building(model) + _EVENTS_A_STEP * solution.methods.budget.spent
        self.work += _EVENTS_A_CHAIN * min(chains, _MOST_CHAINS)
        return found if len(found) == len(model.services) else None

    def appraise(self, model: Model, count: int, seed: int | None = None, costs: bool = True) -> Appraisal:
        """With so many replications, if it needs a run. Models that are given the same `seed` share their draws."""
        self.work += _building(model)
        appraisal = Appraisal(model, self.solve(model))
        if appraisal.solved and not (costs and has_other_costs(model)):
            return appraisal
        return self.extended(appraisal, count, seed)

    def extended(self, appraisal: Appraisal, count: int, seed: int | None = None) -> Appraisal:
        """With its run carried on to so many replications. The run starts again if it lacks branches that it needs."""
        simulation = appraisal.simulation
        if simulation is None or self.lacks_branches(appraisal):
            simulation = self._begin(appraisal, self.settings.seed if seed is None else seed)
        before = simulation.work
        results = simulation.run_to(max(count, simulation.done))
        self.work += (simulation.work - before) * self._slowness + self.overhead(appraisal.model)
        return replace(appraisal, summary=Summary(results, self.tail), simulation=simulation)

    def lacks_branches(self, appraisal: Appraisal) -> bool:
        """Whether its run was begun before branches were taken up."""
        return bool(self.aim and not appraisal.solved and appraisal.simulation and not appraisal.simulation.branches)

    def work_each(self, appraisal: Appraisal) -> float:
        """Of one more replication."""
        if self.aim and self.lacks_branches(appraisal):
            return self.aim.work_each
        simulation = appraisal.simulation
        return simulation.work / simulation.done * self._slowness if simulation else 0.0

    def overhead(self, model: Model) -> float:
        """The work of starting a run and of summarizing it."""
        return 120_000 + 7_000 * len(model.members) + 20_000 * len(model.services)

    @property
    def _slowness(self) -> float:
        return SIMPY_SLOWER if self.settings.engine == "simpy" else 1

    def _begin(self, appraisal: Appraisal, seed: int) -> Simulation:
        branches = None
        if self.aim and not appraisal.solved:
            before = self.aim.work
            branches = self.aim.branches(appraisal.model, seed)
            self.work += self.aim.work - before
        return Simulation(appraisal.model, replace(self.settings, seed=seed), branches)


def _building(model: Model) -> float:
    return 12_000 + 4_000 * len(model.members)
