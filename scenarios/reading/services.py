"""Services as a scenario writes them: logic, patterns, protected routes, and one line for many pairs."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

from des_model import limits
from des_model.errors import ModelError, some, unknown
from des_model.model.agreements import SLA, Credit
from des_model.model.chains import Chain
from des_model.model.network import Node, islands_of, usable_links
from des_model.model.services import AtLeast, Connect, Logic, Service, parallel, series
from scenarios.reading.network import Network
from scenarios.reading.places import at, text
from scenarios.reading.schema import LogicSection, ServiceSection, SlaSection, checked

if TYPE_CHECKING:
    from scenarios.topologies.routes import Router

_KINDS = ("series", "parallel", "at_least", "connect", "each", "chain")


def expand(names: Iterable[str], known: Iterable[str], kind: str) -> list[str]:
    """Replace each pattern by the names that it matches, in file order."""
    found = []
    for name in names:
        matches = [other for other in known if _matches(name, other)] if "*" in name else [name]
        if not matches:
            raise ModelError(f'"{name}" matches no {kind}; the names are {some(known, 8) or "none"}', value=name)
        found += matches
    return found


def _matches(pattern: str, name: str) -> bool:
    return fnmatchcase(name, re.sub(r"[?\[]", r"[\g<0>]", pattern))  # only the star is special


class ServiceReader:
    """Turns the entries of `services` into services, and gathers notes on them."""

    def __init__(self, unit_names: list[str], network: Network) -> None:
        self.unit_names = unit_names
        self.network = network
        self.routers: dict[tuple[str, ...] | None, Router] = {}
        self.less_protected: dict[str, list[str]] = {}
        self.counted_twice: list[str] = []
        self.own_names: dict[str, str] = {}
        self.inputs = 0

    @cached_property
    def link_names(self) -> list[str]:
        """The names of all the links."""
        return [link.name for link in self.network.links]

    @property
    def notes(self) -> list[str]:
        """Notes on weak protection, and on inputs that count twice."""
        said = {
            "link-disjoint": "The two protected routes share a node, as no other pair exists, for",
            "single": "There is only one route, so no protection, for",
        }
        notes = [f"{said[kind]} {some(pairs)}." for kind, pairs in self.less_protected.items()]
        twice = f"An at_least list holds {some(self.counted_twice)} more than once, and counts it each time."
        return [*notes, twice] if self.counted_twice else notes

    def read(self, name: str, section: ServiceSection) -> Iterator[Service]:
        """The service of one entry, or the many of an `each`."""
        with at("services", name):
            logics: dict[str, Logic | Chain]
            if _kind(section) == "each":
                logics = {}
                for suffix, logic in self._each(section):
                    if logics.setdefault(f"{name}/{suffix}", logic) != logic:
                        raise ModelError(f'two pairs of nodes would both be called "{suffix}"; rename one node')
            else:
                logics = {name: section.chain or self._logic(section)}
            with at("sla"):
                sla = None if section.sla is None else _sla(section.sla)
        for full_name, its_logic in logics.items():
            yield Service(full_name, its_logic, section.target, section.down_cost or 0.0, sla)

    def requirement(self, written: object, node: Node | None) -> Logic:
        """What a unit requires. Within a node, a name or a pattern means that node's own equipment first."""
        if isinstance(written, list):
            raise ModelError("say how these combine: {series: [...]} or {parallel: [...]}")
        self.own_names = {name.removeprefix(f"{node.name}/"): name for name in node.equipment} if node else {}
        inputs = self._inputs(written)
        self.own_names = {}
        return inputs[0] if len(inputs) == 1 else series(*inputs)

    def _each(self, section: ServiceSection) -> Iterator[tuple[str, Logic]]:
        via = self._via(section)
        if section.each != "node":
            yield from ((f"{a}-{b}", self._connect((a, b), via, section)) for a, b in self._pairs(section))
            return
        nodes = self.network.nodes
        with at("to"):
            hubs = dict.fromkeys(expand(section.to or (), nodes, "node"))
            for hub in (hub for hub in hubs if hub not in nodes):
                raise ModelError(unknown("node", hub, nodes), value=hub)
            if not 0 < len(hubs) < len(nodes):
                raise ModelError("must name some of the nodes, and leave at least one to be served")
        island = islands_of(nodes.values(), usable_links(self.network.links, via))
        for node in (node for node in nodes if node not in hubs):
            reached = [hub for hub in hubs if island[hub] == island[node]] or hubs
            routes = [self._connect((node, hub), via, section) for hub in reached]
            yield node, routes[0] if len(routes) == 1 else parallel(*routes)

    def _pairs(self, section: ServiceSection) -> list[tuple[str, ...]]:
        nodes = self.network.nodes
        count = len(nodes) * (len(nodes) - 1) // 2 if section.each == "pair" else len(self.network.demands)
        if count > limits.SERVICES:
            raise ModelError(f"{count:,} pairs are past the limit of {limits.SERVICES:,}; list demands", ("each",))
        if count == 0:
            raise ModelError(f"the network has no {section.each}s; add nodes, or network.demands", ("each",))
        return list(combinations(nodes, 2)) if section.each == "pair" else self.network.demands

    def _logic(self, section: LogicSection) -> Logic:
        kind = _kind(section)
        if kind == "connect":
            named = section.connect or ()
            everyone = len(named) == 1 and named[0].lower() == "all"
            with at("connect"):
                nodes = tuple(expand(["*"] if everyone else named, self.network.nodes, "node"))
            return self._connect(nodes, self._via(section), section)
        key = "of" if kind == "at_least" else kind
        with at(key):
            inputs = tuple(part for n, item in enumerate(getattr(section, key)) for part in self._item(n, item))
            if not inputs:
                raise ModelError("needs at least one name in its list")
        need = {"series": len(inputs), "parallel": 1}.get(kind, section.at_least or 0)
        if 1 < need < len(inputs):
            self.counted_twice += [name for name, n in Counter(inputs).items() if n > 1 and isinstance(name, str)]
        return inputs[0] if len(inputs) == need == 1 else AtLeast(need, inputs)

    def _item(self, index: int, item: object) -> list[Logic]:
        with at(index):
            return self._inputs(item)

    def _inputs(self, item: object) -> list[Logic]:
        if isinstance(item, dict):
            return [self._logic(checked(LogicSection, item))]
        own = [name for short, name in self.own_names.items() if _matches(text(item), short)]
        names = own or expand([text(item)], self.unit_names, "unit, group or link")
        self._count(len(names))
        return list(names)

    def _via(self, section: LogicSection) -> tuple[str, ...] | None:
        if section.via is None:
            return None
        with at("via"):
            via = tuple(dict.fromkeys(expand(section.via, self.link_names, "link")))
            for name in sorted(set(via) - set(self.link_names)):
                raise ModelError(unknown("link", name, self.link_names), value=name)
        return via

    def _connect(self, nodes: tuple[str, ...], via: tuple[str, ...] | None, section: LogicSection) -> Logic:
        connect = Connect(nodes, via)
        self._count(len(nodes) + len(via or ()))
        return self._protected(connect) if section.protection else connect

    def _protected(self, connect: Connect) -> Logic:
        from scenarios.topologies.routes import Router

        if len(connect.nodes) != 2:
            raise ModelError("protects a pair of nodes; list exactly two", ("protection",))
        for node in (node for node in connect.nodes if node not in self.network.nodes):
            raise ModelError(unknown("node", node, self.network.nodes), ("connect",), node)
        if connect.via not in self.routers:
            usable = set(self.link_names if connect.via is None else connect.via)
            self.routers[connect.via] = Router([link for link in self.network.links if link.name in usable])
        pair = self.routers[connect.via].disjoint_pair(*connect.nodes)
        if not pair.routes:
            raise ModelError(f"no route joins {' and '.join(connect.nodes)}; add a link", ("protection",))
        if pair.kind != "node-disjoint":
            self.less_protected.setdefault(pair.kind, []).append("-".join(connect.nodes))
        self._count(sum(map(len, pair.routes)))
        return parallel(*(series(*route) for route in pair.routes))

    def _count(self, inputs: int) -> None:
        self.inputs += inputs
        if self.inputs > limits.LOGIC_INPUTS:
            raise ModelError(f"the logic is past the limit of {limits.LOGIC_INPUTS:,} inputs; name shared parts once")


def _sla(section: SlaSection) -> SLA:
    credits = []
    for place, credit in enumerate(section.credits or ()):
        with at("credits", place):
            credits.append(Credit(credit.below, credit.pay))
    given = section.given()
    given["credits"] = credits
    return SLA(**given)


def _kind(section: LogicSection) -> str:
    given = section.given()
    kinds = [kind for kind in _KINDS if kind in given]
    if len(kinds) != 1:
        choices = ", ".join(kind for kind in _KINDS if kind in type(section).model_fields)
        raise ModelError(f"needs exactly one of {choices}" + (f", but has {' and '.join(kinds)}" if kinds else ""))
    if ("of" in given) != (kinds[0] == "at_least"):
        raise ModelError('"at_least" and "of" go together, as in {at_least: 2, of: [A, B, C]}')
    if ("to" in given) != (given.get("each") == "node"):
        raise ModelError('"each: node" and "to" go together, as in {each: node, to: [HubA, HubB]}')
    for key in ("via", "protection"):
        if key in given and kinds[0] not in ("connect", "each"):
            raise ModelError('goes only with "connect" or "each"; move or remove it', (key,))
    return kinds[0]
