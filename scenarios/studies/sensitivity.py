"""Each type's failure and repair times, made shorter and longer in turn."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from analysis.decisions.effort import precise_changes, worst_of
from analysis.decisions.sensitivity import Sensitivity
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import default_method, finished
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.model.units import Group, Unit
from des_model.running.simulate import Progress, Settings
from scenarios.reading.scenario import Scenario, Source
from scenarios.studies.runs import MOST_RUNS, shared_services
from scenarios.studies.uncertainty import AS_WRITTEN


def sensitivity(
    source: Source,
    *,
    change: float = 0.2,
    overrides: Mapping[str, Any] | None = None,
    variant: str | None = None,
    service: str | None = None,
    replications: int | None = 1000,
    precision: float | None = None,
    seed: int = 1,
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    method: str | None = None,
) -> Sensitivity:
    """Rank each type's failure and repair times by how a `change` either way moves a service's down time.

    A unit with no type stands for itself. With `replications` None, the runs size themselves.
    The other options are those of `simulate`.
    """
    scenario = Scenario.open(source, overrides, variant)
    settings = Settings(seed, engine, jobs, client, progress, method or default_method(replications, precision))
    return run_sensitivity(scenario, change, service, replications, precision, settings)


def run_sensitivity(
    scenario: Scenario,
    change: float,
    service: str | None,
    count: int | None,
    precision: float | None,
    settings: Settings,
) -> Sensitivity:
    """Simulate the scenario with each type's life and repair time in turn moved by the share `change`."""
    if not 0 < change < 1:
        raise InputError('the change must lie between 0 and 100%, as in "--change 20%"')
    base = scenario.bare_model
    kinds = scenario.built.kinds
    varied: dict[tuple[str, str], set[str]] = {}
    for member in base.members:
        for time in ("failure", "repair"):
            if getattr(member, time).scaled(2) != getattr(member, time):
                varied.setdefault((kinds[member.name], time), set()).add(member.name)
    if not 0 < 2 * len(varied) < MOST_RUNS:
        fix = 'give like units one "type"' if varied else "use --over"
        raise InputError(
            f"{scenario.label}: has {len(varied):,} times to vary, and needs from 1 to {MOST_RUNS // 2 - 1}; {fix}"
        )
    models = {"baseline": base}
    moves = {}
    for (kind, time), members in varied.items():
        moves[kind, time] = (f"{kind} {time} time shorter", f"{kind} {time} time longer")
        for label, factor in zip(moves[kind, time], (1 - change, 1 + change), strict=True):
            models[label] = _scaled(base, members, time, factor)
    services = shared_services([base], service)
    runs = Runs([*models.values()], settings)
    labels = [*models]
    found = finished(runs, count, precision, 3, partial(precise_changes, services, False))
    summaries = {labels[number]: summary for number, summary in found.items()}
    if scenario.file.uncertainty:
        runs.notes.append(AS_WRITTEN)
    lead = worst_of(summaries["baseline"], services)
    return Sensitivity(summaries, lead, moves, change, notes=runs.notes, interrupted=runs.interrupted)


def _scaled(model: Model, members: set[str], time: str, factor: float) -> Model:
    def scale(unit: Unit) -> Unit:
        return replace(unit, **{time: getattr(unit, time).scaled(factor)}) if unit.name in members else unit

    units = (
        replace(u, members=tuple(map(scale, u.members))) if isinstance(u, Group) else scale(u) for u in model.units
    )
    return replace(model, units=tuple(units))
