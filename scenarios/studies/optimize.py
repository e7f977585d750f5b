"""The best design that a scenario's choices allow."""

import math
from collections.abc import Mapping
from typing import Any

from analysis.optimization.candidates import Goal
from analysis.optimization.optimum import Optimum
from analysis.optimization.search import FEWEST, Search
from analysis.uncertainty.choice import Alternative, Rule
from des_model import limits
from des_model.errors import InputError, unknown
from des_model.model.ranges import whole
from des_model.running.simulate import Progress, Settings
from scenarios.reading.choices import Designs
from scenarios.reading.doubts import Doubts, model_at
from scenarios.reading.scenario import Scenario, Source
from scenarios.studies.uncertainty import weigh_choice


def optimize(
    source: Source,
    *,
    budget: float | None = None,
    minimize: str = "cost",
    service: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    variant: str | None = None,
    solver: bool = True,
    replications: int | None = None,
    seed: int = 1,
    method: str = "auto",
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Optimum:
    """Search the scenario's `choices`, or else its priced variants, for the best design that meets every target.

    `minimize` is "cost", the total over the horizon, or "downtime", that of `service` or of the worst. `budget` caps
    the prices over the horizon. With `solver` false, every design is simulated. `replications` is the most that one
    design gets. The other options are those of `simulate`.
    """
    designs = Designs(Scenario.open(source, overrides, variant))
    goal = goal_of(designs, budget, minimize, service)
    settings = Settings(seed, engine, jobs, client, progress, method)
    optimum = run_optimization(designs, goal, solver, replications, settings)
    weigh_optimum(optimum, designs, settings)
    return optimum


def goal_of(designs: Designs, budget: float | None, minimize: str, service: str | None) -> Goal:
    """Also checks the scenario's doubts, so that no fault in them waits until after the search."""
    if minimize not in ("cost", "downtime"):
        raise InputError(unknown("figure to minimize", minimize, ("cost", "downtime")))
    if budget is not None and not budget >= 0:
        raise InputError(f"the budget must be an amount of zero or more, not {budget}")
    ends = map(designs.space.model_of, (designs.space.cheapest, designs.space.dearest))
    for model in (designs.space.base, *filter(None, ends)) if service is not None else ():
        model.service(service or "")
    Doubts([designs.scenario])
    return Goal("cost" if minimize == "cost" else "downtime", math.inf if budget is None else budget, service)


def run_optimization(designs: Designs, goal: Goal, solver: bool, most: int | None, settings: Settings) -> Optimum:
    """After Ctrl-C, the best so far."""
    if most is not None:
        whole(most, FEWEST, limits.REPLICATIONS, "replications")
    optimum = Search(designs.space, goal, settings, solver, most).run()
    optimum.notes += designs.notes
    return optimum


def weigh_optimum(optimum: Optimum, designs: Designs, settings: Settings) -> None:
    """Where inputs are in doubt, add the chance that the winner is the right choice."""
    if not designs.scenario.file.uncertainty or optimum.interrupted:
        return
    contenders = optimum.contenders()
    scenarios = [designs.scenario_of(one.design) for one in contenders]
    alternatives = [
        Alternative(optimum.label(one), model_at(scenario), one.price, one.overspend <= optimum.winner.overspend)
        for one, scenario in zip(contenders, scenarios, strict=True)
    ]
    weigh_choice(optimum, scenarios, alternatives, Rule(optimum.goal.minimize, optimum.goal.service), settings)
