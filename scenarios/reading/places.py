"""Helpers for readers of the scenario tree: where an error lies, and the small kinds of value."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from des_model.errors import ModelError, unknown
from scenarios.reading.hints import unknown_key

Place = tuple[str | int, ...]


@contextmanager
def at(*place: str | int) -> Iterator[None]:
    """Errors raised inside lie below this place."""
    try:
        yield
    except ModelError as error:
        raise ModelError(error.problem, (*place, *error.where), error.value) from None


def text(value: object) -> str:
    """A single value, as text."""
    if isinstance(value, dict | list) or value is None:
        raise ModelError("must be one name or word")
    return str(value)


def names(value: object) -> tuple[str, ...]:
    """One name, or a list of them."""
    if isinstance(value, dict):
        raise ModelError("must be a name, or a list of names such as [A, B]")
    return tuple(text(item) for item in (value if isinstance(value, list) else [value]))


def flag(value: object) -> bool:
    """True or false, which may also be written yes, no, on or off."""
    word = text(value).strip().lower()
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise ModelError(f'"{value}" must be true or false')
    return word in ("true", "yes", "on")


def choice(value: object, kind: str, options: Iterable[str]) -> str:
    """One of the options, in any letter case. `kind` names them in the error."""
    word = text(value).strip().lower()
    if word not in options:
        raise ModelError(unknown(kind, text(value), options))
    return word


def keyed(value: object, allowed: Iterable[str]) -> dict[str, Any]:
    """A map whose keys are all allowed, in any letter case, and with `-` or a space for `_`."""
    if not isinstance(value, dict):
        raise ModelError(f"must be a map with keys such as {', '.join(list(allowed)[:4])}")
    found: dict[str, Any] = {}
    for key, item in value.items():
        if (plain := fold(key)) not in allowed:
            raise ModelError(unknown_key(str(key), plain, list(allowed)), (key,))
        if plain in found:
            raise ModelError("is given twice; keep one", (key,))
        found[plain] = item
    return found


def fold(key: object) -> str:
    """A key in its plain spelling: lower case, with _ for a dash or a space."""
    return str(key).strip().lower().replace("-", "_").replace(" ", "_")


def need(given: dict[str, Any], *keys: str) -> None:
    """Refuse a section that lacks any of these keys."""
    for key in keys:
        if given.get(key) is None:
            raise ModelError(f'"{key}" is missing; add it')


def held(tree: Any, where: Place) -> tuple[Place, Any]:
    """As much of a place as a tree holds, in the tree's own letter case, and the value there."""
    place: Place = ()
    holder = tree
    for part in where:
        keys = holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ()
        same = [part] if part in keys else [key for key in keys if fold(key) == fold(part)]
        if not same:
            break
        place = (*place, same[0])
        holder = holder[same[0]]
    return place, holder
