import json
import random
import re

import networkx as nx
import openpyxl
import pytest

from des_model.errors import InputError
from des_model.model.network import Node
from scenarios.topologies.read import read_topology
from scenarios.topologies.topology import great_circle_km

PLACES = {"Köln": (6.96, 50.94), "Bonn": (7.1, 50.73), "Mainz": (8.27, 50.0)}
ENDS = [("Bonn", "Köln"), ("Köln", "Mainz"), ("Mainz", "Bonn")]


def each(template, items):
    return "".join(template.format(*item) for item in items)


NODES = [(name, *place) for name, place in PLACES.items()]
FILES = {
    "gml": "# drawn by hand\ngraph [\n"
    + each('node [ id "{0}" label "{0}" Longitude {1} Latitude {2} ]\n', NODES).replace('l "Kö', 'l "K&#246;')
    + each('edge [ source "{}" target "{}" ]\n', ENDS)
    + "]",
    "graphml": '<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key id="x" for="node" attr.name="Longitude"/><key id="y" for="node" attr.name="Latitude"/><graph>'
    + each('<node id="{}"><data key="x">{}</data><data key="y">{}</data></node>', NODES)
    + each('<edge source="{}" target="{}"/>', ENDS)
    + "</graph></graphml>",
    "json": json.dumps(
        {
            "graph": {"demands": {"0": {"1": 5, "2": 0}, "1": {"0": 2}}},
            "nodes": [{"id": n, "name": name, "pos": place} for n, (name, place) in enumerate(PLACES.items())],
            "links": [{"source": a, "target": b} for a, b in ((1, 0), (0, 2), (2, 1))],
        },
        indent=1,
    ),
    "sndlib": "?SNDlib native format; type: network; version: 1.0\nNODES (\n"
    + each("  {} ( {} {} )\n", NODES)
    + ")\nLINKS (\n"
    + each("  L ( {} {} ) 0.00 0.00 7.00 0.00 ( 40.00 3290.00 )\n", ENDS)
    + ")\nDEMANDS (\n  D ( Köln Bonn ) 1 34.00 UNLIMITED\n)\nADMISSIBLE_PATHS (\n  D (\n    P ( L )\n  )\n)\n",
    "sndlib-xml": '<network xmlns="http://sndlib.zib.de/network"><networkStructure>'
    '<nodes coordinatesType="geographical">'
    + each('<node id="{}"><coordinates><x>{}</x><y>{}</y></coordinates></node>', NODES)
    + "</nodes><links>"
    + each("<link><source>{}</source><target>{}</target></link>", ENDS)
    + "</links></networkStructure>"
    "<demands><demand><source>Köln</source><target>Bonn</target></demand></demands></network>",
}
LINKS = "from,to,length_km\nBonn,Köln,30.5\nKöln,Mainz,1180\n"


@pytest.fixture
def read(tmp_path):
    def read(content, nodes=None):
        for name, data in (("net", content), ("nodes", nodes or "")):
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_topology("net", tmp_path, nodes and "nodes")

    return read


def lengths(topology):
    return {link.name: link.length_km for link in topology.links}


def noted(topology, pattern):
    return any(re.search(pattern, note) for note in topology.notes)


def test_great_circle():
    assert great_circle_km(Node("a", lat=0, lon=179), Node("b", lat=0, lon=-179)) == pytest.approx(222.38985)
    assert great_circle_km(Node("a", lat=60, lon=0), Node("b", lat=60, lon=180)) == pytest.approx(6671.6956)
    assert great_circle_km(Node("a"), Node("b", lat=1, lon=1)) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_network(read, kind, encoding):
    topology = read(FILES[kind].encode(encoding))
    assert {node.name: (node.lon, node.lat) for node in topology.nodes} == PLACES
    assert lengths(topology) == pytest.approx({"Bonn-Köln": 25.3, "Köln-Mainz": 139.7, "Mainz-Bonn": 116.1}, abs=0.1)
    assert topology.demands == (() if "ml" in kind[:7] else (("Köln", "Bonn"),))


@pytest.mark.parametrize(
    "content",
    [
        LINKS,
        "Our links;;\n\nNode A;Node Z;Distance (km)\nBonn;Köln;30,5\n;;\nKöln;Mainz;1.180\nTotal;;1210,5\n".encode(
            "cp1252"
        ),
        "id\tA end\tB end\tlength (m)\n1\tBonn\tKöln\t30500\n2\tKöln\tMainz\t1180000\n".encode("utf-16"),
        "source,target,length\nBonn,Köln,30.5 km\nKöln,Mainz,733.218007 mi\n",
        "from,to,length\n,,m\nBonn,Köln,30500\nKöln,Mainz,1180000\n",
        "from,to,km\nBonn,Köln,30.5\nKöln,Bonn,30.5\nKöln,Mainz,1180\nMainz,Köln,1180\n",
        '[{"from": "Bonn", "to": "Köln", "km": 30.5}, {"from": "Köln", "to": "Mainz", "km": 1180}]',
    ],
    ids=range(7),
)
def test_link_tables_as_people_save_them(read, content):
    assert lengths(read(content)) == pytest.approx({"Bonn-Köln": 30.5, "Köln-Mainz": 1180})


def test_a_node_table_gives_names_and_places(read):
    topology = read("from,to\n1,2\n", nodes="id;name;lat;lon\n1;Bonn;50,73;7,1\n2;Köln;50,94;6,96\n3;Ulm;;\n")
    assert lengths(topology) == pytest.approx({"Bonn-Köln": 25.3}, abs=0.1)
    assert noted(topology, "no coordinates: 1 .Ulm") and noted(topology, "no route joins.*Ulm")


def test_a_workbook_with_titles_and_a_repeated_heading(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "Nodes": [
            ["Our sites"],
            [],
            ["City", "Country", "Longitude", "Latitude"],
            *[[n, "DE", x, y] for n, x, y in NODES],
        ],
        "Links": [
            ["Our links"],
            [None, None, "east", "west"],
            ["Node A", "Node Z", *["Distance (km)"] * 2],
            [*ENDS[0], 31.125],
        ],
        "Demands": [["from", "to"], ["Mainz", "Bonn"]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "net.xlsx")
    topology = read_topology("net.xlsx", tmp_path)
    assert (lengths(topology), topology.demands) == ({"Bonn-Köln": 31.125}, (("Mainz", "Bonn"),))
    assert topology.nodes[2] == Node("Mainz", lat=50.0, lon=8.27)


def test_awkward_names_loops_and_parallel_links(read):
    labels = ["A", "B", "None", "None", "", "A-B", "x*"]
    edges = [(0, 1), (1, 0), (2, 2), (2, 3), (4, 6)]
    topology = read(
        "graph ["
        + each('node [ id {} label "{}" ] ', enumerate(labels))
        + each("edge [ source {} target {} ] ", edges)
        + "]"
    )
    assert [node.name for node in topology.nodes] == ["A", "B", "None_2", "None_3", "4", "A-B", "x_"]
    assert list(lengths(topology)) == ["A-B#2", "A-B#3", "None_2-None_3", "4-x_"]
    for pattern in (
        "Self-loops.*1 .at None_2",
        "Parallel.*: 1",
        "share a label.*: 2",
        "no label.*: 1",
        "unknown length: 4",
    ):
        assert noted(topology, pattern)


def test_opposite_directions_of_a_graph_make_one_link(tmp_path):
    graph = nx.MultiDiGraph([(1, 2, {"length_mi": 10}), (2, 1), (2, 3)])
    assert lengths(read_topology(graph, tmp_path)) == pytest.approx({"1-2": 16.09344, "2-3": None})


@pytest.mark.parametrize("places", [[(283.5, 248), (339, 151)], [(0.3, -0.8), (-0.5, 0.9)], [(3, 28), (10, 21)]])
def test_places_on_a_drawing_give_no_lengths(tmp_path, places):
    graph = nx.Graph([(0, 1)])
    nx.set_node_attributes(graph, dict(enumerate(places)), "pos")
    topology = read_topology(graph, tmp_path)
    assert lengths(topology) == {"0-1": None} and noted(topology, "not degrees")


def test_topohub(tmp_path):
    pytest.importorskip("topohub")
    germany = read_topology("topohub:sndlib/germany50", tmp_path)
    assert (len(germany.nodes), len(germany.links), len(germany.demands)) == (50, 88, 662)
    # This one's lengths are great circles between pixels.
    assert set(lengths(read_topology("topohub:sndlib/atlanta", tmp_path)).values()) == {None}
    with pytest.raises(InputError, match='did you mean "sndlib/germany50"'):
        read_topology("topohub:germany50", tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (re.sub(r'(target "\w+")', r"\1 length 80", FILES["gml"]), "do not look like km"),
        (re.sub(r'(target "\w+")', r"\1 length 140000", FILES["gml"]), "do not look like km"),
        (FILES["gml"].replace('target "Mainz"', 'target "Mainx"'), 'line 7: no node "Mainx"; did you mean "Mainz"'),
        (FILES["gml"][:-1], "cut short"),
        (FILES["sndlib"].partition(")\nDEM")[0], "cut short"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
        ("<graphml>" * 10_000, "nests past"),
        ("graph [ " * 10_000, "nests past"),
        ('{"nodes":' * 10_000, "nests past"),
        ("A,B\nB,C\n", "first row looks like a link"),
        ("x,y\nB,C\n", 'head them "from" and "to"'),
        ("from,to,km\nA,,3\n", "line 2: to: .* give both ends"),
        ("from,to,km\nA,B,-3\n", "line 2: A-B would be -3 km"),
    ],
    ids=range(13),
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


PIECES = [*'[]{}()<>",;:#*\n', "", "", "null", "nan", "1e999", "-1", "9" * 400, "[]", "{}", "true", "node", "\ud7ff"]


@pytest.mark.parametrize("kind", [*FILES, "table"])
def test_damaged_files_end_in_a_result_or_a_clear_error(read, kind):
    rng, results = random.Random(kind), 0
    for _ in range(200):
        tokens = re.findall(r'"[^"]*"|[\w.]+|\W', FILES.get(kind, LINKS))
        for _ in range(rng.randint(1, 2)):
            tokens[rng.randrange(len(tokens))] = rng.choice(rng.choice([PIECES, tokens]))
        try:
            topology = read("".join(tokens))
        except InputError:
            continue
        results += 1
        names = [item.name for item in (*topology.nodes, *topology.links)]
        assert len(set(names)) == len(names) and all(name and "*" not in name for name in names)
    assert 0 < results < 200
