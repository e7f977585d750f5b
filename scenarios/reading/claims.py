"""Claims as a scenario writes them, with the tolerance that their digits imply."""

from decimal import Decimal

from des_model.errors import ModelError
from des_model.model.model import Claim, Model
from scenarios.reading.places import at, need
from scenarios.reading.schema import ClaimSection
from scenarios.text import quantities
from scenarios.text.expressions import is_expression
from scenarios.text.units import HOURS_IN

_WORKED_OUT = 1e-6


def read_claim(section: ClaimSection, variant_model: Model | None) -> Claim:
    """A claim, about the variant's model if it names one."""
    given = section.given()
    value = tolerance = None
    if section.like is None:
        need(given, "figure", "value")
        with at("value"):
            value, tolerance = _amount(section.value, section.figure or "")
    elif "figure" in given or "value" in given:
        raise ModelError('give "like", or "figure" and "value", not both', ("like",))
    if section.tolerance is not None:
        with at("tolerance"):
            tolerance = _amount(section.tolerance, section.figure or "")[0]
            if value is not None and section.tolerance.endswith("%") and not str(section.value).endswith("%"):
                tolerance *= abs(value)
    figure = section.figure and section.figure.lower()
    return Claim(
        section.service, figure, value, tolerance, section.like, section.note or "", section.variant, variant_model
    )


def _amount(typed: object, figure: str) -> tuple[float, float]:
    """The amount, and one unit in its last digit."""
    amount, words = quantities.split(typed, "a number")
    sizes = {"": 1.0} | (HOURS_IN if figure.endswith("_h") else {}) | {"%": 0.01}
    if words not in sizes:
        raise ModelError(f'"{typed}" has a unit that this figure does not take; give a plain number')
    if is_expression(str(typed)):  # it has no printed digits
        return float(amount) * sizes[words], abs(float(amount)) * sizes[words] * _WORKED_OUT
    last_digit = Decimal(1).scaleb(int(amount.as_tuple().exponent))
    return float(amount) * sizes[words], float(last_digit) * sizes[words]
