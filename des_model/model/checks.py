"""The rules that hold a model's parts together, one function to a rule."""

from collections.abc import Collection, Iterable
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any, NamedTuple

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
    """Refuse a model whose parts do not fit together, naming the place."""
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

    for where, logic in _logics(model).items():
        for leaf in leaves(logic):
            if isinstance(leaf, Connect):
                _require("node", leaf.nodes, nodes, *where)
                _require("link", leaf.via or (), links, *where)
            else:
                require("unit, node, link or service", leaf, names, *where)
    if model.freeze_while_down is not None:
        require("service", model.freeze_while_down, services, "freeze_while_down")


def _logics(model: "Model") -> dict[tuple[str, ...], Logic]:
    """Those of the services, and what units require, each by its place. The place's second word is its name."""
    found: dict[tuple[str, ...], Logic] = {
        ("services", service.name): service.logic for service in model.services if not isinstance(service.logic, Chain)
    }
    return found | {("units", group.name, "requires"): group.requires for group in model.groups if group.requires}


def _check_nesting(model: "Model") -> None:
    logics = _logics(model)
    places = {where[1]: where for where in logics}
    uses: dict[Any, list[Any]] = {where[1]: list(map(_step, leaves(logic))) for where, logic in logics.items()}
    uses |= {node.name: list(node.equipment) for node in model.nodes}
    for step in {step for steps in uses.values() for step in steps if isinstance(step, _Routes)}:
        uses[step] = [name for link in usable_links(model.links, step.via) for name in (link.name, *link.ends)]
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        raise _cycle_error(error.args[1][:0:-1], places) from None
    depths: dict[Any, int] = {}

    def depth(logic: Logic) -> int:
        return 1 + max(map(depth, logic.of)) if isinstance(logic, AtLeast) else depths[_step(logic)]

    for name in order:
        depths[name] = max((depths[used] for used in uses.get(name, ())), default=0)
        if name in places:
            depths[name] = max(depths[name] + 1, depth(logics[places[name]]))
            if depths[name] > limits.NESTING:
                problem = f"with all that it uses, this nests past the limit of {limits.NESTING}; flatten it"
                raise ModelError(problem, places[name])


class _Routes(NamedTuple):
    """The links that a connection may use, with their nodes."""

    via: tuple[str, ...] | None


def _step(leaf: str | Connect) -> str | _Routes:
    return _Routes(leaf.via) if isinstance(leaf, Connect) else leaf


def _cycle_error(loop: list[Any], places: dict[str, tuple[str, ...]]) -> ModelError:
    """Where a `requires` is in the loop, that is the place to mend."""
    start = max(range(len(loop)), key=lambda place: len(places.get(loop[place], ())))
    loop = [*loop[start:], *loop[: start + 1]]
    path = " -> ".join(step if isinstance(step, str) else "a connect" for step in loop)
    if places[loop[0]][0] == "services":
        problem = f"refers to itself ({path}); build it from units, or from services that do not use it"
    else:
        narrower = ', or keep it off that route with "via"' if any(isinstance(step, _Routes) for step in loop) else ""
        problem = f'"{loop[0]}" requires itself ({path}); remove one "requires" from this cycle{narrower}'
    return ModelError(problem, places[loop[0]], loop[1] if isinstance(loop[1], str) else None)


def _check_joined(model: "Model") -> None:
    islands: dict[tuple[str, ...] | None, dict[str, str]] = {}
    for where, logic in _logics(model).items():
        for leaf in leaves(logic):
            if not isinstance(leaf, Connect):
                continue
            if leaf.via not in islands:
                islands[leaf.via] = islands_of(model.nodes, usable_links(model.links, leaf.via))
            first = leaf.nodes[0]
            island = islands[leaf.via]
            for node in (node for node in leaf.nodes if island[node] != island[first]):
                fix = "add a link" if leaf.via is None else 'widen "via"'
                raise ModelError(f"no route joins {first} and {node} even with everything up; {fix}", where)


def _check_drives(model: "Model") -> None:
    for pool in model.crews:
        if pool.base is None:
            continue
        if pool.next_job and (places := len(model.nodes) + len(model.links)) > limits.DIRECT_PLACES:
            problem = f"takes up to {limits.DIRECT_PLACES:,} nodes and links, not {places:,}; remove it, or the base"
            raise ModelError(problem, ("crews", pool.name, "next_job"))
        unreached = model.placed - distances_km(pool.base, model.nodes, model.links).keys()
        for group in model.groups:
            if group.name in unreached and any(pool.name in member.crew for member in group.members):
                problem = (
                    f'no route of known length leads from {pool.base} to "{group.name}"; give each link a length, '
                    "or take this pool off that unit's list"
                )
                raise ModelError(problem, ("crews", pool.name, "base"))
