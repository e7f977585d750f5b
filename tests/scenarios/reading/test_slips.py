"""Input that is nearly right, and would otherwise be read as something else."""

import numpy as np
import pytest

import repairnet as rn
from analysis.estimates.pitfalls import pitfalls
from scenarios.topologies.draft import to_degrees
from tests.support.scenario_text import model

UNIT = "units: {a: {failure: 1 y, repair: 1 h, crew: c}}\nservices: {s: a}\ncrews: {c: {size: 1, hours: HOURS}}"
LINKS = "link: {failure: 2 per 1000 km per y, repair: 1 h}"


@pytest.mark.parametrize(("hours", "warns"), [("9:00-5:00", True), ("22:00-06:00", False), ("06:00-01:00", False)])
def test_a_shift_on_the_twelve_hour_clock_gets_a_warning(hours, warns):
    assert any("17:00" in warning for warning in pitfalls(model(UNIT.replace("HOURS", f"Mon-Fri {hours}")))) == warns


def test_a_newer_format_is_refused_in_any_letter_case():
    with pytest.raises(rn.InputError, match="upgrade"):
        model("Format: 2\n" + UNIT.replace("HOURS", "Mon 08:00-17:00"))


def test_two_pairs_may_not_share_a_name():
    links = ", ".join(
        f"l{n}: {{ends: [{ends}], length: 1 km}}" for n, ends in enumerate(("A, A-B", "A-B, C", "C, B-C"))
    )
    with pytest.raises(rn.InputError, match="A-B-C"):
        model(f"network: {{nodes: [A, A-B, B-C, C], {LINKS}, links: {{{links}}}}}\nservices: {{p: {{each: pair}}}}")


def test_a_bare_pair_of_coordinates_is_not_guessed_at(tmp_path):
    (tmp_path / "l.csv").write_text("from,to\nBerlin,Paris\n")
    (tmp_path / "n.csv").write_text('name,coordinates\nBerlin,"52.52, 13.40"\nParis,"48.86, 2.35"\n')
    files = f"file: {tmp_path / 'l.csv'}, nodes_file: {tmp_path / 'n.csv'}"
    with pytest.raises(rn.InputError, match="latitude first or last"):
        model(f"network: {{{files}, {LINKS}}}\nservices: {{s: {{connect: all}}}}")
    assert to_degrees("-33.9 S") == to_degrees("33.9 S") == -33.9


def test_a_log_range_keeps_its_ends(repairnet, tmp_path):
    (tmp_path / "s.yaml").write_text("units: {a: {availability: 99 %, repair: 1 h}}\nservices: {s: a}")
    out = repairnet("sweep", "s.yaml", "--over", "units.a.availability=99.9%..99.999%:3:log", "-n", 5).out
    assert "99.999 %" in out and "100 %" not in out
    assert repairnet("sweep", "s.yaml", "--over", "units.a.repair=1h..6h:1").code == 2


@pytest.mark.parametrize("option", [{"start": "x"}, {"installed": "x"}, {"asset": "x"}, {"exposure": "total"}])
def test_life_data_ignores_no_option(tmp_path, option):
    (tmp_path / "l.csv").write_text("unit,hours\nu1,100\nu2,250\nu3,400\n")
    assert rn.fit_log(tmp_path / "l.csv", life="hours").groups[0].failures == 3
    with pytest.raises(rn.InputError, match=next(iter(option))):
        rn.fit_log(tmp_path / "l.csv", life="hours", **option)


def test_python_callers_may_give_one_name_or_an_array():
    assert rn.Shock("dig", rn.Exponential(5), hits="pump").hits == ("pump",)
    assert rn.Node("A", "router").equipment == ("router",)
    with pytest.raises(rn.InputError, match="series"):
        rn.Service("s", ["a"])
    repair = {"law": "empirical", "values": np.array(["1 h", "3 h"])}
    assert (
        rn.load({"units": {"a": {"failure": "1 y", "repair": repair}}, "services": {"s": "a"}}).members[0].repair.mean
        == 2
    )
