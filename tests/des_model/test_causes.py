"""Causes are held against minimal cuts that are found here by trying every subset."""

import random
from itertools import combinations

import networkx as nx
import pytest

import des_model as dm
from analysis import summarize
from tests.support.scenario_text import fault

ENGINES = ["simpy", "compiled"]


def struck(down, names, logic, nodes=(), links=()):
    units = [dm.Unit(name, dm.Fixed(10) if name in down else dm.Never(), dm.Fixed(60)) for name in names]
    return dm.Model(units, [dm.Service("s", logic)], nodes=nodes, links=links, horizon=75)


def causes(network, engine):
    return dict(summarize(dm.simulate(network, 1, engine=engine)).causes("s")["downtime_h"])


def holds(logic, down, links):
    if isinstance(logic, str):
        return logic not in down
    if isinstance(logic, dm.AtLeast):
        return sum(holds(part, down, links) for part in logic.of) >= logic.need
    graph = nx.Graph(link.ends for link in links if down.isdisjoint([link.name, *(f"{end}/r" for end in link.ends)]))
    return logic.nodes[0] in graph and set(logic.nodes) <= nx.node_connected_component(graph, logic.nodes[0])


def in_minimal_cuts(logic, down, links):
    cuts = []
    for size in range(1, len(down) + 1):
        for cut in map(set, combinations(down, size)):
            if not any(smaller <= cut for smaller in cuts) and not holds(logic, cut, links):
                cuts.append(cut)
    return set().union(*cuts)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_causes_are_the_units_in_minimal_cuts(engine):
    draw = random.Random(1)
    with_bystanders = 0
    for _ in range(150):
        sites = [f"N{n}" for n in range(draw.randint(3, 7))]
        ends = [(site, draw.choice(sites[:n])) for n, site in enumerate(sites) if n]
        ends += [draw.sample(sites, 2) for _ in range(draw.randint(0, 5))]
        links = [dm.Link(f"L{n}", pair) for n, pair in enumerate(ends)]
        names = [f"{site}/r" for site in sites] + [link.name for link in links]
        parts = [dm.Connect(draw.sample(sites, draw.choice([2, 2, 3]))) for _ in range(draw.randint(1, 3))]
        parts += draw.sample(names, draw.randint(0, 2))
        logic = dm.AtLeast(draw.randint(1, len(parts)), parts)
        down = draw.sample(names, min(len(names), draw.randint(2, 9)))
        nodes = [dm.Node(site, [f"{site}/r"]) for site in sites]
        known = in_minimal_cuts(logic, down, links)
        found = causes(struck(down, names, logic, nodes, links), engine)
        assert found == pytest.approx({name: 60 / len(known) for name in known})
        with_bystanders += 0 < len(known) < len(down)
    assert with_bystanders > 50


@pytest.mark.parametrize("engine", ENGINES)
def test_a_bystander_causes_nothing(engine):
    summary = summarize(dm.simulate(fault("bystander"), 1, engine=engine))
    assert dict(summary.causes("ab")["share_of_downtime"]) == {"A/router": 1}


@pytest.mark.parametrize("engine", ENGINES)
def test_past_the_limit_of_suspects_the_nearest_cuts_are_named(engine):
    sites = [f"N{n}" for n in range(20)]
    links = [dm.Link(f"L{n}", (sites[n - 1], sites[n])) for n in range(20)]
    routers = [f"{site}/r" for site in sites]
    nodes = [dm.Node(site, [f"{site}/r"]) for site in sites]
    network = struck(routers, routers + [link.name for link in links], dm.Connect(["N0", "N1"]), nodes, links)
    assert causes(network, engine) == {"N0/r": 30, "N1/r": 30}
