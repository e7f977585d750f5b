"""The rules that hold a model's parts together, one function to a rule."""

from collections.abc import Collection, Iterable
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from des_model import limits
from des_model.errors import ModelError, unknown
from des_model.model.chains import Chain
from des_model.model.network import distances_km, islands_of, usable_links
from des_model.model.ranges import not_negative, positive
from des_model.model.services import AtLeast, Connect, Logic, leaves
from des_model.model.times import YEAR
from des_model.model.units import Group

if TYPE_CHECKING:
    from des_model.model.model import Model


def check_model(model: "Model") -> None:
    _check_size(model)
    _check_names_differ(model)
    _check_network(model)
    _check_resources(model)
    _check_logic(model)
    _check_nesting(model)
    _check_joined(model)
    _check_drives(model)


def _require(kind: str, names: Iterable[str], known: Collection[str], *where: str) -> None:
    for name in names:
        if name not in known:
            raise ModelError(unknown(kind, name, known), where, name)


def _check_size(model: "Model") -> None:
    positive(model.horizon, "horizon")
    not_negative(model.warmup, "warmup")
    if model.horizon < 1e-3 / 3600:
        raise ModelError("must be at least 1 ms", ("horizon",))
    if model.warmup + model.horizon > limits.RUN_YEARS * YEAR:
        problem = f"with the warm-up, this is past the limit of {limits.RUN_YEARS:,} y; use more replications instead"
        raise ModelError(problem, ("horizon",))
    if not model.services:
        raise ModelError('say what must work, as in "services: {link: {series: [A, B]}}"', ("services",))
    for section, count, limit in (
        ("units", len(model.members), limits.MEMBERS),
        ("services", len(model.services), limits.SERVICES),
    ):
        if count > limit:
            raise ModelError(f"{count:,} is past the limit of {limit:,}; split the model", (section,))


def _check_names_differ(model: "Model") -> None:
    members = [member for unit in model.units if isinstance(unit, Group) for member in unit.members]
    shared = [("units", unit.name) for unit in (*model.units, *members)]
    shared += [("nodes", node.name) for node in model.nodes] + [("services", s.name) for s in model.services]
    apart = [[(part, item.name) for item in getattr(model, part)] for part in ("crews", "spares", "shocks", "links")]
    for names in (shared, *apart):
        seen: dict[str, str] = {}
        for section, name in names:
            if name in seen:
                raise ModelError(f'the name "{name}" is already used in {seen[name]}; rename one', (section, name))
            seen[name] = section


def _check_network(model: "Model") -> None:
    groups = dict.fromkeys(group.name for group in model.groups)
    nodes = dict.fromkeys(node.name for node in model.nodes)
    for node in model.nodes:
        _require("unit", node.equipment, groups, "nodes", node.name, "equipment")
    for link in model.links:
        _require("unit", [link.name], groups, "links", link.name)
        _require("node", link.ends, nodes, "units", link.name, "ends")


def _check_resources(model: "Model") -> None:
    pools = [pool.name for pool in model.crews]
    stores = [store.name for store in model.spares]
    for member in model.members:
        _require("crew", member.crew, pools, "units", member.name, "crew")
        if member.spare is not None:
            _require("spare", [member.spare], stores, "units", member.name, "spare")
    for shock in model.shocks:
        _require("unit", shock.hits, model.members_named, "shocks", shock.name, "hits")
    for pool in model.crews:
        if pool.base is not None:
            _require("node", [pool.base], [node.name for node in model.nodes], "crews", pool.name, "base")


def _check_logic(model: "Model") -> None:
    nodes = dict.fromkeys(node.name for node in model.nodes)
    links = dict.fromkeys(link.name for link in model.links)
    services = dict.fromkeys(service.name for service in model.services if not isinstance(service.logic, Chain))
    names = dict.fromkeys(group.name for group in model.groups) | nodes | services
    barred = {m.name: f'is a member; name its group, "{g.name}"' for g in model.groups for m in g.members}
    barred |= {s.name: "is a chain, which stands alone" for s in model.services if s.name not in services}

    def require(kind: str, name: str, known: Collection[str], *where: str) -> None:
        if name not in names and name in barred:
            raise ModelError(f'"{name}" {barred[name]}', where, name)
        _require(kind, [name], known, *where)

    for service in model.services:
        for leaf in () if isinstance(service.logic, Chain) else leaves(service.logic):
            if isinstance(leaf, Connect):
                _require("node", leaf.nodes, nodes, "services", service.name)
                _require("link", leaf.via or (), links, "services", service.name)
            else:
                require("unit, node, link or service", leaf, names, "services", service.name)
    if model.freeze_while_down is not None:
        require("service", model.freeze_while_down, services, "freeze_while_down")


def _check_nesting(model: "Model") -> None:
    logics = {s.name: s.logic for s in model.services if not isinstance(s.logic, Chain)}
    uses = {name: [x for x in leaves(logic) if isinstance(x, str) and x in logics] for name, logic in logics.items()}
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        loop = error.args[1][::-1]
        problem = f"refers to itself ({' -> '.join(loop)}); build it from units, or from services that do not use it"
        raise ModelError(problem, ("services", loop[0]), loop[1]) from None
    depths: dict[str, int] = {}

    def depth(logic: Logic) -> int:
        if isinstance(logic, AtLeast):
            return 1 + max(map(depth, logic.of))
        return depths.get(logic, 0) if isinstance(logic, str) else 0

    for name in order:
        depths[name] = max(depth(logics[name]), 1 + max((depths[used] for used in uses[name]), default=0))
        if depths[name] > limits.NESTING:
            problem = f"with the services that it uses, this nests past the limit of {limits.NESTING}; flatten it"
            raise ModelError(problem, ("services", name))


def _check_joined(model: "Model") -> None:
    islands: dict[tuple[str, ...] | None, dict[str, str]] = {}
    for service in model.services:
        for leaf in () if isinstance(service.logic, Chain) else leaves(service.logic):
            if not isinstance(leaf, Connect):
                continue
            if leaf.via not in islands:
                islands[leaf.via] = islands_of(model.nodes, usable_links(model.links, leaf.via))
            first = leaf.nodes[0]
            island = islands[leaf.via]
            for node in (node for node in leaf.nodes if island[node] != island[first]):
                fix = "add a link" if leaf.via is None else 'widen "via"'
                problem = f"no route joins {first} and {node} even with everything up; {fix}"
                raise ModelError(problem, ("services", service.name))


def _check_drives(model: "Model") -> None:
    for pool in model.crews:
        if pool.base is None:
            continue
        unreached = model.placed - distances_km(pool.base, model.nodes, model.links).keys()
        for group in model.groups:
            if group.name in unreached and any(pool.name in member.crew for member in group.members):
                problem = f'no route of known length leads from {pool.base} to "{group.name}"; give each link a length'
                raise ModelError(problem, ("crews", pool.name, "base"))
