"""Each interval's formula, against SciPy or a closed form."""

import math

import numpy as np
import pytest
from scipy import stats

from analysis.estimates.intervals import Estimate, Estimator

VALUES = np.array([3.0, 7.0, 4.0, 9.0, 5.0, 8.0])
SPARSE = np.array([0.0] * 17 + [2.0, 5.0, 11.0])


def gamma_quantile(mean, sd, level):
    return stats.gamma.ppf(level, (mean / sd) ** 2, scale=sd**2 / mean)


def fay_feuer(mean, se, count, one_more, tail=0.025):
    spread = se * stats.t.ppf(tail, count - 1) / stats.norm.ppf(tail)
    return gamma_quantile(mean, spread, tail), gamma_quantile(mean + one_more, math.hypot(spread, one_more), 1 - tail)


def parts(estimate):
    return estimate.mean, estimate.se, estimate.low, estimate.high


@pytest.mark.parametrize("tail", [0.025, 0.001])
@pytest.mark.parametrize(("values", "unseen", "one_more"), [(VALUES, 2, 2), (SPARSE, 30, 30), (SPARSE, 1, 11 * 0.85)])
def test_a_mean_has_a_gamma_interval_with_students_widening(values, unseen, one_more, tail):
    bounds = fay_feuer(values.mean(), stats.sem(values), len(values), one_more / len(values), tail)
    found = Estimator(tail=tail).mean(values, unseen)
    assert parts(found) == pytest.approx((values.mean(), stats.sem(values), *bounds))


def test_far_from_zero_it_is_students_interval():
    found = Estimator().mean(VALUES + 1e6, 0)
    known = stats.t.interval(0.95, 5, VALUES.mean(), stats.sem(VALUES))
    assert (found.low - 1e6, found.high - 1e6) == pytest.approx(known, abs=1e-3)


def test_near_its_ceiling_a_mean_is_the_mirror_image():
    low_side = Estimator().mean(SPARSE, 30, ceiling=100)
    found = Estimator().mean(100 - SPARSE, 30, ceiling=100)
    assert parts(found) == pytest.approx((100 - low_side.mean, low_side.se, 100 - low_side.high, 100 - low_side.low))
    assert Estimator().mean(np.zeros(2), 50, ceiling=10).high == 10


@pytest.mark.parametrize(("hits", "count"), [(0, 20), (1, 20), (7, 20), (19, 20), (20, 20), (1, 2)])
def test_a_share_has_the_clopper_pearson_interval(hits, count):
    known = stats.binomtest(hits, count).proportion_ci(0.95, "exact")
    se = stats.sem([1] * hits + [0] * (count - hits))
    assert parts(Estimator().share(hits, count)) == pytest.approx((hits / count, se, known.low, known.high))


def test_mtbf_has_the_delta_methods_error_and_the_inverse_of_the_rates_interval():
    hours = np.array([95.0, 90, 99, 80, 97, 85])
    mtbf = hours.sum() / VALUES.sum()
    se = stats.sem(hours - mtbf * VALUES) / VALUES.mean()
    slowest, fastest = fay_feuer(1 / mtbf, se / mtbf**2, 6, 3 / hours.sum())
    assert parts(Estimator().time_between(hours, VALUES, 3)) == pytest.approx((mtbf, se, 1 / fastest, 1 / slowest))


def test_with_no_outage_mtbf_has_the_chi_square_bound():
    found = Estimator().time_between(np.full(10, 100.0), np.zeros(10), unseen=4)
    assert parts(found) == (None, 0, pytest.approx(2 * 1000 / stats.chi2.ppf(0.975, 2) / 4), None)


def test_a_few_lengths_are_given_the_spread_of_exponential_ones():
    events = (SPARSE > 0) * 1.0
    se = stats.sem(SPARSE - 6 * events) / events.mean()
    shape = 4 / 3 / ((se / 6) ** 2 + 2 / 9) / (stats.t.ppf(0.025, 10) / stats.norm.ppf(0.025)) ** 2
    low, high = 6 * shape / stats.gamma.ppf([0.975, 0.025], shape)
    low = min(low, fay_feuer(6, se, 20, 0)[0])
    assert parts(Estimator().time_each(SPARSE, events, 0)) == pytest.approx((6, se, low, high))
    assert Estimator().time_each(SPARSE, events, 300).high == pytest.approx(fay_feuer(6, se, 20, 294 / 3)[1])


def test_a_difference_reaches_as_far_on_both_sides():
    values = SPARSE * np.resize([1, -1], 20)
    reach = fay_feuer(SPARSE.mean(), stats.sem(values), 20, 30 / 20)[1] - SPARSE.mean()
    known = (values.mean(), stats.sem(values), values.mean() - reach, values.mean() + reach)
    assert parts(Estimator().difference(values, 30)) == pytest.approx(known)


@pytest.mark.parametrize("estimator", [Estimator(certain=True), Estimator()], ids=["certain", "one replication"])
def test_with_no_spread_to_estimate(estimator):
    one = np.array([6.0])
    found = [estimator.mean(one, 1), estimator.difference(one, 1)]
    found += [estimator.time_between(3 * one, one / 2), estimator.time_each(3 * one, one / 2, 1)]
    assert set(map(parts, found)) == {(6, 0, 6, 6) if estimator.certain else (6, None, None, None)}


def test_an_estimate_scales_and_tells_its_precision():
    estimate = Estimate(10, 1, 8, 14)
    assert parts(estimate.times(-2, plus=100)) == (80, 2, 72, 84)
    assert [e.precision for e in (estimate, Estimate.exactly(0), Estimate(0, 0, 0, 1), Estimate(1))] == [
        0.3,
        0,
        math.inf,
        math.inf,
    ]
