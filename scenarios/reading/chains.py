"""Hand-written chains as a scenario writes them."""

from typing import Any, cast

from des_model.errors import ModelError
from des_model.model.chains import Chain, Curve, Transition
from scenarios.reading.places import at, choice, keyed, names, need, text
from scenarios.text import quantities
from scenarios.text.units import HOURS_IN


def read_chain(value: object) -> Chain:
    """A hand-written chain, from its `start`, `down` and `transitions`."""
    given = keyed(value, ("start", "down", "transitions"))
    need(given, "start", "down", "transitions")
    if not isinstance(given["transitions"], list):
        raise ModelError("must be a list of {from: ..., to: ..., rate: ...}", ("transitions",))
    transitions = []
    for index, item in enumerate(given["transitions"]):
        with at("transitions", index):
            move = keyed(item, ("from", "to", "rate"))
            need(move, "from", "to", "rate")
            with at("rate"):
                rate = (
                    _read_curve(move["rate"]) if isinstance(move["rate"], dict) else quantities.per_hour(move["rate"])
                )
            transitions.append(Transition(text(move["from"]), text(move["to"]), rate))
    return Chain(text(given["start"]), names(given["down"]), tuple(transitions))


def _read_curve(value: object) -> Curve:
    given = keyed(value, ("curve", "lambda", "beta", "unit"))
    need(given, "curve", "lambda", "unit")
    with at("curve"):
        kind = choice(given["curve"], "curve", ("weibull", "exponential", "poisson"))
    if kind == "weibull":
        need(given, "beta")
    elif "beta" in given:
        raise ModelError("only a weibull curve has one; remove it", ("beta",))
    with at("unit"):
        unit = HOURS_IN.get(text(given["unit"]).lower()) or quantities.hours(given["unit"])
    with at("lambda"):
        lam = quantities.number(given["lambda"])
    with at("beta"):
        beta = quantities.number(given.get("beta", 1))
    return Curve(cast(Any, kind), lam, unit, beta)
