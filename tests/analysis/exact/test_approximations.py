"""Calendars and phases, against known answers, against each other and against simulation."""

import csv
import math

import numpy as np
import pytest
from scipy import linalg, stats

from analysis import solve, summarize
from analysis.exact import ramd
from analysis.exact.figures.approximation import approximate_service
from analysis.exact.phase_type.ageing import Ageing
from analysis.exact.phase_type.fitting import fit_duration, fit_life
from analysis.exact.structure.durations import Duration
from des_model import Exponential, Fixed, Gamma, Lognormal, Maintenance, Unit, Weibull, simulate
from scenarios import load
from tests.analysis.exact.models import model, near, unit
from tests.support.ordinary_models import ordinary_model
from tests.support.scenario_text import CASES, case, fault

with (CASES / "approximate.csv").open(newline="") as table:
    KNOWN = list(csv.DictReader(table))


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: f"{row['case']} {row['options']}".strip())
def test_known_answer(row):
    """`error` is the standard error of a known value that came from a long simulation."""
    _, service, name = row["figure"].split(".", 2)
    variant = row["options"].removeprefix("--variant ") or None
    figure = solve(load(CASES / f"{row['case']}.yaml", variant=variant)).figure(service, name)
    known, within, error = (float(row[key] or 0) for key in ("value", "within", "error"))
    slack = 4 * error + 1e-6 * known
    assert figure.value == pytest.approx(known, abs=within * known + slack)
    assert figure.low - slack <= known <= figure.high + slack
    assert figure.high - figure.low <= 0.03 * known


def test_ageing_from_new_is_not_taken_for_the_long_run():
    solution = solve(case("markov-wear-out"))
    lone = stats.gamma(3, scale=20 / 3).cdf(3) + stats.gamma(6, scale=20 / 3).cdf(3)
    assert solution.figure("shelf", "horizon.outages").value == pytest.approx(6 * lone, rel=1e-4)
    assert solution.crew_figure("tech", "horizon.utilisation").value == pytest.approx(6 * lone / 26280, rel=1e-3)
    assert solution.figure("shelf", "steady.outages_per_year").value == pytest.approx(0.3, rel=1e-3)


def test_approximate_ageing_holds_the_exact_chain_of_its_stages():
    known = solve(fault("wear-out"))
    nearly = solve(fault("wear-out", **{"types.fan.failure.shape": 3.00001}))
    for key in ("horizon.outages", "horizon.unavailability", "steady.unavailability"):
        exact = known.figure("shelf", key)
        figure = nearly.figure("shelf", key)
        assert (exact.kind, figure.kind) == ("exact", "approximate")
        assert figure.low <= exact.value <= figure.high


@pytest.mark.parametrize(("period", "warmup"), [("horizon", 0), ("steady", "10 y")])
def test_partial_repairs_are_followed_closely(period, warmup):
    figure = solve(fault("ramd")).figure("w", f"{period}.unavailability")
    run = simulate(fault("ramd", warmup=warmup), 10_000, engine="compiled", jobs=1)
    simulated = summarize(run).estimates["w"]["unavailability"]
    assert figure.low - 3 * simulated.se <= simulated.mean <= figure.high + 3 * simulated.se
    assert figure.high < 1.01 * figure.low


def test_a_visit_that_finds_its_unit_down_does_not_renew_it():
    life = Weibull.with_mean(2.5, 8000)
    worn = Unit("a", life, Exponential(300), restoration=0, maintenance=Maintenance(8760, Fixed(4)))
    scenario = model([worn], "a", horizon=5 * 8760)
    figure = solve(scenario).figure("s", "horizon.unavailability")
    simulated = summarize(simulate(scenario, 50_000, engine="compiled", jobs=1)).estimates["s"]["unavailability"]
    assert figure.low - 3 * simulated.se <= simulated.mean <= figure.high + 3 * simulated.se


def test_an_inspection_that_puts_things_right_at_once_is_solved():
    figure = solve(case("field-inspection")).figure("alarm", "horizon.unavailability")
    assert figure.value == near(1 + math.expm1(-720 / 5000) * 5000 / 720, digits=8)


def test_ramd_takes_a_unit_with_its_restoration_and_its_inspection():
    rows = ramd(solve(fault("ramd")), "s")
    worn = rows.loc["unit", "worn"]
    valve = rows.loc["unit", "valve"]
    # A row is the long run. The first three years, from new, give 0.0525.
    assert (worn["unavailability"], worn["exact"]) == (pytest.approx(0.0555, abs=3e-4), False)
    assert (valve["unavailability"], valve["exact"]) == (pytest.approx(1 - 10 * -math.expm1(-0.1), abs=2e-4), True)


def test_an_inspected_unit_has_its_closed_form():
    hidden = math.exp(-24 / 100)
    solution = solve(model([unit("a", 100, 1e-7, inspection=24)], "a", horizon=240))
    for period in ("steady", "horizon"):
        assert solution.figure("s", f"{period}.availability").value == near(100 / 24 * (1 - hidden), digits=7)
    assert solution.figure("s", "horizon.outages").value == near(10 * (1 - hidden), digits=7)


def test_calendars_are_exact_and_the_stepped_chain_and_the_simulation_agree():
    tested = exact = 0
    for seed in range(20):
        scenario = ordinary_model(seed, exponential=True, pace=15, most_members=3)
        solution = solve(scenario)
        stepped = approximate_service(solve(scenario).subject("s").decomposition, (solution.start, solution.end))
        summary = summarize(simulate(scenario, 10_000, engine="compiled", jobs=1))
        simulated = summary.estimates["s"] | summary.crew_estimates["day"]
        figures = {key: solution.figure("s", f"horizon.{key}") for key in ("unavailability", "outages")}
        exact += all(figure.exact for figure in figures.values())  # the rest are past the limit on work
        for key, row, scale in (("unavailability", 1, 1), ("outages", 2, scenario.horizon)):
            assert stepped.low[row] <= figures[key].value / scale <= stepped.high[row], (seed, key)
        figures["utilisation"] = solution.crew_figure("day", "horizon.utilisation")
        for key, figure in figures.items():
            if figure.value and simulated[key].precision < 0.1:
                tested += 1
                assert abs(simulated[key].mean - figure.value) <= 4.5 * simulated[key].se, (seed, key)
    assert tested > 30 and exact >= 18


def test_approximate_bounds_hold_a_simulation():
    tested = 0
    for seed in range(14):
        scenario = ordinary_model(seed, pace=5, most_members=3)
        solution = solve(scenario)
        simulated = summarize(simulate(scenario, 10_000, engine="compiled", jobs=1)).estimates["s"]
        for key in ("unavailability", "outages"):
            figure, estimate = solution.figure("s", f"horizon.{key}"), simulated[key]
            if figure.value and estimate.precision < 0.1:
                tested += 1
                assert figure.low - 4 * estimate.se <= estimate.mean <= figure.high + 4 * estimate.se, (seed, key)
    assert tested > 15


@pytest.mark.parametrize("duration", [Duration(0, Lognormal(10, 8)), Duration(2, Exponential(4))], ids=str)
def test_phases_match_a_times_moments_and_tail(duration):
    coxian = fit_duration(duration, 8)
    inverse = linalg.inv(-coxian.generator())
    assert inverse[0].sum() == near(duration.mean)
    assert 2 * (inverse @ inverse)[0].sum() == pytest.approx(duration.mean**2 * (1 + duration.spread), rel=2e-3)
    times = duration.mean * np.array([1.0, 2, 4])
    lasting = [linalg.expm(coxian.generator() * time)[0].sum() for time in times]
    np.testing.assert_allclose(lasting, duration.survival(times), rtol=0.06)


def test_phases_fit_a_life_where_the_window_reaches():
    life = Weibull.with_mean(1.5, 45)
    ended = [1 - linalg.expm(fit_life(life, 5, 5.0).generator() * age)[0].sum() for age in (0.5, 2, 5)]
    np.testing.assert_allclose(ended, life.tails(np.array([0.5, 2, 5]))[1], rtol=0.03)


def test_the_renewal_equation_has_its_closed_form_for_two_stages():
    edges = np.array([0, 20.0, 50, 200, 10_000])
    failures = edges / 100 - (1 - np.exp(-edges / 25)) / 4
    np.testing.assert_allclose(
        Ageing(Gamma(2, 100)).rates(edges, np.zeros(0), 2), np.diff(failures) / np.diff(edges), 2e-3
    )


def test_like_services_share_a_small_chain():
    solution = solve(fault("twelve-services"))
    figures = [solution.figure(name, "horizon.unavailability") for name in solution.service_names]
    assert all(figure.exact and figure.value == near(figures[0].value) for figure in figures)
    assert solution.methods.budget.spent < 0.05 * solution.methods.budget.total


def test_long_work_shows_progress():
    seen = []
    solution = solve(fault("eight-in-a-queue"), max_states=20_000, progress=lambda done, most: seen.append(done / most))
    solution.figure("s", "steady.unavailability")
    assert len(seen) > 3 and seen == sorted(seen) and seen[-1] <= 1


def test_a_fixed_repair_behind_a_lone_battery_needs_no_chain():
    assert solve(model([unit("a", 96, Fixed(4), holdup=4)], "a")).figure("s", "steady.unavailability").value == 0
