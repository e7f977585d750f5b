"""The plain Markov chain follows the manual's formulas, and the gap is put down to the right assumption."""

import pytest

from analysis import solve, validate
from analysis.exact.plain_chain import steps_to_plain_chain
from scenarios import load
from tests.support.scenario_text import CASES, case, model

WEEKDAYS = "hours: Mon-Fri 08:00-17:00"
SHIFT_WAIT = (4 * 15**2 + 63**2) / (2 * 168)
LOGNORMAL = "{law: lognormal, mean: 8 h, sd: 9 h}"


@pytest.mark.parametrize(
    ("assumption", "pool", "unit", "life", "down"),
    [
        ("ageing", "", "failure: {law: weibull, shape: 3, mean: 1000 h}, age: 50 h, repair: 8 h", 1000, 8),
        ("repair times", "", f"failure: 1000 h, repair: {LOGNORMAL}", 1000, 8),
        ("travel", "travel: 2 h", "failure: 1000 h, repair: 8 h", 1000, 10),
        ("shifts", WEEKDAYS, "failure: 1000 h, repair: 8 h", 1000, 8 + SHIFT_WAIT),
        ("shifts", f"{WEEKDAYS}, overtime: false", "failure: 1000 h, repair: 8 h", 1000, 8 * 168 / 45 + SHIFT_WAIT),
        ("inspections", "", "failure: 1000 h, repair: 8 h, inspection: 100 h", 1000, 58),
        ("maintenance", "", "failure: 1000 h, repair: 8 h, maintenance: {every: 1000 h, duration: 2 h}", 500, 5),
    ],
)
def test_each_assumption_has_its_mean_effect(assumption, pool, unit, life, down):
    text = f"crews: {{c: {{size: 1, {pool}}}}}\nunits: {{u: {{{unit}, crew: c}}}}\nservices: {{s: u}}"
    (step,) = steps_to_plain_chain(model(text))
    figure = solve(step.model).figure("s", "steady.unavailability")
    assert (step.assumption, figure.exact, figure.value) == (assumption, True, pytest.approx(down / (life + down)))


def test_a_markov_model_is_its_own_plain_chain():
    assert steps_to_plain_chain(case("core-two-machines")) == []


def test_the_gap_is_the_product_of_the_effects_and_names_the_largest():
    text = """
        crews: {c: {size: 1, travel: 1 min}}
        units: {u: {count: 2, failure: 500 h, repair: =20, crew: c}}
        services: {s: u}"""
    gap = validate(model(text), replications=200).to_json()["markov"]["gap"]
    repairs, travel = (effect["ratio"]["mean"] for effect in gap["effects"])
    assert gap["main_assumption"] == "repair times"
    assert repairs * travel == pytest.approx(1 + gap["off_by"]["mean"])
    assert repairs == pytest.approx(0.5, abs=0.03)  # a pair behind one crew feels the second moment


def test_a_network_too_large_for_any_chain_still_gets_a_plain_figure():
    markov = validate(load("railway-operations"), replications=2000).to_json()["markov"]
    assert "queues" in [step["assumption"] for step in markov["replaced"]]
    assert markov["gap"]["plain"]["value"] > 0
    assert markov["gap"]["main_assumption"]


def test_run_shows_the_markov_figure_beside_the_simulated_one(repairnet):
    command = ("run", CASES / "markov-day-shift.yaml", "-n", 100)
    figure = solve(case("markov-day-shift")).figure("flow", "horizon.unavailability")
    shown = repairnet(*command, "--json").json["exact"]["flow"]["horizon.unavailability"]
    assert shown["value"] == pytest.approx(figure.value)
    assert "Markov" in repairnet(*command).out


def test_a_solution_that_fails_is_not_held_against_the_plain_chain():
    wrong = solve(case("markov-day-shift", **{"units.pump.failure": "1000 h"}))
    validation = validate(case("markov-day-shift"), wrong, replications=20_000)
    assert validation.verdict == "fail"
    assert validation.markov_gap.real.mean == validation.figures["simulated_mean"][0]
