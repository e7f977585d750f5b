"""A hand-written chain is held against the model's, transition by transition."""

import pytest

from analysis import solve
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
