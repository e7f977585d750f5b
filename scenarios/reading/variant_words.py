"""What a variant changes, in words."""

from typing import Any

from scenarios.reading.places import Place, fold, held
from scenarios.reading.scenario import Scenario

_MOST_CLAUSES = 4
_KINDS = {
    "types": "type",
    "units": "unit",
    "members": "member",
    "nodes": "node",
    "links": "link",
    "equipment": "equipment",
    "services": "service",
    "crews": "crew pool",
    "spares": "store",
    "shocks": "shock",
}


def changes_in_words(baseline: Scenario, other: Scenario) -> str:
    """A clause for each of the first few settings that the other scenario's further steps make."""
    found = []
    for place in other.changed_places[len(baseline.changed_places) :]:
        before, after = (_value_at(scenario.tree, place) for scenario in (baseline, other))
        subject, is_entry = _subject(place)
        if after is None:
            found.append(f"removes {subject}")
        elif is_entry and before is None:
            found.append(f"adds {subject}")
        elif before is None:
            found.append(f"sets {subject} to {in_brief(after)}")
        else:
            found.append(f"changes {subject} from {in_brief(before)} to {in_brief(after)}")
    more = len(found) - _MOST_CLAUSES
    return "; ".join(found[:_MOST_CLAUSES]) + (f"; and {more:,} more" if more > 0 else "")


def in_brief(value: Any, most: int = 48) -> str:
    """A value as a file would have it on one line, cut short if it is long."""
    text = "null" if value is None else str(value)
    if isinstance(value, dict):
        text = "{" + ", ".join(f"{key}: {in_brief(item, most)}" for key, item in value.items()) + "}"
    elif isinstance(value, list):
        text = "[" + ", ".join(in_brief(item, most) for item in value) + "]"
    return text if len(text) <= most else text[: most - 3] + "..."


def _value_at(tree: dict[str, Any], place: Place) -> Any:
    found, value = held(tree, place)
    return value if len(found) == len(place) else None


def _subject(place: Place) -> tuple[str, bool]:
    """And whether it is a whole named entry."""
    parts = [str(part) for part in place]
    owners = []
    if fold(parts[0]) == "network" and len(parts) > 1:
        parts.pop(0)
        if fold(parts[0]) == "link" and len(parts) > 1:
            parts.pop(0)
            owners.append("every link")
        elif fold(parts[0]) == "equipment" and len(parts) > 1:
            owners.append(f"{parts[1]} at every node")
            del parts[:2]
    while len(parts) > 1 and fold(parts[0]) in _KINDS:
        owners.append(f"{_KINDS[fold(parts[0])]} {parts[1]}")
        del parts[:2]
    setting = [f"the {' '.join(parts)}"] if parts else []
    return " of ".join([*setting, *reversed(owners)]), not parts
