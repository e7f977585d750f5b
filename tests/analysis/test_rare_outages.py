"""The rare-outage estimator against the solver, one mechanism at a time, and on random models."""

import csv
import math

import pytest

import des_model as dm
from analysis import simulate_enough, solve, summarize
from analysis.exact.solve import solve_quickly
from tests.support.rare_models import COMMONEST, RAREST, rare_model
from tests.support.scenario_text import CASES, case, model

with (CASES / "rare.csv").open(newline="") as table:
    KNOWN = {row["case"]: float(row["unavailability"]) for row in csv.DictReader(table)}

PAIR = "count: 2, failure: 1e6 h, repair: 4 h"
SLOW = "{law: exponential, mean: 30 d}"
MECHANISMS = {
    "a failure on demand": "units: {g: {count: 3, standby: cold, failure: 1e6 h, repair: 9 h, "
    "switch: {failure_probability: 0.001}}}",
    "a failure on demand after the roles have changed": "units: {g: {standby: cold, switch: {failure_probability: "
    "0.0001}, members: {a: {failure: 30 y, repair: 3 h}, b: {failure: 2000 h, repair: 50 h}}}}",
    "a visit": f"units: {{g: {{{PAIR}, maintenance: {{every: 1 y, duration: {{law: exponential, mean: 8 h}}}}}}}}",
    "a failure on demand at a visit": "units: {g: {count: 3, standby: cold, failure: 1e7 h, repair: 4 h, switch: "
    "{failure_probability: 0.001}, maintenance: {every: 1 y, duration: {law: exponential, mean: 8 h}}}}",
    "a shock that seldom hits both": f"units: {{g: {{{PAIR}}}}}\n"
    "shocks: {k: {occurs: 50 y, hits: [g], probability: 0.01}}",
    "a shock that empties the store": f"spares: {{p: {{stock: 2, lead_time: {SLOW}}}}}\n"
    "units: {g: {count: 2, failure: 1e6 h, repair: 1 h, spare: p}, "
    "x: {count: 2, failure: never, repair: 1 h, spare: p}}\nshocks: {k: {occurs: 300 y, hits: [x]}}",
    "a hidden failure": "units: {g: {count: 3, failure: 1e6 h, repair: 4 h, inspection: 1 y, hidden: always}}",
    "a failure hidden on standby": f"units: {{g: {{{PAIR}, inspection: 90 d, hidden: standby}}}}",
    "a switch-over among standbys whose failures hide": "units: {g: {count: 4, failure: 1e9 h, repair: 4 h, "
    "inspection: 1 y, hidden: standby, switch: {delay: {law: exponential, mean: 1 s}}}}",
    "a failure on demand on the day of an inspection": "units: {g: {count: 3, standby: cold, failure: 1e7 h, "
    "repair: 4 h, inspection: 3 months, hidden: always, switch: {failure_probability: 0.001, revert: true}, "
    "maintenance: {every: 6 months, duration: {law: exponential, mean: 8 h}}}}",
    "a weekend": f"crews: {{c: {{size: 1, hours: Mon-Fri 08:00-17:00}}}}\nunits: {{g: {{{PAIR}, crew: c}}}}",
    "both crews on long jobs": f"crews: {{c: {{size: 2}}}}\nunits: {{g: {{{PAIR}, crew: c}}, "
    "masts: {count: 3, failure: 30 y, repair: 2000 h, crew: c}}",
    "two stores": f"spares: {{p: {{stock: 1, lead_time: {SLOW}}}, q: {{stock: 1, lead_time: {SLOW}}}}}\n"
    "units: {g: {members: {a: {failure: 1e5 h, repair: 1 h, spare: p}, b: {failure: 1e5 h, repair: 1 h, spare: q}}}}",
    "slow detection": f"units: {{g: {{{PAIR}, detection: {SLOW}}}}}",
    "seasons": f"units: {{g: {{{PAIR}, seasons: {{Jan: 12, Feb-Nov: 0}}}}}}\n"
    "shocks: {k: {occurs: 500 y, hits: [g], probability: 0.01, seasons: {Jun-Aug: 4}}}",
    "a supply of two feeds": "units: {g: {failure: never, repair: 1 h, requires: {parallel: [a, b]}}, "
    "a: {failure: 1e6 h, repair: 4 h}, b: {failure: 1e5 h, repair: 9 h}}",
    "a battery": "units: {g: {failure: 1 y, repair: 2 h, holdup: 24 h}}",
    "a wide vote": "units: {g: {count: 40, need: 36, failure: 1e5 h, repair: 20 h}}",
    "early failures": "units: {g: {count: 2, failure: {law: weibull, shape: 0.7, mean: 1e7 h}, repair: 6 h}}",
    "gamma lives": "units: {g: {count: 3, failure: {law: gamma, shape: 2, mean: 9 y}, repair: 12 h}}",
}


def scenario(text):
    return model(text + "\nservices: {s: g}")


def assert_holds(estimate, low, high, precision=0.1):
    assert low - 4 * estimate.se <= estimate.mean <= high + 4 * estimate.se
    assert estimate.precision <= precision


@pytest.mark.parametrize("name", KNOWN)
def test_a_run_with_no_options_has_the_known_answer(name):
    summary = summarize(simulate_enough(case(name)))
    assert_holds(summary.estimates["s"]["unavailability"], KNOWN[name], KNOWN[name])
    assert summary.warnings == []


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_each_rare_mechanism_agrees_with_the_solver(mechanism):
    network = scenario(MECHANISMS[mechanism])
    solution = solve(network)
    figures = summarize(simulate_enough(network, method="rare")).estimates["s"]
    for name in ("unavailability", "outages", "mtbf_h"):
        solved = solution.figure("s", f"horizon.{name}")
        assert_holds(figures[name], solved.low, solved.high)


def test_random_models_agree_with_the_solver():
    held = 0
    for seed in range(0, 40, 2):
        network = rare_model(seed)
        solved = solve_quickly(network, 1.0).figure("s", "horizon.unavailability")
        if solved.value and RAREST <= solved.value <= COMMONEST:
            strict = summarize(dm.simulate(network, 1000, seed, method="rare")).at_tail(1e-4)
            estimate = strict.estimates["s"]["unavailability"]
            assert estimate.low <= solved.high and solved.low <= estimate.high, seed
            held += estimate.precision < 0.5
    assert held >= 10


def test_reliability_causes_years_and_cost_come_from_the_branches():
    network = model("""
        units:
          a: {count: 2, failure: 1e6 h, repair: 10 h}
          b: {count: 2, failure: 1e6 h, repair: 20 h}
        services: {s: {series: [a, b], down_cost: 1e9 /h}}
    """)
    solution = solve(network)
    summary = summarize(dm.simulate(network, 2000, method="rare"))
    lost = 1 - solution.figure("s", "horizon.reliability").value
    assert_holds(summary.estimates["s"]["reliability"].times(-1, 1), lost, lost)
    hours = solution.figure("s", "horizon.unavailability").value * network.horizon
    assert_holds(summary.cost_estimates["services_down"], 1e9 * hours, 1e9 * hours)
    assert summary.causes("s")["share_of_downtime"].to_dict() == pytest.approx({"b": 0.8, "a": 0.2}, abs=0.02)
    assert summary.causes("s")["share_of_outages"].to_dict() == pytest.approx({"b": 2 / 3, "a": 1 / 3}, abs=0.02)
    assert summary.by_year("s")["downtime_h"].tolist() == pytest.approx([hours / 3] * 3, rel=0.1)


def test_branches_leave_the_ordinary_replications_as_they_were():
    network = case("ordinary-hospital-power")
    plain, branched = (dm.simulate(network, 300, engine="compiled", method=method) for method in ("plain", "rare"))
    assert branched.branches > 0
    assert branched.events == plain.events
    for name in ("down", "crews", "stores", "costs"):
        assert branched.rows[name].tolist() == plain.rows[name].tolist()


def test_what_cannot_be_forced_keeps_room_and_a_warning():
    """A life that takes a few set values has no hazard rate. The triple failure outweighs the pair a hundredfold."""
    lives = "{law: empirical, values: [" + "1e9 h, " * 99 + "100 h]}"
    network = model(f"""
        units:
          g: {{count: 3, failure: {lives}, repair: 1000 h}}
          h: {{count: 2, failure: 1e6 h, repair: 4 h}}
        services: {{s: {{series: [g, h]}}}}
    """)
    summary = summarize(dm.simulate(network, 1000, method="rare"))
    assert summary.estimates["s"]["unavailability"].high > 0.01**3 * 1000 / 3 / network.horizon
    assert any("cannot be forced" in warning for warning in summary.warnings)


def test_a_battery_is_outlasted_by_two_drawn_times_together():
    """Detection and repair of 1 h each make a gamma time, whose mean excess over 20 h is 22 exp(-20)."""
    network = scenario(
        "units: {g: {failure: 1 y, repair: 1 h, detection: {law: exponential, mean: 1 h}, holdup: 20 h}}"
    )
    expected = 22 * math.exp(-20) / 8762
    assert_holds(summarize(simulate_enough(network)).estimates["s"]["unavailability"], 0.99 * expected, expected)


def test_a_battery_that_is_outlasted_only_when_a_distant_crew_must_come_keeps_room():
    network = model("""
        crews: {near: {size: 1}, far: {size: 1, travel: {law: exponential, mean: 48 h}}}
        units:
          g: {failure: 100 y, repair: 1 h, crew: [near, far], holdup: 16 h}
          other: {failure: 100 y, repair: 1 h, crew: near}
        services: {s: g}
    """)
    expected = 48 * math.exp(-16 / 48) / 876_000**2
    summary = summarize(dm.simulate(network, 2000, method="rare"))
    assert summary.estimates["s"]["unavailability"].high > expected
    assert summary.warnings


def test_faults_that_outlast_a_battery_only_by_overlapping_keep_room():
    network = model("""
        units:
          a: {failure: 10 y, repair: =3}
          b: {failure: 10 y, repair: =3}
          g: {failure: never, repair: 1 h, requires: {series: [a, b]}, holdup: 3 h}
          h: {count: 4, failure: 1 y, repair: 3 h}
        services: {s: {series: [g, h]}}
    """)
    overlaps = 2 * 3 / 87_600**2
    assert summarize(dm.simulate(network, 2000, method="rare")).estimates["s"]["unavailability"].high > overlaps * 1.5


def test_an_outage_that_needs_roles_which_no_replication_had_keeps_room():
    """Visits in the warm-up hand the service to the other member for good, unless it fails on demand at each."""
    network = model("""
        warmup: 6 months
        units:
          g:
            switch: {failure_probability: 3 %}
            members:
              a: {failure: 6e7 h, repair: 16 h, maintenance: {every: 3 months, first: 1000 h, duration: 9 h}}
              b: {failure: 1e9 h, repair: 5 h}
        services: {s: g}
    """)
    solved = solve(network).figure("s", "horizon.unavailability").value
    estimate = summarize(dm.simulate(network, 2000, method="rare")).estimates["s"]["unavailability"]
    assert estimate.low <= solved <= estimate.high


FIELD = {
    "a battery behind two feeds": "units: {g: {failure: 90 y, repair: 2 h, holdup: 8 h, requires: {parallel: [a, b]}}, "
    "a: {failure: 500 h, repair: 4 h}, b: {failure: 900 h, repair: 9 h}}",
    "a battery that two cuts drain": "units: {g: {failure: 2000 h, repair: =3, holdup: 4 h, recharge: 50 h}}",
    "a night crew for outages": """
crews:
  day: {size: 1, hours: Mon-Fri 08:00-17:00, overtime: handover}
  night: {size: 1, only_for: outages, travel: 1 h}
units: {g: {count: 2, failure: 2e4 h, repair: 6 h, crew: [day, night]}}""",
    "safe work in set hours": """
network:
  nodes: [A, B, C]
  link: {failure: 9 y, repair: 9 h, maintenance: {every: 90 d, duration: 4 h, safe: true, hours: Sun 01:00-05:00}}
  links: {x: {ends: [A, B]}, y: {ends: [B, C]}, z: {ends: [C, A], requires: {parallel: [x, y]}}}
units: {g: {failure: never, repair: 1 h, requires: {connect: [A, C]}}}""",
}


@pytest.mark.parametrize("rule", FIELD)
def test_rules_that_the_solver_declines_agree_with_plain_simulation(rule):
    network = scenario(FIELD[rule])
    plain = summarize(dm.simulate(network, 300_000)).estimates["s"]["unavailability"]
    forced = summarize(dm.simulate(network, 10_000, 2, method="rare")).estimates["s"]["unavailability"]
    assert forced.mean == pytest.approx(plain.mean, abs=4 * math.hypot(plain.se, forced.se))
    assert max(plain.precision, forced.precision) < 0.15


def test_an_agreement_is_precise_beside_planned_work_that_it_excludes():
    work = "maintenance: {every: 90 d, duration: {law: exponential, mean: 2 h}}"
    text = f"units: {{g: {{{PAIR}}}, w: {{failure: never, repair: 1 h, {work}}}}}\nservices: {{pair: g, s: "
    network = model(text + "{series: [g, w], sla: {exclude: planned, restore_within: 2 h}}}")
    figures = summarize(simulate_enough(network)).sla_estimates["s"]
    solved = solve(network).figure("pair", "horizon.unavailability").value
    assert_holds(figures["unavailability"], solved * (1 - 2 / 2160), solved, precision=0.05)
    assert_holds(figures["restored_in_time"], 1 - math.exp(-1), 1 - math.exp(-1))


def test_branches_are_refused_where_they_cannot_run(monkeypatch):
    with pytest.raises(dm.InputError, match="only in the compiled engine"):
        dm.simulate(case("rare-quad"), method="rare", engine="simpy")
    with pytest.raises(dm.InputError, match='no method "quick"'):
        dm.simulate(case("rare-quad"), method="quick")
    monkeypatch.setattr("des_model.limits.BRANCHED_MEMBERS", 3)
    with pytest.raises(dm.InputError, match="up to 3 units"):
        dm.simulate(case("rare-quad"), method="rare")
    assert dm.simulate(case("rare-quad"), 10, method="auto").method == "plain"
