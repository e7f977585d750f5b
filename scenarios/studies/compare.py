"""Variants, or other files, against a baseline."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import Any

from analysis.decisions.compare import Comparison
from analysis.decisions.effort import precise_changes, worst_of
from analysis.decisions.prices import Price
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import default_method, finished
from analysis.uncertainty.choice import Alternative, Rule
from des_model.errors import InputError, some, unknown
from des_model.model.model import Model
from des_model.running.simulate import Progress, Settings
from scenarios.bundled import bundled_files
from scenarios.reading.doubts import Doubts, model_at
from scenarios.reading.scenario import Scenario, Source
from scenarios.reading.variant_words import changes_in_words
from scenarios.studies.runs import check_run_count, shared_services
from scenarios.studies.uncertainty import AS_WRITTEN, weigh_choice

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
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    method: str | None = None,
) -> Comparison:
    """Run alternatives on the baseline's draws, and rank them by the paired change in a service's down time.

    An alternative is a variant's name, several joined by "+", or a file; all the variants by default. Or give models
    by name. With a `precision`, `replications` is the cap; with None, the runs size themselves.
    The other options are those of `simulate`.
    """
    settings = Settings(seed, engine, jobs, client, progress, method or default_method(replications, precision))
    if isinstance(baseline, Model):
        if not isinstance(alternatives, Mapping) or overrides:
            raise InputError("a model has no variants or paths; give the alternatives as a mapping of names to models")
        return run_comparison(baseline, dict(alternatives), service, replications, precision, settings)
    scenario = Scenario.open(baseline, overrides)
    if isinstance(alternatives, Mapping):
        comparison = run_comparison(scenario.bare_model, dict(alternatives), service, replications, precision, settings)
        if scenario.file.uncertainty:
            comparison.notes.append(AS_WRITTEN)
        return comparison
    named = Alternatives(scenario, [alternatives] if isinstance(alternatives, str) else alternatives or ())
    comparison = named.compare(service, replications, precision, settings)
    named.weigh(comparison, replace(settings, method=method or "auto"))
    return comparison


class Alternatives:
    """A `baseline` and its `others`, by name. A variant that only puts inputs in doubt applies to them all.

    A variant is laid over the baseline's overrides. Another file gets those overrides too.
    """

    def __init__(self, scenario: Scenario, names: Sequence[str | os.PathLike[str]]) -> None:
        doubting = [name for name in scenario.variant_names if scenario.only_doubts(name)]
        typed = list(map(str, names))
        for name in (name for name in typed if name in doubting):
            scenario = scenario.with_variant(name)
        self.baseline = scenario
        typed = [name for name in typed if name not in doubting]
        typed = typed or [name for name in scenario.variant_names if name not in doubting]
        self.others = {name: self._open(name) for name in typed}
        self.models = {name: other.bare_model for name, other in self.others.items()}
        variants = {name: other for name, other in self.others.items() if other.source is scenario.source}
        self.descriptions = {name: changes_in_words(scenario, other) for name, other in variants.items()}
        self.prices = {name: price for name, other in variants.items() if (price := self._price(other))}
        Doubts([scenario, *self.others.values()])  # so that no fault in them waits until after the runs

    def compare(
        self, service: str | None, count: int | None, precision: float | None, settings: Settings
    ) -> Comparison:
        """At the written values."""
        comparison = run_comparison(self.baseline.bare_model, self.models, service, count, precision, settings)
        return replace(comparison, prices=self.prices, descriptions=self.descriptions)

    def weigh(self, comparison: Comparison, settings: Settings) -> None:
        """Where inputs are in doubt, add the chance that the comparison's choice is the right one."""
        scenarios = {comparison.baseline: self.baseline} | self.others
        ranked = comparison.by_net_cost if comparison.by_cost else [*comparison.changes, comparison.baseline]
        labels = dict.fromkeys([comparison.choice, *ranked])
        alternatives = [Alternative(one, model_at(scenarios[one]), comparison.price(one)) for one in labels]
        rule = Rule("cost" if comparison.by_cost else "downtime", comparison.service, comparison.by_cost)
        weigh_choice(comparison, list(scenarios.values()), alternatives, rule, settings)

    def _open(self, name: str) -> Scenario:
        scenario = self.baseline
        parts = [name] if name in scenario.variant_names else name.split("+")
        if set(parts) <= set(scenario.variant_names):
            return reduce(Scenario.with_variant, parts, scenario)
        if os.path.isfile(name) or name in bundled_files():
            return Scenario.open(Path(name) if os.path.isfile(name) else name, scenario.overrides)
        missing = next(part for part in parts if part not in scenario.variant_names)
        raise InputError(f"{scenario.label}: no such file, and {unknown('variant', missing, scenario.variant_names)}")

    def _price(self, other: Scenario) -> Price | None:
        """Several variants together have a price only if each has one."""
        prices = [other.price_of(name) for name in other.variants[len(self.baseline.variants) :]]
        return sum(filter(None, prices), Price()) if all(prices) else None


def run_comparison(
    base: Model,
    others: dict[str, Model],
    service: str | None,
    count: int | None,
    precision: float | None,
    settings: Settings,
) -> Comparison:
    """Simulate the baseline and each other model on shared draws."""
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
