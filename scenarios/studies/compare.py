"""Variants, or other files, against a baseline."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from analysis.decisions.compare import Comparison
from analysis.decisions.effort import precise_changes, worst_of
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import finished, settings_for
from des_model.errors import InputError, some, unknown
from des_model.model.model import Model
from des_model.running.simulate import Settings
from scenarios.bundled import bundled_files
from scenarios.reading.scenario import Scenario, Source
from scenarios.studies.runs import check_run_count, shared_services

BASELINE = "baseline"


def compare(
    baseline: Source | Model,
    alternatives: Sequence[str | os.PathLike[str]] | Mapping[str, Model] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    service: str | None = None,
    replications: int | None = 1000,
    precision: float | None = None,
    seed: int = 1,
    **options: Any,
) -> Comparison:
    """Run alternatives on the baseline's draws, and rank them by the paired change in a service's down time.

    An alternative is a variant's name, several joined by "+", or a file; all the variants by default. Or give models
    by name. With a `precision`, `replications` is the cap; with None, the runs size themselves.
    Other options are those of `simulate`.
    """
    if isinstance(baseline, Model):
        if not isinstance(alternatives, Mapping) or overrides:
            raise InputError("a model has no variants or paths; give the alternatives as a mapping of names to models")
        base = baseline
        others = dict(alternatives)
    else:
        scenario = Scenario.open(baseline, overrides)
        base = scenario.bare_model
        if isinstance(alternatives, Mapping):
            others = dict(alternatives)
        else:
            others = {label: other.bare_model for label, other in alternatives_of(scenario, alternatives or ()).items()}
    return run_comparison(
        base, others, service, replications, precision, settings_for(replications, precision, seed, options)
    )


def alternatives_of(scenario: Scenario, names: Sequence[str | os.PathLike[str]]) -> dict[str, Scenario]:
    """A variant is laid over the baseline's overrides. Another file gets those overrides too."""
    found = {}
    for name in map(str, [names] if isinstance(names, str) else names or scenario.variant_names):
        parts = [name] if name in scenario.variant_names else name.split("+")
        if set(parts) <= set(scenario.variant_names):
            found[name] = scenario
            for part in parts:
                found[name] = found[name].with_variant(part)
        elif os.path.isfile(name) or name in bundled_files():
            overrides = dict(step for step in scenario.steps if not isinstance(step, str))
            found[name] = Scenario.open(Path(name) if os.path.isfile(name) else name, overrides)
        else:
            missing = next(part for part in parts if part not in scenario.variant_names)
            raise InputError(
                f"{scenario.label}: no such file, and {unknown('variant', missing, scenario.variant_names)}"
            )
    return found


def run_comparison(
    base: Model,
    others: dict[str, Model],
    service: str | None,
    count: int | None,
    precision: float | None,
    settings: Settings,
) -> Comparison:
    if not others:
        raise InputError('there is nothing to compare with; add "variants" to the scenario, or name a second file')
    labels = [BASELINE + "*" * (BASELINE in others), *others]
    models = [base, *others.values()]
    services = shared_services(models, service)
    check_run_count(len(models))
    runs = Runs(models, settings)
    found = finished(runs, count, precision, 2, partial(precise_changes, services, True))
    summaries = {labels[number]: summary for number, summary in found.items()}
    names = {service.name for service in base.services}
    for label, model in others.items():
        if apart := sorted(names ^ {service.name for service in model.services}):
            runs.notes.append(f"{label}: {some(apart)} cannot be compared, as only one side has it.")
        if model.behaves_as(base):
            runs.notes.append(f"{label} changes nothing: it repeats a setting, or a more specific one overrides it.")
        if (model.horizon, model.warmup) != (base.horizon, base.warmup):
            runs.notes.append(f"{label} has another horizon or warm-up; the changes are per year.")
    lead = worst_of(summaries[labels[0]], services)
    return Comparison(summaries, lead, notes=runs.notes, interrupted=runs.interrupted)
