from collections import Counter
from math import exp

import numpy as np
import pytest

from analysis import solve, summarize
from analysis.estimates.intervals import Estimator
from des_model import simulate
from tests.support.scenario_text import case, model

SEEDS = 400


def coverage(network, replications, known):
    held = Counter()
    for seed in range(SEEDS):
        summary = summarize(simulate(network, replications, seed, engine="compiled", jobs=1))
        figures = next(iter(summary.estimates.values())) | next(iter(summary.crew_estimates.values()), {})
        for name, value in known.items():
            held[name] += (figures[name].low or 0) <= value <= (figures[name].high or np.inf)
    return {name: held[name] / SEEDS for name in known}


def test_intervals_cover_a_busy_case_about_95_times_in_100():
    known = {"unavailability": 0.2, "outages": 80, "mtbf_h": 2, "mttr_h": 0.5, "utilisation": 0.6, "wait_h": 1 / 6}
    found = coverage(case("core-two-machines"), 50, known)
    assert all(0.92 <= share <= 0.98 for share in found.values()), found


@pytest.mark.parametrize("repair", ["10 h", "{law: lognormal, mean: 10 h, sd: 20 h}"])
def test_intervals_cover_a_run_with_five_outages(repair):
    life = 200_000
    unit = f"{{failure: {life} h, repair: {repair}}}"
    text = f"{{horizon: 10000 h, warmup: 1000 h, units: {{u: {unit}}}, services: {{s: u}}}}"
    known = {"unavailability": 10 / (life + 10), "outages": 1e4 / (life + 10), "mtbf_h": life, "mttr_h": 10}
    found = coverage(model(text), 100, known | {"reliability": life / (life + 10) * exp(-1e4 / life)})
    assert all(share >= 0.92 for share in found.values()), found


def test_many_short_outages_do_not_hide_a_long_one_that_was_not_seen():
    pair = "{count: 2, standby: cold, failure: 20000 h, repair: 10 h, switch: {delay: 50 ms}}"
    found = coverage(model(f"{{units: {{u: {pair}}}, services: {{s: u}}}}"), 200, {"unavailability": 1.2563e-7})
    assert found["unavailability"] >= 0.95


def test_a_rare_wait_behind_a_long_job_is_allowed_for():
    network = model("""
        horizon: 1 y
        crews: {c: {size: 1}}
        units: {a: {failure: 1 y, repair: 1 h, crew: c}, b: {failure: 50 y, repair: 500 h, crew: c}}
        services: {s: a}""")
    known = solve(network).figure("s", "horizon.unavailability").value
    assert coverage(network, 1000, {"unavailability": known})["unavailability"] >= 0.92


def test_the_backlog_after_an_unseen_shock_is_allowed_for():
    network = model("""
        horizon: 1 y
        crews: {c: {size: 1}}
        units: {u: {count: 50, need: 50, failure: never, repair: =4, crew: c}}
        shocks: {storm: {occurs: 1e9 y, hits: u}}
        services: {s: u}""")
    summary = summarize(simulate(network, 100))
    assert summary.services["downtime_h_high"].item() >= 3.68 * 200 / 100
    assert summary.crews["jobs_high"].item() >= 3.68 * 50 / 100


def test_an_unseen_failure_costs_its_wait_for_a_part_unless_the_store_cannot_run_out():
    text = """
        horizon: 1 y
        spares: {p: {stock: %d, lead_time: 90 d}}
        units: {u: {failure: 1e9 y, repair: =1, down_cost: 100 /h, spare: p}}
        services: {s: u}"""
    empty, deep = (summarize(simulate(model(text % stock), 100)).cost.loc["total", "high"] for stock in (0, 20))
    assert (empty, deep) == pytest.approx((3.689 * 2161, 3.689), rel=1e-3)


def test_with_no_outage_the_interval_holds_what_could_have_been_missed():
    summary = summarize(
        simulate(model("{horizon: 1 y, units: {u: {failure: 1e9 y, repair: =8}}, services: {s: u}}"), 100)
    )
    figures, bound = summary.to_json()["services"]["s"], -np.log(0.025)
    assert figures["outages"] == {"mean": 0, "se": 0, "low": 0, "high": pytest.approx(bound / 100)}
    assert figures["downtime_h"]["high"] == pytest.approx(8 * bound / 100)
    assert figures["mtbf_h"] == {"mean": None, "se": 0, "low": pytest.approx(100 * 8760 / bound), "high": None}
    assert "No outage of s was seen" in summary.warnings[0]


def test_values_that_are_all_alike_by_chance_keep_room_below():
    assert Estimator().mean(np.ones(100), unseen=1).low == pytest.approx(1 + np.log(0.025) / 100)


def test_one_replication_gives_means_and_no_intervals():
    summary = summarize(simulate(case("core-two-machines"), 1))
    assert summary.services[["availability", "availability_low"]].isna().iloc[0].tolist() == [False, True]
    assert "One replication" in summary.warnings[0]


def test_curves_percentiles_and_the_target_against_closed_forms():
    count, text = (
        20_000,
        "{horizon: 1 y, units: {u: {failure: 1 y, repair: never}}, services: {s: {series: [u], target: 75 %}}}",
    )
    summary = summarize(simulate(model(text), count))
    curves, error = summary.curves("s"), 4 * 0.5 / np.sqrt(count)
    for column in ("availability", "reliability"):
        np.testing.assert_allclose(curves[column], np.exp(-curves["time_h"] / 8760), atol=error)
    assert summary.services["target_met_yearly"].item() == pytest.approx(exp(-0.75), abs=error)
    assert exp(summary.percentiles("s").loc["yearly_downtime_h", "p90"] / 8760 - 1) == pytest.approx(0.9, abs=error)
    assert "outlast the horizon" in summary.warnings[0]


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize(
    ("resources", "warning"),
    [
        ("crews: {c: {size: 0}}, spares: {p: {stock: 99, lead_time: 0}}", "Nobody in c is ever on duty"),
        ("crews: {c: {size: 2, hours: [], overtime: false}}, spares: {p: {stock: 99, lead_time: 0}}", "Nobody in c"),
        ("crews: {c: {size: 9}}, spares: {p: {stock: 0, lead_time: never}}", "store of p was empty for 100%"),
    ],
)
def test_what_is_never_repaired_gives_the_right_figure_and_a_warning(engine, resources, warning):
    unit = "{failure: =25, repair: =1, crew: c, spare: p}"
    text = f"{{horizon: 100 h, {resources}, units: {{u: {unit}}}, services: {{s: u}}}}"
    summary = summarize(simulate(model(text), 2, engine=engine))
    assert summary.services["availability"].item() == 0.25
    assert any(warning in said for said in summary.warnings)


def test_a_queue_that_keeps_growing_draws_a_warning_and_a_settled_one_does_not():
    text = """
        horizon: 1000 h
        crews: {c: {size: %d}}
        units: {u: {count: 200, need: 150, failure: 2000 h, repair: 40 h, crew: c}}
        services: {s: u}"""
    growing, settled = (" ".join(summarize(simulate(model(text % size), 100)).warnings) for size in (1, 8))
    assert "The queue for c keeps growing" in growing
    assert "queue" not in settled


def test_a_closed_pool_strands_nothing_that_another_may_mend():
    text = """
        crews: {shut: {size: 0}, open: {size: 1}}
        units: {u: {failure: =100, repair: =1, crew: [shut, open]}}
        services: {s: u}"""
    assert summarize(simulate(model(text), 2)).warnings == [
        "Nobody in shut is ever on duty, so that work goes to the other pools."
    ]


def test_estimates_hold_plain_floats():
    figures = summarize(simulate(case("core-warm-standby"), 100)).estimates["link"]
    assert {type(value) for estimate in figures.values() for value in vars(estimate).values()} == {float}
