from itertools import product

import numpy as np
import pytest

import des_model as dm
from analysis import simulate_to_precision, summarize
from des_model import limits
from des_model.compiled_engine.engine import CompiledEngine
from des_model.errors import InternalError
from des_model.plan.plan import Plan
from des_model.running.history import replay_worst
from des_model.running.pilot import Aim
from scenarios import load
from tests.support.scenario_text import CASES, case, model


def figures(results):
    summary = summarize(results)
    lead = summary.worst_first[0]
    return summary.to_json() | {"engine": None}, summary.curves(lead).to_json(), summary.crew_week().to_json()


@pytest.mark.parametrize("name", ["railway-operations", "mine-radio", "backbone"])
def test_figures_are_the_same_for_any_engine_and_any_jobs(name):
    network = load(name)
    expected = figures(dm.simulate(network, 30, 5, engine="simpy"))
    for engine, jobs in (("compiled", 1), ("compiled", 3), ("simpy", 2)):
        assert figures(dm.simulate(network, 30, 5, engine=engine, jobs=jobs)) == expected
    assert figures(dm.simulate(network, 30, 6)) != expected


def test_branches_give_the_same_figures_for_any_jobs():
    one, three = (dm.simulate(load("backbone"), 300, method="rare", jobs=jobs) for jobs in (1, 3))
    assert figures(one) == figures(three)


def test_a_run_carried_further_equals_one_asked_for_whole():
    network = case("core-bridge")
    stepwise = simulate_to_precision(network, 0.01)
    assert 200 < stepwise.replications < 20_000
    assert summarize(stepwise).estimates["s-t"]["unavailability"].precision <= 0.01
    assert figures(stepwise) == figures(dm.simulate(network, stepwise.replications))


def test_auto_takes_simpy_for_a_short_job_only():
    assert [dm.simulate(load("railway"), count).engine for count in (5, 1000)] == ["simpy", "compiled"]


def test_tables_that_fill_up_are_grown_and_nothing_is_lost():
    plan = Plan(load("railway-operations"), 1)
    roomy, cramped = CompiledEngine(plan), CompiledEngine(plan)
    cramped.room = {"outages": 2, "causes": 2, "history": 2, "deliveries": 1, "weighted": 0, "planned": 9}
    expected, found = (engine.run(0, 3, keep_history=True) for engine in (roomy, cramped))
    assert all(cramped.room[name] > 2 for name in cramped.room if name != "weighted")
    np.testing.assert_array_equal(found.history, expected.history)
    np.testing.assert_array_equal(found.outages, expected.outages)
    assert sorted(found.causes.tolist()) == sorted(expected.causes.tolist())


def test_a_table_may_fill_up_in_the_middle_of_a_branch():
    network = case("rare-quad")
    plan, branches = Plan(network, 1), Aim([network], 1).branches(network)
    roomy, cramped = CompiledEngine(plan, branches.tables), CompiledEngine(plan, branches.tables)
    cramped.room |= {"weighted": 2, "causes": 2}
    expected, found = (engine.run(0, 20).branched.outages for engine in (roomy, cramped))
    assert found.tolist() == expected.tolist() != []


def test_the_engines_agree_on_a_mesh_too_large_for_the_random_models():
    side = range(25)
    ends = [(f"{a} {b}", f"{a} {b + 1}") for a in side for b in side[:-1]]
    ends += [(f"{b} {a}", f"{b + 1} {a}") for a in side for b in side[:-1]]
    network = load(
        {
            "horizon": "50 h",
            "network": {
                "nodes": [f"{a} {b}" for a in side for b in side],
                "link": {"failure": "100 h", "repair": "30 h"},
                "links": {str(number): {"ends": pair} for number, pair in enumerate(ends)},
            },
            "services": {"whole": {"connect": "all"}, "across": {"connect": ["0 0", "24 24"]}},
        }
    )
    compiled = dm.simulate(network, 2, engine="compiled")
    assert len(summarize(compiled).causes("whole")) > 10
    assert figures(compiled) == figures(dm.simulate(network, 2, engine="simpy"))


def test_ctrl_c_keeps_the_replications_that_had_finished():
    def interrupt(done, _):
        if done > 50:
            raise KeyboardInterrupt

    network = case("core-bridge")
    with pytest.raises(dm.Interrupted) as stopped:
        dm.simulate(network, 1_000_000, progress=interrupt)
    partial = stopped.value.results
    assert figures(partial) == figures(dm.simulate(network, partial.replications))


def test_the_replay_notices_engines_that_disagree(monkeypatch):
    results = dm.simulate(case("core-bridge"), 20, engine="compiled")
    assert len(replay_worst(results)) > 100
    monkeypatch.setattr("des_model.simpy_engine.draws.ticks", lambda hours: round(hours * 3.6e9) + 1)
    with pytest.raises(InternalError, match="disagree"):
        replay_worst(results)


def test_too_many_events_are_refused_before_the_run():
    with pytest.raises(dm.InputError, match="20,000,000 events"):
        dm.simulate(model("{units: {u: {failure: 1 ms, repair: 1 ms}}, services: {s: u}}"))


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_too_many_events_are_stopped_where_the_estimate_misses_them(engine, monkeypatch):
    monkeypatch.setattr(limits, "EVENTS", 1000)
    ageing = "{law: weibull, shape: 4, scale: 5000 h}, restoration: 0.001"
    with pytest.raises(dm.InputError, match="1,000 events"):
        dm.simulate(model(f"{{units: {{u: {{failure: {ageing}, repair: 1 h}}}}, services: {{s: u}}}}"), engine=engine)


def test_the_longest_horizon_does_not_overflow():
    network = model("{horizon: 10000 y, units: {u: {failure: =1, repair: never}}, services: {s: u}}")
    summary = summarize(dm.simulate(network, 200, engine="compiled"))
    assert summary.causes("s")["downtime_h"].tolist() == [summary.services["downtime_h"].item()] == [87_599_999]


def test_saved_results_load_whole(tmp_path):
    for name, method in product(("railway-operations", "mirrored-system", "mine-radio"), ("plain", "rare")):
        results = dm.simulate(load(name), 20, method=method)
        dm.save_results(results, tmp_path / "saved")
        loaded = dm.load_results(tmp_path / "saved")
        assert loaded.model == results.model
        assert figures(loaded) == figures(results)
    assert [path.name for path in tmp_path.iterdir()] == ["saved"]


def test_files_of_format_1_still_open():
    folder = CASES.parent / "formats" / "1"
    results = dm.load_results(folder)
    assert results.model == load(folder / "scenario.yaml")
    summary = summarize(results)  # what follows is what the file held when it was written
    assert summary.services["outages"].tolist() == pytest.approx([0.7, 0.1, 1.45, 5.6])
    assert summary.services["downtime_h"].tolist() == pytest.approx([866.762738, 0.855992479, 19.19852, 52.114762])
    assert summary.crews["jobs"].tolist() == pytest.approx([50.45, 18.1])
    assert summary.cost.loc["total", "mean"] == pytest.approx(140_073.61)
    assert summary.causes("site").index[0] == "mast"
    assert summary.to_json()["details"]["site"]["stages"] is None


def test_files_of_format_2_still_open():
    folder = CASES.parent / "formats" / "2"
    results = dm.load_results(folder)
    assert (results.method, results.model) == ("rare", load(folder / "scenario.yaml"))
    summary = summarize(results)  # what follows is what the file held when it was written
    assert summary.services["outages"].tolist() == pytest.approx([3.77749836, 6.59010114])
    assert summary.agreements["unavailability"].tolist() == pytest.approx([0.00228140477, 0.0034287356])
    assert (summary.cost.loc["total", "mean"], summary.stages("site/C")["planned"]) == pytest.approx((610, 4.01031492))


def test_a_damaged_or_newer_file_of_results_is_refused(tmp_path, monkeypatch):
    path, results = tmp_path / "saved.npz", dm.simulate(case("core-bridge"), 2)
    with monkeypatch.context() as patch:
        patch.setattr("des_model.running.saving.FORMAT", 3)
        dm.save_results(results, path)
    with pytest.raises(dm.InputError, match="format 3"):
        dm.load_results(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(dm.InputError, match="damaged"):
        dm.load_results(path)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: dm.Unit("u", 100.0, dm.Fixed(1)), "must be a distribution"),
        (lambda: dm.Exponential(float("nan")), "above zero"),
        (lambda: dm.Model([dm.Unit("u", dm.Never(), dm.Never())], [dm.Service("s", "v")]), 'no unit.* "v"'),
        (lambda: dm.simulate("railway"), "takes the Model that scenarios.load"),
        (lambda: summarize(case("core-bridge")), "takes the Results"),
        (lambda: dm.Service("s", "u", target="99 %"), "must be a number"),
        (lambda: dm.simulate(case("core-bridge"), 0), "whole number from 1"),
        (lambda: dm.simulate(case("core-bridge"), engine="numba"), 'no engine "numba"'),
    ],
)
def test_python_callers_get_clear_errors(build, message):
    with pytest.raises(dm.InputError, match=message):
        build()
