import itertools
import random

import networkx as nx
import pytest

from des_model.model.network import Link
from scenarios.topologies.routes import Router


def links_of(text):
    return [
        Link(f"{item[:2]}{n}", (item[0], item[1]), float(item[2:]) if item[2:] else None)
        for n, item in enumerate(text.split())
    ]


def test_a_trap_does_not_hide_the_pair():
    pair = Router(links_of("SA1 AB1 BT1 SB3 AT4")).disjoint_pair("S", "T")
    assert pair.routes == (("S", "SB3", "B", "BT2", "T"), ("S", "SA0", "A", "AT4", "T"))


def test_one_unknown_length_makes_it_count_hops():
    network = "ST9 SA1 AT1 SB0.5 BC0.5 CT0.5"
    assert [route[::2] for route in Router(links_of(network)).disjoint_pair("S", "T").routes] == [
        tuple("SBCT"),
        tuple("SAT"),
    ]
    assert [route[::2] for route in Router(links_of(network + " TX")).disjoint_pair("S", "T").routes] == [
        tuple("ST"),
        tuple("SAT"),
    ]


def best_by_search(links, a, b):
    graph = nx.MultiGraph([(*link.ends, link.name, {}) for link in links])
    graph.add_nodes_from((a, b))
    km = {link.name: link.length_km for link in links}
    paths = [({e[2] for e in path}, {e[1] for e in path[:-1]}) for path in nx.all_simple_edge_paths(graph, a, b)]
    apart = [(p, q) for p, q in itertools.combinations(paths, 2) if not p[0] & q[0]]
    for kind, choices in (
        ("node-disjoint", [p[0] | q[0] for p, q in apart if not p[1] & q[1]]),
        ("link-disjoint", [p[0] | q[0] for p, q in apart]),
        ("single", [p[0] for p in paths]),
    ):
        if choices:
            return kind, min(sum(km[name] for name in choice) for choice in choices)
    return "none", 0


def test_pairs_match_a_search_of_all_routes():
    rng, kinds = random.Random(0), set()
    for _ in range(400):
        links = [Link(f"L{n}", tuple(rng.sample("abcdefg", 2)), rng.randrange(6)) for n in range(rng.randint(3, 12))]
        named = {link.name: link for link in links}
        pair = Router(links).disjoint_pair("a", "b")
        used = [name for route in pair.routes for name in route[1::2]]
        assert (pair.kind, sum(named[name].length_km for name in used)) == pytest.approx(
            best_by_search(links, "a", "b")
        )
        assert len(set(used)) == len(used)
        for route in pair.routes:
            assert (route[0], route[-1], len(set(route))) == ("a", "b", len(route))
            assert all(set(named[route[n]].ends) == {route[n - 1], route[n + 1]} for n in range(1, len(route), 2))
        if pair.kind == "node-disjoint":
            assert set(pair.routes[0]) & set(pair.routes[1]) == {"a", "b"}
        kinds.add(pair.kind)
    assert len(kinds) == 4
