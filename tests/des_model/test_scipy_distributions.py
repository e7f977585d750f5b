"""Distributions from SciPy, and those of a scenario that are tabulated in the same way."""

import numpy as np
import pytest
from scipy import stats

import repairnet as rn
from tests.support.scenario_text import model

FROZEN = {
    "log-logistic": stats.fisk(4, scale=20),
    "inverse Gaussian": stats.invgauss(0.5, scale=40),
    "beta": stats.beta(2, 5, loc=3, scale=40),
    "Weibull with a location": stats.weibull_min(0.8, loc=5, scale=10),
    "histogram": stats.rv_histogram(([1, 0, 3], [0, 10, 20, 30]), density=False),
}


def one_unit(failure, repair, horizon=5000):
    return rn.Model([rn.Unit("a", failure, repair)], [rn.Service("s", "a")], horizon=horizon)


def repairs(built, engine="compiled"):
    events = rn.trace(built, engine=engine)
    failed, repaired = (events["time_h"][events["event"] == name].to_numpy() for name in ("fails", "repaired"))
    return repaired - failed[: len(repaired)]


@pytest.mark.parametrize("name", FROZEN)
def test_both_engines_draw_from_it(name):
    built = one_unit(rn.Fixed(1), FROZEN[name], horizon=60_000)
    assert np.array_equal(repairs(built), repairs(built, "simpy"))
    assert stats.kstest(repairs(built), FROZEN[name].cdf).pvalue > 0.001


@pytest.mark.parametrize("name", FROZEN)
def test_the_solver_and_saved_results_take_it(name, tmp_path):
    built = one_unit(rn.Exponential(100), FROZEN[name])
    mean = FROZEN[name].mean()
    assert rn.solve(built).figure("s", "steady.unavailability").value == pytest.approx(mean / (100 + mean), 1e-4)
    results = rn.simulate(built, 10)
    rn.save_results(results, tmp_path / "r.npz")
    again = rn.simulate(rn.load_results(tmp_path / "r.npz").model, 10)
    assert rn.summarize(again).services.equals(rn.summarize(results).services)


@pytest.mark.parametrize(
    "frozen",
    [stats.geom(0.2), stats.binom(9, 0.3, loc=1), stats.rv_discrete(values=([1, 2.5, 1e5], [0.6, 0.39996, 4e-5]))],
)
def test_a_discrete_one_keeps_its_chances_and_its_far_tail(frozen, tmp_path):
    built = one_unit(rn.Exponential(10), frozen)
    assert np.array_equal(repairs(built), repairs(built, "simpy"))
    drawn = repairs(built).round(6)
    assert stats.binomtest(int((drawn == 1).sum()), len(drawn), frozen.pmf(1)).pvalue > 0.001
    mean = frozen.mean()
    assert rn.solve(built).figure("s", "steady.unavailability").value == pytest.approx(mean / (10 + mean), 1e-9)
    rn.save_results(rn.simulate(built, 2), tmp_path / "r.npz")
    assert rn.load_results(tmp_path / "r.npz").model == built


def test_a_rare_discrete_repair_outlasts_a_battery():
    built = rn.load(
        {"units": {"a": {"failure": "1000 h", "repair": stats.geom(0.2), "holdup": "48 h"}}, "services": {"s": "a"}}
    )
    assert rn.solve(built).figure("s", "steady.unavailability").value == pytest.approx(5 * 0.8**48 / 1005, 1e-6)


def window_unavailability(repair, rate, hours, steps=2**17):
    """From the alternating renewal equation, by a damped Fourier transform."""
    step = hours / steps
    damping = np.exp(-5 * np.arange(4 * steps) / steps)
    lasting = np.fft.rfft(repair.sf((np.arange(4 * steps) + 0.5) * step) * step * damping)
    return (np.fft.irfft(np.fft.rfft(damping) * rate * lasting / (1 + rate * lasting)) / damping)[:steps].mean()


@pytest.mark.parametrize(("repair", "hours"), [(stats.fisk(2.2, scale=15), 168), (stats.pareto(2.1, scale=10), 8760)])
def test_the_bounds_hold_where_the_window_cuts_a_long_tail(repair, hours):
    found = rn.solve(one_unit(rn.Exponential(1000), repair, hours)).figure("s", "horizon.unavailability")
    assert found.low <= window_unavailability(repair, 1e-3, hours) <= found.high


@pytest.mark.parametrize("repair", [stats.lognorm(3), stats.pareto(1.9, scale=10), stats.weibull_min(0.25)])
def test_a_very_long_tail_is_declined_over_the_window(repair):
    solution = rn.solve(one_unit(rn.Exponential(1000), repair))
    assert "too long a tail" in solution.figure("s", "horizon.unavailability").reason
    assert solution.figure("s", "steady.unavailability").value == pytest.approx(repair.mean() / (1000 + repair.mean()))


def test_a_life_that_is_never_repaired_gives_its_own_survival():
    life = stats.fisk(4, scale=4000)
    found = rn.solve(one_unit(life, rn.Never())).figure("s", "horizon.reliability").value
    assert found == pytest.approx(life.sf(5000), 1e-4)


def test_it_passes_validation_behind_one_crew():
    pump = rn.Unit("pump", rn.Exponential(200), stats.fisk(4, scale=20), crew="shop")
    built = rn.Model([rn.Group.of(pump, count=3, need=2)], [rn.Service("s", "pump")], [rn.Pool("shop", size=1)])
    assert rn.validate(built, replications=400).verdict == "pass"


@pytest.mark.parametrize(
    ("frozen", "ours"),
    [
        (stats.expon(scale=7), rn.Exponential),
        (stats.weibull_min(2, scale=7), rn.Weibull),
        (stats.gamma(a=3, scale=7), rn.Gamma),
        (stats.lognorm(0.5, 0, 7), rn.Lognormal),
    ],
)
def test_a_family_that_we_have_stays_exact(frozen, ours):
    repair = rn.Unit("a", rn.Never(), frozen).repair
    assert type(repair) is ours
    assert (repair.mean, repair.variance) == pytest.approx((frozen.mean(), frozen.var()))


@pytest.mark.parametrize(
    ("frozen", "words"),
    [
        (stats.gamma, "needs its parameters"),
        (stats.norm(1, 5), "below zero"),
        (stats.pareto(0.5), "finite"),
        (stats.zipf(2.5), "different values"),
        (stats.geom(1e-6), "different values"),
        (stats.gamma(-1), "check its parameters"),
        (12.0, "must be a distribution"),
    ],
)
def test_what_cannot_be_a_time_is_refused(frozen, words):
    with pytest.raises(rn.InputError, match=words):
        rn.Unit("a", rn.Never(), frozen)


def test_a_mapping_and_an_override_may_hold_one():
    tree = {"units": {"a": {"failure": "100 h", "repair": FROZEN["beta"]}}, "services": {"s": "a"}}
    assert rn.load(tree).members[0].repair.mean == pytest.approx(FROZEN["beta"].mean())
    assert rn.load(tree, {"units.a.repair": stats.uniform(2, 4)}).members[0].repair.mean == pytest.approx(4)


@pytest.mark.parametrize(
    ("written", "frozen"),
    [
        ("{law: normal, mean: 10 h, sd: 5 h}", stats.truncnorm(-2, np.inf, 10, 5)),
        ("{law: weibull, shape: 2, scale: 10 h, location: 1 d}", stats.weibull_min(2, 24, 10)),
        ("{law: weibull, shape: 1, mean: 10 h, location: 4 h}", stats.expon(4, 6)),
        ("{law: lognormal, mean: 5 h, sd: 3 h, location: 2 h}", stats.lognorm(np.log(2) ** 0.5, 2, 3 / 2**0.5)),
    ],
)
def test_a_scenario_has_the_normal_and_a_location(written, frozen):
    built = model(f"{{horizon: 5 y, units: {{a: {{failure: =1, repair: {written}}}}}, services: {{s: a}}}}")
    repair = built.members[0].repair
    assert (repair.mean, repair.sd) == pytest.approx((frozen.mean(), frozen.std()), 1e-4)
    assert stats.kstest(repairs(built), frozen.cdf).pvalue > 0.001
    warnings = rn.summarize(rn.simulate(built, 2)).warnings
    assert any("below zero" in warning for warning in warnings) == ("law: normal" in written)
