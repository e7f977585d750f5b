"""A hand-written chain is held against the model's, transition by transition."""

import random

import pytest

from analysis import solve
from analysis.estimates.pitfalls import pitfalls
from analysis.validation.chain_match import match_chains
from tests.support.scenario_text import FAULTS, model

WRONG = (FAULTS / "wrong-chain.yaml").read_text()
SURE = WRONG.replace("failure_probability: 5 %", "failure_probability: 0")


def differences(text):
    match = match_chains(solve(model(text)), "system", "mine")
    return [(one.source, one.target, one.written, round(one.modelled, 12)) for one in match.differences]


def test_a_right_chain_has_no_difference():
    assert differences(SURE.replace("S1, to: S2, rate: 2e-3", "S1, to: S2, rate: 0.002")) == []


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("S2, to: S1, rate: 0.05", "S2, to: S1, rate: 0.1", ("S2", "S1", 0.1, 0.05)),
        (
            "S3, to: S2, rate: 0.05 /h}",
            "S3, to: S2, rate: 0.05 /h}\n        - {from: S3, to: S0, rate: 1 /h}",
            ("S3", "S0", 1, 0),
        ),
    ],
)
def test_a_wrong_rate_or_a_surplus_transition_is_named(old, new, found):
    assert differences(SURE.replace(old, new)) == [found]


def test_validate_names_the_missing_transition_and_draws_both_curves(repairnet, tmp_path):
    outcome = repairnet("validate", FAULTS / "wrong-chain.yaml", "-n", 200, "--strict", "--out", "report")
    assert outcome.code == 1
    assert "lacks a transition from S0 to S2, at 0.0001 /h" in " ".join(outcome.out.split())
    page = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    assert 'class="answer bad"' in page and "and by the chain mine" in page.split("<table")[0]


@pytest.mark.parametrize(
    ("old", "new", "start", "down"),
    [("start: S0", "start: S1", "S0", None), ("down: [S2, S3]", "down: [S1, S2, S3]", None, ["S2", "S3"])],
)
def test_a_wrong_start_or_down_is_not_blamed_on_the_rates(old, new, start, down):
    match = match_chains(solve(model(SURE.replace(old, new))), "system", "mine")
    assert (match.differences, match.start, match.down) == ([], start, down)


def test_a_misspelt_state_gets_a_warning():
    assert "nothing leaves s0" in " ".join(pitfalls(model(SURE.replace("to: S0", "to: s0"))))
    assert pitfalls(model(SURE)) == []


def test_a_sweep_shows_the_chain_beside_its_service(repairnet):
    out = repairnet("sweep", FAULTS / "wrong-chain.yaml", "--over", "units.pump.repair=10h,20h", "-n", 20).out
    assert out.count("0.00156") == 2


def test_the_order_in_which_a_long_chain_is_typed_does_not_matter():
    moves = [f"{{from: S{n}, to: S{n + 1}, rate: {9 - n}e-3 /h}}" for n in range(9)]
    moves += [f"{{from: S{n + 1}, to: S{n}, rate: 0.05 /h}}" for n in range(9)]
    random.Random(1).shuffle(moves)
    built = model(f"""
        crews: {{c: {{size: 1}}}}
        units: {{u: {{count: 9, need: 2, failure: 1e-3 /h, repair: 0.05 /h, crew: c}}}}
        services: {{system: u, mine: {{chain: {{start: S0, down: [S9], transitions: [{", ".join(moves)}]}}}}}}
    """)
    match = match_chains(solve(built), "system", "mine")
    assert (match.differences, sorted(match.down)) == ([], ["S8", "S9"])
