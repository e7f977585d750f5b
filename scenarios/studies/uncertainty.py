"""The doubt in a scenario's inputs, carried through to its services and to a study's choice."""

from collections.abc import Mapping, Sequence
from typing import Any

from analysis.decisions.study import Study
from analysis.optimization.optimum import Optimum
from analysis.uncertainty.choice import Alternative, Rule, assurance_of
from analysis.uncertainty.spread import Spread, spread_of
from analysis.uncertainty.trials import Unsolved, simulated_trials, solved_trials
from des_model.errors import InputError
from des_model.running.simulate import Progress, Settings
from des_model.running.workload import ALLOWANCE
from scenarios.reading.doubts import Doubts, model_at
from scenarios.reading.scenario import Scenario, Source

_WORK = 2.5 * ALLOWANCE
AS_WRITTEN = 'These figures hold at the written values. "repairnet run" gives the spread that their doubt adds.'
STOPPED = "Stopped before the doubt in the inputs was worked out, so the figures hold only at the written values."


def uncertainty(
    source: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    variant: str | None = None,
    seed: int = 1,
    method: str = "auto",
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Spread:
    """How far the scenario's `uncertainty` spreads each service's expected unavailability, and which input does it.

    The other options are those of `simulate`.
    """
    scenario = Scenario.open(source, overrides, variant)
    doubts = Doubts([scenario])
    if not doubts.active:
        why = " ".join(doubts.notes) or 'add an "uncertainty" section'
        raise InputError(f"{scenario.label}: no input is in doubt; {why}")
    spread = simulated_spread(scenario, doubts, (), Settings(seed, engine, jobs, client, progress, method))
    spread.warnings += doubts.notes
    return spread


def simulated_spread(scenario: Scenario, doubts: Doubts, services: Sequence[str], settings: Settings) -> Spread:
    """For these `services`, or else for all, the least available first."""
    trials = simulated_trials([model_at(scenario)], doubts.active, settings, _WORK, costs=False)
    return spread_of(trials, doubts.active, services or trials.worst_first, settings.seed)


def solved_spread(scenario: Scenario, doubts: Doubts, services: Sequence[str], settings: Settings) -> Spread | None:
    """None where the solver alone cannot give it."""
    try:
        trials = solved_trials(model_at(scenario), doubts.active, settings, _WORK)
    except Unsolved:
        return None
    return spread_of(trials, doubts.active, services or trials.worst_first, settings.seed)


def weigh_choice(
    study: Study | Optimum,
    scenarios: Sequence[Scenario],
    alternatives: Sequence[Alternative],
    rule: Rule,
    settings: Settings,
) -> None:
    """Give a study its `uncertainty`, if these scenarios have any. Its choice is the first of the alternatives."""
    doubts = Doubts(scenarios)
    study.notes += doubts.notes
    if doubts.active and not study.interrupted:
        try:
            study.uncertainty = assurance_of(alternatives, doubts.active, rule, settings)
        except KeyboardInterrupt:
            study.interrupted = True
            study.notes.append(STOPPED)
