import runpy
from pathlib import Path

import pytest

from analysis import solve, validate
from analysis.validation.pairs import pairs_of
from analysis.validation.trials import Trials
from analysis.validation.validate import FALSE_ALARM
from analysis.validation.verdicts import judge_all
from analysis.validation.warmup import sufficient_warmup
from des_model import simulate
from des_model.running.simulate import Settings
from scenarios import load
from tests.support.scenario_text import CASES, case, model

DOCS = Path(__file__).parents[2] / "docs"
# The printed figures that do not stand, as (variant, service, figure, printed value).
SLIPS = {
    "railway": [
        ("fibre-alone", "line-2", "steady.availability", 0.9188),
        ("fibre-alone", "line-2", "steady.mtbf_h", 141),
        ("fibre-alone", "end-to-end", "horizon.outages", 7),
        ("fibre-alone", "end-to-end", "steady.mtbf_h", 4531),
    ],
    "railway-station": [(None, "pair", "mttf_h", 90909), (None, "station", "mttf_h", 16666)],
    "block-diagrams": [
        (None, "nested", "horizon.reliability", 0.9719),
        (None, "three-branches", "horizon.reliability", 0.9989),
        ("raised", "two-strings", "horizon.reliability", 0.9864),
        ("raised", "nested", "horizon.reliability", 0.9995),
    ],
    "mine-radio": [],
    "optical-link": [],
    "mirrored-system": [
        (None, "system", "steady.availability", 0.9993),
        (None, "only-C", "steady.unavailability", pytest.approx(2.147e-7, rel=1e-3)),
        *(("one-unit", f"only-{group}", "ramd.d_min", 0.9999) for group in "ABCDEF"),
        ("one-unit", "only-B", "steady.mtbf_h", 5000),
    ],
}


@pytest.mark.parametrize("name", SLIPS)
def test_each_study_passes_and_its_printed_figures_are_sorted(name):
    validation = validate(load(name))
    claims = [claim for claim in validation.to_json()["claims"] if claim["verdict"] != "confirmed"]
    assert validation.verdict == "pass"
    assert [(c["variant"], c["service"], c["figure"], c["value"]) for c in claims] == SLIPS[name]
    assert {claim["verdict"] for claim in claims} <= {"refuted"}
    assert runpy.run_path(DOCS / "studies.py")["section"](validation) in (DOCS / "studies.md").read_text("utf-8")


def test_raised_rates_let_every_mirrored_group_be_tested():
    figures = validate(load("mirrored-system", {"services.printed-C": None, "claims": None}, "stressed")).figures
    assert set(figures[figures["figure"] == "horizon.unavailability"]["verdict"]) == {"agrees"}


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("core-railway-lines", {"types.fibre.repair": "13.2 h"}),
        ("core-warm-standby", {"units.mux.failure": "550 h"}),
        ("core-unlike-queue", {"units.valve.failure": "270 h"}),
        ("core-general-laws", {"units.B.failure.mean": "330 h"}),
        ("markov-day-shift", {"units.pump.failure": "2200 h"}),
    ],
)
def test_a_solver_with_a_rate_a_tenth_off_is_caught(name, wrong):
    assert validate(case(name), solve(case(name, **wrong))).verdict == "fail"


def travelling(life="2000 h"):
    return case("markov-day-shift", **{"crews.day": {"size": 1, "travel": "2 h"}, "units.pump.failure": life})


def test_a_rate_a_tenth_off_is_caught_behind_fixed_travel():
    assert validate(travelling()).verdict == "pass"
    assert validate(travelling(), solve(travelling("2200 h"))).verdict == "fail"


@pytest.mark.parametrize("name", ["core-two-machines", "core-warm-standby", "exact-four-blocks"])
def test_false_alarms_are_rare(name):
    network = case(name)
    solution = solve(network)
    verdicts = [
        validate(network, solution, replications=100, seed=n, engine="compiled", jobs=1).verdict for n in range(200)
    ]
    assert verdicts.count("fail") <= 4


@pytest.mark.parametrize("name", ["core-general-laws", "markov-day-shift", "travelling"])
def test_false_alarms_are_rare_with_calendars_and_approximations(name):
    network = travelling() if name == "travelling" else case(name)
    pairs = pairs_of(solve(network))
    runs = (Trials(network, pairs, 500, Settings(seed, engine="compiled", jobs=1), None) for seed in range(200))
    verdicts = [{row.verdict for row in judge_all(pairs, trials, FALSE_ALARM)} for trials in runs]
    assert sum("differs" in found for found in verdicts) <= 4
    assert all("agrees" in found for found in verdicts)


def test_a_figure_too_rare_for_the_run_never_counts_as_agreement():
    validation = validate(simulate(case("exact-station"), 1000))
    row = validation.figures.set_index(["name", "figure"]).loc["station", "horizon.outages"]
    assert (validation.verdict, row["verdict"]) == ("undecided", "not tested")
    assert row["replications_needed"] == pytest.approx(400 / 3.08e-4, rel=0.1)


def test_a_run_goes_on_where_a_few_long_outages_outweigh_many_brief_ones():
    text = """
        units:
          blip: {failure: 1 y, repair: 1 s}
          rare: {failure: 300 y, repair: 8 h}
        services: {s: {series: [blip, rare]}}"""
    figures = validate(model(text)).figures.set_index("figure")
    assert figures.loc["horizon.unavailability", "verdict"] == "agrees"
    assert figures.loc["horizon.unavailability", "replications"] > 100_000


def test_outages_that_the_solver_rules_out_fail_however_few():
    assert (
        validate(
            case("exact-station", **{"horizon": "720 h", "types.cold-pair.failure": "2e-4 /h"}),
            solve(case("exact-station")),
            replications=1000,
        ).verdict
        == "fail"
    )


def test_the_long_run_is_compared_only_after_a_warm_up():
    # From a new start, the first failure comes after the window, and the long run would seem far too high.
    unit = "{failure: {law: gamma, shape: 20, mean: 100 h}, repair: =10}"
    validation = validate(model(f"{{horizon: 40 h, units: {{u: {unit}}}, services: {{s: u}}}}"))
    assert validation.figures.set_index("figure").loc["steady.unavailability", "verdict"] == "agrees"


def test_the_twin_shows_how_far_off_the_markov_assumption_is():
    validation = validate(case("core-fixed-repair-queue"))
    row = validation.twin.iloc[0]
    markov = 1 - 1 / sum(ways * (8 / 50) ** n for n, ways in enumerate((1, 4, 12, 24, 24)))
    assert (validation.verdict, row["verdict"], row["exact_value"]) == ("pass", "differs", pytest.approx(markov))
    assert row["off_by_low"] < 0.5293183055 / markov - 1 < row["off_by_high"]


def test_a_claim_with_no_exact_figure_is_held_against_the_simulation():
    # A life of set values, in a queue, is not solved. The long run is 10 / 60.
    text = """
        warmup: 2000 h
        horizon: 5000 h
        crews: {c: {size: 1}}
        units:
          u: {failure: {law: empirical, values: [13 h, 87 h]}, repair: 10 h, crew: c}
          quick: {failure: 1000 y, repair: 1 s, crew: c}
        services: {s: u}
        claims:
          - {service: s, figure: horizon.unavailability, value: 0.17}
          - {service: s, figure: horizon.unavailability, value: 0.19}
          - {service: s, figure: horizon.unavailability, value: 0.166667}"""
    validation = validate(model(text))
    assert validation.claims["exact_value"].isna().all()
    assert validation.claims["verdict"].tolist() == ["confirmed", "refuted", "undecided"]


def test_a_chain_that_is_the_model_is_confirmed():
    moves = [("2", "1", "2 /h"), ("1", "0", "1 /h"), ("0", "1", "2 /h"), ("1", "2", "2 /h")]
    chain = {
        "start": "2",
        "down": "0",
        "transitions": [dict(zip(("from", "to", "rate"), m, strict=True)) for m in moves],
    }
    network = case("core-two-machines", claims=[{"service": "any", "like": "mine"}], **{"services.mine.chain": chain})
    assert validate(network, replications=100).claims["verdict"].tolist() == ["confirmed"]


def test_a_refuted_claim_fails_only_under_strict(repairnet):
    claim = "claims=[{service: any, figure: steady.unavailability, value: 0.25}]"
    command = ["validate", CASES / "core-two-machines.yaml", "--json", "--set", claim]
    outcomes = [repairnet(*command), repairnet(*command, "--strict")]
    assert [(outcome.code, outcome.json["verdict"]) for outcome in outcomes] == [(0, "pass"), (1, "fail")]


def test_a_warm_up_that_proves_too_short_is_lengthened_and_raises_no_alarm():
    # The urgent units starve the other one, whose wait takes long to build up.
    validation = validate(
        model("""
        horizon: 100 h
        crews: {c: {size: 1}}
        units:
          urgent: {count: 8, failure: 2 h, repair: 1 h, crew: c, priority: 1}
          starved: {failure: 30 h, repair: 1 h, crew: c, priority: 2}
        services: {s: starved}""")
    )
    assert validation.verdict == "pass"
    assert validation.trials.warmup > sufficient_warmup(validation.model)


def test_a_unit_that_wears_without_end_has_no_long_run_to_simulate():
    text = """
        units: {u: {failure: {law: weibull, shape: 1.2, scale: 100 h}, restoration: 0, repair: 10 h}}
        services: {s: u}
        claims: [{service: s, figure: steady.unavailability, value: 0.2, tolerance: 0.05}]"""
    assert validate(model(text), replications=50).claims["verdict"].tolist() == ["undecided"]


def test_neither_a_service_that_cannot_fail_nor_a_chain_beside_the_model_earns_a_pass():
    text = """
        horizon: 1000 h
        crews: {c: {size: 1}}
        units: {u: {count: 2, failure: {law: empirical, values: [9 h, 90 h]}, repair: =20, crew: c},
                sound: {failure: never, repair: never}}
        services:
          real: u
          safe: sound
          mine: {chain: {start: a, down: b, transitions: [{from: a, to: b, rate: 1 /d}, {from: b, to: a, rate: 1 /d}]}}
        claims: [{service: real, like: mine}]"""
    validation = validate(model(text), replications=200)
    assert "agrees" in set(validation.figures["verdict"])
    assert (validation.verdict, validation.claims["verdict"].item()) == ("undecided", "refuted")


def test_a_claim_that_stands_only_by_its_few_digits_is_pointed_out(repairnet):
    claims = [f"{{service: s-t, figure: steady.availability, value: {value}}}" for value in ("97.85 %", "97 %")]
    outcome = repairnet("validate", CASES / "core-bridge.yaml", "-n", 100, "--set", f"claims=[{', '.join(claims)}]")
    assert "Claims: 2 confirmed" in outcome.out
    assert "Claims 2 are confirmed only because" in outcome.err
