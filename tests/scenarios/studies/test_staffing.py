import math

import pytest

from scenarios import staff
from tests.support.scenario_text import CASES, model

FLEET = """
    horizon: 1000 h
    warmup: 200 h
    crews: {c: {size: 1%s}}
    units: {u: {count: 40, need: 28, failure: 40 h, repair: 10 h, crew: c}}
    services: {s: {series: [u]%s}}"""


def test_the_railway_follows_the_exact_curve():
    study = staff("railway", {"field": range(1, 7)})
    table = study.table.set_index("field.size").loc[[1, 2, math.inf]]
    known = [1.727e-2, 7.574e-3, 7.214e-3]
    assert study.best == {"field": 2}
    assert table["exact_long_run_unavailability"].tolist() == pytest.approx(known, rel=2e-4)
    assert (abs(table["unavailability"] - known) < 4 * table["unavailability_se"]).all()


def test_a_close_choice_gets_more_replications():
    # Two crews give 99.2426%, and three 99.2775%.
    table = (study := staff("railway", {"field": [1, 2, 3]}, target=0.99246, replications=500)).table
    assert study.best == {"field": 3}
    assert table["replications"][1] > table["replications"][0] == 500


def test_the_search_goes_on_past_the_default_sizes():
    study = staff(model(FLEET % ("", ", target: 80 %")), replications=100)
    exact = study.table.set_index("c.size")["exact_long_run_unavailability"]
    assert study.best == {"c": exact[exact <= 0.2].index.min()}
    assert study.best["c"] > 6


def test_with_costs_the_cheapest_is_chosen():
    study = staff(model(FLEET % (", cost: 10 /h", ", down_cost: 1000 /h")), replications=100)
    table = study.table.iloc[:-1].set_index("c.size")
    assert study.best == {"c": (10 * table.index + 1000 * table["exact_long_run_unavailability"]).idxmin()}


def test_a_target_out_of_reach_names_what_limits_it(repairnet):
    outcome = repairnet(
        "staff", "railway-operations", "--crew", "on-call=1,2", "--target", "99.9%", "-n", 100, "--json"
    )
    assert (outcome.code, outcome.json["best"]) == (1, None)
    for words in ("No staffing can meet the target", "L2-AB", "% is travel"):
        assert words in outcome.json["answer"]


def test_with_no_goal_the_table_is_given_and_nothing_is_chosen(repairnet):
    outcome = repairnet("staff", CASES / "core-two-machines.yaml", "-n", 20, "--json")
    assert (outcome.code, outcome.json["best"], len(outcome.json["staffings"])) == (0, None, 7)
    assert len(outcome.json["busy_by_hour_of_week"]["shop"]) == 168


@pytest.mark.parametrize("seed", range(10, 18))
def test_a_crew_that_can_never_have_work_is_not_called_cheapest(seed):
    # Close calls get longer runs, whose means must not be ranked against those of the short ones.
    text = """
        horizon: 1 y
        crews: {c: {size: 1, cost: 0.02 /h}}
        units: {a: {failure: 100 h, repair: 10 h, crew: c}, b: {failure: 4000 h, repair: 10 h, crew: c}}
        services: {s: {series: [a, b], down_cost: 100 /h}}"""
    assert staff(model(text), seed=seed, replications=200).best["c"] <= 2


def test_the_fewest_crews_may_have_one_pool_past_the_default_sizes():
    text = """
        horizon: 100 h
        crews: {a: {size: 1}, b: {size: 1}}
        units:
          x: {count: 5, need: 5, failure: =80, repair: =4, crew: a}
          y: {count: 4, need: 4, failure: =60, repair: =1, crew: b}
        services: {s: {series: [x, y], target: 91 %}}"""
    assert staff(model(text), replications=2).best == {"a": 5, "b": 1}


def test_a_close_call_at_the_largest_default_size_does_not_end_the_search():
    fleet = model(FLEET % ("", ""))
    six = staff(fleet, {"c": [6]}, replications=100).table["availability"][0]
    assert staff(fleet, target=six, replications=100).best["c"] in (6, 7)


def test_crew_costs_alone_are_nothing_to_choose_by():
    assert staff(model(FLEET % (", cost: 10 /h", "")), replications=5).best is None
