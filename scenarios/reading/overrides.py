"""Changes to a scenario's tree by path, as `--set` and variants make them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from des_model.errors import ModelError, unknown
from scenarios.reading.places import Place, fold

_NAMED = (
    "parameters",
    "types",
    "units",
    "services",
    "crews",
    "spares",
    "shocks",
    "variants",
    "choices",
    "uncertainty",
    "nodes",
    "links",
    "equipment",
    "members",
)
_REMOVED_BY_NULL = ("nodes", "links")


@dataclass(frozen=True)
class Change:
    """The place that an override set, and the named entry, if any, that came into being on the way there."""

    place: Place
    created: Place | None


def apply_override(tree: dict[str, Any], path: str, value: object, imported: Iterable[str] = ()) -> Change:
    """`imported` holds the names that a topology file brings, which a path may use though the tree lacks them."""
    holder: Any = tree
    place: Place = ()
    rest = path.split(".")
    created = None
    by_name = False
    if len(rest) == 1 and path not in tree and isinstance(tree.get("parameters"), dict) and path in tree["parameters"]:
        raise ModelError(f"is a parameter, so its path is parameters.{path}")
    if not all(part.strip() for part in rest[:1] + rest[-1:]) and not imported:
        raise ModelError("is not a path; join keys with dots, as in crews.field.size")
    while True:
        from_file = list(imported) if by_name and len(place) == 2 and place[1] in _REMOVED_BY_NULL else []
        key, rest = _next_key(holder, rest, by_name, from_file)
        if len(place) == 1 and fold(place[0]) == "uncertainty" and key not in holder:  # its keys are whole paths
            key, rest = ".".join([str(key), *rest]), []
        place = (*place, key)
        is_new = isinstance(holder, dict) and key not in holder
        if not rest:
            break
        if is_new and by_name and key not in from_file:
            if "*" in str(key):
                raise ModelError("a path cannot hold *; write one path for each name")
            created = created or place
        if is_new or holder[key] is None:
            holder[key] = {}
        by_name = not by_name and fold(key) in _NAMED
        holder[key] = _opened(holder[key], place)
        holder = holder[key]
    inherits = by_name and place[0] == "network" and "nodes" in place[:2] and len(place) > 3
    if value is not None:
        holder[key] = plain(value)
    elif key in from_file or inherits or (is_new and (not by_name or place[-2] == "members")):
        holder[key] = None  # takes away what a type, the common equipment or the topology file would give
    elif is_new:
        raise ModelError(unknown("entry to remove", str(key), [*holder, *from_file]))
    else:
        del holder[key]
    return Change(place, created)


def plain(value: Any) -> Any:
    """A copy of a Python value in the form that a file would give."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _next_key(holder: Any, parts: list[str], by_name: bool, from_file: list[str]) -> tuple[str | int, list[str]]:
    if isinstance(holder, list):
        if not parts[0].isdecimal() or len(parts[0]) > 9 or int(parts[0]) >= len(holder):
            raise ModelError(f'"{parts[0]}" is not in this list of {len(holder)}; count from 0, or set the list whole')
        return int(parts[0]), parts[1:]
    for length in range(len(parts), 0, -1):
        if (key := ".".join(parts[:length])) in holder or key in from_file:
            return key, parts[length:]
    same = [] if by_name else [key for key in holder if fold(key) == fold(parts[0])]
    return (same or parts)[0], parts[1:]


def _opened(value: Any, place: Place) -> Any:
    """Short forms become their long forms, so that a path can go on into them."""
    if place == ("network", "nodes") and isinstance(value, list) and all(isinstance(name, str) for name in value):
        return {name: {} for name in value}
    if isinstance(value, dict | list):
        return value
    if len(place) == 2 and place[0] == "services":
        return {"series": [value]}
    raise ModelError(f'{".".join(map(str, place))} is "{value}", which has no keys inside; set it whole')
