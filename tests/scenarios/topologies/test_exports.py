"""Networks as inventories and maps export them. `|` ends a line."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

from des_model import limits
from des_model.errors import InputError
from scenarios import load
from scenarios.topologies.read import read_topology

DEGREE_KM = 111.19493
RING = [("sw1", "sw2"), ("sw2", "sw3"), ("sw3", "sw4"), ("sw4", "sw1")]


@pytest.fixture
def read(tmp_path):
    def read(content, nodes=None, **options):
        for name, data in (("net", content), ("nodes", nodes or "")):
            data = (
                data.replace("|", "\n")
                if isinstance(data, str)
                else json.dumps(data)
                if isinstance(data, dict)
                else data
            )
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_topology("net", tmp_path, nodes and "nodes", **options)

    return read


def lengths(topology):
    return {link.name: link.length_km for link in topology.links}


def noted(topology, words):
    return any(words in note for note in topology.notes)


def ring(header, row):
    return "|".join([header, *(row.format(a=a, b=b, n=n, s=a < "sw3", t=b < "sw3") for n, (a, b) in enumerate(RING))])


def cable(end):
    return [
        {"object_type": "dcim.interface", "object": {"id": 7, "name": "eth0", "device": {"id": end[-1], "name": end}}}
    ]


@pytest.mark.parametrize(
    "content",
    [
        ring("side_a_device,side_a_name,side_b_device,side_b_name,length,length_unit", "{a},Gi0/1,{b},Gi0/2,350,m"),
        ring(
            "side_a_name,side_a_device,side_b_name,side_b_device,Length,Unit", "uplink,{a},downlink,{b},0.35,Kilometers"
        ),
        ring(
            "ID,Termination A,Termination B,Device A,Device B,Site A,Site B,Length", "{n},1,2,{a},{b},hq,hq,350 Meters"
        ),
        ring("Site A,Site B,Device A,Device B,Length (m)", "{s},{t},{a},{b},350"),
        ring("Local Port,Local Device,Remote Port,Remote Device,length_ft", "xe-0/0/{n},{a},xe-0/0/9,{b},1148.294"),
        ring("src_host,src_port,dst_host,dst_port,distance,distance_uom", "{a},1,{b},2,35000,cm"),
        ring("from,to,km", "{a}:Gi0/1,{b}:Gi0/2,0.35"),
        ring(",A-End,Z-End,Length.km", "{n},{a},{b},0.35"),
        ring("id,spans/0/id,spans/0/start,spans/0/end,spans/0/fibreLength", "n,{n},{a},{b},0.35"),
        {
            "results": [
                {"a_terminations": cable(a), "b_terminations": cable(b), "length": 350, "length_unit": {"value": "m"}}
                for a, b in RING
            ]
        },
        {
            "nodes": [{"id": a} for a, _ in RING],
            "links": [{"source": a, "target": b, "length": 350, "length_units": "m"} for a, b in RING],
        },
    ],
    ids=range(11),
)
def test_a_ring_of_devices_stays_a_ring(read, content):
    assert lengths(read(content)) == pytest.approx({f"{a}-{b}": 0.35 for a, b in RING})


def test_ports_alone_and_rival_ends_stop_with_the_option(read):
    for content in (
        ring("termination_a_id,termination_b_id", "1{n},2{n}"),
        ring("Site A,Site B,From station,To station", "{a},{b},{a},x{s}"),
    ):
        with pytest.raises(InputError, match="--end-columns"):
            read(content)


def test_a_network_that_makes_no_sense_is_questioned(read):
    assert noted(read(ring("from,to", "left,right")), "All 4 links join the same two nodes")
    assert noted(read(ring("from,to", "p{n},q{n}")), "their ends may be ports")
    assert noted(read(ring("from,to,status", "{a},{b},Planned")), "not in service")


def test_links_listed_from_both_ends_count_once(read):
    most = "from,to,km|A,B,10|B,A,10|B,C,20|C,B,20|C,D,30"
    assert len(read(most).links) == 3
    assert len(read(most, both_ways=False).links) == 5
    assert len(read("local,remote|A,B|B,A|B,C|C,D|D,E").links) == 4
    few = "from,to,km|A,B,10|B,A,14|B,C,20|C,D,30"
    assert len(read(few).links) == 4
    assert noted(read(few), "--both-ways")


def test_options_name_the_columns_and_the_encoding_and_stay_in_the_scenario(repairnet):
    Path("links.csv").write_text("起点,终点,长\n北京,天津,120000\n天津,济南,330000\n", encoding="gbk")
    options = ["--end-columns", "起点,终点", "--length-column", "长", "--length-unit", "m", "--encoding", "gbk"]
    assert repairnet("new", "my.yaml", "--from", "links.csv", *options).code == 0
    assert lengths(load("my.yaml")) == {"北京-天津": 120, "天津-济南": 330}


def point(name, lat, **more):
    return {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [8, lat]},
        "properties": {"name": name} | more,
    }


def line(*lats, **properties):
    geometry = {"type": "LineString", "coordinates": [[8, lat, 100] for lat in lats]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def ofds_node(number):
    return {"id": str(number), "name": "ABC"[number], "location": {"type": "Point", "coordinates": [8, 50 + number]}}


POINTS = [point(name, 50 + n, id=n) for n, name in enumerate("ABC")]
IN_PARTS = line() | {"geometry": {"type": "MultiLineString", "coordinates": [[[8, 51], [8, 53]], [[8, 52], [8, 53]]]}}


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        (collection(*POINTS, line(50, 50.5, 51), line(51, 53, 52)), None),
        (collection(line(50.001, 51.001), IN_PARTS, *POINTS), None),
        (collection(line(50, 51), line(51, 53, 52, Shape_Length=3)), collection(*POINTS)),
        (collection(line(10, 11, **{"from": "A", "to": "B"}), line(11, 14, **{"from": "B", "to": "C"})), None),
        (
            collection(*POINTS, line(50, 51, source=0, target=1), line(51, 52, source=1, target=2, length_km=333.585)),
            None,
        ),
        (
            collection(
                line(50, 51, start=ofds_node(0), end=ofds_node(1)),
                line(51, 53, 52, start=ofds_node(1), end=ofds_node(2)),
            ),
            None,
        ),
        (
            {
                "networks": [
                    {
                        "nodes": [ofds_node(n) for n in range(3)],
                        "spans": [
                            {"start": "0", "end": "1", "route": line(50, 51)["geometry"]},
                            {"start": "1", "end": "2", "fibreLength": 333.585},
                        ],
                    }
                ]
            },
            None,
        ),
        (
            'spans/0/start,spans/0/end,spans/0/route|0,1,"LINESTRING (8 50, 8 51)"|1,2,"LINESTRING (8 51,8 53,8 52)"',
            "id,nodes/0/id,nodes/0/name,nodes/0/location|n,0,A,POINT (8 50)|n,1,B,POINT (8 51)|n,2,C,POINT (8 52)",
        ),
    ],
    ids=range(8),
)
def test_a_route_is_as_long_as_its_line(read, content, nodes):
    assert lengths(read(content, nodes)) == pytest.approx({"A-B": DEGREE_KM, "B-C": 3 * DEGREE_KM}, rel=1e-5)


def test_lines_with_no_points_meet_where_they_end(read):
    topology = read(collection(line(50, 51), line(51.0001, 52)))
    assert list(lengths(topology)) == ["P1-P2", "P2-P3"]
    assert noted(topology, "Nodes made where lines end")


def test_a_closed_line_is_a_ring_and_a_line_that_passes_a_point_is_noted(read):
    assert list(lengths(read(collection(*POINTS, line(50, 51, 52, 50))))) == ["A-B", "B-C", "C-A"]
    assert noted(read(collection(*POINTS, line(50, 51, 52))), "Lines pass through B")


def test_a_map_in_metres_is_refused(read):
    with pytest.raises(InputError, match=r"feature 1: .* WGS 84"):
        read(collection(line(5_500_000, 5_600_000)))


def test_a_gnpy_line_runs_from_roadm_to_roadm(read):
    kinds = {"trx A": "Transceiver", "A": "Roadm", "B": "Roadm", "amp": "Edfa", "pma": "Edfa"}
    elements = [{"uid": uid, "type": kind} for uid, kind in kinds.items()]
    for uid, params in {"f": (40, "km"), "g": (25_000, "m"), "h": (65, "km")}.items():
        elements.append(
            {"uid": uid, "type": "Fiber", "params": dict(zip(("length", "length_units"), params, strict=True))}
        )
    path = ["trx A", "A", "f", "amp", "g", "B", "pma", "h", "A", "trx A"]
    connections = [{"from_node": a, "to_node": b} for a, b in pairwise(path)]
    topology = read({"elements": elements, "connections": connections})
    assert ([node.name for node in topology.nodes], lengths(topology)) == (["A", "B"], {"A-B": 65})
    with pytest.raises(InputError, match='element "amp": must lead to one next element'):
        read({"elements": elements, "connections": connections[:3] + connections[4:]})


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("name: lab|topology:|  nodes:|    r1: {kind: linux}", "containerlab"),
        ('<?xml version="1.0"?>|<kml xmlns="x"><Document/></kml>', "KML"),
        ("graph net {|  a -- b|}", "Graphviz DOT"),
        ("<gexf><graph/></gexf>", "GEXF"),
        ('{"type": "Topology", "objects": {}, "arcs": []}', "TopoJSON"),
        (b"\x00\x00\x27\x0a" + bytes(96), "Shapefile"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, content, name):
    with pytest.raises(InputError, match=f"{name}.* which repairnet does not read"):
        read(content)


def test_a_subgraph_has_its_own_default_direction(read):
    inner = '<node id="a"/><node id="b"/><edge source="a" target="b"/><edge source="b" target="a"/>'
    text = (
        f'<graphml><graph edgedefault="undirected"><node id="box"><graph edgedefault="directed">{inner}</graph></node>'
    )
    assert list(lengths(read(text + "</graph></graphml>"))) == ["a-b"]


@pytest.mark.parametrize("item", ["graph [ node [ ] node [ ] node [ ", "<graphml><edge/><edge/><edge/>"])
def test_too_many_are_refused_before_the_file_is_parsed(read, monkeypatch, item):
    monkeypatch.setattr(limits, "MEMBERS", 2)
    with pytest.raises(InputError, match="past the limit of 2 nodes or links"):
        read(item)


def test_too_much_equipment_is_refused_before_any_is_built():
    network = {"nodes": [f"n{n}" for n in range(11)], "equipment": {"card": {"count": 10_000}}}
    with pytest.raises(InputError, match="network: has 110,000 units or more"):
        load({"network": network})


@pytest.mark.parametrize("form", ["table", "graph", "spans"])
def test_status_and_mean_times_are_read_alike_in_every_format(read, form):
    links = [("A", "B", "operational"), ("B", "C", "proposed")]
    nodes = [{"id": name} for name in "ABC"]

    def records(*keys):
        return [dict(zip((*keys, "status"), link, strict=True), mtbf_h=5000) for link in links]

    content = {
        "table": "from,to,status,mtbf_h|" + "|".join(",".join([*link, "5000"]) for link in links),
        "graph": {"nodes": nodes, "edges": records("source", "target")},
        "spans": {"networks": [{"nodes": nodes, "spans": records("start", "end")}]},
    }
    topology = read(content[form])
    assert noted(topology, '"status" marks some links as not in service')
    assert list(topology.settings.values()) == [{"failure": "5000 h"}] * 2


def test_route_miles_beat_fibre_miles(read):
    assert lengths(read("from,to,Fiber Miles,Route Miles|A,B,1440,10")) == {"A-B": pytest.approx(16.09344)}
