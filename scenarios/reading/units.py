"""Units and groups from their layers of settings: the member's own, its type's, its group's and the group's type's."""

import math
from dataclasses import dataclass, field
from typing import Any

from des_model import limits
from des_model.errors import ModelError, unknown
from des_model.model.distributions import Distribution, Exponential, Never
from des_model.model.units import Group, Maintenance, Switch, Unit
from scenarios.reading.depots import CrewList
from scenarios.reading.distributions import PerKm
from scenarios.reading.field_settings import Nearest
from scenarios.reading.places import Place, at, need
from scenarios.reading.schema import LinkDefaults, Section, UnitSection

Layer = tuple[UnitSection, Place]

_GROUP_ONLY = ("count", "members", "need", "switch", "holdup", "recharge", "requires")
_NOT_A_UNITS = ("type", "ends", "length", "availability", *_GROUP_ONLY)
_EITHER = {"failure": "availability", "availability": "failure"}


@dataclass
class UnitBuilder:
    """`origins` maps a place in the model to the place in the file that set it, for error messages.

    What cannot be settled until the whole network is read is kept by name: the logic that each unit `requires`, and the
    `crew_lists` that hold a `nearest`.
    """

    types: dict[str, LinkDefaults]
    origins: dict[Place, Place]
    notes: list[str]
    used_types: set[str] = field(default_factory=set)
    kinds: dict[str, str] = field(
        default_factory=dict
    )  # for each unit, group and unlike member: its type, if it has one
    members: int = 0
    requires: dict[str, object] = field(default_factory=dict)
    crew_lists: dict[str, CrewList] = field(default_factory=dict)

    def with_types(self, layers: list[Layer]) -> list[Layer]:
        """Layers from the strongest to the weakest. Only the strongest `type` counts, and it follows its layer."""
        layers = list(layers)
        seen = set()
        index = next((n for n, (section, _) in enumerate(layers) if "type" in section.model_fields_set), 0)
        while (name := layers[index][0].type) is not None:
            if name not in self.types:
                raise ModelError(unknown("type", name, self.types), (*layers[index][1], "type"))
            if name in seen:
                raise ModelError(f'"{name}" is its own type; remove the loop', (*layers[index][1], "type"))
            seen.add(name)
            index += 1
            layers.insert(index, (self.types[name], ("types", name)))
        self.used_types |= seen
        return layers

    def size(self, layers: list[Layer]) -> int:
        """At least so many members would be built from these."""
        sections = (section for section, _ in self.with_types(layers))
        shape = next((section for section in sections if {"count", "members"} & section.model_fields_set), None)
        return (shape and (shape.count or sum(map(bool, (shape.members or {}).values())))) or 1

    def build(self, name: str, layers: list[Layer], length_km: float | None = None) -> Unit | Group:
        """A unit or group from its layers of settings, of which the first wins."""
        layers = self.with_types(layers)
        settings = self._merge(name, layers)
        shape = next((layer for layer in layers if layer[0].count is not None or layer[0].members is not None), None)
        self.kinds[name] = _kind(layers)
        if "requires" in settings:
            self.requires[name] = settings["requires"]
        if shape is None or not {"count", "members"} & settings.keys():
            return self._lone_unit(name, settings, layers[0][0], length_km)
        if shape[0].count is not None and shape[0].members is not None:
            raise ModelError('give "count" or "members", not both', (*shape[1], "count"))
        with at("units", name, "switch"):
            switch = Switch(**settings.get("switch", {}))
        if shape[0].count is not None:
            self._count(shape[0].count, name)
            self._merge(f"{name}/1", layers)  # a fault in like members is found in the first
            unit = self._unit(name, settings, length_km, _battery(settings))
            return Group.of(unit, shape[0].count, settings.get("need", 1), switch)
        members = [self._member(name, key, layers, length_km) for key in settings.get("members", ())]
        return Group(name, tuple(members), settings.get("need", 1), switch, **_battery(settings))

    def _lone_unit(self, name: str, settings: dict[str, Any], own: UnitSection, length_km: float | None) -> Unit:
        if settings.get("need", 1) != 1:
            raise ModelError('needs "count" or "members" beside it', ("units", name, "need"))
        for key in sorted({"standby", "switch"} & own.given().keys()):
            self.notes.append(f'{name} has no "count" or "members", so its "{key}" does nothing.')
        self._count(1, name)
        return self._unit(name, settings, length_km, _battery(settings))

    def _member(self, group: str, key: str, group_layers: list[Layer], length_km: float | None) -> Unit:
        name = f"{group}/{key}"
        own = self.with_types(
            [
                ((section.members or {})[key] or UnitSection(), (*place, "members", key))
                for section, place in group_layers
                if key in (section.members or {})
            ]
        )
        for section, place in own:
            for setting in section.given().keys() & _GROUP_ONLY:
                raise ModelError(f'belongs to the group, not to its member "{name}"; move it there', (*place, setting))
        self._count(1, name)
        self.kinds[name] = own[0][0].type or f"{self.kinds[group]}/{key}"
        return self._unit(name, self._merge(name, own + group_layers), length_km, battery={})

    def _unit(self, name: str, settings: dict[str, Any], length_km: float | None, battery: dict[str, Any]) -> Unit:
        given = {key: value for key, value in settings.items() if key not in _NOT_A_UNITS}
        with at("units", name):
            if "availability" in settings:
                need(given, "repair")
                given["failure"] = _life_for(settings["availability"], given["repair"])
            need(given, "failure", "repair")
            if "inspection" in given:
                given["inspection"], given["first_inspection"] = given["inspection"]
            if any(isinstance(item, Nearest) for item in given.get("crew", ())):
                self.crew_lists[name] = given["crew"]
                lists = (item.pools if isinstance(item, Nearest) else [item] for item in given["crew"])
                given["crew"] = [pool for pools in lists for pool in pools]
            if isinstance(given["failure"], PerKm):
                if length_km is None:
                    raise ModelError("a rate per km needs a link with a length; give a plain rate", ("failure",))
                given["failure"] = given["failure"].over(length_km)
            if "maintenance" in given:
                with at("maintenance"):
                    need(given["maintenance"], "every", "duration")
                    given["maintenance"] = Maintenance(**given["maintenance"])
        return Unit(name, **battery, **given)

    def _merge(self, name: str, layers: list[Layer]) -> dict[str, Any]:
        self.origins["units", name] = layers[0][1]
        merged: dict[str, Any] = {}
        for section, place in reversed(layers):
            self._lay(merged, section, ("units", name), place)
        return merged

    def _lay(self, merged: dict[str, Any], section: Section, where: Place, place: Place) -> None:
        """A distribution is replaced whole, other maps merge, and null takes an inherited setting away."""
        for key in section.model_fields_set:
            value = getattr(section, key)
            self.origins[*where, key] = (*place, key)
            if value is not None and key in _EITHER:
                if getattr(section, _EITHER[key]) is not None:
                    raise ModelError('stands in place of "failure"; keep one of the two', (*place, "availability"))
                merged.pop(_EITHER[key], None)
            if value is None:
                merged.pop(key, None)
            elif isinstance(value, Section):
                self._lay(merged.setdefault(key, {}), value, (*where, key), (*place, key))
            elif key == "members":
                inherited = merged.get(key, {})
                merged[key] = {n: v for n, v in (inherited | value).items() if v is not None or n not in inherited}
            else:
                merged[key] = value

    def _count(self, members: int, name: str) -> None:
        self.members += members
        if self.members > limits.MEMBERS:
            raise ModelError(f"is past the limit of {limits.MEMBERS:,} units in all; split the model", ("units", name))


def _battery(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: settings[key] for key in ("holdup", "recharge") if key in settings}


def _life_for(availability: float, repair: Distribution) -> Distribution:
    if not 0 < availability <= 1:
        raise ModelError(f'must lie above 0 and up to 100%, as in "99.9 %", not {availability:g}', ("availability",))
    if not 0 < repair.mean < math.inf:
        raise ModelError('needs a "repair" that takes some time and ends; or give "failure"', ("availability",))
    return Exponential(repair.mean * availability / (1 - availability)) if availability < 1 else Never()


def _kind(layers: list[Layer]) -> str:
    place = layers[-1][1]
    return next(
        (section.type for section, _ in layers if section.type), "links" if place[-1] == "link" else str(place[-1])
    )


def fails_per_km(layers: list[Layer]) -> bool:
    """Whether the first layer that states a failure gives it per km."""
    stating = (section for section, _ in layers if "failure" in section.model_fields_set or section.availability)
    failure = next((section.failure for section in stating), None)
    return isinstance(failure, PerKm)
