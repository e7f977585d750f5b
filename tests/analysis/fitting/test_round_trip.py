"""Fleets simulated from known laws, fitted back. Coverage is judged over many seeds."""

import math

import numpy as np
import pytest
from scipy import stats

from analysis.fitting.adequacy import chance_of_one_rate, strays
from analysis.fitting.distributions import fit_laws
from analysis.fitting.observed import Fleet, Outage, down_times, operation
from analysis.fitting.processes import find_trend, fit_processes

SEEDS = 80
# Each law has mean 1. The second item is its shape parameter, if it has one.
LAWS = {
    "exponential": (lambda rng, n: rng.exponential(size=n), {}),
    "weibull": (lambda rng, n: rng.weibull(1.8, n) / math.gamma(1 + 1 / 1.8), {"shape": 1.8}),
    "lognormal": (lambda rng, n: rng.lognormal(-0.32, 0.8, n), {"sigma": 0.8}),
    "gamma": (lambda rng, n: rng.gamma(0.6, 1 / 0.6, n), {"shape": 0.6}),
}


def simulate(seed, law, assets=60, window=1000.0, life=900.0, down=60.0, new=False):
    """Unless new, the fleet has run for twenty lives before the window opens."""
    rng, draw, histories = np.random.default_rng(seed), LAWS[law][0], []
    for _ in range(assets):
        size = 90 + int(2 * window / life)
        times = np.cumsum(np.column_stack([life * draw(rng, size), down * draw(rng, size)])).reshape(-1, 2)
        times -= 0 if new else 20 * life
        inside = times[(times[:, 1] > 0) & (times[:, 0] < window)]
        if inside.size:
            histories.append(tuple(Outage(start, end if end < window else None) for start, end in inside))
    return Fleet("x", tuple(histories), assets, window, new_at_start=new)


def assert_covers(hits):
    """A sound 95% interval falls below this bound once in two thousand tries."""
    assert sum(hits) >= stats.binom.ppf(0.0005, len(hits), 0.95)


def assert_recovers(fits, truth):
    for name, value in truth.items():
        intervals = [fit.parameters[name] for fit in fits]
        assert_covers([interval.low <= value <= interval.high for interval in intervals])
        # Nor may the intervals cover by being too wide: they must match the scatter of the estimates.
        scatter = np.std([math.log(interval.value) for interval in intervals])
        assert 0.7 < np.mean([math.log(i.high / i.low) for i in intervals]) / (3.92 * scatter) < 1.4


def named(candidates, name):
    return next(candidate for candidate in candidates if candidate.name == name)


@pytest.mark.parametrize("new", [False, True], ids=["unknown ages", "new"])
@pytest.mark.parametrize("law", LAWS)
def test_censored_lives_are_fitted_back(law, new):
    samples = [operation(simulate(seed, law, new=new)).lives for seed in range(SEEDS)]
    assert all(sample.censored > 0.4 * sample.events for sample in samples)
    assert_recovers([named(fit_laws(sample, True), law) for sample in samples], {"mean_h": 900, **LAWS[law][1]})


@pytest.mark.parametrize("law", LAWS)
def test_censored_down_times_are_fitted_back(law):
    samples = [down_times(simulate(seed, law, down=200.0)) for seed in range(SEEDS)]
    assert sum(sample.censored for sample in samples) > 0.1 * sum(sample.events for sample in samples)
    assert_recovers([named(fit_laws(sample, True), law) for sample in samples], {"mean_h": 200, **LAWS[law][1]})


def process_fleet(seed, age_at, assets=8, window=1000.0):
    """`age_at` inverts the mean number of failures."""
    rng = np.random.default_rng(seed)
    ages = [age_at(np.cumsum(rng.exponential(size=80))) for _ in range(assets)]
    return Fleet("x", tuple(tuple(Outage(t, t) for t in own[own < window]) for own in ages), assets, window)


@pytest.mark.parametrize(
    ("name", "age_at", "truth", "direction"),
    [
        ("power-law", lambda n: 250 * n ** (1 / 1.8), {"shape": 1.8, "scale_h": 250}, "rising"),
        ("musa-okumoto", lambda n: np.expm1(0.2 * n) / 0.02, {"initial_rate_per_h": 0.1, "theta": 0.2}, "falling"),
    ],
)
def test_processes_are_fitted_back_and_their_trend_is_found(name, age_at, truth, direction):
    seen = [operation(process_fleet(seed, age_at)) for seed in range(SEEDS)]
    assert_recovers([named(fit_processes(one), name) for one in seen], truth)
    assert sum(find_trend(one).direction == direction for one in seen) > 0.8 * SEEDS


def test_a_rising_rate_has_no_musa_okumoto_fit():
    seen = operation(process_fleet(0, lambda n: 250 * n ** (1 / 1.8)))
    assert [candidate.name for candidate in fit_processes(seen)] == ["power-law"]


@pytest.mark.parametrize(("assets", "window"), [(1, 60_000.0), (60, 1500.0)])
def test_bursts_are_not_taken_for_a_trend(assets, window):
    fleets = [simulate(seed, "gamma", assets, window) for seed in range(200)]
    assert_covers([find_trend(operation(fleet)).direction == "none" for fleet in fleets])


def test_the_right_law_seldom_strays_and_a_wrong_one_does():
    samples = [down_times(simulate(seed, "weibull", assets=10, window=15_000.0)) for seed in range(20)]
    fits = [fit_laws(sample, True) for sample in samples]
    assert_covers([not strays(named(fit, "weibull"), sample) for fit, sample in zip(fits, samples, strict=True)])
    assert all(strays(named(fit, "exponential"), sample) for fit, sample in zip(fits, samples, strict=True))


def test_one_rate_is_seldom_doubted_even_with_sparse_counts():
    rng = np.random.default_rng(0)
    exposures = rng.lognormal(size=200)
    assert_covers([chance_of_one_rate(rng.poisson(0.2 * exposures) * 1.0, exposures) > 0.05 for _ in range(400)])
    assert chance_of_one_rate(np.array([40.0, 10.0, 10.0]), np.ones(3)) < 1e-4
