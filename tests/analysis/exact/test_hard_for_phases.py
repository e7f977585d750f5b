"""Models on which phases settle on a wrong value. Each must be declined, or have bounds that hold a simulation."""

import numpy as np
import pytest

from analysis import solve, summarize
from des_model import simulate
from tests.support.ordinary_models import ordinary_model
from tests.support.scenario_text import model

DAYS = "size: 1, hours: Mon-Fri 08:00-16:00"
AGEING = "failure: {law: weibull, shape: 3, mean: 1 y}"


def visited(hours, first="1000 h"):
    return f"failure: 5 y, repair: 4 h, maintenance: {{every: 1680 h, first: {first}, duration: ={hours}}}"


TIES = {
    "travel and a visit fill a shift": (
        f"crews: {{c: {{{DAYS}, travel: 4 h, overtime: false}}}}\nunits: {{a: {{{visited(4)}, crew: c}}}}"
    ),
    "a visit waits behind one that fills a shift": (
        f"crews: {{c: {{{DAYS}}}}}\nunits: {{a: {{{visited(8)}, crew: c}}, b: {{{visited(8)}, crew: c}}}}"
    ),
    "a shock's repairs fill a shift": (
        f"crews: {{c: {{{DAYS}}}}}\nunits: {{a: {{count: 2, need: 2, failure: 9 y, repair: =8, crew: c}}}}\n"
        "shocks: {storm: {occurs: 1 y, hits: a}}"
    ),
    "one victim is back as another's battery runs out": (
        "units: {a: {failure: never, repair: =10}, b: {failure: never, repair: 40 h, holdup: 9 h}}\n"
        "shocks: {storm: {occurs: 500 h, hits: [a, b]}}"
    ),
    "a shock's victims race for the one place": (
        f"units: {{a: {{count: 2, standby: cold, switch: {{delay: 4 s}}, {visited(3).replace('4 h', '=6')}}}}}\n"
        "shocks: {storm: {occurs: 1 y, hits: a}}"
    ),
    "so do a member and the standby that refused its call": (
        "units: {a: {count: 2, switch: {failure_probability: 0.2}, failure: 360 h, repair: =27, "
        "maintenance: {every: 500 h, duration: {law: exponential, mean: 13 h}}}}"
    ),
    "a visit ends with the shift, while its switch-over goes on": (
        "units: {a: {count: 2, standby: cold, switch: {delay: {law: exponential, mean: 20 h}}, crew: c, "
        "failure: 1700 h, repair: 24 h, maintenance: {every: 500 h, duration: 8.4 h}}}\n"
        'crews: {c: {size: 2, hours: "Mon-Fri 08:00-17:00"}}'
    ),
    "one visit ends as the next begins": f"units: {{a: {{{visited(4)}}}, b: {{{visited(4, '1004 h')}}}}}",
    "a visit lasts as long as the switch-over": (
        f"units: {{a: {{count: 2, standby: cold, switch: {{delay: 1 h}}, {visited(1)}}}}}"
    ),
    "a repair lasts until the next inspection": "units: {a: {failure: 500 h, repair: =24, inspection: 1 d}}",
    "a repair lasts as long as the battery": "units: {a: {count: 2, failure: 500 h, repair: =4, holdup: 4 h}}",
}
ODD_AGES = {
    "frozen": f"freeze_while_down: s\nunits: {{a: {{{AGEING}, repair: 9 h, restoration: 0}}}}",
    "hit by a shock that ages": (
        f"units: {{a: {{{AGEING}, repair: 9 h}}}}\n"
        "shocks: {storm: {occurs: {law: gamma, shape: 9.5, mean: 1 y}, hits: a}}"
    ),
    "on standby": f"units: {{a: {{count: 2, standby: cold, {AGEING}, restoration: 0.5, repair: 99 h}}}}",
}


def in_series(text):
    return model(text + "\nservices: {s: {series: ['*']}}")


@pytest.mark.parametrize("name", TIES)
def test_a_near_tie_of_set_times_is_declined(name):
    assert "which comes first" in solve(in_series(TIES[name])).figure("s", "horizon.outages").reason


@pytest.mark.parametrize("name", ["one visit ends as the next begins", "a visit waits behind one that fills a shift"])
def test_set_times_that_are_far_apart_are_solved(name):
    scenario = in_series(TIES[name].replace("=4", "=1").replace("=8", "=1"))
    figure = solve(scenario).figure("s", "horizon.unavailability")
    simulated = summarize(simulate(scenario, 20_000, engine="compiled", jobs=1)).estimates["s"]["unavailability"]
    assert figure.low - 4 * simulated.se <= simulated.mean <= figure.high + 4 * simulated.se


@pytest.mark.parametrize("name", ODD_AGES)
def test_an_age_that_no_lone_unit_follows_is_declined(name):
    assert '"a' in solve(in_series(ODD_AGES[name])).figure("s", "horizon.outages").reason


SHORT_LIST = "{law: empirical, values: [5 h, 8 h, 13 h, 17 h, 37 h]}"
CLOSE_CALLS = {
    "an old cold pair": f"units: {{a: {{count: 2, standby: cold, {AGEING}, age: 1 y, repair: 999 h}}}}",
    "an old hot pair whose every switch-over counts": (
        f"units: {{a: {{count: 2, switch: {{delay: 2 s}}, {AGEING}, age: 200 d, repair: 9 h}}}}"
    ),
    "ageing that counts only once the repair has its shape": (
        "units: {a: {count: 2, standby: 0.4, switch: {failure_probability: 0.2}, "
        "failure: {law: gamma, shape: 3, mean: 420 h}, repair: {law: lognormal, mean: 38 h, sd: 19 h}}}\nhorizon: 1 y"
    ),
    "a cold standby that all but never fails early": (
        "units: {a: {count: 2, standby: cold, switch: {failure_probability: 0.2}, repair: 30 h, "
        "failure: {law: lognormal, mean: 2000 h, sd: 1000 h}, maintenance: {every: 1000 h, duration: 2 h}}}\n"
        "horizon: 1 y"
    ),
    "like repairs that start together": (
        f"units: {{a: {{count: 2, failure: 99 y, repair: {SHORT_LIST}, holdup: 2 h}}}}\n"
        "shocks: {storm: {occurs: 1000 h, hits: a}}"
    ),
}


@pytest.mark.parametrize("name", CLOSE_CALLS)
def test_bounds_hold_where_a_fit_is_hard(name):
    scenario = in_series(CLOSE_CALLS[name])
    summary = summarize(simulate(scenario, 100_000, engine="compiled", jobs=1))
    solution = solve(scenario)
    for key in ("unavailability", "outages"):
        figure = solution.figure("s", f"horizon.{key}")
        simulated = summary.estimates["s"][key]
        assert figure.low - 4 * simulated.se <= simulated.mean <= figure.high + 4 * simulated.se


STAGED = "{law: gamma, shape: 3, mean: 30 h}"
VISITED = "failure: {law: gamma, shape: 3, mean: 2000 h}, repair: 30 h, maintenance: {every: 2000 h, duration: 10 h}"
HANDED_ON = {
    "a standby wears out as it switches in": (
        f"units: {{a: {{count: 3, failure: 100 h, repair: 20 h, switch: {{delay: {STAGED}}}}}}}"
    ),
    "the same after a set delay": "units: {a: {count: 3, failure: 100 h, repair: 20 h, switch: {delay: 20 h}}}",
    "a shock hits it": (
        f"units: {{a: {{count: 3, standby: cold, failure: 1000 h, repair: 20 h, switch: {{delay: {STAGED}}}}}}}\n"
        "shocks: {storm: {occurs: 50 h, hits: a, probability: 0.3}}"
    ),
    "its own visit begins": (
        "units: {a: {count: 2, failure: 1 y, repair: 20 h, switch: {delay: 2 h}, "
        "maintenance: {every: 400 h, duration: {law: exponential, mean: 3 h}}}}"
    ),
    "a hot standby is still old during its partner's visit": f"units: {{a: {{count: 2, {VISITED}}}}}",
    "so is a cold one": f"units: {{a: {{count: 2, standby: cold, {VISITED}}}}}",
}


@pytest.mark.parametrize("name", HANDED_ON)
def test_each_member_keeps_its_own_switch_over_and_age(name):
    scenario = in_series("horizon: 1 y\n" + HANDED_ON[name])
    figure = solve(scenario).figure("s", "horizon.unavailability")
    simulated = summarize(simulate(scenario, 20_000, engine="compiled", jobs=1)).estimates["s"]["unavailability"]
    assert figure.low - 4 * simulated.se <= simulated.mean <= figure.high + 4 * simulated.se


def test_like_jobs_of_two_pools_keep_their_own_phases():
    scenario = in_series(
        "horizon: 5000 h\ncrews: {first: {size: 1}, second: {size: 1}}\n"
        "units: {a: {count: 2, failure: 50 h, repair: {law: gamma, shape: 6, mean: 20 h}, crew: [first, second]}}"
    )
    figure = solve(scenario).crew_figure("second", "horizon.utilisation")
    simulated = summarize(simulate(scenario, 5000, engine="compiled", jobs=1)).crew_estimates["second"]["utilisation"]
    assert figure.exact
    assert figure.value == pytest.approx(simulated.mean, abs=4 * simulated.se)


def test_a_rate_that_settles_slowly_has_no_long_run():
    text = "units: {a: {failure: {law: weibull, shape: 0.5, mean: 1 y}, repair: 9 h, restoration: 0.5}}"
    assert "too slowly" in solve(in_series(text)).figure("s", "steady.unavailability").reason


@pytest.mark.parametrize(
    ("repair", "holdup"),
    [
        ("{law: empirical, values: [1 h, 2 h, 3 h, 5 h, 8 h, 24 h]}", 4),
        ("{law: lognormal, mean: 6 h, sd: 30 h}", 72),
        ("{law: lognormal, mean: 6 h, sd: 6 h}", 8),
    ],
)
def test_a_batterys_window_holds_its_exact_long_run_or_is_declined(repair, holdup):
    solution = solve(in_series(f"warmup: 20 y\nunits: {{a: {{failure: 700 h, repair: {repair}, holdup: {holdup} h}}}}"))
    steady = solution.figure("s", "steady.unavailability")
    window = solution.figure("s", "horizon.unavailability")
    assert steady.exact
    assert window.low <= steady.value <= window.high if window.value or holdup == 8 else "settle" in window.reason


@pytest.mark.parametrize(("seed", "simulated"), [(795, 0.02787), (837, 2.387e-6)])
def test_refinements_that_act_together_or_settle_slowly_keep_their_bounds(seed, simulated):
    """The values are from the long simulations of benchmarks/bounds.py."""
    figure = solve(ordinary_model(seed)).figure("s", "horizon.unavailability")
    assert figure.low <= simulated <= figure.high if figure.value else "does not settle" in figure.reason


@pytest.mark.parametrize(
    ("seed", "figure", "simulated"),
    [
        (2165, "outages", 5.1345),
        (3132, "unavailability", 1.5926e-4),
        (3168, "unavailability", 2.1378e-3),
        (5155, "unavailability", 2.5110e-3),
    ],
    ids=["an aged cold standby", "two jobs that rest together", "two set visits at once", "five set visits at once"],
)
def test_a_misfit_that_refining_does_not_show_widens_the_bounds(seed, figure, simulated):
    found = solve(ordinary_model(seed)).figure("s", f"horizon.{figure}")
    assert found.low <= simulated <= found.high < 1.1 * found.low


def test_work_that_spans_shifts_keeps_the_crews_load_in_bounds():
    scenario = ordinary_model(2091)
    simulated = summarize(simulate(scenario, 20_000, engine="compiled", jobs=1)).crew_estimates["day"]["utilisation"]
    found = solve(scenario).crew_figure("day", "horizon.utilisation")
    assert found.low <= simulated.mean <= found.high < 1.1 * found.low


def test_a_cold_standby_that_ages_must_outlast_a_repair_of_the_right_shape():
    """In the long run, an outage is a new life that ends within a repair: E[(R / scale)^shape] of all failures."""
    scenario = ordinary_model(2230)
    life = scenario.members[0].failure
    repairs = np.linspace(17.75, 53.25, 1001)
    outages_a_year = np.mean((repairs / life.scale) ** life.shape) * 8760 / life.mean
    found = solve(scenario).figure("s", "steady.outages_per_year")
    assert found.low <= outages_a_year <= found.high < 1.1 * found.low


def test_a_level_at_which_a_figure_is_nil_does_not_skew_the_rest():
    """Three phases give this model no down time at all. From twelve on they give 2.3e-10 to 2.4e-10."""
    assert solve(ordinary_model(2121)).figure("s", "horizon.unavailability").value == pytest.approx(2.4e-10, rel=0.1)
