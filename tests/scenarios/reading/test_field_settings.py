"""Reading the settings of field operations and agreements."""

import pytest

import des_model as dm
from scenarios import load
from tests.support.scenario_text import FAULTS, case, fault, model

UNIT = "failure: 1 y, repair: 4 h"
MISTAKES = [
    (f"units:\n  u: {{{UNIT}, requires: v}}\n  v: {{{UNIT}, requires: u}}", ":[23]: .*requires itself .*remove one"),
    (f"units:\n  u: {{{UNIT}, requires: s}}", r":2: .*\(u -> s -> u\)"),
    (f"units:\n  u: {{{UNIT}, requires: w}}", ':2: .*no unit, node, link or service "w"'),
    (f"units:\n  u: {{{UNIT}, requires: [v, w]}}", ":2: .*say how these combine"),
    (f"units:\n  u:\n    members: {{a: {{{UNIT}, requires: u}}}}", ":3: .*belongs to the group"),
    (f"units:\n  u: {{{UNIT}, recharge: 9 h}}", ':2: .*"holdup: 4 h"'),
    (f"units:\n  u: {{{UNIT}, seasons: {{Nov-Feb: 3, Jan: 2}}}}", ':2: .*Jan is also in "Nov-Feb"; give each'),
    (f"units:\n  u: {{{UNIT}, seasons: {{winter: 3}}}}", ':2: .*write it as "Jan" or "Dec-Feb"'),
    (f"units:\n  u: {{{UNIT}, availability: 99 %}}", ":2: .*keep one of the two"),
    ("units:\n  u: {availability: 99 %, repair: never}", ':2: .*needs a "repair"'),
    (f"units:\n  u: {{{UNIT}, inspection: {{first: 1 d}}}}", ':2: .*"every" is missing'),
    (
        f"crews: {{a: {{size: 1}}, b: {{size: 2}}}}\nunits:\n  u: {{{UNIT}, crew: [{{nearest: [a, b]}}]}}",
        ':3: .*give each its own "base" or "travel"',
    ),
    (f"crews: {{a: {{size: 1, overtime: pass}}}}\nunits:\n  u: {{{UNIT}}}", ":1: .*true, false or handover"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES)
def test_a_mistake_is_named_with_its_line_and_its_fix(tmp_path, text, message):
    (tmp_path / "s.yaml").write_text(text + "\nservices: {s: u}")
    with pytest.raises(dm.InputError, match=message):
        load(tmp_path / "s.yaml")


@pytest.mark.parametrize("credit", ["below: 99.9, pay: 5", "below: 0, pay: 5", "below: 99 %, pay: -5", "below: 99 %"])
def test_a_credit_out_of_range_is_named_with_its_line(tmp_path, credit):
    text = f"units: {{u: {{{UNIT}}}}}\nservices:\n  s:\n    series: [u]\n    sla:\n      credits:\n      - {{{credit}}}"
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(dm.InputError, match=r":7: .*credits"):
        load(tmp_path / "s.yaml")


def test_a_link_cannot_require_a_route_that_may_use_it():
    with pytest.raises(dm.InputError, match='keep it off that route with "via"'):
        case("ops-duct", **{"network.links.east.requires": {"connect": ["A", "B"]}})


def test_an_availability_replaces_an_inherited_life():
    (unit,) = model(
        f"{{types: {{t: {{{UNIT}}}}}, units: {{u: {{type: t, availability: 99 %}}}}, services: {{s: u}}}}"
    ).units
    assert unit.failure.mean == pytest.approx(396)


def test_the_isp_is_read_as_meant():
    network = load("regional-isp")
    groups = {group.name: group for group in network.groups}
    assert groups["N1/dc"].requires == "N1/ac"
    assert network.needed_by_node["N1"] == ("N1/router", "N1/software", "N1/dc")
    assert [groups[name].members[0].crew[0] for name in ("n1", "s3", "S3/dc")] == ["north", "south", "south"]
    assert network.shocks[0].hits == tuple(f"{node.name}/ac/mains" for node in network.nodes)
    assert network.service("site/N1").logic == dm.parallel(dm.Connect(("N1", "HubA")), dm.Connect(("N1", "HubB")))
    assert (len(network.services), network.notes) == (6, ())


def test_depots_out_of_order_are_pointed_to_nearest():
    (note,) = fault("spares-bind").notes
    assert "not in order of distance" in note and "nearest: [Alby, Cerna]" in note
    assert not any("distance" in note for note in case("ops-nearest").notes)


def test_staff_finds_that_one_more_spare_is_the_cure(repairnet):
    outcome = repairnet("staff", FAULTS / "spares-bind.yaml", "--crew", "callout=1..2", "--json")
    assert outcome.code == 1
    assert "Add 1 more spare in cards" in outcome.json["answer"]
    assert outcome.json["stock_that_meets"] == {"cards": 3}


def test_studies_judge_the_target_on_the_agreement(repairnet, tmp_path):
    """Its own down time misses the target by far, for planned work that the agreement excludes."""
    (tmp_path / "s.yaml").write_text("""
        crews: {c: {size: 1}}
        units: {u: {failure: 2 y, repair: 4 h, crew: c, maintenance: {every: 30 d, duration: 2 h}}}
        services: {s: {series: [u], target: 99.95 %, sla: {period: month, exclude: planned}}}
        variants: {slow: {units.u.repair: 40 h}, brief-work: {units.u.maintenance.duration: 1 min}}""")
    assert repairnet("run", "s.yaml").out.splitlines()[1].startswith("s meets its 99.95% target")
    assert repairnet("staff", "s.yaml", "--json").json["best"] == {"c": 1}
    variants = {found["name"]: found for found in repairnet("compare", "s.yaml", "--json").json["variants"]}
    assert variants["slow"]["targets"] == {"s": "misses"}
    assert variants["brief-work"]["verdict"] != "better"
    points = repairnet("sweep", "s.yaml", "--over", "units.u.repair=4h,40h", "--json").json["points"]
    assert [point["targets"]["s"] for point in points] == ["meets", "misses"]
