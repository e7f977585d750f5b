"""Where to draw each node of a network: on the map if it has one, and otherwise with no crossings if that can be."""

import math
from collections.abc import Iterator

import networkx as nx
import numpy as np

from des_model.model.model import Model

Places = dict[str, np.ndarray]
_MOST_UNTANGLED = 80  # nodes
_TRIES = 8
_MOST_IN_A_ROW = 10


def node_places(model: Model) -> Places:
    """A long line winds to and fro."""
    graph = nx.Graph(link.ends for link in model.links)
    graph.add_nodes_from(node.name for node in model.nodes)
    known = {node.name: np.array([node.lon, node.lat]) for node in model.nodes if node.lat is not None}
    if len(known) > 0.7 * len(graph):
        squeeze = np.array([math.cos(math.radians(np.mean([place[1] for place in known.values()]))), 1])
        places = {name: place * squeeze for name, place in known.items()}
        for _, name in (edge for start in known for edge in nx.bfs_edges(graph, start) if len(places) < len(graph)):
            if name not in places:  # beside the neighbours that have a place, and a little apart from them
                turn = len(places)
                near = [places[other] for other in graph[name] if other in places]
                places[name] = np.mean(near, axis=0) + 0.3 * np.array([math.cos(turn), math.sin(turn)])
        return {name: places.get(name, next(iter(places.values()))) for name in graph}
    if nx.is_tree(graph) and max(degree for _, degree in graph.degree) <= 2:
        line = list(nx.dfs_preorder_nodes(graph, min(graph, key=graph.degree)))
        across = len(line) if len(line) <= _MOST_IN_A_ROW else max(7, math.ceil(math.sqrt(2.5 * len(line))))
        turns = [divmod(place, across) for place in range(len(line))]
        return {
            n: np.array([across - 1 - x if row % 2 else x, -1.3 * row]) for n, (row, x) in zip(line, turns, strict=True)
        }
    if not nx.is_connected(graph):
        return nx.spring_layout(graph, seed=0, iterations=20)
    if len(graph) <= _MOST_UNTANGLED:
        with np.errstate(all="ignore"):  # a start with two nodes in one place spoils that layout alone
            layouts = [places for places in _layouts(graph) if np.isfinite(list(places.values())).all()]
        return min(layouts, key=lambda places: _untidiness(graph, places))
    return nx.kamada_kawai_layout(graph) if len(graph) <= 300 else nx.spectral_layout(graph)


def crossings(graph: nx.Graph, places: Places) -> int:
    """How many pairs of links cross."""
    starts, ends = (np.array([places[edge[end]] for edge in graph.edges]) @ [1, 1j] for end in (0, 1))
    sides = [((tips - starts[:, None]) * np.conj(ends - starts)[:, None]).imag for tips in (starts, ends)]
    straddles = sides[0] * sides[1] < -1e-12
    return int((straddles & straddles.T).sum()) // 2


def _untidiness(graph: nx.Graph, places: Places) -> tuple[int, float]:
    """Its crossings, and then how near a node comes to a link that is not its own."""
    points = np.array([places[name] for name in graph]) @ [1, 1j]
    nearest = math.inf
    for edge in graph.edges:
        start, end = (complex(*places[name]) for name in edge)
        others = points[[name not in edge for name in graph]] - start
        along = (others / (end - start or 1)).real.clip(0, 1)
        nearest = min(nearest, np.abs(others - along * (end - start)).min(initial=math.inf))
    clearance = nearest / np.abs(points - points.mean()).max()
    return crossings(graph, places) + len(graph) * (clearance < 1e-3), -clearance


def _layouts(graph: nx.Graph) -> Iterator[Places]:
    yield nx.kamada_kawai_layout(graph)
    is_planar, embedding = nx.check_planarity(graph)
    if is_planar:
        seen: set[tuple[str, str]] = set()
        faces = [embedding.traverse_face(*edge, seen) for edge in embedding.edges if edge not in seen]
        for outer in sorted(faces, key=len)[-3:]:
            yield (places := _tutte(graph, faces, outer))
            yield nx.kamada_kawai_layout(graph, pos=places)
        yield nx.planar_layout(graph)
    for seed in range(_TRIES if len(graph) <= _MOST_UNTANGLED // 2 else 0):
        yield nx.kamada_kawai_layout(graph, pos=nx.random_layout(graph, seed=seed))


def _tutte(graph: nx.Graph, faces: list[list[str]], outer: list[str]) -> Places:
    """One face on a circle, and each other node at the mean of its neighbours (Tutte, 1963).

    A point in the middle of each inner face keeps chains of nodes apart.
    """
    filled = graph.copy()
    filled.add_edges_from((number, name) for number, face in enumerate(faces) if face is not outer for name in face)
    rim = list(dict.fromkeys(outer))
    nodes = [*rim, *(node for node in filled if node not in rim)]
    laplacian = nx.laplacian_matrix(filled, nodes).toarray().astype(float)
    angles = 2 * math.pi * np.arange(len(rim)) / len(rim)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    inner = np.linalg.solve(laplacian[len(rim) :, len(rim) :], -laplacian[len(rim) :, : len(rim)] @ circle)
    return {node: place for node, place in zip(nodes, np.vstack([circle, inner]), strict=True) if node in graph}
