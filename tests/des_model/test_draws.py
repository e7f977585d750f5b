import numpy as np
import pytest
from scipy import stats

import des_model as dm
from des_model.plan.variates import encode, variate
from des_model.random_streams import child, standard_normal, stream_key, uniform

LAWS = [
    (dm.Exponential(12), stats.expon(scale=12)),
    (dm.Weibull(0.6, 40), stats.weibull_min(0.6, scale=40)),
    (dm.Weibull.with_mean(3, 10), stats.weibull_min(3, scale=10 / stats.weibull_min(3).mean())),
    (dm.Lognormal(12, 8), stats.lognorm(np.sqrt(np.log(13 / 9)), scale=12 / np.sqrt(13 / 9))),
    (dm.Gamma(0.3, 6), stats.gamma(0.3, scale=20)),
    (dm.Gamma(4, 12), stats.gamma(4, scale=3)),
    (dm.Uniform(1, 3), stats.uniform(1, 2)),
    (dm.Triangular(1, 2, 9), stats.triang(1 / 8, 1, 8)),
    (dm.MusaOkumoto(0.01, 0.25), stats.lomax(4, scale=400)),
]


def sample(law, age=0.0, count=20_000):
    key, encoded = stream_key(1, str(law), "life"), encode(law)
    return np.array([variate(*encoded, child(key, number), age) for number in range(count)])


@pytest.mark.parametrize(("law", "known"), LAWS, ids=lambda value: type(value).__name__)
def test_draws_follow_their_law(law, known):
    assert stats.kstest(sample(law), known.cdf).pvalue > 1e-3
    assert (law.mean, law.variance, law.scaled(2).mean) == pytest.approx((known.mean(), known.var(), 2 * known.mean()))


@pytest.mark.parametrize(("law", "known"), [LAWS[n] for n in (0, 1, 2, 8)], ids=lambda value: type(value).__name__)
def test_a_life_is_drawn_given_the_age(law, known):
    age = known.ppf(0.8)
    assert stats.kstest(sample(law, age), lambda time: 1 - known.sf(age + time) / known.sf(age)).pvalue > 1e-3


def test_an_empirical_law_gives_each_value_its_share():
    values, counts = np.unique(sample(dm.Empirical((3, 5, 5, 9))), return_counts=True)
    assert values.tolist() == [3, 5, 9]
    assert stats.chisquare(counts, [5000, 10_000, 5000]).pvalue > 1e-3


@pytest.mark.parametrize("tail", [1e-16, 1e-6, 0.02, 0.3, 0.5, 0.9, 1 - 1e-9])
def test_the_normal_quantile(tail):
    assert standard_normal(tail) == pytest.approx(stats.norm.isf(tail), abs=1e-6)


def test_the_generator_is_splitmix64():
    assert [child(0, number) for number in range(2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]
    assert 0 < uniform(0) < uniform(2**64 - 1) < 1


def test_extreme_laws_give_a_time_and_no_overflow():
    for law, age in ((dm.Weibull(1e6, 1), 1e9), (dm.Weibull(0.02, 1e90), 1e-90), (dm.MusaOkumoto(1e-9, 1e9), 5)):
        assert (sample(law, age, 200) >= 0).all()


def test_repairs_that_remove_no_age_give_the_power_law_process():
    unit = dm.Unit("u", dm.Weibull(2, 100), dm.Fixed(1e-6), age=100, restoration=0)
    outages = dm.simulate(dm.Model([unit], [dm.Service("s", "u")], horizon=200), 4000).totals(0)[1]
    assert outages.mean() == pytest.approx(3**2 - 1**2, abs=4 * np.sqrt(8 / 4000))


def test_a_unit_keeps_its_draws_when_others_come_and_go():
    def failures(*names):
        units = [dm.Unit(name, dm.Exponential(100), dm.Exponential(5)) for name in names]
        events = dm.trace(dm.Model(units, [dm.Service("s", "b")], horizon=2000), 7, seed=3)
        return events[events["subject"] == "b"]["time_h"].tolist()

    assert failures("a", "b") == failures("b", "c", "d") != []
