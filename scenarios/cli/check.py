"""`repairnet check`."""

from des_model.errors import InputError, some
from scenarios.cli import options
from scenarios.cli.output import deliver


def check(
    source: options.Source, sets: options.Sets = None, variants: options.Variants = None, as_json: options.Json = False
) -> None:
    """Check a scenario and its variants, and spell out what it means."""
    from analysis.answers.check import add_readings, check_document
    from scenarios.reading.all_errors import MOST_ERRORS, all_errors
    from scenarios.reading.decisions import decisions_in_words

    scenario = options.open_scenario(source, variants, sets)
    others = [] if variants else scenario.variant_names
    if errors := all_errors(scenario, others):
        count = f"{len(errors)} errors" + (", and there may be more" if len(errors) == MOST_ERRORS else "")
        raise InputError(errors[0] if len(errors) == 1 else "\n".join([f"{scenario.label} has {count}:", *errors]))
    model = scenario.model
    document = check_document(model, others)
    idle = [name for name in others if scenario.with_variant(name).bare_model.behaves_as(model)]
    if idle := [name for name in idle if not scenario.only_doubts(name)]:
        document.answer += f" As things stand, {some(idle)} would change nothing."
    readings, notes = decisions_in_words(scenario, others)
    add_readings(document, readings)
    document.warnings += notes
    document.json |= {"decisions": {title.lower(): lines for title, lines in readings.items()}}
    document.json["warnings"] = document.warnings
    deliver(document, as_json, None)
