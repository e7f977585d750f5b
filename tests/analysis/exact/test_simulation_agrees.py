"""The engines and the solver share only the model, so each is a check on the other."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from analysis import summarize
from analysis.exact.solve import solve
from des_model import simulate
from des_model.model.distributions import Fixed, Lognormal, Uniform, Weibull
from des_model.model.network import Link, Node
from des_model.model.resources import Pool
from des_model.model.services import parallel, series
from des_model.model.units import Group
from scenarios import load
from tests.analysis.exact.models import model, near, random_markov_model, unit

RAILWAY = Path(__file__).parents[2] / "cases" / "core-railway.yaml"
STANDARD_ERRORS = 4.5  # a few hundred comparisons pass together by chance 998 times in 1,000


def samples(scenario, replications):
    """Each replication's figures, by service and figure."""
    results = simulate(scenario, replications, seed=1, engine="compiled", jobs=1)
    for number, service in enumerate(scenario.services):
        hours, outages = results.totals(number)
        yield service.name, "horizon.unavailability", hours / scenario.horizon
        yield service.name, "horizon.outages", outages
        yield service.name, "horizon.reliability", (hours == 0).astype(float)


def standard_error(sample):
    return np.std(sample, ddof=1) / np.sqrt(len(sample))


def test_simulation_agrees_over_random_markovian_models():
    tested = 0
    for seed in range(60):
        scenario = random_markov_model(seed, most_members=4)
        solution = solve(scenario)
        for service, key, sample in samples(scenario, 10_000):
            figure = solution.figure(service, key)
            assert figure.exact, (seed, service, key)
            if min(np.count_nonzero(sample), np.count_nonzero(sample != 1)) >= 100:
                tested += 1
                assert abs(sample.mean() - figure.value) <= STANDARD_ERRORS * standard_error(sample), (
                    seed,
                    service,
                    key,
                )
    assert tested > 250


WORN = Weibull(2, 60)
OTHER_LAWS = {
    "cold spares, aged": model([Group.of(unit("a", WORN, None, standby=0, age=30), 3)], "a", warmup=20),
    "a battery and no repair": model([unit("a", Uniform(10, 150), None, holdup=15), unit("b")], parallel("a", "b")),
    "a battery and a drive": model(
        [unit("a", WORN, Lognormal(8, 6), crew="c", holdup=9)],
        "a",
        crews=[Pool("c", None, Fixed(1), base="A", speed_kmh=20)],
        nodes=[Node("A"), Node("B")],
        links=[Link("a", ("A", "B"), 80)],
        warmup=1000,
    ),
    "a single point that shares a crew": model(
        [unit("a", WORN, Fixed(9), crew="c"), Group.of(unit("b", 40, crew="c"), 2)],
        series("a", "b"),
        crews=[Pool("c", 1)],
        horizon=50,
    ),
}


@pytest.mark.parametrize("name", OTHER_LAWS)
def test_simulation_agrees_with_what_is_solved_for_other_laws(name):
    scenario, tested = OTHER_LAWS[name], 0
    solution = solve(scenario)
    for service, key, sample in samples(scenario, 40_000):
        settled = scenario.warmup >= 1000 and key == "horizon.unavailability"
        if (exact := solution.figure(service, "steady.unavailability" if settled else key).value) is not None:
            tested += 1
            assert abs(sample.mean() - exact) <= STANDARD_ERRORS * standard_error(sample), key
    assert tested


def test_crews_are_as_busy_and_as_late_as_simulated():
    tested = 0
    for seed in range(60, 100):
        scenario = replace(random_markov_model(seed, most_members=4), warmup=3000.0, horizon=3000.0)
        solution = solve(scenario)
        simulated = summarize(simulate(scenario, 300, seed=1, engine="compiled", jobs=1)).to_json()["crews"]
        for pool, key in itertools.product(simulated, ("steady.utilisation", "horizon.utilisation", "steady.wait_h")):
            figure, found = solution.crew_figure(pool, key), simulated[pool].get(key.split(".")[1])
            if figure.value is not None and figure.value > 0.02:
                tested += 1
                assert abs(found["mean"] - figure.value) <= STANDARD_ERRORS * found["se"], (seed, pool, key)
    assert tested > 80


@pytest.mark.parametrize(("crews", "down"), [(1, 0.01727000394), (2, 0.00757427139), ("unlimited", 0.00721386875)])
def test_the_whole_railway_has_its_long_run_and_its_window(crews, down):
    solution = solve(load(RAILWAY, overrides={"crews.field.size": crews}))
    for period in ("steady", "horizon"):
        figure = solution.figure("end-to-end", f"{period}.unavailability")
        assert figure.exact and figure.value == near(down)


def test_the_railway_with_no_product_form_is_bounded_within_two_per_cent():
    scenario = load(RAILWAY, overrides={"types.pair.repair": "8 h"})
    solution = solve(scenario)
    steady = solution.figure("end-to-end", "steady.unavailability")
    assert (steady.method, steady.proven) == ("truncated chain", True)
    assert steady.low < steady.high < 1.02 * steady.low
    for service, key, sample in list(samples(scenario, 20_000))[:2]:
        figure, slack = solution.figure(service, key), 3 * standard_error(sample)
        assert figure.low - slack < sample.mean() < figure.high + slack
