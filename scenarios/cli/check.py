"""`repairnet check`."""

from des_model.errors import some
from scenarios.cli import options
from scenarios.cli.output import deliver


def check(
    source: options.Source, sets: options.Sets = None, variants: options.Variants = None, as_json: options.Json = False
) -> None:
    """Check a scenario and its variants, and spell out what it means."""
    from analysis.answers.check import check_document

    scenario = options.open_scenario(source, variants, sets)
    model = scenario.model
    others = [] if variants else scenario.variant_names
    document = check_document(model, others)
    idle = [name for name in others if scenario.with_variant(name).bare_model.behaves_as(model)]
    if idle:
        document.answer += f" As things stand, {some(idle)} would change nothing."
    deliver(document, as_json, None)
