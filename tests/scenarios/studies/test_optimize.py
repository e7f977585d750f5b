import json
from pathlib import Path

import pytest

from analysis.optimization import search
from des_model import InputError
from scenarios import load, optimize
from tests.support.decision_problems import series_of_groups, shared_crew_problem
from tests.support.scenario_text import CASES, FAULTS

PUMPS = """
warmup: 30 d
units:
  pump: {failure: 990 h, repair: 10 h}
  valve: {failure: 9990 h, repair: 10 h}
services:
  plant: {series: [pump, valve], target: 99.8 %}
variants:
  second-pump: {units.pump.count: 2, price: 5000}
  second-valve: {units.valve.count: 2, price: 1000 /y}
  a-guess: {units.pump.repair: 20 h}
"""


@pytest.fixture
def pumps(repairnet):
    def written(more=""):
        Path("pumps.yaml").write_text(PUMPS + more)
        return "pumps.yaml"

    return written


def test_the_least_down_time_within_a_budget_is_that_of_the_formula():
    scenario, budget, best = series_of_groups(1, 4, 3)
    found = optimize(scenario, budget=budget, minimize="downtime")
    assert found.is_whole
    assert found.best == best
    front = found.front
    assert front["price"].is_monotonic_increasing
    assert front["downtime_h_per_year"].is_monotonic_decreasing


def test_a_space_too_large_to_try_whole_gives_the_best_and_says_that_it_may_not(monkeypatch, repairnet):
    monkeypatch.setattr(search, "_SURVEY_WORK", search._SURVEY_WORK / 6)
    scenario, budget, best = series_of_groups(0, 6, 4)
    Path("large.json").write_text(json.dumps(scenario))
    found = repairnet("optimize", "large.json", "--budget", budget, "--minimize", "downtime", "--json").json
    assert found["best"] == best
    assert not found["searched_whole"]
    assert "of 4,096 designs, so it may have missed the best" in found["answer"]


def test_spares_are_bought_until_one_more_costs_more_than_it_saves():
    assert optimize(CASES / "decide-spares.yaml").best == {"cards": 4}


def test_simulation_finds_the_solvers_choice_and_confirms_it_on_other_draws():
    scenario = shared_crew_problem(2)
    del scenario["choices"]["b"], scenario["choices"]["c"]
    solved = optimize(scenario)
    simulated = optimize(scenario, solver=False, replications=2000)
    assert simulated.best == solved.best
    fresh = simulated.winner.appraisal.summary.results
    assert fresh.seed != simulated.candidates[simulated.winner.design].appraisal.summary.results.seed
    assert simulated.winner.total_cost.low < solved.winner.total_cost.mean < simulated.winner.total_cost.high


def test_more_crews_are_not_taken_to_be_better():
    """Two crews maintain one side of the ring at a time. A third cuts the other side too."""
    pool = load(FAULTS / "ring-work.yaml").crews[0].name
    choices = {"crews": {"path": f"crews.{pool}.size", "values": "1..3"}}
    found = optimize(FAULTS / "ring-work.yaml", overrides={"choices": choices}, minimize="downtime", replications=300)
    assert found.best == {"crews": 2}


def test_with_no_choices_the_priced_variants_are_searched(repairnet, pumps):
    outcome = repairnet("optimize", pumps(), "--out", "report")
    assert outcome.code == 0
    assert outcome.out.splitlines()[1].startswith("Choose second-pump, at a price of 5,000: plant is then down 9.6")
    assert "sets the count of unit pump to 2" in outcome.out
    found = json.loads(Path("report/summary.json").read_text())
    assert found["best"] == {"second-pump": "second-pump", "second-valve": None}
    assert [design["price"] for design in found["front"]] == [0, 3000, 5000, 8000]
    assert Path("report/front.png").exists()
    assert len(load("report/best.yaml").members) == 3


def test_a_target_that_the_budget_cannot_meet_gets_the_nearest_design(repairnet, pumps):
    outcome = repairnet("optimize", pumps(), "--budget", "4000", "--json")
    assert outcome.code == 1
    assert outcome.json["best"] == {"second-pump": None, "second-valve": "second-valve"}
    assert outcome.json["answer"].startswith("Every design within the budget misses the target: the nearest is")
    assert "A budget of 5,000 would meet it, with second-pump." in outcome.json["answer"]


def test_a_budget_that_nothing_fits_gets_the_cheapest_design(repairnet, pumps):
    file = pumps("choices:\n  pumps: {path: units.pump.count, values: 2..3, price: 700}")
    outcome = repairnet("optimize", file, "--budget", "100 /y", "--json")
    assert outcome.code == 1
    assert outcome.json["best"] == {"pumps": 2}
    assert outcome.json["answer"].startswith("Every design misses the budget of 300")


def test_designs_that_tie_are_named_but_not_those_with_an_idle_option():
    scenario = {
        "units": {name: {"failure": "990 h", "repair": "10 h"} for name in "abc"},
        "services": {"plant": {"series": ["a", "b"]}},
        "variants": {name: {f"units.{name}.count": 2, "price": int(name != "c")} for name in "abc"},
    }
    found = optimize(scenario, budget=1, minimize="downtime")
    assert {found.label(one) for one in (found.winner, *found.rivals)} == {"a", "b"}


def test_with_nothing_to_aim_for_a_warning_says_so(repairnet, pumps):
    outcome = repairnet("optimize", pumps(), "--set", "services.plant.target=null")
    assert "Buy nothing" in outcome.out
    assert "--minimize downtime" in outcome.err


def test_ctrl_c_gives_the_best_so_far():
    calls = []

    def interrupt(done, total):
        calls.append(done)
        if len(calls) == 20:
            raise KeyboardInterrupt

    found = optimize(CASES / "decide-redundancy.yaml", budget=55000, minimize="downtime", progress=interrupt)
    assert found.interrupted
    assert len(found.table) == 20
    assert found.winner.downtime.mean == found.table["downtime_h_per_year"].min()
    assert "the best is not confirmed" in found.warnings[-1]


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        (
            "{a: second-pump, b: {path: units.pump.count, values: 1..2}}",
            r'pumps.yaml:12: choices.b: sets "units.pump.count", and so does "a"',
        ),
        ("{a: second-pmup}", 'did you mean "second-pump"'),
        ("{a: {path: units.pmup.count, values: 1..2}}", "pmup"),
        ("{a: {path: units.pump.count, values: 0..2}}", "units.pump.count = 0"),
        ("{a: {path: horizon, values: [1 y, 2 y]}}", "all designs must share"),
        ("{a: {path: units.pump.count, values: 1..2, price: [1]}}", "1 prices for 2 values"),
        ("{a: {path: units.pump.count, values: 1..2, price: -5}}", "below zero"),
        ("{a: {path: units.pump.repair, values: [4 h, 1 d], price: 5}}", "give a list of prices"),
    ],
)
def test_bad_choices_are_refused_by_check_too(repairnet, pumps, choices, said):
    file = pumps(f"choices: {choices}")
    with pytest.raises(InputError, match=said):
        optimize(file)
    assert repairnet("check", file).code == 2


@pytest.mark.parametrize("options", [["--budget", "lots"], ["--minimize", "speed"], ["--service", "x"], ["-n", 1]])
def test_bad_options_are_refused(repairnet, pumps, options):
    assert repairnet("optimize", pumps(), *options).code == 2


def test_compare_sets_a_price_against_what_it_saves(repairnet, pumps):
    """A second pump saves 0.999 * (0.01 - 0.0001) of the time: 86.6 h a year, worth 8,664."""
    file = pumps()
    found = repairnet("compare", file, "--set", "services.plant.down_cost=100 /h", "-n", 4000, "--json").json
    pump, valve, guess = found["variants"]
    assert pump["net_cost"]["low"] < 5000 - 3 * 8664 < pump["net_cost"]["high"]
    assert pump["payback_years"]["mean"] == pytest.approx(5000 / 8664, rel=0.02)
    assert pump["price_per_hour_saved"]["mean"] == pytest.approx(5000 / 3 / 86.64, rel=0.02)
    assert valve["price"] == 3000
    assert valve["payback_years"]["mean"] is None
    assert (guess["price"], guess["changes"]) == (None, "changes the repair of unit pump from 10 h to 20 h")
    assert found["answer"].startswith("Buy second-pump: it costs least over 3 y of those that meet every target.")


def test_compare_never_calls_a_dear_upgrade_cheaper(repairnet, pumps):
    sets = ["--set", "services.plant.down_cost=1 /h", "--set", "services.plant.target=null"]
    said = repairnet("compare", pumps(), "second-pump+second-valve", "second-pump+a-guess", *sets, "-n", 300).out
    assert said.splitlines()[1].startswith("Buy nothing")
    assert "8,000" in said
    assert "does not pay" in said
    assert "no price given" in said
    assert "cheaper" not in said


def test_a_priced_variant_that_the_choices_leave_out_is_named(pumps):
    warnings = optimize(pumps("choices: {valve: second-valve}")).warnings
    assert 'Not searched, though priced: second-pump. To offer one, add it to "choices".' in warnings
    assert not any("Not searched" in warning for warning in optimize(pumps()).warnings)


def test_a_price_on_what_is_already_owned_is_pointed_out(repairnet, pumps):
    choices = "choices: {pumps: {path: units.pump.count, values: 1..2, price: PRICE}}"
    for price, is_said in (("700", True), ("[0, 700]", False)):
        file = pumps(choices.replace("PRICE", price))
        answer = repairnet("optimize", file, "--set", "units.pump.count=1", "--json").json["answer"]
        assert ("The prices count 700 for what you already have" in answer) == is_said


def test_a_study_that_needs_a_scenario_refuses_a_model(pumps):
    with pytest.raises(InputError, match="not a Model; to study models, give them to compare or staff"):
        optimize(load(pumps()))
