import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from des_model import InputError
from scenarios import compare, load, optimize, staff, sweep, uncertainty
from scenarios.reading.doubts import model_at
from scenarios.reading.scenario import Scenario
from tests.support.decision_problems import doubted_pairs
from tests.support.scenario_text import CASES

PAIR = CASES / "decide-uncertain.yaml"
RATE = stats.gamma(2.5, scale=1 / 20_000)  # of each card of that pair


def pair_down(rate, repair=24):
    return (rate * repair / (1 + rate * repair)) ** 2


def one_card(**sections):
    scenario = {"warmup": "30 d", "types": {"card": {"failure": "10000 h", "repair": "24 h"}}}
    scenario |= {"units": {"a": {"type": "card"}}, "services": {"s": {"series": ["a"]}}}
    return scenario | {"uncertainty": {"types.card.failure": {"failures": 2, "exposure": "20000 h"}}} | sections


@pytest.mark.parametrize("command", [["run", "-n", 100], ["solve"]])
def test_the_spread_of_a_pair_is_that_of_its_formula(repairnet, command):
    outcome = repairnet(command[0], PAIR, *command[1:], "--out", "report", "--json")
    found = outcome.json["uncertainty"]["services"]["pair"]
    assert found["unavailability"]["low"] < RATE.expect(pair_down, ub=0.01) < found["unavailability"]["high"]
    for level in (5, 50, 95):
        assert found["unavailability"][f"p{level:02}"] == pytest.approx(pair_down(RATE.ppf(level / 100)), rel=0.01)
    assert found["target_met"] == pytest.approx(RATE.cdf(1 / 24 / (1e-5**-0.5 - 1)), abs=0.01)
    assert found["shares"] == {"types.card.failure": 1}
    assert (
        "Cannot tell whether pair meets its 99.999% target: given the doubt" in Path("report/report.html").read_text()
    )


def test_several_doubts_give_the_spread_of_plain_draws():
    scenario, draws = doubted_pairs(3, 2)
    row = uncertainty(scenario).table.loc["plant"]
    truth = [draws.mean(), *np.percentile(draws, [5, 50, 95])]
    assert row[["unavailability", "p05", "p50", "p95"]].tolist() == pytest.approx(truth, rel=0.05)


def test_a_simulated_spread_is_free_of_the_noise():
    """The solver declines an SLA that leaves out short outages. Those under a second are too rare to matter."""
    spread = uncertainty(PAIR, overrides={"services.pair.sla": {"min_outage": "1 s"}})
    assert spread.replications
    found = spread.services["pair"].judged
    assert found.mean.mean == pytest.approx(RATE.expect(pair_down, ub=0.01), rel=0.05)
    assert list(found.percentiles.values()) == pytest.approx(pair_down(RATE.ppf([0.05, 0.5, 0.95])), rel=0.05)


def test_shares_are_each_inputs_part_of_the_variance():
    """In series, small unavailabilities add. A range twice as wide has four times the variance."""
    units = {name: {"failure": "1e5 h", "repair": "10 h"} for name in "ab"}
    doubts = {"units.a.repair": {"low": "9 h", "high": "11 h"}, "units.b.repair": {"low": "8 h", "high": "12 h"}}
    shares = uncertainty(one_card(units=units, services={"s": {"series": ["*"]}}, uncertainty=doubts)).shares["s"]
    assert shares.to_dict() == pytest.approx({"units.b.repair": 0.8, "units.a.repair": 0.2}, abs=0.01)


def test_a_draw_multiplies_what_a_variant_puts_there_and_keeps_its_shape(repairnet):
    better = {"types.card.failure": {"law": "weibull", "shape": 2, "mean": "30000 h"}}
    scenario = Scenario.open(one_card(variants={"better": better}), variant="better")
    life = model_at(scenario)({"types.card.failure": 0.5}).members[0].failure
    assert (life.shape, life.mean) == (2, pytest.approx(15_000))


def test_the_saved_scenario_keeps_the_meaning_of_its_doubts(repairnet):
    first = repairnet("solve", PAIR, "--set", "types.card.failure=30000 h", "--out", "report", "--json").json
    again = repairnet("solve", "report/scenario.yaml", "--json").json
    spreads = [found["uncertainty"]["services"]["pair"]["unavailability"] for found in (first, again)]
    assert spreads[0]["p50"] == pytest.approx(pair_down(RATE.median() / 3), rel=0.01)
    assert spreads[1] == pytest.approx(spreads[0])


@pytest.mark.parametrize("study", [compare, optimize])
def test_the_chance_that_a_purchase_is_right(study):
    """A second card pays if it saves over 6,000 in 26,280 h at 100 an hour: at a rate above about 9.6e-5."""
    services = {"s": {"series": ["a"], "down_cost": "100 /h"}}
    scenario = one_card(services=services, variants={"second": {"units.a.count": 2, "price": 6000}})
    found = study(scenario, replications=20_000).uncertainty
    down = (1 - np.sqrt(1 - 4 * 6000 / 2_628_000)) / 2
    assert found.chosen == found.safe == "second"
    assert found.chance_right == pytest.approx(RATE.sf(down / (1 - down) / 24), abs=0.02)


def test_the_safe_choice_is_the_cheapest_that_is_sure_to_meet_the_target(repairnet):
    choices = "choices={cards: {path: units.a.count, values: 1..3, price: 700}}"
    found = repairnet("optimize", PAIR, "--set", choices, "--json").json
    assert found["best"] == {"cards": 1}
    assert found["uncertainty"]["target_met"] == pytest.approx(0.62, abs=0.01)
    assert (found["uncertainty"]["safe"], found["uncertainty"]["safe_extra_cost"]) == ("cards 2", pytest.approx(700))
    assert found["answer"].startswith("Cannot tell whether to choose cards 1: given the doubt in the inputs")


def test_staff_gives_the_chance_that_its_crews_are_enough():
    """With one crew a pair is down 2 r^2 / (1 + 2 r + 2 r^2) of the time, where r is the rate times the repair."""
    scenario = one_card(crews={"shop": {"size": 1}}, units={"a": {"type": "card", "count": 2, "crew": "shop"}})
    found = staff(scenario, {"shop": [1, 2]}, target=1 - 1e-4, replications=None).uncertainty
    load_allowed = max(np.roots([2 * (1 - 1e-4), -2e-4, -1e-4]))
    assert found.chosen == "shop 1"
    assert found.prospects["shop 1"].target_met == pytest.approx(RATE.cdf(load_allowed / 24), abs=0.01)
    assert found.chance_right == found.prospects["shop 1"].target_met


def test_a_doubt_on_an_unused_type_gets_a_warning(repairnet):
    sets = ["--set", "types.spare={failure: 1 y}", "--set", "uncertainty={types.spare.failure: {error_factor: 2}}"]
    for command in (["check"], ["run", "-n", 2]):
        outcome = repairnet(command[0], PAIR, *command[1:], *sets)
        assert outcome.code == 0
        assert "no unit is of type spare" in outcome.err


def test_a_study_that_ignores_the_doubt_says_so():
    assert "written values" in sweep(PAIR, {"types.card.repair": ["1 h"]}, replications=2).warnings[0]


@pytest.mark.parametrize(
    ("path", "doubt", "said"),
    [
        ("types.crad.failure", {"error_factor": 2}, 'did you mean "card"'),
        ("units.a.failure", {"error_factor": 2}, 'put the doubt on "types.card.failure"'),
        ("units.a.type", {"error_factor": 2}, "cannot be in doubt"),
        ("types.card.failure", {"failures": 2}, "takes failures and exposure"),
        ("types.card.failure", {"failures": 2, "exposure": "5000 km y"}, "is not an exposure for this input"),
        ("types.card.repair", {"error_factor": 1}, "must lie above 1"),
        ("types.card.repair", {"low": "9 h", "high": "2 h"}, 'must lie below "high"'),
    ],
)
def test_bad_doubts_are_refused(path, doubt, said):
    with pytest.raises(InputError, match=said):
        uncertainty(one_card(uncertainty={path: doubt}))


def test_the_railways_doubt_is_that_of_its_counts_and_is_no_alternative():
    doubts = Scenario.open("railway", variant="counts-in-doubt").file.uncertainty
    model = load("railway")
    lives = {f"network.links.{unit.name}.failure": unit.failure.mean for unit in model.members if "/" not in unit.name}
    assert {path: 3 * 8760 / doubt.failures for path, doubt in doubts.items()} == pytest.approx(lives)
    assert "counts-in-doubt" not in compare("railway", replications=2).summaries


def test_fit_writes_doubts_that_a_scenario_takes_also_for_no_failures(repairnet):
    Path("counts.csv").write_text("class,asset,failures,hours\ncard,a,3,300000\nfan,b,0,50000\n")
    assert repairnet("fit", "counts.csv", "--by", "class", "--out", "fitted").code == 0
    rest = "units: {a: {type: card, repair: 1 h}, b: {type: fan, repair: 1 h}}\nservices: {a-up: a, b-up: b}\n"
    Path("plant.yaml").write_text(Path("fitted/types.yaml").read_text() + rest)
    found = uncertainty("plant.yaml").table["unavailability"]
    assert found.to_dict() == pytest.approx({"a-up": 3.5 / 300_000, "b-up": 0.5 / 50_000}, rel=0.01)


def test_the_least_down_time_is_not_called_the_best_choice_where_it_costs_more(repairnet):
    units = {"a": {"type": "card", "crew": "shop"}}
    variants = {"dear": {"units.a.count": 2, "crews.shop.size": 2}}
    scenario = one_card(units=units, crews={"shop": {"size": 1, "cost": "50 /h"}}, variants=variants)
    Path("s.yaml").write_text(json.dumps(scenario))
    answer = repairnet("compare", "s.yaml", "--json").json["answer"]
    assert "baseline costs less to run than dear" in answer
    assert "dear has the least down time with a chance of" in answer
    assert "best choice" not in answer


def test_where_every_alternative_misses_none_is_called_the_best_choice(repairnet):
    scenario = one_card(units={"a": {"type": "card", "crew": "shop"}}, crews={"shop": {"size": 1}})
    Path("s.yaml").write_text(json.dumps(scenario))
    answer = repairnet("staff", "s.yaml", "--crew", "shop=1..2", "--target", "99.9999%", "--json").json["answer"]
    assert "meets every target with a chance of under 1%" in answer
    assert "best choice" not in answer
