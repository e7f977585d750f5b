import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

from analysis.fitting.adequacy import kaplan_meier
from analysis.fitting.distributions import fit_laws
from analysis.fitting.families import FAMILIES
from analysis.fitting.groups import Count, fit_counts, fit_fleet
from analysis.fitting.likelihood import mean_between
from analysis.fitting.observed import Fleet, Outage, Sample, Times, down_times, operation
from analysis.fitting.processes import fit_processes
from analysis.plots.fits import failure_rates


def fleet_with_down_times(lengths):
    outages = tuple(Outage(1e6 * n, 1e6 * n + length) for n, length in enumerate(lengths, start=1))
    return Fleet("x", (outages,), 1, 1e6 * (len(lengths) + 1))


@pytest.mark.parametrize(
    ("name", "peer", "shape"),
    [("weibull", stats.weibull_min, "shape"), ("lognormal", stats.lognorm, "sigma"), ("gamma", stats.gamma, "shape")],
)
def test_censored_fits_agree_with_scipy(name, peer, shape):
    times = 10 * np.random.default_rng(1).weibull(1.5, 60)
    ended, running = times[times < 12], [12.0] * int((times >= 12).sum())
    fit = next(fit for fit in fit_laws(Sample(Times.of(ended), Times.of(running)), True) if fit.name == name)
    parameters = peer.fit(stats.CensoredData(ended, right=running), floc=0)
    theirs = peer(*parameters)
    assert (fit.parameters[shape].value, fit.law.mean) == pytest.approx((parameters[0], theirs.mean()), rel=1e-4)
    assert fit.aic == pytest.approx(4 - 2 * (theirs.logpdf(ended).sum() + theirs.logsf(running).sum()))


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_what_is_left_of_a_life_integrates_its_survival(family):
    tail = integrate.quad(lambda t: math.exp(family.member(5.0, 0.7).log_survival(np.array(t))), 3, np.inf)[0]
    assert math.exp(family.member(5.0, 0.7).log_residual_survival(np.array(3.0))) == pytest.approx(tail / 5)


def test_exponential_interval_matches_the_poisson_tables():
    mean = mean_between(10, 1.0)
    assert (1 / mean.high, 1 / mean.low) == pytest.approx((4.7954, 18.3904), abs=1e-4)
    assert mean_between(0, 1.0).low == pytest.approx(1 / 3.6889, rel=1e-4)


def test_a_history_splits_into_lives_and_down_times():
    histories = ((Outage(10, 12), Outage(30, 35)), (Outage(-5, 20), Outage(90, None)))
    fleet = Fleet("x", histories, 3, 100.0)
    seen, downs = operation(fleet), down_times(fleet)
    lives = seen.lives
    assert [list(t.values) for t in (lives.aged_ended, lives.ended, lives.running, lives.aged_running)] == [
        [10],
        [18, 70],
        [65],
        [100],
    ]
    assert (list(seen.up_h), list(seen.ages)) == ([93, 70, 100], [10, 28, 70])
    assert (list(downs.ended.values), list(downs.running.values)) == ([2, 5], [10])


def test_kaplan_meier_by_hand():
    steps = kaplan_meier(Sample(Times.of([1, 3, 3, 6]), Times.of([2, 7])))
    assert steps.lasting == pytest.approx([5 / 6, 5 / 12, 5 / 24])


def test_power_law_matches_its_closed_form():
    ages = np.array([90.0, 200, 350, 480, 560, 700, 760, 850, 900, 940, 990])
    fleet = Fleet("x", (tuple(Outage(t, t) for t in ages),), 1, 1000.0)
    law = fit_processes(operation(fleet))[0].law
    shape = ages.size / np.log(1000 / ages).sum()
    assert (law.shape, law.scale) == pytest.approx((shape, 1000 / ages.size ** (1 / shape)), rel=1e-5)


def test_times_rounded_to_zero_still_count():
    rounded = np.round(np.random.default_rng(0).exponential(1.5, 20_000))
    sample = Sample(Times.of(rounded[rounded > 0]), Times.of([]), brief=int((rounded == 0).sum()), tick_h=1.0)
    assert fit_laws(sample, False)[0].law.mean == pytest.approx(1.5, rel=0.05)  # leaving them out gives 2.05


def test_too_few_values_get_only_an_exponential():
    group = fit_fleet(fleet_with_down_times([1, 2, 6]), repair_law="weibull")
    assert [law.law.mean for law in group.down.candidates] == [pytest.approx(3)]
    assert any("Fewer than 10" in caution for caution in group.cautions)
    assert any("Weibull down time that was asked for" in caution for caution in group.cautions)


def test_a_law_whose_tail_distorts_the_mean_is_passed_over():
    # A lognormal whose longest values were cut off, as a service contract does.
    lengths = np.minimum(stats.lognorm(3.0).ppf((np.arange(100) + 0.5) / 100), 100)
    group = fit_fleet(fleet_with_down_times(lengths))
    assert min(group.down.candidates, key=lambda law: law.aic).name == "lognormal"
    assert group.down.chosen.law.mean == pytest.approx(lengths.mean(), rel=0.25)
    assert any("passed over" in caution for caution in group.cautions)


def test_equal_down_times_keep_their_mean_and_draw_a_warning():
    group = fit_fleet(fleet_with_down_times([4.0] * 30))
    assert group.down.chosen.law.mean == pytest.approx(4)
    assert any("fits the down time poorly" in caution for caution in group.cautions)


def test_names_stay_plain_in_a_plot():
    figure = Figure()
    ax = failure_rates(fit_counts("x", [Count("$5^$", 3, 100.0), Count("b", 0, 100.0)], 2), figure.subplots())
    figure.draw_without_rendering()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["b", r"\$5^\$"]
