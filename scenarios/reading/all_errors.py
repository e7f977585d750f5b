"""Every error in a scenario, in one go.

Reading stops at the first error. So each one is noted, its place is patched in a copy of the tree, and the copy is read
again. An error that a patch may have caused is patched in turn, but not told.
"""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from des_model.errors import InputError, ModelError
from scenarios.reading.build import build_model
from scenarios.reading.choices import Designs
from scenarios.reading.doubts import Doubts
from scenarios.reading.hints import meant_by
from scenarios.reading.overrides import plain
from scenarios.reading.parameters import read_parameters
from scenarios.reading.places import Place, fold, held
from scenarios.reading.scenario import Scenario
from scenarios.reading.schema import NetworkSection, ScenarioFile, checked
from scenarios.text.expressions import using

MOST_ERRORS = 50
_MOST_VALUES_READ = 1_500_000  # over all the readings
_STAND_INS = dict.fromkeys(("failure", "repair", "lead_time", "occurs", "every", "duration"), "1 d")
_STAND_INS |= {"size": "1", "stock": "1", "length": "1 km", "rate": "1 /y"}
_SHARED = (("types",), ("network", "link"), ("network", "equipment"))
_ENTRIES_OF_NETWORK = ("nodes", "links", "equipment")


def all_errors(scenario: Scenario, variants: list[str]) -> list[str]:
    """Those of the model or, if it has none, those of its claims, choices and doubts, and of these `variants`."""
    if _message(lambda: scenario.built):
        return _Patcher(scenario).errors() or [_message(lambda: scenario.built)]
    found = [_message(lambda: scenario.model), _message(lambda: Doubts([scenario]))]
    found.append(_message(lambda: scenario.file.choices and Designs(scenario)))
    for name in variants:
        found += [*_variant_errors(scenario.with_variant(name)), _message(lambda name=name: scenario.price_of(name))]
    return list(dict.fromkeys(filter(None, found)))[:MOST_ERRORS]


def _variant_errors(variant: Scenario) -> list[str]:
    first = _message(lambda: variant.built)
    return (_Patcher(variant).errors() or [first]) if first else []


def _message(read: Callable[..., object]) -> str:
    try:
        read()
    except InputError as error:
        return str(error)
    return ""


class _Patcher:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.patched: set[Place] = set()  # the entries that a patch may have left incomplete
        self.dropped: set[str] = set()
        self.shortened: dict[Place, list[int]] = {}  # for each list that lost an item, where the rest once stood

    def errors(self) -> list[str]:
        """In the order of the file, where they have lines."""
        scenario = self.scenario
        if _message(lambda: scenario.tree):
            return []
        tree = plain(scenario.tree)
        found: dict[str, int] = {}
        for _ in range(max(3, min(4 * MOST_ERRORS, _MOST_VALUES_READ // (len(scenario.source.lines) + 1)))):
            if (error := self._first_error(tree)) is None or len(found) == MOST_ERRORS:
                break
            if not self._is_caused_by_a_patch(tree, error):
                written = ModelError(error.problem, self._as_written(tree, error.where), error.value)
                line = scenario.source.lines.get(held(scenario.source.tree, written.where)[0], 0)
                found[_message(lambda written=written: self._raise_placed(written))] = line
            if not self._patch(tree, error):
                break
        return sorted(found, key=found.__getitem__)

    def _first_error(self, tree: dict[str, Any]) -> ModelError | None:
        try:
            with using(read_parameters(tree)):
                file = checked(ScenarioFile, tree)
                build_model(file, self.scenario.topology_of(file.network or NetworkSection()), "")
        except ModelError as error:
            return error
        return None

    def _as_written(self, tree: dict[str, Any], where: Place) -> Place:
        """A place in the patched tree, with each list's items numbered as in the file."""
        place = held(tree, where)[0]
        written = list(where)
        for depth, part in enumerate(place):
            if isinstance(part, int) and (numbers := self.shortened.get(place[:depth])):
                written[depth] = numbers[part]
        return tuple(written)

    def _raise_placed(self, error: ModelError) -> None:
        with self.scenario.errors_placed(with_parameters=False):
            raise error

    def _is_caused_by_a_patch(self, tree: dict[str, Any], error: ModelError) -> bool:
        place = held(tree, error.where)[0]
        if any(f'"{name}"' in error.problem or f'"{name}/' in error.problem for name in self.dropped):
            return True
        if error.problem.startswith("no state") and any(_entry(one) == _entry(place) for one in self.shortened):
            return True
        if error.problem.startswith("no ") and '"' in error.problem:  # an unknown key or name
            return error.value is not None and any(
                len(entry) < 2 or entry == ("network", "nodes") for entry in self.patched
            )
        inherits = place[:1] == ("network",) or "type" in str(held(tree, _entry(place))[1])
        is_shared = inherits and any(entry[: len(shared)] == shared for entry in self.patched for shared in _SHARED)
        is_of_entry = len(place) <= len(_entry(place)) or len(place) < len(error.where) or "is missing" in error.problem
        is_of_key = self._is_schema_error(tree) and not is_of_entry
        return not is_of_key and (_entry(place) in self.patched or bool(self.dropped) or (is_shared and is_of_entry))

    def _is_schema_error(self, tree: dict[str, Any]) -> bool:
        try:
            with using(read_parameters(tree)):
                checked(ScenarioFile, tree)
        except ModelError:
            return True
        return False

    def _patch(self, tree: dict[str, Any], error: ModelError) -> bool:
        """Returns whether the tree has changed."""
        place, value = held(tree, error.where)
        if not place or (len(place) == 1 and len(error.where) > 1):
            return False
        entry = _entry(place)
        holder = held(tree, place[:-1])[1]
        missing = error.problem.removesuffix('" is missing; add it').removeprefix('"')
        key = fold(place[-1])
        if missing in _STAND_INS and isinstance(value, dict) and value.get(missing) is None:
            value[missing] = _STAND_INS[missing]
            return True
        if (
            key in _STAND_INS
            and len(place) > len(entry)
            and value != _STAND_INS[key]
            and not error.problem.startswith("no key")
        ):
            holder[place[-1]] = _STAND_INS[key]
            return True
        if len(place) > 1 or isinstance(value, dict | list):
            self.patched.add(entry)
        if error.value is not None and _remove(value, error.value):
            return True
        if place == entry and len(place) > 1 and not error.problem.startswith("no key"):
            self.dropped.add(str(place[-1]))
        if isinstance(holder, list):
            del self.shortened.setdefault(place[:-1], list(range(len(holder))))[int(place[-1])]
        del holder[place[-1]]
        meant = meant_by(key, _STAND_INS) or next(iter(get_close_matches(key, ("failure", "repair"), 1)), None)
        if error.problem.startswith("no key") and meant in ("failure", "repair") and f'"{meant}"' in error.problem:
            holder.setdefault(meant, _STAND_INS[meant])
        return True


def _entry(place: Place) -> Place:
    """The named unit, link, service or the like in which a place lies."""
    is_deeper = len(place) > 1 and fold(place[0]) == "network" and fold(place[1]) in _ENTRIES_OF_NETWORK
    return place[: 3 if is_deeper else 2]


def _remove(holder: Any, name: str) -> bool:
    """Take a name out of the first list that holds it."""
    if isinstance(holder, list) and name in holder:
        holder.remove(name)
        return True
    inner = holder.values() if isinstance(holder, dict) else holder if isinstance(holder, list) else ()
    return any(_remove(item, name) for item in inner)
