import json
from dataclasses import replace

import jsonschema
import networkx as nx
import pytest
from ruamel.yaml import YAML

import des_model as dm
from scenarios import load
from scenarios.bundled import bundled_files
from scenarios.reading.shifts import read_shifts
from scenarios.text import quantities
from tests.support.scenario_text import CASES, case, model

CLEAN = """name: net
horizon: 1 y
crews:
  {crew}: {{size: 1, travel: 2 h}}
units:
  {unit}: {{count: 2, standby: cold, failure: 500 h, repair: 24 h, crew: {crew}}}
services:
  link: {unit}
"""
GML = """graph [
  node [ id 0 label "A" ] node [ id 1 label "St. Gallen" ] node [ id 2 label "C" ] node [ id 3 label "D" ]
  edge [ source 0 target 1 length 100 ] edge [ source 1 target 2 length 200 ] edge [ source 2 target 0 ]
  edge [ source 2 target 3 length 50 ] ]"""
OVER_GML = """
network:
  file: net.gml
  link: {failure: 2 per 1000 km per y, repair: 12 h, length: 500 km}
services: {pair: {each: pair}}
"""


def saved(tmp_path, data):
    (tmp_path / "net.yaml").write_bytes(data)
    return load(tmp_path / "net.yaml")


@pytest.mark.parametrize(
    ("encoding", "crew", "unit"),
    [
        *((encoding, "бригада", "復用器") for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1252", "équipe", "Köln"),
        ("cp1251", "бригада", "мультиплексор"),
        ("cp1253", "συνεργείο", "πολυπλέκτης"),
        ("cp932", "保守チーム", "たじゅうそうち"),
    ],
)
def test_any_encoding_gives_the_clean_files_model(tmp_path, encoding, crew, unit):
    text = CLEAN.format(crew=crew, unit=unit)
    assert saved(tmp_path, text.replace("\n", "\r\n").encode(encoding)) == saved(tmp_path, text.encode())


@pytest.mark.parametrize(
    "changes",
    [
        {"500 h": "500h", "24 h": "24 Hours", "2 h": "120 MIN", "1 y": "8 760 hrs"},
        {" ": "\u00a0"},
        {"\n": "\r"},
        {"cold": "COLD", "failure": "Failure", "horizon": "HORIZON"},
        {"500 h": "2e-3 /h", "24 h": "{law: Exponential, mean: 1 d}", "2 h": "{law: fixed, value: 2 h}"},
        {"name: net\n": "---\n# A title\n\nname: net\n", "link: mux\n": "link: mux\n...\n"},
    ],
)
def test_other_spellings_give_the_clean_files_model(tmp_path, changes):
    text = clean = CLEAN.format(crew="field", unit="mux")
    for old, new in changes.items():
        text = text.replace(old, new)
    assert saved(tmp_path, text.encode()) == saved(tmp_path, clean.encode())


def test_json_with_tabs_and_escapes_is_a_scenario(tmp_path):
    text = CLEAN.format(crew="field", unit="mux🙂")
    assert saved(tmp_path, json.dumps(YAML().load(text), indent="\t").encode()) == saved(tmp_path, text.encode())


def test_names_that_look_like_other_things_stay_names():
    network = model(
        "network: {nodes: [NO, 007, 1e3], links: {on: {ends: [NO, 007], failure: 1 y, repair: 1 h}}}\nservices: {1: on}"
    )
    assert [part.name for part in (*network.nodes, *network.links, *network.services)] == [
        "NO",
        "007",
        "1e3",
        "on",
        "1",
    ]


@pytest.mark.parametrize(
    ("typed", "per_hour"),
    [
        ("2e-5 /h", 2e-5),
        ("16 per 3 y", 16 / 26280),
        ("16/3y", 16 / 26280),
        ("500 FIT", 5e-7),
        ("0,5 per day", 0.5 / 24),
    ],
)
def test_rates(typed, per_hour):
    assert quantities.rate(typed).per_hour == pytest.approx(per_hour)


def test_shifts():
    assert read_shifts(["Sat-Sun 22:00-06:30", "tue, thursday 8-12"]) == (
        (142, 150.5),
        (166, 174.5),
        (32, 36),
        (80, 84),
    )


def test_a_setting_comes_from_the_member_its_type_the_group_and_its_type():
    (group,) = model("""
        types:
          outer: {failure: =1, repair: =1, priority: 1, repair_cost: 1, switch: {delay: 1 h, revert: true}}
          inner: {failure: =3, repair: =3}
        units:
          g:
            type: outer
            switch: {delay: 2 h}
            failure: =2
            repair: =2
            priority: 2
            members: {m: {type: inner, failure: =4}, n: {priority: null}}
        services: {s: g}""").units
    assert group.members[0] == dm.Unit("g/m", dm.Fixed(4), dm.Fixed(3), priority=2, repair_cost=1)
    assert (group.members[1].priority, group.switch) == (None, dm.Switch(dm.Fixed(2), revert=True))


def test_file_order_is_units_then_equipment_then_links():
    names = [unit.name for unit in load(CASES.parent / "formats/1/scenario.yaml").units]
    assert names == ["power", "software", "mast", "A/shelf", "B/shelf", "A-B", "B-C", "A-C"]


def test_overrides_reach_into_short_forms_and_take_inherited_settings_away():
    changes = {
        "network.nodes.B.equipment.power": None,
        "network.links.L1-AB.crew": None,
        "crews.field.size": "unlimited",
    }
    network = load("railway", changes)
    assert network.nodes[1].equipment == ("B/rectifier", "B/transmission")
    assert (network.members_named["L1-AB"][0].crew, network.crews[0].size) == ((), None)
    assert "No crew is named for L1-AB" in network.notes[0]
    assert case("core-two-machines", **{"services.any.target": "90 %"}).services == (dm.Service("any", "machine", 0.9),)


def test_a_topology_is_changed_added_to_and_cut(tmp_path):
    (tmp_path / "net.gml").write_text(GML)
    whole = saved(tmp_path, OVER_GML.encode())
    assert {link.name: link.length_km for link in whole.links} == {
        "A-St. Gallen": 100,
        "St. Gallen-C": 200,
        "C-A": 500,
        "C-D": 50,
    }
    assert (whole.members[0].failure.mean, len(whole.services)) == (pytest.approx(5 * 8760), 6)
    changes = {"network.links.A-St. Gallen.length": "1 km", "network.nodes.D": None, "network.links.C-A": None}
    changed = load(tmp_path / "net.yaml", changes | {"network.links.new": {"ends": ["A", "C"]}})
    assert {link.name: link.length_km for link in changed.links} == {"A-St. Gallen": 1, "St. Gallen-C": 200, "new": 500}
    with pytest.raises(dm.InputError, match=r"net.yaml:4: .*none is known for C-A.*default"):
        load(tmp_path / "net.yaml", {"network.link.length": None})


def test_protection_fixes_two_routes_and_says_where_there_is_one(tmp_path):
    (tmp_path / "net.gml").write_text(GML)
    network = saved(tmp_path, OVER_GML.replace("each: pair", "each: pair, protection: 1+1").encode())
    routes = {frozenset(route.of) for route in network.service("pair/A-C").logic.of}
    assert routes == {frozenset(["A", "C-A", "C"]), frozenset(["A", "A-St. Gallen", "St. Gallen", "St. Gallen-C", "C"])}
    assert "only one route, so no protection, for A-D" in network.notes[-1]


def test_a_networkx_graph_is_a_topology():
    tree = {
        "network": {"file": nx.cycle_graph("ABC"), "link": {"failure": "1 y", "repair": "1 h"}},
        "services": {"s": {"connect": "all"}},
    }
    assert len(load(tree).links) == 3
    assert len(load(tree, {"network.links.A-B": None}).links) == 2


@pytest.mark.parametrize("variant", [None, "fibre-alone"])
def test_the_written_scenario_is_the_one_that_ran(repairnet, variant):
    repairnet(
        "trace", "railway", "-k", 0, "--set", "horizon=30 d", "--out", "o", *(["--variant", variant] if variant else [])
    )
    expected, found = load("railway", {"horizon": "30 d"}, variant), load("o/scenario.yaml")
    assert replace(found, claims=()) == replace(expected, claims=())
    assert len(found.claims) == len(expected.claims) == 7


def test_the_json_schema_takes_every_scenario_and_refuses_a_misspelt_key(repairnet):
    validator = jsonschema.Draft202012Validator(repairnet("schema").json)
    validator.check_schema(validator.schema)
    for path in (*bundled_files().values(), *CASES.parent.rglob("*.yaml")):
        validator.validate(YAML(typ="safe", pure=True).load(path))
    assert not validator.is_valid({"units": {"mux": {"failur": "1 y"}}})
    assert not validator.is_valid({"units": {"mux": {"failure": {"law": "weibul"}}}})


def test_a_name_that_counts_twice_towards_at_least_is_pointed_out():
    network = case("core-unlike-queue", **{"services.plant": {"at_least": 2, "of": ["pump-1", "pump-*"]}})
    assert network.notes == ("An at_least list holds pump-1 more than once, and counts it each time.",)
