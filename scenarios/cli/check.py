"""`repairnet check`."""

from scenarios.cli import options
from scenarios.cli.output import deliver


def check(
    source: options.Source, sets: options.Sets = None, variants: options.Variants = None, as_json: options.Json = False
) -> None:
    """Check a scenario and its variants, and spell out what it means."""
    from analysis.answers.check import check_document

    scenario = options.open_scenario(source, variants, sets)
    model, others = scenario.model, [] if variants else scenario.variant_names
    for name in others:
        scenario.with_variant(name).bare_model  # noqa: B018  # built for its errors
    deliver(check_document(model, others), as_json, None)
