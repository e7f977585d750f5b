"""What a reader meets first in a report, and whether its pictures can be read."""

import re

import networkx as nx
import pytest
from matplotlib.figure import Figure

from analysis import plots, summarize
from analysis.plots.node_places import crossings, node_places
from analysis.plots.style import labels
from analysis.report.document import Document, Table
from analysis.report.page import page
from des_model import Exponential, Link, Model, Node, Unit, simulate
from des_model.model.services import Connect, Service
from tests.support.scenario_text import model

PUMPS = """
crews: {shop: {size: 1}}
units: {pump: {count: 3, need: 2, failure: 500 h, repair: 20 h, crew: shop}}
services: {plant: {series: [pump], target: TARGET}}
variants: {fast: {units.pump.repair: 10 h}}
choices: {pumps: {path: units.pump.count, values: 3..4, price: 5000}}
"""


@pytest.mark.parametrize(
    ("command", "target", "tone"),
    [
        (["run"], "98 %", "good"),
        (["run"], "99.9 %", "bad"),
        (["solve"], "99.9 %", "bad"),
        (["compare"], "99.99 %", "bad"),
        (["staff", "--crew", "shop=1..2"], "98 %", "good"),
        (["optimize"], "99.5 %", "good"),
        (["validate"], "98 %", "good"),
    ],
)
def test_the_decision_leads_then_a_picture_and_the_seed_comes_last(repairnet, tmp_path, command, target, tone):
    (tmp_path / "p.yaml").write_text(PUMPS.replace("TARGET", target))
    assert repairnet(command[0], "p.yaml", *command[1:], "--out", "out").code == 0
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    body, foot = page.split("<footer>")
    assert body.index(f'class="answer {tone}"') < body.index("<img") < body.index("<table")
    assert "seed 1" not in body and "engine" not in body.split("<img")[0]
    assert f"repairnet {command[0]}" in foot


def test_labels_stay_apart_when_cut_short():
    names = [f"north-east=1, south-east=1, centre={a}, north-west={b}, south-west=1" for a in (0, 1) for b in (0, 1)]
    names += ["x" * 30 + middle + "x" * 30 for middle in ("a" * 40 + "b" + "a" * 40, "a" * 81, "c")]
    assert len(set(labels(names))) == len(names)
    assert max(map(len, labels(names))) <= 37


def rings(*cycles):
    graph = nx.Graph()
    for cycle in cycles:
        nx.add_cycle(graph, cycle)
    return graph


@pytest.mark.parametrize(
    "graph",
    [
        rings("ahcfbgdeik"),
        rings("abcdef", "aghij"),
        rings("abcdef", "abghi", "dejk"),
        rings("abcdefgh", "aixye", "cpqg"),
    ],
)
def test_rings_are_drawn_without_crossings(graph):
    built = Model(
        [Unit(a + b, Exponential(9), Exponential(1)) for a, b in graph.edges],
        [Service("s", Connect(("a", "c")))],
        nodes=[Node(name) for name in sorted(graph)],
        links=[Link(a + b, (a, b)) for a, b in graph.edges],
    )
    assert crossings(graph, node_places(built)) == 0
    assert crossings(graph, nx.circular_layout(sorted(graph, key=lambda name: ord(name) * 7 % 10))) > 0


def test_a_group_shows_its_k_of_n():
    summary = summarize(simulate(model(PUMPS.replace("TARGET", "98 %")), 10))
    ax = plots.diagram(summary, "plant", ax=Figure().add_subplot())
    assert any("2 of 3" in text.get_text() for text in ax.texts)


def test_no_line_of_the_page_ends_inside_a_power_of_ten():
    table = Table("figures", "Figures", ["<name>", "value"], [["<b>", "2.5e-4 ± 4.8e-5"]])
    document = Document("Title", "It is 3e-7 <i>. Or 4e-7 <u>.", {}, tables=[table], warnings=["Under 1e-12 <s>."])
    text = page(document, {}, "repairnet")
    assert re.findall(r'<span class="whole">(.*?)</span>', text) == ["3e-7", "4e-7", "1e-12", "5e-4", "8e-5"]
    assert not re.search("<(name|b|i|u|s)>", text)
