"""Scenarios on which a confident wrong answer is easy to give."""

import pytest

from analysis import plots, validate
from analysis.estimates.pitfalls import pitfalls
from scenarios import sweep
from tests.support.scenario_text import FAULTS, fault, model


def answer(outcome):
    return outcome.out.splitlines()[1]


def test_a_cluster_that_was_not_seen_meets_no_target(repairnet):
    assert answer(repairnet("run", FAULTS / "cluster.yaml", "-n", 1000)).startswith("Cannot tell whether site meets")
    found = repairnet("run", FAULTS / "cluster.yaml", "-n", 1000, "--json").json["services"]["site"]["unavailability"]
    assert found["low"] <= 1.70e-6 <= found["high"]
    assert repairnet("staff", FAULTS / "cluster.yaml", "--crew", "line=1", "--json").json["best"] is None
    assert repairnet("validate", FAULTS / "cluster.yaml", "-n", 1000, "--json").json["verdict"] == "undecided"


def test_a_variant_that_adds_clusters_is_not_called_better(repairnet):
    (variant,) = repairnet("compare", FAULTS / "cluster-compare.yaml", "-n", 1000, "--json").json["variants"]
    change = variant["difference"]["site"]["downtime_h_per_year"]
    assert variant["verdict"] != "better"
    assert change["low"] <= (1.39 - 1.01) / 60 <= change["high"]


def test_the_surest_gain_is_not_called_the_greatest(repairnet):
    assert answer(repairnet("compare", FAULTS / "gains.yaml", "-n", 1000)).startswith("Cannot tell which gains most")
    assert answer(repairnet("compare", FAULTS / "gains.yaml", "-n", 50_000)).startswith("second-cable gains most")


def test_the_surest_sensitivity_is_not_called_the_greatest(repairnet):
    assert answer(repairnet("sweep", FAULTS / "gains.yaml", "-n", 1000)).startswith("Cannot tell whether s is most")


def test_fewer_crews_are_named_where_more_do_harm(repairnet):
    outcome = repairnet("staff", FAULTS / "ring-work.yaml", "--crew", "field=3..4", "--target", "99.99%")
    assert (outcome.code, "but fewer crews do: field 1, field 2." in answer(outcome)) == (1, True)


@pytest.mark.parametrize("command", [["check"], ["run", "-n", 10]])
@pytest.mark.parametrize(("variant", "warns"), [("three-crews", True), ("staggered", False), ("none", False)])
def test_maintenance_on_both_sides_of_a_ring_draws_a_warning(repairnet, command, variant, warns):
    outcome = repairnet(*command, FAULTS / "ring-work.yaml", "--variant", variant)
    assert ("The maintenance of AB, BC, CD, DA falls due together" in outcome.err) == warns


def test_maintenance_that_stops_a_service_anyway_or_goes_one_at_a_time_draws_none():
    for services in ({"series": ["AB", "BC"]}, "AB"):
        assert pitfalls(fault("ring-work", **{"services.s": services})) == []
    assert pitfalls(fault("ring-work", **{"network.link.count": 2})) == []


@pytest.mark.parametrize(
    ("pool", "unit", "warning"),
    [
        ("overtime_cost: 9 /h", "crew: c", "The overtime_cost of c does nothing, as it works round the clock"),
        ("overtime_cost: 9 /h, hours: Mon-Sun 00:00-24:00", "crew: c", "The overtime_cost of c does nothing"),
        ("overtime_cost: 9 /h, hours: Mon 08:00-17:00, overtime: false", "crew: c", "The overtime_cost of c does"),
        ("overtime: false", "crew: c", '"overtime: false" does nothing in c'),
        ("cost: 1 /h", "priority: 1", "The priority of u does nothing"),
        ("overtime_cost: 9 /h, hours: Mon 08:00-17:00", "crew: c, priority: 1", None),
    ],
)
def test_a_setting_that_does_nothing_draws_a_warning(pool, unit, warning):
    text = f"crews: {{c: {{size: 1, {pool}}}}}\nunits: {{u: {{failure: 1 y, repair: 1 h, {unit}}}}}\nservices: {{s: u}}"
    network = model(text)
    found = [said for said in pitfalls(network) if said not in network.notes]
    assert [said[: len(warning)] for said in found] == ([warning] if warning else [])


def test_a_refuted_claim_leads_the_answer(repairnet, tmp_path):
    outcome = repairnet("validate", FAULTS / "wrong-chain.yaml", "-n", 2000, "--out", "report")
    assert outcome.code == 0
    assert answer(outcome).startswith("Claim refuted")
    assert "2.2 times too low" in answer(outcome)
    assert '<p class="decision">Claim refuted' in (tmp_path / "report" / "report.html").read_text("utf-8")


def test_a_pass_needs_a_figure_that_involves_a_repair():
    unsolved = fault("hollow-pass", **{"units.a.repair": {"law": "fixed", "value": "9 h"}, "crews.day.overtime": False})
    validation = validate(unsolved, replications=2000)
    agreeing = validation.figures.query("verdict == 'agrees'")["figure"]
    assert (validation.verdict, agreeing.tolist()) == ("undecided", ["horizon.reliability"])


def test_ageing_from_new_passes_its_validation():
    assert validate(fault("wear-out"), replications=20_000).verdict == "pass"


def test_a_missed_target_leads_the_answer(repairnet):
    assert answer(repairnet("run", FAULTS / "isp.yaml", "-n", 1000)).startswith("The mean misses the target")
    outcome = repairnet("run", FAULTS / "isp.yaml", "-n", 1000, "--service", "sla-S2")
    assert answer(outcome).startswith("sla-S2 misses its 99.999% target.")


@pytest.mark.parametrize(
    ("path", "values", "places"),
    [
        ("units.site.standby", "0,0.05,0.1,0.2", [0, 0.05, 0.1, 0.2]),
        ("units.site.repair", "2 h,30 min,1 d,4 h", [0.5, 2, 4, 24]),
        ("units.site.holdup", "0,1 h,5 h", [0, 1, 5]),
    ],
)
def test_a_sweep_is_drawn_to_scale(path, values, places):
    axes = plots.sweep(sweep(FAULTS / "gains.yaml", {path: values}, replications=10))
    assert list(axes.lines[0].get_xdata()) == pytest.approx(places)


DAY_SHIFT = """
crews: {c: {size: 1, hours: Mon-Fri 08:00-17:00}}
units:
  u: {failure: 1000 h, repair: 2 h, crew: c}
  young: {failure: {law: weibull, shape: 4, mean: 20 y}, repair: 1 y}
services: {s: {series: [u], target: 99.5 %}, late: young}
variants: {quicker: {units.u.repair: 1 h}}
"""


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (["staff", "--service", "s"], "No staffing can meet the target on these shifts"),
        (["staff", "--service", "s"], "you need longer hours"),
        (["compare", "--service", "s"], "with quicker, the mean misses the 99.5% target."),
        (["solve"], 'The mean over 3 y misses the target for "s". "late", the least available'),
    ],
)
def test_an_answer_says_that_a_target_is_missed_and_what_would_help(repairnet, tmp_path, command, words):
    (tmp_path / "days.yaml").write_text(DAY_SHIFT)
    assert words in answer(repairnet(command[0], "days.yaml", *command[1:]))
