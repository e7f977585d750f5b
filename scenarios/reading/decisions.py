"""A scenario's variants, choices and doubts: checked, and put in words."""

from analysis.decisions.prices import Price
from analysis.text.numbers import number
from des_model.errors import some
from scenarios.reading.choices import Designs
from scenarios.reading.doubts import Doubts
from scenarios.reading.scenario import Scenario
from scenarios.reading.variant_words import changes_in_words


def decisions_in_words(scenario: Scenario, variants: list[str]) -> tuple[dict[str, dict[str, str]], list[str]]:
    """A reading for each name under each title; and warnings."""
    others = {name: scenario.with_variant(name) for name in variants}
    doubts = Doubts([scenario, *others.values()])
    designs = Designs(scenario) if scenario.file.choices else None
    readings = {
        "Variants": {
            name: changes_in_words(scenario, other) + _priced(scenario.price_of(name), "; price {}")
            for name, other in others.items()
        },
        "Choices": {
            choice.name: "one of "
            + some(((option.words or "nothing") + _priced(option.price, " (price {})") for option in choice.options), 8)
            for choice in (designs.space.choices if designs else ())
        },
        "Doubts": {
            doubt.path: doubt.words for doubt in doubts.active if doubt.path in (scenario.file.uncertainty or ())
        },
    }
    return readings, doubts.notes + (designs.notes if designs else [])


def _priced(price: Price | None, form: str) -> str:
    if price is None or price == Price():
        return ""
    parts = {number(price.once): price.once, f"{number(price.yearly)} a year": price.yearly}
    return form.format(" and ".join(words for words, amount in parts.items() if amount))
