"""Runs and studies that size themselves."""

import pytest

from analysis import simulate_enough, solve, summarize
from scenarios import compare, load, sensitivity, staff, sweep
from tests.support.scenario_text import CASES, case

RING = CASES / "rare-ring.yaml"


def solved(**overrides):
    return solve(case("rare-ring", **overrides)).figure("s", "horizon.unavailability").value


def test_branches_are_left_off_where_they_gain_nothing():
    results = simulate_enough(load("railway"))
    assert (results.method, results.replications) == ("plain", 1000)


def test_a_plain_run_grows_until_it_is_within_five_per_cent():
    results = simulate_enough(case("rare-ring"), method="plain")
    assert results.replications > 10_000
    assert 0.03 < summarize(results).precision <= 0.05


@pytest.mark.parametrize(
    ("options", "method", "count"),
    [("", "rare", None), ("-n 300", "plain", 300), ("-n 300 --method rare", "rare", 300),
     ("--engine simpy", "plain", 1000), ("--precision 30% -n 400", "plain", 400)],
)  # fmt: skip
def test_the_options_choose_the_method_and_the_size(repairnet, options, method, count):
    found = repairnet("run", CASES / "rare-quad.yaml", "--json", *options.split()).json
    assert found["method"] == method
    assert found["replications"] == count if count else found["precision"] <= 0.05


def test_a_run_that_spends_its_allowance_says_how_to_go_on(repairnet, monkeypatch):
    monkeypatch.setattr("analysis.estimates.sizing.ALLOWANCE", 2e6)
    outcome = repairnet("run", RING, "--method", "plain")
    assert "--precision 5% --method plain" in outcome.err


def test_the_command_in_a_report_repeats_it(repairnet):
    first = repairnet("run", RING, "--json", "--out", "report").json
    assert repairnet("run", "report/scenario.yaml", "--json", "--jobs", "1").json == first


def test_every_pair_of_the_backbone_is_precise():
    summary = summarize(simulate_enough(load("backbone")))
    assert len(summary.services) == 28
    assert summary.precision <= 0.05


def test_a_paired_change_agrees_with_the_solver():
    others = {"one": case("rare-ring", **{"crews.c.size": 1})}
    change = compare(case("rare-ring"), others, replications=None).changes["one"]["s"]["unavailability"]
    assert change.mean == pytest.approx(solved(**{"crews.c.size": 1}) - solved(), abs=4 * change.se)
    assert change.precision <= 0.1


def test_sweeps_and_staffing_size_themselves():
    table = sweep(RING, {"network.link.repair": ["1 h", "12 h"]}, replications=None).table
    assert table["unavailability"].tolist() == pytest.approx([solved(**{"network.link.repair": "1 h"}), solved()], 0.1)
    assert staff(RING, target=1 - 1.2 * solved(), replications=None).best == {"c": 2}
    elasticities = sensitivity(CASES / "rare-quad.yaml", replications=None).table["elasticity"]
    assert sorted(elasticities) == pytest.approx([(1.2**n - 0.8**n) / 0.4 for n in (-4, 4)], rel=0.05)


def test_validate_tests_the_rare_groups_at_their_published_rates(repairnet):
    rows = repairnet("validate", "mirrored-system", "--json").json["figures"]
    rows = [row for row in rows if row["kind"] == "service" and row["figure"].endswith("unavailability")]
    modelled = {service.name for service in load("mirrored-system").services if not hasattr(service.logic, "down")}
    assert {row["name"] for row in rows if row["verdict"] == "agrees"} >= modelled
