"""A topology as its file states it, before anything is named, checked or dropped."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.measures import split_heading, split_value
from scenarios.tables.numbers import to_number
from scenarios.tables.table import is_blank, is_out_of_service, key, leaf, to_cell
from scenarios.text.units import HOURS_IN, KM_IN

LATITUDES = ("latitude", "lat", "latitudedeg", "latdeg")
LONGITUDES = ("longitude", "lon", "long", "lng", "longitudedeg", "londeg")
FIBRE_LENGTH = "fibreLength"
MEAN_TIMES = {"mtbf": "failure", "mttf": "failure", "mttr": "repair"}
_LENGTHS = {"length", "len", "distance", "dist", "länge", "laenge", "longueur", "longitud", "lunghezza", "длина"}
_OF_A_LINK = {
    "link",
    "fibre",
    "fiber",
    "cable",
    "route",
    "span",
    "section",
    "total",
    "edge",
    "path",
    "line",
    "physical",
    "optical",
}


@dataclass
class DraftNode:
    """`says_degrees` is false for a bare pair of numbers, which may be a place on a drawing."""

    place: str
    id: str
    label: str = ""
    lat: float | None = None
    lon: float | None = None
    says_degrees: bool = True


@dataclass
class DraftLink:
    """`unit_km` is the size of the unit of `length`, where the file gives one.

    `idle_by` is the column or attribute that marks the link as not in service.
    """

    place: str
    ends: tuple[str, str]
    length: float | None = None
    unit_km: float | None = None
    directed: bool = False
    settings: dict[str, str] = field(default_factory=dict)
    idle_by: str | None = None


@dataclass
class Draft:
    """A topology as its file gives it, before any check."""

    source: str
    nodes: list[DraftNode] = field(default_factory=list)
    links: list[DraftLink] = field(default_factory=list)
    demands: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def error(self, place: str, problem: str) -> InputError:
        """An error that names the file and the place."""
        return InputError(f"{self.source}: {place}: {problem}")

    def note(self, text: str) -> None:
        """Add a note for the user, once."""
        if text not in self.notes:
            self.notes.append(text)

    def add_node(self, place: str, identity: object, attributes: Mapping[Any, Any]) -> None:
        """Add a node, with any name and position that its attributes give."""
        given = {key(str(name)): value for name, value in attributes.items() if to_cell(value) != ""}
        node = DraftNode(place, as_name(identity), as_name(given.get("label", given.get("name"))))
        lat, lon = (next((given[name] for name in names if name in given), None) for names in (LATITUDES, LONGITUDES))
        if lat is None and lon is None and "pos" in given:
            pair = given["pos"].tolist() if hasattr(given["pos"], "tolist") else given["pos"]
            if isinstance(pair, list | tuple) and len(pair) == 2:
                (lon, lat) = pair
                node.says_degrees = False
        if lat is None and lon is None and given.keys() & {"x", "pos", "graphics"}:
            self.note(
                "Positions on a drawing (such as x and y) were not read; if they are degrees, call them lon and lat."
            )
        node.lat = self.degrees(place, lat)
        node.lon = self.degrees(place, lon)
        self.nodes.append(node)
        check_count(len(self.nodes), self.source)

    def add_link(self, place: str, ends: tuple[object, object], attributes: Mapping[Any, Any], directed: bool) -> None:
        """Add a link, with any length, status and mean times that its attributes give."""
        link = DraftLink(place, (as_name(ends[0]), as_name(ends[1])), directed=directed)
        names = [name for name, value in attributes.items() if is_length(str(name)) and not is_blank(to_cell(value))]
        if names:
            name = min(names, key=lambda name: split_heading(str(name), KM_IN)[1] is None)
            cell, size = split_value(to_cell(attributes[name]), KM_IN)
            link.unit_km = size or split_heading(str(name), KM_IN)[1] or _unit_beside(str(name), attributes)
            try:
                link.length = to_number(cell, None if "," in str(cell) else ".")
            except ValueError as problem:
                raise self.error(place, f'{name}: "{str(cell)[:60]}" {problem}') from None
            if len(names) > 1:
                self.note(f'Where a link has several lengths, "{name}" was used.')
        elif "weight" in attributes:
            self.note('"weight" was not taken for a length; if it is one, call it length_km.')
        texts = ((str(name), value) for name, value in attributes.items() if isinstance(value, str))
        link.idle_by = next((name for name, value in texts if is_out_of_service(value)), None)
        for name, value in attributes.items():
            self._add_mean_time(link, str(name), value)
        self.links.append(link)
        check_count(len(self.links), self.source)

    def _add_mean_time(self, link: DraftLink, name: str, value: object) -> None:
        parts, headed_h = split_heading(name, HOURS_IN)
        if (setting := MEAN_TIMES.get("".join(parts))) is None or is_blank(to_cell(value)):
            return
        cell, own_h = split_value(to_cell(value), HOURS_IN)
        hours = 0.0
        with suppress(ValueError):
            hours = to_number(cell, None if "," in str(cell) else ".") * (own_h or headed_h or 0)
        if hours > 0:
            link.settings[setting] = f"{hours:.10g} h"
            self.note(f'A run does not read "{name}" from the links; "repairnet new --from" copies that in.')
        else:
            self.note(f'"{name}" was not read where it is not a time with a unit, as in "{name}_h" or "5000 h".')

    def degrees(self, place: str, value: object) -> float | None:
        """A coordinate in degrees, or an error that names its place."""
        try:
            return to_degrees(value)
        except ValueError as problem:
            raise self.error(place, f'coordinate "{str(value)[:60]}" {problem}') from None


def check_count(count: int, source: str) -> None:
    """Of the nodes, or of the links."""
    if count > limits.MEMBERS:
        raise InputError(f"{source}: is past the limit of {limits.MEMBERS:,} nodes or links; split it")


def _unit_beside(name: str, attributes: Mapping[Any, Any]) -> float | None:
    """The Open Fibre Data Standard gives its `fibreLength` in km."""
    names = (f"{key(name)}unit", f"{key(name)}units", "unit", "units")
    said = (KM_IN.get(key(str(value))) for other, value in attributes.items() if key(str(other)) in names)
    return next(said, 1.0 if name == FIBRE_LENGTH else None)


def to_degrees(value: object) -> float | None:
    """No angle reaches a thousand, so here a lone comma or point is always the decimal mark."""
    cell = to_cell(value)
    if is_blank(cell):
        return None
    if isinstance(cell, float):
        return to_number(cell, ".")
    degrees = to_number(cell.rstrip("NSEW° "), "," if "," in cell else ".")
    return -abs(degrees) if cell.endswith(("S", "W")) else degrees


def as_name(value: object) -> str:
    """A node's or link's identity, as text."""
    return str(to_cell(value))


def is_length(heading: str) -> bool:
    """Whether the heading names a link's length."""
    parts, size = split_heading(leaf(heading), KM_IN)
    if size is not None and not parts:  # as R writes "Length.km"
        parts = split_heading(heading, KM_IN)[0]
    rest = [word for word in parts if word not in _OF_A_LINK]
    return (len(rest) == 1 and rest[0] in _LENGTHS) or (not rest and size is not None and key(heading) != "m")
