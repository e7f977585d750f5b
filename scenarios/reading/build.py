"""From a checked scenario file to a model."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from des_model.errors import ModelError, some
from des_model.model.distributions import Never
from des_model.model.model import Model
from des_model.model.resources import Pool, Shock, Store
from des_model.model.units import Group, Unit
from scenarios.reading.depots import Depots
from scenarios.reading.network import read_network
from scenarios.reading.places import Place, at
from scenarios.reading.schema import CrewSection, NetworkSection, ScenarioFile
from scenarios.reading.services import ServiceReader, expand
from scenarios.reading.units import UnitBuilder
from scenarios.topologies.topology import Topology


@dataclass(frozen=True)
class Built:
    """The model without its claims; the named entries that nothing uses; and the type of each member."""

    model: Model
    unused: set[Place]
    kinds: dict[str, str]


def build_model(file: ScenarioFile, topology: Topology, default_name: str) -> Built:
    """The model that a checked file describes, over its topology."""
    builder = UnitBuilder(file.types or {}, origins={}, notes=[])
    with _placed_in_file(builder.origins):
        units = [builder.build(name, [(section, ("units", name))]) for name, section in (file.units or {}).items()]
        network = read_network(file.network or NetworkSection(), topology, builder)
        units += network.units
        unit_names = [unit.name for unit in units]
        reader = ServiceReader(unit_names, network)
        node_of = {piece: node for node in network.nodes.values() for piece in node.equipment}
        for place, unit in enumerate(units):
            if unit.name in builder.requires:
                with at("units", unit.name, "requires"):
                    logic = reader.requirement(builder.requires[unit.name], node_of.get(unit.name))
                units[place] = replace(unit, requires=logic)
        services = []
        for name, section in (file.services or {}).items():
            for service in reader.read(name, section):
                builder.origins["services", service.name] = ("services", name)
                services.append(service)
        shocks = []
        for name, shock in (file.shocks or {}).items():
            with at("shocks", name, "hits"):
                hits = tuple(name for written in shock.hits for name in _hit(written, units))
            shocks.append(replace(Shock(name, **shock.given()), hits=hits))
        plain = ("description", "source", "horizon", "warmup", "freeze_while_down")
        model = Model(
            units=tuple(units),
            services=tuple(services),
            crews=tuple(_pool(name, section) for name, section in (file.crews or {}).items()),
            nodes=tuple(network.nodes.values()),
            links=tuple(network.links),
            spares=tuple(Store(name, **section.given()) for name, section in (file.spares or {}).items()),
            shocks=tuple(shocks),
            name=file.name or default_name,
            **{key: value for key, value in file.given().items() if key in plain},
        )
        _check_names(model)
        depots = Depots(model, builder.crew_lists)
        model = depots.with_nearest_first()
    unused = _unused(model) | {("types", name) for name in builder.types.keys() - builder.used_types}
    kinds = {
        m.name: builder.kinds.get(m.name, builder.kinds[group.name]) for group in model.groups for m in group.members
    }
    notes = (*builder.notes, *reader.notes, *depots.notes(), *_warnings(model, unused))
    return Built(model.retitled(model.name, notes), unused, kinds)


@contextmanager
def _placed_in_file(origins: dict[Place, Place]) -> Iterator[None]:
    """A unit's setting may have been written on its type, its group or `network.link`; point there."""
    try:
        yield
    except ModelError as error:
        for length in range(len(error.where), 1, -1):
            if origin := origins.get(error.where[:length]):
                raise ModelError(error.problem, (*origin, *error.where[length:]), error.value) from None
        raise


def _hit(written: str, units: list[Unit | Group]) -> list[str]:
    """A pattern that matches no unit, group or link may match members."""
    if "*" not in written:
        return [written]
    names = [unit.name for unit in units]
    with suppress(ModelError):
        return expand([written], names, "")
    members = [member.name for unit in units if isinstance(unit, Group) for member in unit.members]
    return expand([written], names + members, "unit, group, member or link")


def _pool(name: str, section: CrewSection) -> Pool:
    given = section.given()
    size = given.pop("size")
    speed = given.pop("speed", None)
    return Pool(name, None if size == "unlimited" else size, speed_kmh=speed, **given)


def _check_names(model: Model) -> None:
    for section in ("nodes", "units", "services", "crews", "spares", "shocks"):
        for item in getattr(model, section):
            if not item.name.strip() or "*" in item.name:
                raise ModelError('a name cannot be empty or hold a "*", which makes a pattern', (section, item.name))


def _unused(model: Model) -> set[Place]:
    pools = {pool.name for pool in model.crews} - {pool for member in model.members for pool in member.crew}
    stores = {store.name for store in model.spares} - {member.spare for member in model.members}
    return {("crews", name) for name in pools} | {("spares", name) for name in stores}


def _warnings(model: Model, unused: set[Place]) -> Iterator[str]:
    failing = (member for member in model.members if member.failure != Never() or model.shocks)
    crewless = [member.name for member in failing if not member.crew and member.repair != Never()]
    if model.crews and crewless:
        yield f"No crew is named for {some(crewless)}, so repair there starts at once."
    for section, name in sorted(unused):
        if section != "types":
            yield f"No unit uses {section}.{name}."
    based = {pool.name for pool in model.crews if pool.base}
    outside = [
        g.name for g in model.groups if g.name not in model.placed and any(based & set(m.crew) for m in g.members)
    ]
    if outside:
        yield f"The network gives no place for {some(outside)}, so no drive is added to repairs there."
