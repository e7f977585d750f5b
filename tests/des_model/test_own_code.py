"""A user's own processes and dispatch rules."""

import pytest
import simpy

from analysis import solve, summarize, validate
from des_model import InputError, load_results, save_results, simulate, trace
from scenarios import compare, staff
from tests.support.scenario_text import model

PAIR = """
    horizon: 100 h
    crews: {shop: {size: 1}}
    units:
      a: {failure: never, repair: =10, crew: shop}
      b: {failure: never, repair: =4, crew: shop}
      c: {failure: never, repair: =1, crew: shop}
    services: {both: {series: [a, b]}, last: c}
"""


def times(built, event, subject):
    events = trace(built)
    return list(events["time_h"][(events["event"] == event) & (events["subject"] == subject)])


def strikes(env):
    while True:
        yield env.timeout(env.random.exponential(40))
        env.fail("a")


def all_at_five(env):
    yield env.timeout(5)
    for name in "abc":
        env.fail(name)


def test_a_process_waits_in_hours_fails_a_unit_and_watches_a_service():
    seen = []

    def watch(env):
        yield env.timeout(2.5)
        env.fail("a")
        env.fail("a")
        for _ in range(2):
            is_up = yield env.changed("both")
            seen.append((env.now, is_up, env.is_up("both"), env.failed("a")))

    events = trace(model(PAIR).with_process(watch))
    assert seen == [(2.5, False, False, 1), (12.5, True, True, 0)]
    assert list(events["event"]).count("fails_by_process") == 1


def test_simpy_resources_and_conditions_work():
    seen = []

    def user(env, lock):
        with lock.request() as turn:
            yield turn
            yield env.timeout(3) | env.changed("last")
            seen.append(env.now)

    def main(env):
        lock = simpy.Resource(env)
        yield env.process(user(env, lock)) & env.process(user(env, lock))
        seen.append("done")

    trace(model(PAIR).with_process(main))
    assert seen == [3, 6, "done"]


def test_random_strikes_give_the_closed_form_on_any_number_of_processes():
    built = model(PAIR.replace("100 h", "20000 h")).with_process(strikes)
    alone = summarize(simulate(built, 40, jobs=1))
    row = alone.services.loc["both"]
    assert row["unavailability"] == pytest.approx(10 / 50, abs=4 * row["unavailability_se"])
    assert alone.services.equals(summarize(simulate(built, 40, jobs=2)).services)
    assert any("strikes" in warning for warning in alone.warnings)


def test_a_rule_chooses_among_the_waiting_jobs():
    shown = []

    def last_name_first(jobs, env):
        shown.append([(job.unit, job.requested, job.restores) for job in jobs])
        return max(jobs, key=lambda job: job.unit)

    built = model(PAIR).with_process(all_at_five).with_dispatch("shop", last_name_first)
    assert [times(built, "repaired", name) for name in "cba"] == [[6], [10], [20]]
    assert shown[0] == [("a", 5, 0), ("b", 5, 0), ("c", 5, 1)]


def test_a_rule_that_takes_the_first_job_changes_nothing():
    plain = model(PAIR.replace("never", "15 h"))
    assert trace(plain.with_dispatch("shop", lambda jobs, env: jobs[0])).equals(trace(plain))


def test_the_solver_declines_and_validation_does_not_pass():
    built = model(PAIR.replace("never", "50 h")).with_process(strikes)
    assert solve(built).figure("both", "steady.unavailability").value is None
    assert "strikes" in solve(built).figure("both", "steady.unavailability").reason
    assert validate(built, replications=20).verdict != "pass"


def test_studies_run_the_code():
    built = model(PAIR).with_process(all_at_five)
    compared = compare(model(PAIR), {"struck": built}, replications=4).table
    assert compared.loc[("struck", "both"), "availability"] == pytest.approx(0.86)
    staffed = staff(built, {"shop": [1, 2]}, service="both", replications=4).table
    assert list(staffed["unavailability"][:2]) == pytest.approx([0.14, 0.1])


def test_saved_results_name_the_code_and_hold_none(tmp_path):
    results = simulate(model(PAIR).with_process(strikes).with_dispatch("shop", lambda jobs, env: jobs[-1]), 5)
    save_results(results, tmp_path / "r.npz")
    back = load_results(tmp_path / "r.npz")
    assert back.model.own_code == ["strikes", "<lambda>"]
    assert summarize(back).services.equals(summarize(results).services)
    with pytest.raises(InputError, match="do not hold the code"):
        simulate(back.model, 2)


def fails(name):
    def process(env):
        yield env.timeout(1)
        env.fail(name)

    return process


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda built: built.with_process(fails("d")), {}, '"d"'),
        (lambda built: built.with_process(lambda env: None), {}, "must be a generator"),
        (lambda built: built.with_process(strikes(None)), {}, "not a call"),
        (lambda built: built.with_process(strikes), {"engine": "compiled"}, "SimPy"),
        (lambda built: built.with_process(strikes), {"method": "rare"}, "strikes"),
        (lambda built: built.with_dispatch("shp", min), {}, "shop"),
        (
            lambda built: built.with_process(all_at_five).with_dispatch("shop", lambda jobs, env: 0),
            {},
            "one of the jobs",
        ),
    ],
)
def test_misuse_is_named(change, options, words):
    with pytest.raises(InputError, match=words):
        simulate(change(model(PAIR)), 2, **options)
