"""The network section: what a topology file brings, and what the scenario changes, adds or removes."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from des_model import limits
from des_model.errors import InputError, ModelError, some, unknown
from des_model.model.network import Link, Node
from des_model.model.units import Group, Unit
from scenarios.reading.places import Place
from scenarios.reading.schema import LinkSection, NetworkSection, NodeSection, UnitSection
from scenarios.reading.units import Layer, UnitBuilder, fails_per_km
from scenarios.topologies.options import TopologyOptions
from scenarios.topologies.topology import Topology, great_circle_km


@dataclass
class Network:
    """What the `network` section adds to a model."""

    units: list[Unit | Group] = field(default_factory=list)
    nodes: dict[str, Node] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    demands: list[tuple[str, ...]] = field(default_factory=list)


def topology_options(section: NetworkSection) -> TopologyOptions:
    """What the section says about its file."""
    return TopologyOptions(*(getattr(section, key) for key in TopologyOptions._fields))


def brought_by(section: NetworkSection, folder: Path) -> Topology:
    """The nodes and links of its file, if it has one."""
    if section.file is None:
        for key in (key for key in TopologyOptions._fields if getattr(section, key) is not None):
            raise ModelError('needs a topology beside it, in "file"', ("network", key))
        return Topology((), (), (), ())
    if not isinstance(section.file, str) and not hasattr(section.file, "edges"):
        raise ModelError("must be the path of a topology file, or topohub:GROUP/NAME", ("network", "file"))
    from scenarios.topologies.read import read_topology

    try:
        return read_topology(section.file, folder, **topology_options(section)._asdict())
    except InputError as error:
        raise ModelError(str(error), ("network", "file")) from None


def read_network(section: NetworkSection, brought: Topology, builder: UnitBuilder) -> Network:
    """The nodes, links and demands of the section, with those that its topology file `brought`."""
    network = Network()
    builder.notes += brought.notes
    _check_size(section, brought, builder)
    _add_nodes(network, section, brought, builder)
    _add_links(network, section, brought, builder)
    network.demands = [pair for pair in brought.demands if all(end in network.nodes for end in pair)]
    if section.demands is not None:
        network.demands = section.demands
    for index, pair in enumerate(section.demands or ()):
        if len(set(pair)) != 2 or len(pair) != 2:
            raise ModelError("must be two different nodes, such as [A, B]", ("network", "demands", index))
        for end in (end for end in pair if end not in network.nodes):
            raise ModelError(unknown("node", end, network.nodes), ("network", "demands", index))
    if section.equipment and not network.nodes:
        raise ModelError('has no nodes to hold it; add "nodes"', ("network", "equipment"))
    return network


def _check_size(section: NetworkSection, brought: Topology, builder: UnitBuilder) -> None:
    """From the nodes and links that have no settings of their own, so that too many are refused before any is built."""
    written_nodes = section.nodes or {}
    nodes = {node.name: NodeSection() for node in brought.nodes} | written_nodes
    plain_nodes = sum(own is not None and not own.equipment for own in nodes.values())
    plain_links = sum(
        link.name not in (section.links or {}) for link in brought.links if None not in map(nodes.get, link.ends)
    )
    pieces = [(piece, ("network", "equipment", key)) for key, piece in (section.equipment or {}).items()]
    members = plain_nodes * sum(builder.size([piece]) for piece in pieces if plain_nodes)
    members += plain_links and plain_links * builder.size([(section.link or LinkSection(), ("network", "link"))])
    if builder.members + members > limits.MEMBERS:
        problem = f"has {members:,} units or more, which is past the limit of {limits.MEMBERS:,}; split the model"
        raise ModelError(problem, ("network",))


def _add_nodes(network: Network, section: NetworkSection, brought: Topology, builder: UnitBuilder) -> None:
    from_file = {node.name: node for node in brought.nodes}
    written = section.nodes or {}
    linked = {end for link in (section.links or {}).values() if link for end in link.ends or ()}
    for name in from_file | written:
        place: Place = ("network", "nodes", name)
        own = written.get(name, NodeSection())
        if own is None and name in from_file:
            continue
        if from_file and name not in from_file and name not in linked:
            raise ModelError(unknown("node", name, from_file) + " (a new node needs a link)", place)
        own = own or NodeSection()
        builder.origins["nodes", name] = place
        node = replace(from_file.get(name, Node(name)), **{k: v for k, v in own.given().items() if k != "equipment"})
        if (node.lat is None) != (node.lon is None) or abs(node.lat or 0) > 90 or abs(node.lon or 0) > 360:
            raise ModelError("give both lat (-90 to 90) and lon (-180 to 180), in degrees", place)
        common = section.equipment or {}
        changes = own.equipment or {}
        pieces = []
        for key in {**common, **changes}:
            layers: list[Layer] = [(common[key], ("network", "equipment", key))] if key in common else []
            if key in changes:
                if (change := changes[key]) is None:
                    if common and key not in common:
                        raise ModelError(unknown("equipment to remove", key, common), (*place, "equipment", key))
                    continue
                layers.insert(0, (change, (*place, "equipment", key)))
            pieces.append(builder.build(f"{name}/{key}", layers))
        network.units += pieces
        network.nodes[name] = replace(node, equipment=tuple(piece.name for piece in pieces))


def _add_links(network: Network, section: NetworkSection, brought: Topology, builder: UnitBuilder) -> None:
    from_file = {link.name: link for link in brought.links}
    written = section.links or {}
    file_nodes = {node.name: node for node in brought.nodes}
    unmeasured = []
    for name in from_file | written:
        place: Place = ("network", "links", name)
        own = written.get(name, LinkSection())
        imported = from_file.get(name)
        if imported is None and (own is None or own.ends is None):
            turned = [link.name for link in brought.links if name == "-".join(link.ends[::-1])]
            problem = unknown("link", name, from_file) + " " if from_file else ""
            problem = f'no link "{name}"; did you mean "{turned[0]}"? ' if turned else problem
            raise ModelError(problem + 'A new link needs its ends, as in "ends: [A, B]"', place)
        if own is None or (own.ends is None and imported and not set(imported.ends) <= network.nodes.keys()):
            continue  # removed, by itself or with one of its nodes
        ends = own.ends if own.ends is not None or imported is None else imported.ends
        own_layers: list[Layer] = [(own, place if name in written else ("network", "link"))]
        layers = own_layers + ([(section.link, ("network", "link"))] if section.link else [])
        builder.origins["units", name] = place
        link = Link(name, ends)  # type: ignore[arg-type]  # Link checks that there are two
        for end in (end for end in link.ends if end not in network.nodes):
            raise ModelError(unknown("node", end, network.nodes), (*place, "ends"), end)
        file_km = imported.length_km if imported and link.ends == imported.ends else None
        if file_km is not None and file_km == great_circle_km(*(file_nodes[end] for end in link.ends)):
            file_km = None  # only worked out from coordinates, which the scenario may have moved
        typed = builder.with_types(layers)
        circle_km = great_circle_km(*(network.nodes[end] for end in link.ends))
        lengths = (own.length, file_km, circle_km, *(_length(layer) for layer, _ in typed))
        link = replace(link, length_km=next((km for km in lengths if km is not None), None))
        if link.length_km is None and fails_per_km(typed):
            unmeasured.append(name)
            continue
        if link.length_km == 0 and fails_per_km(typed):
            builder.notes.append(f"{name} has no length, so at a rate per km it never fails.")
        network.units.append(builder.build(name, layers, link.length_km))
        network.links.append(link)
    if unmeasured:
        problem = (
            f"a rate per km needs a length, and none is known for {some(unmeasured, 8)}; give each its "
            '"length" under network.links, or give a default in network.link, such as "length: 100 km"'
        )
        raise ModelError(problem, ("network", "links", unmeasured[0]) if not from_file else ("network", "link"))


def _length(section: UnitSection) -> float | None:
    return getattr(section, "length", None)
