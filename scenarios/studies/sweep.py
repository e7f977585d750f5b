"""One or two settings over lists of values."""

import json
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

from analysis.decisions.effort import precise_lead, worst_of
from analysis.decisions.sweep import Scale, Sweep
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import default_method, finished
from des_model.errors import InputError, ModelError
from des_model.model.distributions.from_scipy import as_distribution, is_distribution
from des_model.running.simulate import Progress, Settings
from scenarios.reading.overrides import plain
from scenarios.reading.ranges import read_values
from scenarios.reading.scenario import Scenario, Source
from scenarios.studies.runs import check_run_count, shared_services
from scenarios.studies.uncertainty import AS_WRITTEN
from scenarios.text import quantities


def sweep(
    source: Source,
    over: Mapping[str, Iterable[Any] | str],
    *,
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
) -> Sweep:
    """Run every combination of values on shared draws. `over` gives one or two paths their values, or a range as text.

    With a `precision`, `replications` is the cap; with None, the runs size themselves.
    The other options are those of `simulate`.
    """
    scenario = Scenario.open(source, overrides, variant)
    settings = Settings(seed, engine, jobs, client, progress, method or default_method(replications, precision))
    return run_sweep(scenario, over, service, replications, precision, settings)


def run_sweep(
    scenario: Scenario,
    over: Mapping[str, Iterable[Any] | str],
    service: str | None,
    count: int | None,
    precision: float | None,
    settings: Settings,
) -> Sweep:
    """As `sweep`, for a scenario that is already open."""
    grid = {
        path: read_values(values, path) if isinstance(values, str) else list(values) for path, values in over.items()
    }
    if not 1 <= len(grid) <= 2 or not all(grid.values()):
        raise InputError("a sweep takes one or two settings, each with at least one value")
    check_run_count(math.prod(map(len, grid.values())))
    points = {}
    models = {}
    for values in product(*grid.values()):
        shown = {path: _shown(value) for path, value in zip(grid, values, strict=True)}
        label = ", ".join(f"{path}={value}" for path, value in shown.items())
        points[label] = shown
        models[label] = scenario.with_overrides(dict(zip(grid, values, strict=True))).bare_model
    services = shared_services([*models.values()], service)
    runs = Runs([*models.values()], settings)
    labels = [*models]
    found = finished(runs, count, precision, 1, partial(precise_lead, services))
    summaries = {labels[number]: summary for number, summary in found.items()}
    if len(models) > 1 and len(set(models.values())) == 1:
        runs.notes.append(
            "Every value gives the same model: a more specific setting overrides this one, or nothing uses it."
        )
    if scenario.file.uncertainty:
        runs.notes.append(AS_WRITTEN)
    lead = worst_of(summaries[labels[0]], services)
    scale = _scale([_shown(value) for value in next(iter(grid.values()))])
    return Sweep(summaries, lead, points, scale, notes=runs.notes, interrupted=runs.interrupted)


def _scale(values: list[str]) -> Scale | None:
    """None unless the values are all quantities of one kind."""
    try:
        parts = {value: quantities.split(value, "a number") for value in values}
    except ModelError:
        return None
    units = [unit for amount, unit in parts.values() if amount or unit]  # a bare 0 fits any unit
    unit = max(units, key=units.count, default="")
    if set(units) <= {unit}:
        return Scale(unit, {value: float(amount) for value, (amount, _) in parts.items()})
    for read in (quantities.hours, quantities.per_hour, quantities.share, quantities.kilometres, quantities.speed_kmh):
        with suppress(ModelError):
            return Scale(unit, {value: read(value) / read(f"1 {unit}") for value in values})
    return None


def _in_words(value: object) -> str:
    return str(as_distribution(value) if is_distribution(value) else value)


def _shown(value: object) -> str:
    return (
        value
        if isinstance(value, str)
        else json.dumps(plain(value), ensure_ascii=False, default=_in_words).replace('"', "")
    )
