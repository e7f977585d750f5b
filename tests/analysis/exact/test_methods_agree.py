"""Over small random models: the exact methods agree with each other, and truncation brackets them."""

import itertools
import math
import random

import networkx as nx
import pytest

from analysis.exact.solution import CREW_FIGURES, SERVICE_FIGURES
from analysis.exact.solve import solve
from des_model.model.network import Link, Node
from des_model.model.services import Connect
from tests.analysis.exact.models import model, near, random_markov_model, unit


def figures(solution):
    found = {key: solution.figure("s", key) for key in SERVICE_FIGURES}
    return found | {f"crew {key}": solution.crew_figure("near", key) for key in CREW_FIGURES}


def test_cheap_methods_match_the_generated_chain_to_nine_digits():
    pairs = set()
    for seed in range(75):
        scenario = random_markov_model(seed, most_members=6 if seed % 3 == 0 else 4)
        cheap, chain = figures(solve(scenario)), figures(solve(scenario, chain_only=True))
        for key, figure in cheap.items():
            assert (figure.value is None) == (chain[key].value is None), (seed, key)
            if figure.value is not None:
                assert figure.exact and figure.value == near(chain[key].value), (seed, key)
                pairs.add((figure.method, chain[key].method))
    assert {("product form", "generated chain"), ("independent parts", "generated chain")} <= pairs


def test_proven_bounds_of_a_truncated_chain_hold_the_exact_value(monkeypatch):
    monkeypatch.setattr("analysis.exact.figure.WIDEST", math.inf)  # so that even wide bounds are put to the test
    bounded = dict.fromkeys(SERVICE_FIGURES, 0)
    for seed in range(60):
        scenario = random_markov_model(seed, load=0.03, most_members=4)
        whole = solve(scenario, chain_only=True)
        exact, size = (
            figures(whole),
            len(whole.methods.whole_space(whole.subject("s").decomposition.joint_scope).states),
        )
        for limit in (size * 2 // 3, size // 6):  # a chain that stops at outages is far smaller than the whole
            for key, figure in figures(solve(scenario, max_states=max(1, limit), chain_only=True)).items():
                if figure.value is not None and figure.proven:
                    assert figure.low * (1 - 1e-9) <= exact[key].value <= figure.high * (1 + 1e-9), (seed, key)
                    bounded[key] = bounded.get(key, 0) + (not figure.exact)
    assert min(bounded[key] for key in SERVICE_FIGURES) >= 10


@pytest.mark.parametrize("seed", range(20))
def test_the_frontier_method_matches_listing_every_state(seed):
    rng = random.Random(seed)
    names = list("abcde")
    ends = [rng.sample(names, 2) for _ in range(rng.randint(1, 4))]
    ends += [(name, rng.choice(names[:n])) for n, name in enumerate(names) if n]  # a tree, so that a route exists
    links = [Link(f"L{n}", pair) for n, pair in enumerate(ends)]
    nodes = [Node(name, [f"{name}/power"] if rng.random() < 0.4 else []) for name in names]
    lives = {name: rng.uniform(10, 60) for name in [k.name for k in links] + [e for n in nodes for e in n.equipment]}
    terminals, via = rng.sample(names, rng.choice([2, 2, 3, 5])), [k.name for k in links[seed % 2 :]]

    def connected(up):
        graph = nx.Graph()
        graph.add_nodes_from(node.name for node in nodes if all(up[name] for name in node.equipment))
        graph.add_edges_from([k.ends for k in links if k.name in via and up[k.name] and set(k.ends) <= set(graph)])
        return any(set(terminals) <= island for island in nx.connected_components(graph))

    works = {up: connected(dict(zip(lives, up, strict=True))) for up in itertools.product((0, 1), repeat=len(lives))}
    down = outages = 0
    for state, working in works.items():
        chance = math.prod((life if up else 10) / (life + 10) for up, life in zip(state, lives.values(), strict=True))
        down += chance * (not working)
        for n, life in enumerate(lives.values()):
            outages += chance / life * (working and not works[(*state[:n], 0, *state[n + 1 :])])
    units = [unit(name, life, 10) for name, life in lives.items()]
    solution = solve(model(units, Connect(terminals, via), nodes=nodes, links=links))
    assert solution.figure("s", "steady.unavailability").value == near(down)
    assert solution.figure("s", "steady.outages_per_year").value == near(outages * 8760)
