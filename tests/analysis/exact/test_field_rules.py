"""The solver on the rules of the field: those that it follows, and those that it declines by name."""

import math

import pytest

from analysis import solve, summarize, validate
from des_model import simulate
from scenarios import load
from tests.support.ordinary_models import ordinary_model, with_field_rules
from tests.support.scenario_text import case, model

UNIT = "failure: 500 h, repair: 6 h"
VISITS = "every: 90 d, duration: 2 h"
DECLINED = {
    "recharge": f"units: {{u: {{{UNIT}, holdup: 4 h, recharge: 9 h}}}}",
    "battery behind": f"units: {{u: {{{UNIT}, holdup: 4 h, requires: v}}, v: {{{UNIT}}}}}",
    "safe": f"units: {{u: {{{UNIT}, maintenance: {{{VISITS}, safe: true}}}}}}",
    "hours": f"units: {{u: {{{UNIT}, maintenance: {{{VISITS}, hours: Sun 01:00-05:00}}}}}}",
    **{
        setting: f"crews: {{c: {{size: 1, hours: 06:00-22:00, {setting}: {word}}}}}\nunits: {{u: {{{UNIT}, crew: c}}}}"
        for setting, word in (("next_job", "direct"), ("only_for", "outages"), ("overtime", "handover"))
    },
}


def test_random_models_with_detection_seasons_and_requirements_agree_with_a_simulation():
    answered = 0
    for seed in range(0, 48, 2):
        network = with_field_rules(ordinary_model(seed, exponential=True, pace=4.0, most_members=4), seed)
        solution = solve(network, max_states=20_000)
        figures = summarize(simulate(network, 4000, seed, engine="compiled")).at_tail(1e-5).estimates["s"]
        for name in ("unavailability", "outages"):
            if (solved := solution.figure("s", f"horizon.{name}")).value:
                assert figures[name].low <= solved.high and solved.low <= figures[name].high, (seed, name)
                answered += figures[name].precision < 0.2
    assert answered >= 30


def test_the_long_run_of_seasons_is_the_mean_over_the_year():
    network = model("{units: {u: {failure: 1000 h, repair: 1 min, seasons: {Dec-Feb: 5}}}, services: {s: u}}")
    solution = solve(network)
    assert solution.figure("s", "steady.outages_per_year").value == pytest.approx(8.76 * 2, rel=1e-3)
    lasting = solve(case("ops-seasons")).figure("line", "horizon.reliability").value
    assert lasting is None or lasting == pytest.approx(math.exp(-0.73 * (2 * 3 + 4)))


@pytest.mark.parametrize("rule", DECLINED)
def test_other_rules_are_declined_by_name_and_still_get_a_plain_chain(rule):
    network = model(DECLINED[rule] + "\nservices: {s: u}")
    assert rule in solve(network).figure("s", "horizon.unavailability").reason
    assert validate(network, replications=200).markov_gap.plain.value > 0


def test_the_bundled_isp_gets_a_plain_chain():
    gap = validate(load("regional-isp"), replications=300).markov_gap
    assert 0.3 < gap.plain.value / gap.real.mean < 3
