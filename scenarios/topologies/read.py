"""The way in: tell a topology's format from its content, and read it."""

from pathlib import Path
from typing import TYPE_CHECKING

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.markup import parse_xml
from scenarios.tables.read import is_binary, parse_tables, read_tables
from scenarios.tables.records import looks_like_json, parse_json
from scenarios.text.decoding import decode, read_bytes
from scenarios.topologies import link_tables
from scenarios.topologies.build import build_topology
from scenarios.topologies.draft import Draft
from scenarios.topologies.gml import looks_like_gml, read_gml
from scenarios.topologies.graphml import read_graphml
from scenarios.topologies.node_link import is_node_link, read_graph, read_node_link, read_topohub
from scenarios.topologies.sndlib import looks_like_sndlib, read_sndlib_native, read_sndlib_xml
from scenarios.topologies.topology import Topology

if TYPE_CHECKING:
    import networkx as nx


def read_topology(source: "str | nx.Graph", folder: Path, nodes_file: str | None = None) -> Topology:
    """Read a file in `folder`, a name such as `topohub:sndlib/germany50`, or a NetworkX graph.

    `nodes_file` is a table of nodes to go with a table of links.
    """
    if isinstance(source, str) and source.startswith("topohub:"):
        draft = read_topohub(source.removeprefix("topohub:").strip())
    elif isinstance(source, str | Path):
        path = folder / source
        data = read_bytes(path, limits.DATA_FILE_BYTES)
        if not (graph := _read_graph_file(data, str(path))):
            return build_topology(_read_tables(data, str(path), folder / nodes_file if nodes_file else None))
        draft = graph
    elif hasattr(source, "is_directed"):
        draft = read_graph(source)
    else:
        raise InputError(f"a topology must be a file name or a NetworkX graph, not {type(source).__name__}")
    if nodes_file:
        raise InputError(f"{draft.source}: has its own nodes; a node table goes only with a table of links")
    return build_topology(draft)


def _read_graph_file(data: bytes, name: str) -> Draft | None:
    """None for a file in none of the graph formats, which may yet be a table."""
    if is_binary(data):
        return None
    text, notes = decode(data, name)
    if not text.strip():
        raise InputError(f"{name}: is empty; export it again")
    if text.lstrip().startswith("<"):
        root, notes = parse_xml(data, name)
        if root.tag not in ("graphml", "network"):
            raise InputError(f"{name}: is XML, but neither GraphML nor SNDlib; export it as GraphML")
        draft = read_graphml(root, name) if root.tag == "graphml" else read_sndlib_xml(root, name)
    elif looks_like_json(text):
        if not is_node_link(content := parse_json(text, name)):
            return None
        draft = read_node_link(content, name)
    elif looks_like_sndlib(text):
        draft = read_sndlib_native(text, name)
    elif looks_like_gml(text) or name.lower().endswith(".gml"):
        draft = read_gml(text, name)
    else:
        return None
    draft.notes += notes
    return draft


def _read_tables(data: bytes, name: str, nodes_path: Path | None) -> Draft:
    tables, notes = parse_tables(data, name, link_tables.is_known)
    node_tables, node_notes = read_tables(nodes_path, link_tables.is_known) if nodes_path else ([], [])
    draft = link_tables.read_link_tables(tables, node_tables, name)
    draft.notes += notes + node_notes
    return draft
