"""Paired differences and the choice of a staffing, on small runs whose figures are known."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from analysis import Summary, summarize
from analysis.decisions import paired
from analysis.decisions.sensitivity import Sensitivity
from analysis.decisions.staff import Staffing, standing
from analysis.estimates.intervals import Estimate
from analysis.estimates.precision import precision_of, run_until_precise, shortfall
from analysis.estimates.targets import against
from des_model import simulate
from des_model.running.simulate import Settings, Simulation
from tests.support.scenario_text import model

POISSON = -np.log(0.025)
NEVER_SEEN = """
    horizon: 2 y
    units: {a: {failure: 1e9 y, repair: =100}, b: {failure: 1e9 y, repair: =4}}
    services: {s: {series: [a, b], down_cost: 10 /h}}"""


def run(text, count=100, **overrides):
    return summarize(simulate(model(text, overrides=overrides), count, engine="simpy"))


@pytest.mark.parametrize(
    ("change", "hours"),
    [({"units.b.repair.value": "6 h"}, 6), ({"units.a.repair.value": "50 h"}, 100), ({"warmup": "1 h"}, 100)],
)
def test_a_difference_keeps_room_only_for_what_the_variant_changes(change, hours):
    base, other = run(NEVER_SEEN), run(NEVER_SEEN, **change)
    found = paired.differences(base, other, "s")
    room = POISSON / 100 / 2
    assert (found["downtime_h_per_year"].low, found["downtime_h_per_year"].high) == pytest.approx(
        (-hours * room, hours * room)
    )
    assert found["unavailability"].high == pytest.approx(hours * room / 8760)
    assert found["outages_per_year"].high == pytest.approx(room)
    assert paired.cost_difference(base, other).high == pytest.approx(10 * hours * room)


def test_a_quicker_repair_beside_a_slow_part_changes_a_whole_cluster():
    text = """
        horizon: 1 y
        units: {slow: {failure: 1e9 y, repair: =5000}, quick: {failure: 999 h, repair: =1}}
        services: {s: {parallel: [slow, quick]}}"""
    found = paired.differences(run(text), run(text, **{"units.quick.repair.value": "0.5 h"}), "s")
    assert found["downtime_h_per_year"].high == pytest.approx((1 + 5) * POISSON / 100, rel=1e-3)
    assert found["outages_per_year"].high == pytest.approx((1 + 5) * POISSON / 100, rel=1e-3)


def test_differences_are_a_year_and_other_less_base():
    text = """
        horizon: 2 y
        crews: {c: {size: 1, cost: 1 /h}}
        units: {u: {failure: =4000, repair: =10, crew: c, repair_cost: 7}}
        services: {s: u}"""
    base, other = run(text, 2), run(text, 3, **{"units.u.failure.value": "8000 h", "crews.c.size": 2})
    assert {name: found.mean for name, found in paired.differences(base, other, "s").items()} == pytest.approx(
        {"unavailability": -10 / 8760, "downtime_h_per_year": -10, "outages_per_year": -1}
    )
    assert paired.cost_difference(base, other) == Estimate.exactly(8760 - 7)


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (-2, -1, "better"),
        (1, 2, "worse"),
        (-1, 1, "within the noise"),
        (0, 1, "within the noise"),
        (-1, 0, "within the noise"),
        (0, 0, "no change"),
        (None, None, "within the noise"),
    ],
)
def test_a_verdict_needs_the_whole_interval_on_one_side(low, high, verdict):
    assert paired.verdict(Estimate(0, 0, low, high)) == verdict


@pytest.mark.parametrize(
    ("target", "verdict"), [(0.7, "meets"), (0.75, "too close"), (0.9, "too close"), (0.91, "misses")]
)
def test_a_target_is_met_only_by_the_whole_interval(target, verdict):
    assert against(Estimate(0.8, 0.05, 0.7, 0.9), target) == verdict


@pytest.mark.parametrize(("margin", "verdict"), [(1.01, "meets"), (0.99, "too close")])
def test_each_of_the_four_looks_uses_a_quarter_of_alpha(margin, verdict):
    bound = 100 * stats.expon.isf(0.05 / 4) / 100 / (2 * 8760)
    summary = run(NEVER_SEEN, **{"services.s.target": f"{1 - margin * bound:.12f}"})
    assert standing(summary, 0.95, None) == verdict


def test_a_run_to_precision_grows_in_steps_and_stops_at_the_goal_or_the_cap():
    plant = model("units: {u: {failure: 1 y, repair: 9 h}}\nservices: {s: u}")
    simulation = Simulation(plant, Settings(1, engine="compiled", jobs=1))
    counts = []

    def run(count):
        counts.append(count)
        return [Summary(simulation.run_to(count))]

    (summary,) = run_until_precise(run, 0.01, 1_000_000)
    assert 0.008 < precision_of(summary) <= 0.01
    assert counts[0] <= 1000 and len(counts) <= 5
    assert all(before < after <= 10 * before for before, after in pairwise(counts))
    assert shortfall([summary], 0.01) == []
    simulation = Simulation(plant, Settings(1, engine="compiled", jobs=1))
    (capped,) = run_until_precise(run, 0.01, 3000)
    assert capped.results.replications == 3000
    assert "not reached in 3,000" in shortfall([capped, summary], 0.01)[0]


def test_a_swing_has_rivals_until_its_whole_interval_is_above_theirs():
    rows = [{"swing": Estimate(mean, 1, mean - 2, mean + 2)} for mean in (-10, 7, 5)]
    assert Sensitivity.rivals(SimpleNamespace(rows=rows), rows[0]) == [rows[1]]


def test_a_difference_keeps_room_for_a_cluster_on_either_side():
    text = "units: {slow: {failure: 1e9 y, repair: =1000}, quick: {failure: 99 h, repair: =1}}\nservices: {s: %s}"
    single, clustered = (
        summarize(simulate(model(text % logic), 10)) for logic in ("slow", "{parallel: [slow, quick]}")
    )
    for base, other in ((single, clustered), (clustered, single)):
        reach = paired.differences_of(base, other, ["s"])["s"]["outages_per_year"].high
        assert reach == pytest.approx(POISSON * 11 / 10 / 3, rel=0.01)


def test_runs_of_unlike_length_are_priced_from_the_longest():
    text = "crews: {c: {size: %d, cost: 1 /h}}\nunits: {u: {failure: 99 h, repair: 9 h, crew: c}}\n"
    text += "services: {s: {series: [u], down_cost: 50 /h}}"
    summaries = {size: summarize(simulate(model(text % size), count)) for size, count in ((1, 5), (2, 20))}
    costs = Staffing.yearly_costs.func(SimpleNamespace(summaries=summaries))
    assert costs[2].mean == pytest.approx(summaries[2].yearly_cost.mean)
    assert costs[1].mean == pytest.approx(costs[2].mean - 8760)
