"""Answers that are true, but would mislead a planner if they stopped there."""

import pytest

from analysis import summarize, validate
from des_model import simulate
from scenarios import compare, optimize, staff
from scenarios.reading.yaml_tree import parse
from tests.support.scenario_text import model

CONTRACT = """
units:
  router: {failure: 2000 h, repair: 4 h, maintenance: {every: 1 months, duration: 1 h}}
services:
  access:
    series: [router]
    target: 99.9 %
    sla: {period: month, exclude: planned, credits: [{below: 99.9 %, pay: 100}]}
variants:
  pair: {units.router.count: 2, price: 500}
"""
DEPOT = """
crews: {day: {size: 1, cost: 10 /h, callout_cost: 5}}
units: {a: {failure: 500 h, repair: 5 h, crew: day}, b: {failure: 500 h, repair: 5 h, crew: day}}
services: {s: {parallel: [a, b], target: 99.9 %}}
choices:
  crews: {path: crews.day.size, values: 1..2}
  spare: {path: units.a.count, values: 1..2, price: 100}
"""


@pytest.fixture
def contract(tmp_path):
    (tmp_path / "c.yaml").write_text(CONTRACT)
    return "c.yaml"


def test_a_run_leads_with_what_the_contract_counts(repairnet, contract):
    out = repairnet("run", contract, "-n", 400).out
    assert out.index("As its SLA counts") < out.index("With every outage counted")
    breaches = next(line for line in out.splitlines() if line.startswith("months in breach")).split()[5]
    met = repairnet("run", contract, "-n", 400, "--json").json["services"]["access"]["sla"]["periods_met"]["mean"]
    assert float(breaches) == pytest.approx(12 * (1 - met), abs=0.01)


def test_a_comparison_counts_outages_as_it_counts_down_time(repairnet, contract):
    row = next(line for line in repairnet("compare", contract, "-n", 400).out.splitlines() if line.startswith("pair  "))
    assert float(row.split()[6]) == pytest.approx(-8760 / 2004, 0.05)


def test_a_purchase_is_described_by_its_breaches(repairnet, contract):
    answer = repairnet("optimize", contract, "--json").json["answer"]
    assert "of years have no breach" in answer and "Its credits come to" in answer


def test_faults_that_only_a_call_out_crew_serves_get_a_warning():
    warnings = " ".join(summarize(simulate(model(DEPOT.replace("cost: 10 /h", "only_for: outages")), 50)).warnings)
    assert "Only a call-out crew serves a, b" in warnings
    assert "call-out" not in " ".join(summarize(simulate(model(DEPOT), 50)).warnings)


def test_a_mean_that_meets_the_target_only_for_its_young_years_gets_a_warning():
    text = "{horizon: 4 y, units: {a: {failure: {law: weibull, shape: 3, scale: 2 y}, restoration: 0, repair: =10}}, "
    summary = summarize(simulate(model(text + "services: {s: {series: [a], target: 99.7 %}}}"), 500))
    assert summary.standing("s") == "meets"
    assert "year 4 misses" in summary.warnings[0]


def test_the_front_that_is_shown_counts_pay_unless_a_budget_caps_prices():
    tree = parse(DEPOT, "test")[0]
    optimum = optimize(tree)
    assert [optimum.spend(one) for one in optimum.best_by_spend][:2] == [262_900, 263_000]
    assert not optimize(tree, budget=1000).spend_holds_pay


def test_no_crews_cost_nothing():
    table = staff(parse(DEPOT.replace("99.9 %", "99.98 %"), "test")[0], {"day": [0, 1, 2]}).table
    assert table["cost_per_year"][table["day.size"] == 0].tolist() == [0]


ONE = "units: {a: {failure: 1000 h, repair: 2 h}, b: {failure: 1e11 h, repair: 1000 h}}\n"
IN_DOUBT = "uncertainty: {units.a.failure: {error_factor: 3}}\n"
UNSEEN = (
    "horizon: 1 y\nvariants: {v: {units.a.repair: 1 h, price: 10}}\nservices:\n  easy: {series: [a], target: 90 %}\n"
    "  rare: {series: [b], target: 99.9999999 %, sla: {min_outage: 1 h}}\n" + IN_DOUBT
)
PLAIN = ["-n", "200", "--method", "plain"]


@pytest.mark.parametrize(
    ("text", "command", "verdict", "words"),
    [
        ("services: {s: {series: [a], target: 99.9 %, sla: {min_outage: 12 h}}}", ["solve"], "Cannot tell", "an SLA"),
        (UNSEEN, ["run", *PLAIN], "Cannot tell", "Cannot tell whether rare"),
        (UNSEEN, ["compare", *PLAIN], "Cannot tell", "No outage of rare was seen"),
        (
            "services: {s: {series: [a], target: 99.9 %, down_cost: 10 /h}}\n"
            "choices: {r: {path: units.a.repair, values: [1 h, 0.9 h], price: [100, 200]}}\n" + IN_DOUBT,
            ["optimize", "--budget", "10"],
            "Misses the budget",
            "Every design misses the budget",
        ),
        (
            "horizon: 1 d\nservices: {s: {series: [a], target: 99 %, sla: {hours: Sat 08:00-17:00}}}",
            ["run", "-n", "500"],
            "Meets the target",
            "counts no hour",
        ),
        (
            "services: {loose: {series: [a], target: 99 %}, tight: {series: [a], target: 99.99 %}}\n"
            "variants: {v: {units.a.repair: 1.5 h}}",
            ["compare", "--service", "loose"],
            "Misses the target",
            "tight misses its target",
        ),
        (
            "services: {s: a, t: {series: [a], target: 99 %}}\nchoices: {x: [drop, fast]}\n"
            "variants: {drop: {services.t: null, price: 5}, fast: {units.a.repair: 1 h, price: 10}}",
            ["optimize", "--minimize", "downtime", "--service", "t"],
            "Meets the target",
            "Choose fast",
        ),
    ],
)
def test_the_verdict_claims_no_more_than_the_answer(repairnet, tmp_path, monkeypatch, text, command, verdict, words):
    # With no outage seen, the study of the doubt would spend all that it may.
    monkeypatch.setattr("scenarios.studies.uncertainty._WORK", 1e7)
    monkeypatch.setattr("analysis.uncertainty.choice._ALLOWANCES", 0.1)
    (tmp_path / "s.yaml").write_text(ONE + text)
    assert words in " ".join(repairnet(command[0], "s.yaml", *command[1:], "--out", "o").out.split())
    assert f'class="verdict">{verdict}<' in (tmp_path / "o" / "report.html").read_text(encoding="utf-8")


def test_members_of_the_first_release_that_nothing_here_uses():
    assert compare(parse(CONTRACT, "test")[0], replications=200).best_is_clear
    assert validate(model(DEPOT), replications=20).obstacles == []
