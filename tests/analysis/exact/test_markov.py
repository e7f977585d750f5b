"""The numerical methods, and hand-written chains."""

import math

import numpy as np
import pytest
from scipy import integrate, linalg, special

from analysis.exact.budget import Budget
from analysis.exact.markov import stationary, transient
from analysis.exact.solve import solve
from des_model.model.chains import Chain, Curve, Transition
from des_model.model.distributions import Exponential
from des_model.model.resources import Pool
from des_model.model.services import AtLeast
from des_model.model.units import Group, Switch
from tests.analysis.exact.models import model, near, unit


def chain(moves, start="up", down=("down",), **settings):
    return solve(model([], Chain(start, down, [Transition(*move) for move in moves]), **settings))


def value(solution, key):
    return solution.figure("s", key).value


def test_sparse_methods_match_dense_ones_on_a_chain_that_mixes_slowly(monkeypatch):
    """Unlike standbys swap roles only at a failure, a thousand times more slowly than repairs end."""
    pairs = [Group(g, [unit(f"{g}{n}", 4000 + 900 * n, 3 + n, crew="c", standby=0) for n in (0, 1)]) for g in "ab"]
    scenario = model(
        [*pairs, unit("x", 3000, crew="c")], AtLeast(1, "abx"), crews=[Pool("c", 2)], warmup=50, horizon=9e3
    )
    dense = solve(scenario).services["value"]
    for module, limits in ((stationary, "ELIMINATION"), (transient, "SQUARING")):
        monkeypatch.setattr(module, f"{limits}_STATES", 0)
        monkeypatch.setattr(module, f"{limits}_AT_NEED", 0)
    monkeypatch.setattr(stationary, "ELIMINATION_AT_NEED", 0)
    found = solve(scenario).services["value"]
    assert dense["s", "steady.unavailability"] < 1e-12
    assert list(found) == near(list(dense))


@pytest.mark.parametrize("squaring_states", [0, 250])
def test_the_course_in_time_matches_the_matrix_exponential(monkeypatch, squaring_states):
    monkeypatch.setattr(transient, "SQUARING_STATES", squaring_states)
    rng = np.random.default_rng(1)
    rates, leak = stationary.rate_matrix(*rng.integers(8, size=(2, 40)), rng.random(40), 8), rng.random(8) / 50
    generator = rates.toarray() - np.diag(rates.sum(axis=1) + leak)
    course, times = (
        transient.Transient(transient.Propagator(rates, Budget(), leak), np.eye(8)[0]),
        np.array([0.3, 20, 900]),
    )
    expected = np.array([linalg.expm(generator * time)[0] for time in times])
    assert near(expected) == course.expected(np.eye(8))(times).T
    assert course.distribution(900) == near(expected[-1])


def test_a_stiff_chain_keeps_its_digits():
    pair = Group.of(unit("g", 1e4, 10, standby=0), 2, switch=Switch(Exponential(0.05 / 3600)))
    solution = solve(model([pair], "g", warmup=8760, horizon=26280))
    assert value(solution, "horizon.unavailability") == near(value(solution, "steady.unavailability"))


def test_the_long_run_depends_on_which_closed_class_is_reached():
    solution = chain([("new", "safe", 3), ("new", "up", 1), ("up", "down", 1), ("down", "up", 4)], start="new")
    assert value(solution, "steady.unavailability") == near(0.25 * 0.2)
    assert value(solution, "mttf_h") is None


def test_a_chain_that_starts_down():
    solution = chain([("down", "up", 0.1)], start="down")
    assert value(solution, "horizon.unavailability") == near(-math.expm1(-10) / 10)
    assert (value(solution, "horizon.reliability"), value(solution, "horizon.outages")) == (0, 0)
    assert "starts in a down state" in solution.figure("s", "mttf_h").reason


@pytest.mark.parametrize("beta", [0.3, 1.5])
def test_a_weibull_chain_is_the_constant_chain_at_t_to_the_beta(beta):
    moves = [("up", "down", Curve("weibull", 0.5, 40, beta)), ("down", "up", Curve("weibull", 2, 40, beta))]
    solution = chain(moves, warmup=10)

    def down(time):
        return 0.2 * -np.expm1(-2.5 * (time / 40) ** beta)

    curves = solution.curves("s")
    assert curves["unavailability"].to_numpy() == near(down(curves["time_h"].to_numpy()), 8)
    assert curves["hazard"].to_numpy() == near(0.5 * beta / 40 * (curves["time_h"].to_numpy() / 40) ** (beta - 1))
    assert value(solution, "horizon.unavailability") == near(integrate.quad(down, 10, 110)[0] / 100)
    assert value(solution, "horizon.reliability") == near((1 - down(10)) * math.exp(0.5 * (0.25**beta - 2.75**beta)))
    assert value(solution, "steady.unavailability") == near(0.2)
    assert value(solution, "mttf_h") == near(40 * 2 ** (1 / beta) * math.gamma(1 + 1 / beta), 8)


@pytest.mark.parametrize("lam", [0.7, 900])
def test_rates_with_a_finite_integral_freeze_the_chain(lam):
    def poisson(t):
        return math.exp(t * math.log(lam) - lam - special.gammaln(t + 1))

    totals = {"exponential": 1, "poisson": integrate.quad(poisson, 0, 2 * lam + 60, points=[lam])[0]}
    for kind, total in totals.items():
        solution = chain([("up", "down", Curve(kind, lam, 24))])
        assert value(solution, "steady.availability") == near(math.exp(-total), 8)
        assert value(solution, "mttf_h") is None


def test_rates_that_grow_at_different_paces_have_no_long_run():
    solution = chain([("up", "down", Curve("weibull", 0.5, 40, 2)), ("down", "up", 0.1)])
    assert value(solution, "steady.availability") is None
    assert value(solution, "horizon.reliability") == near(math.exp(-0.5 * 2.5**2))
