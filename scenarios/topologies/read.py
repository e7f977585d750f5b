"""The way in: tell a topology's format from its content, and read it."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from des_model import limits
from des_model.errors import InputError
from des_model.garbage import collector_paused
from scenarios.tables.markup import parse_xml
from scenarios.tables.read import parse_tables, text_of
from scenarios.tables.records import looks_like_json, parse_json
from scenarios.text.decoding import read_bytes
from scenarios.text.units import KM_IN
from scenarios.topologies import link_tables
from scenarios.topologies.build import build_topology
from scenarios.topologies.draft import Draft, check_count
from scenarios.topologies.geojson import as_features, read_features
from scenarios.topologies.gml import looks_like_gml, read_gml
from scenarios.topologies.gnpy import is_gnpy, read_gnpy
from scenarios.topologies.graphml import read_graphml
from scenarios.topologies.node_link import is_node_link, read_graph, read_node_link, read_topohub
from scenarios.topologies.options import TopologyOptions, spelled
from scenarios.topologies.sndlib import looks_like_sndlib, read_sndlib_native, read_sndlib_xml
from scenarios.topologies.topology import Topology

if TYPE_CHECKING:
    import networkx as nx

_ITEMS = (r"<(?:\w+:)?node\b|\bnode\s*\[", r"<(?:\w+:)?(?:edge|link)\b|\bedge\s*\[")


def read_topology(source: "str | nx.Graph", folder: Path, nodes_file: str | None = None, **told: Any) -> Topology:
    """Read a file in `folder`, a name such as `topohub:sndlib/germany50`, or a NetworkX graph.

    `nodes_file` holds the nodes that go with a table or a map of links. The keywords are other `TopologyOptions`.
    """
    options = TopologyOptions(nodes_file, **told)
    with collector_paused():
        if isinstance(source, str) and source.startswith("topohub:"):
            draft = _refuse_table_options(read_topohub(source.removeprefix("topohub:").strip()), options)
        elif isinstance(source, str | Path):
            draft = _read_file(folder / source, folder, options)
        elif hasattr(source, "is_directed"):
            draft = _refuse_table_options(read_graph(source), options)
        else:
            raise InputError(f"a topology must be a file name or a NetworkX graph, not {type(source).__name__}")
        _give_unit(draft, options.length_unit)
        return build_topology(draft)


def _read_file(path: Path, folder: Path, options: TopologyOptions) -> Draft:
    name = str(path)
    data = read_bytes(path, limits.DATA_FILE_BYTES)
    text, notes = text_of(data, name, options.encoding)
    nodes_path = folder / options.nodes_file if options.nodes_file else None
    if text is not None and not text.strip():
        raise InputError(f"{name}: is empty; export it again")
    content = parse_json(text, name) if text and looks_like_json(text) else None
    if (features := as_features(content, name)) is not None:
        more = _node_features(nodes_path, options) if nodes_path else []
        draft = _refuse_table_options(
            read_features(features + more, name, options.end_columns),
            options._replace(nodes_file=None, end_columns=None),
        )
    elif graph := text and _read_graph(text, content, data, name):
        draft = _refuse_table_options(graph, options)
    else:
        tables = parse_tables(data, name, link_tables.heading_test(options), options.encoding)[0]
        node_tables, more_notes = link_tables.read_node_tables(nodes_path, options) if nodes_path else ([], [])
        draft = link_tables.read_link_tables(tables, node_tables, name, options)
        notes += more_notes
    for note in notes if not (text or "").lstrip().startswith("<") else ():
        draft.note(note)
    return draft


def _read_graph(text: str, content: Any, data: bytes, name: str) -> Draft | None:
    """None for a file in none of the graph formats, which may yet be a table."""
    if content is not None:
        return (
            read_node_link(content, name)
            if is_node_link(content)
            else read_gnpy(content, name)
            if is_gnpy(content)
            else None
        )
    is_xml = text.lstrip().startswith("<")
    is_gml = looks_like_gml(text) or name.lower().endswith(".gml")
    for item in _ITEMS if is_xml or is_gml else ():  # counted first, since parsing so many would be slow
        check_count(len(re.findall(item, text)), name)
    if is_xml:
        root, notes = parse_xml(data, name)
        if root.tag not in ("graphml", "network"):
            raise InputError(f"{name}: is XML, but neither GraphML nor SNDlib; export it as GraphML")
        draft = read_graphml(root, name) if root.tag == "graphml" else read_sndlib_xml(root, name)
        draft.notes += notes
        return draft
    return read_sndlib_native(text, name) if looks_like_sndlib(text) else read_gml(text, name) if is_gml else None


def _node_features(path: Path, options: TopologyOptions) -> list[Any]:
    text = text_of(read_bytes(path, limits.DATA_FILE_BYTES), str(path), options.encoding)[0] or ""
    features = as_features(parse_json(text, str(path)), str(path)) if looks_like_json(text) else None
    if features is None:
        raise InputError(f"{path}: the nodes that go with a map of links must be GeoJSON points; export them so")
    return features


def _refuse_table_options(draft: Draft, options: TopologyOptions) -> Draft:
    """For a format that takes none of the options of a link table."""
    if options.nodes_file:
        raise InputError(f"{draft.source}: has its own nodes; a node table goes only with a table of links")
    for key in options.for_link_tables:
        raise InputError(f"{draft.source}: is not a table of links, so {spelled(key)} does not apply; leave it out")
    return draft


def _give_unit(draft: Draft, unit: str | None) -> None:
    if unit is None:
        return
    if unit.lower() not in KM_IN:
        raise InputError(f'{spelled("length_unit")}: "{unit}" is not a unit of length; choose from km, m, mi or ft')
    bare = [link for link in draft.links if link.length is not None and link.unit_km is None]
    if not bare:
        raise InputError(f"{draft.source}: has no length that lacks a unit, so leave out {spelled('length_unit')}")
    for link in bare:
        link.unit_km = KM_IN[unit.lower()]
