"""GraphML, with links kept in the file's order and direction."""

from xml.etree.ElementTree import Element

from scenarios.topologies.draft import Draft


def read_graphml(root: Element, source: str) -> Draft:
    """The one graph of a GraphML file, with its subgraphs."""
    draft = Draft(source)
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise draft.error("graphml", f"holds {len(graphs)} graphs; it needs just one")
    if root.find(".//hyperedge") is not None:
        raise draft.error("hyperedge", "a link has two ends; replace the hyperedge with a node and edges to it")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
    defaults = {
        kind: {names[key.get("id")]: key.findtext("default") for key in keys if key.get("for", "all") in (kind, "all")}
        for kind in ("node", "edge")
    }

    def attributes(element: Element) -> dict[str | None, str | None]:
        given = {name: value for name, value in defaults[element.tag].items() if value is not None}
        return given | {names.get(data.get("key"), data.get("key")): data.text for data in element.findall("data")}

    ends = {edge.get(end) for edge in root.iter("edge") for end in ("source", "target")}
    for number, node in enumerate(root.iter("node"), start=1):
        if node.find("graph") is not None and node.get("id") not in ends:
            draft.note("Boxes that only group other nodes were left out; the nodes in them were kept.")
            continue
        drawn_label = node.findtext("data//NodeLabel")  # where yEd keeps it
        draft.add_node(f"node {number}", node.get("id"), {"label": drawn_label} | attributes(node))
    by_default: dict[Element, str] = {}
    for graph in root.iter("graph"):  # outer ones first, so that a subgraph's own word wins
        if said := graph.get("edgedefault"):
            by_default |= dict.fromkeys(graph.iter("edge"), "true" if said == "directed" else "false")
    for number, edge in enumerate(root.iter("edge"), start=1):
        directed = edge.get("directed", by_default.get(edge, "false")) in ("true", "1")
        draft.add_link(f"edge {number}", (edge.get("source"), edge.get("target")), attributes(edge), directed)
    return draft
