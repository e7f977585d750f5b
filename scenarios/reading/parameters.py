"""A scenario's `parameters`, and which of them nothing uses."""

from collections.abc import Iterator
from typing import Any

from scenarios.reading.places import fold
from scenarios.reading.schema import ScenarioFile, checked
from scenarios.text.expressions import NAME, Parameters


def read_parameters(tree: dict[str, Any]) -> Parameters:
    """They are read before the rest, which may use them."""
    only = {key: value for key, value in tree.items() if fold(key) == "parameters"}
    parameters = Parameters(checked(ScenarioFile, only).parameters or {})
    parameters.check()
    return parameters


def unused_parameters(tree: dict[str, Any], parameters: Parameters) -> list[str]:
    """Those whose names stand in no value."""
    if not parameters.written:
        return []
    named = {name for text in _texts(tree) for name in NAME.findall(text)}
    return [name for name in parameters.written if name not in named]


def _texts(holder: Any) -> Iterator[str]:
    if isinstance(holder, str):
        yield holder
    for item in holder.values() if isinstance(holder, dict) else holder if isinstance(holder, list) else ():
        yield from _texts(item)
