"""Closed forms for systems that are never repaired."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from analysis.exact.solve import solve
from des_model.model import distributions
from des_model.model.services import parallel, series
from des_model.model.units import Group
from tests.analysis.exact.models import model, near, unit


def reliability_and_mttf(units, logic, **settings):
    solution = solve(model(units, logic, **settings))
    return tuple(solution.figure("s", key).value for key in ("horizon.reliability", "mttf_h"))


def cold(name, *lives):
    return Group(name, [unit(f"{name}{n}", life, None, standby=0) for n, life in enumerate(lives)])


def test_series_parallel_and_their_mixes():
    units, r = [unit(name, 200, None) for name in "abcd"], math.exp(-0.5)
    assert reliability_and_mttf(units, series(*"abcd")) == near((r**4, 50))
    assert reliability_and_mttf(units, parallel(*"abcd")) == near((1 - (1 - r) ** 4, 200 * 25 / 12))
    assert reliability_and_mttf(units, parallel(series(*"ab"), series(*"cd"))) == near((1 - (1 - r * r) ** 2, 150))
    pairs = series(parallel(*"ab"), parallel(*"cd"))
    assert reliability_and_mttf(units, pairs) == near(((1 - (1 - r) ** 2) ** 2, 200 * 11 / 12))


@pytest.mark.parametrize("spares", [1, 2, 5])
def test_cold_spares_give_poisson_terms(spares):
    group = Group.of(unit("g", 50, None, standby=0), spares + 1)
    assert reliability_and_mttf([group], "g") == near((stats.poisson.cdf(spares, 2), 50 * (spares + 1)))


def test_cold_pairs_in_series():
    pairs = [cold(name, 5e4, 5e4) for name in "abc"]
    found = reliability_and_mttf(pairs, series(*"abc"), horizon=720)
    assert found == near(((math.exp(-0.0144) * 1.0144) ** 3, 5e4 * 26 / 27))


LIVES = [
    (distributions.Weibull(0.5, 80), stats.weibull_min(0.5, scale=80)),
    (distributions.Weibull(30, 110), stats.weibull_min(30, scale=110)),
    (distributions.Gamma(2.5, 100), stats.gamma(2.5, scale=40)),
    (distributions.Lognormal(90, 90), stats.lognorm(math.sqrt(math.log(2)), scale=90 / math.sqrt(2))),
    (distributions.Uniform(20, 150), stats.uniform(20, 130)),
    (distributions.Triangular(10, 40, 130), stats.triang(0.25, 10, 120)),
    (distributions.MusaOkumoto(0.01, 0.5), stats.lomax(2, scale=200)),
]


@pytest.mark.parametrize(("law", "known"), LIVES, ids=lambda law: type(law).__name__)
def test_any_life_law(law, known):
    solution = solve(model([unit("a", law, None)], "a"))
    assert solution.figure("s", "horizon.reliability").value == near(known.sf(100))
    assert solution.figure("s", "horizon.outages").value == near(known.cdf(100))
    assert solution.figure("s", "mttf_h").value == near(known.mean())
    downtime = integrate.quad(known.cdf, 0, 100, points=[10, 20, 40], epsabs=0, epsrel=1e-11)[0]
    assert solution.figure("s", "horizon.unavailability").value == near(downtime / 100)
    curves = solution.curves("s").iloc[1:]
    assert np.allclose(curves["hazard"], known.pdf(curves["time_h"]) / known.sf(curves["time_h"]), rtol=1e-9, atol=0)


@pytest.mark.parametrize(("first", "second"), [(0, 0), (1, 2), (3, 4), (4, 5)])
def test_a_cold_spare_of_any_law(first, second):
    (law, known), (spare_law, spare) = LIVES[first], LIVES[second]
    corners = [10, 20, 40, 60, 80, 90]
    ended = integrate.quad(lambda t: known.pdf(t) * spare.cdf(100 - t), 0, 100, points=corners, epsabs=0, epsrel=1e-10)
    solution = solve(model([cold("g", law, spare_law)], "g"))
    assert solution.figure("s", "horizon.outages").value == near(ended[0], 8)
    assert solution.figure("s", "mttf_h").value == near(known.mean() + spare.mean())


def test_the_means_of_many_unlike_cold_spares_add():
    lives = [
        distributions.Weibull(2, 50),
        distributions.Fixed(7),
        distributions.Weibull(1.5, 30),
        distributions.Empirical((3, 9)),
        distributions.Exponential(20),
    ]
    assert reliability_and_mttf([cold("g", *lives)], "g")[1] == near(sum(life.mean for life in lives))


def test_age_conditions_the_life():
    old = unit("a", distributions.Weibull(2, 300), None, age=200)
    assert reliability_and_mttf([old], "a")[0] == near(math.exp(-1 + 4 / 9))


def test_a_failure_as_the_window_closes_is_outside_it():
    assert reliability_and_mttf([unit("a", distributions.Fixed(100), None)], "a") == near((1, 100))


def test_a_battery_lengthens_the_life():
    assert reliability_and_mttf([unit("a", 50, None, holdup=30)], "a") == near((math.exp(-70 / 50), 80))


@pytest.mark.parametrize(
    "life", [distributions.MusaOkumoto(0.01, 1), distributions.MusaOkumoto(0.01, 4), distributions.Never()]
)
def test_an_endless_mean_is_declined(life):
    figure = solve(model([unit("a", life, None)], "a")).figure("s", "mttf_h")
    assert figure.value is None and "no finite mean" in figure.reason
