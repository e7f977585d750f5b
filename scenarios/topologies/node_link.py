"""Node-link JSON, TopoHub's collection of it, and NetworkX graphs."""

import re
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from des_model.errors import InputError, unknown
from scenarios.tables.records import parse_json
from scenarios.topologies.draft import Draft, as_name

if TYPE_CHECKING:
    import networkx as nx


def is_node_link(data: Any) -> bool:
    """Whether the JSON is in NetworkX's node-link form."""
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        return False
    links = data.get("edges", data.get("links"))
    return isinstance(links, list) and all(isinstance(link, dict) and "source" in link for link in links[:1])


def read_node_link(data: dict[str, Any], source: str) -> Draft:
    """The graph of a node-link JSON file."""
    draft = Draft(source)
    if data.get("edges") and data.get("links"):
        raise draft.error("links", 'both "edges" and "links" are given; keep one')
    links = data.get("edges") or data.get("links") or []
    for number, link in enumerate(links, start=1):
        if not isinstance(link, dict) or not {"source", "target"} <= link.keys():
            raise draft.error(f"link {number}", 'needs a "source" and a "target"; add what is missing')
        draft.add_link(f"link {number}", (link["source"], link["target"]), link, data.get("directed") is True)
    # Where nodes have no id, links give a node's position in the list or its name.
    by_position = all(isinstance(link["source"], int) for link in links)
    for position, item in enumerate(data["nodes"]):
        node = item if isinstance(item, dict) else {"id": item}
        identity = node.get("id", position if by_position else node.get("name", node.get("label")))
        draft.add_node(f"node {position + 1}", identity, node)
    graph = data["graph"] if isinstance(data.get("graph"), dict) else {}
    _add_demands(draft, graph.get("demands", data.get("demands")))
    return draft


def read_graph(graph: "nx.Graph") -> Draft:
    """The topology of a NetworkX graph."""
    draft = Draft("the NetworkX graph")
    for node, attributes in graph.nodes(data=True):
        draft.add_node(f"node {node!r}", node, attributes)
    for a, b, attributes in graph.edges(data=True):
        draft.add_link(f"edge {(a, b)!r}", (a, b), attributes, graph.is_directed())
    _add_demands(draft, graph.graph.get("demands"))
    return draft


def read_topohub(name: str) -> Draft:
    """A topology of the TopoHub collection, by its GROUP/NAME."""
    source = f"topohub:{name}"
    try:
        folder = Path(str(resources.files("topohub") / "data"))
    except ModuleNotFoundError:
        raise InputError(
            f'{source}: needs the TopoHub collection; in the checkout, run: pip install ".[topohub]"'
        ) from None
    path = folder / f"{name}.json"
    if not re.fullmatch(r"\w[\w.-]{0,80}(/\w[\w.-]{0,80}){1,3}", name) or not path.is_file():
        names = sorted(file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob("*.json"))
        raise InputError(f"{source}: {unknown('topology', name, names)}")
    return read_node_link(parse_json(path.read_text(encoding="utf-8"), source), source)


def _add_demands(draft: Draft, demands: Any) -> None:
    """Demands come as a matrix {from: {to: volume}}, or as a list of pairs or of {source, target}."""
    if isinstance(demands, Mapping) and all(isinstance(row, Mapping) for row in demands.values()):
        pairs = [(a, b) for a, row in demands.items() for b, volume in row.items() if volume not in (0, "0", "0.0")]
        if len(pairs) < sum(map(len, demands.values())):
            draft.note("Demands of zero volume were left out.")
    elif isinstance(demands, list | tuple) and all(isinstance(item, Mapping) for item in demands):
        pairs = [(item.get("source"), item.get("target")) for item in demands]
    elif isinstance(demands, list | tuple) and all(isinstance(x, list | tuple) and len(x) >= 2 for x in demands):
        pairs = [(item[0], item[1]) for item in demands]
    elif demands is None:
        pairs = []
    else:
        raise draft.error("demands", 'cannot be read; write a list of pairs, such as [["A", "B"]]')
    draft.demands += [(as_name(a), as_name(b)) for a, b in pairs]
