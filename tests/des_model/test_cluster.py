"""A real scheduler and two worker processes, on loopback."""

import logging
import os
import signal

import dask
import pytest
from distributed import Client, LocalCluster

from analysis import summarize
from des_model import InputError, Interrupted, simulate
from des_model.running.cluster import connected
from scenarios import load
from tests.support.scenario_text import CASES

LOOPBACK = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    simulate(load("railway"), 1, engine="compiled")  # so that the workers find it in the cache
    with LocalCluster(**LOOPBACK) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_a_cluster_gives_the_local_figures_though_a_worker_is_killed(client, repairnet):
    for command in (
        ["run", "railway", "-n", 300],
        ["compare", "railway", "one-crew", "-n", 300],
        ["sweep", "backbone", "--over", "crews.splicers.size=1,2", "-n", 100, "--engine", "simpy"],
        ["compare", "backbone", "--set", "crews.splicers.size=1", "-n", 100, "--method", "rare"],
        ["staff", "railway", "--crew", "field=1..2", "-n", 300],
        ["optimize", CASES / "decide-spares.yaml", "--no-solver", "-n", 300],
    ):
        assert (
            repairnet(*command, "--json", "--scheduler", client.scheduler.address).json
            == repairnet(*command, "--json").json
        )

    victim, killed_at = next(iter(client.run(os.getpid).values())), []

    def kill(done, total):
        if done > total / 10 and not killed_at:
            os.kill(victim, signal.SIGKILL)
            killed_at.append(done)

    model = load("railway")
    spread = simulate(model, 60_000, client=client, progress=kill)
    assert killed_at[0] < 50_000
    assert victim not in client.run(os.getpid).values()
    assert summarize(spread).to_json() == summarize(simulate(model, 60_000)).to_json()


def test_a_scheduler_that_is_not_there_is_bad_input(repairnet):
    outcome = repairnet("run", "railway", "--scheduler", "no-such-protocol://127.0.0.1:1")
    assert outcome.code == 2
    assert "no Dask scheduler answers" in outcome.err


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("sys.modules['des_model.running.workers'] = None", "cannot import repairnet"),
        ("import des_model.running.cluster as c; c.source_digest = lambda: 'other'", "another version or checkout"),
    ],
)
def test_a_worker_without_this_repairnet_is_named(change, said):
    with LocalCluster(**LOOPBACK | {"n_workers": 1}) as cluster, Client(cluster, set_as_default=False) as client:
        client.run(exec, f"import sys; {change}", {})
        with pytest.raises(InputError, match=said):
            simulate(load("railway-station"), 2, client=client)


@pytest.mark.parametrize(("lost", "said"), [("scheduler", "scheduler was lost"), ("workers", "no workers left")])
def test_a_lost_cluster_leaves_the_finished_replications(lost, said, monkeypatch, caplog):
    monkeypatch.setattr("des_model.running.cluster._WAIT_FOR_OTHERS_S", 1)
    monkeypatch.setattr(logging.getLogger("repairnet"), "handlers", [caplog.handler])
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "3s"}),  # or closing waits long for the lost scheduler
        LocalCluster(**LOOPBACK | {"n_workers": 1}) as cluster,
        connected(cluster.scheduler_address) as client,
    ):

        def lose(done, total):
            if lost == "workers":
                cluster.scale(0)
            else:
                cluster.sync(cluster.scheduler.close)

        with pytest.raises(Interrupted) as stopped:
            simulate(load("railway"), 100_000, engine="simpy", client=client, progress=lose)
    assert stopped.value.results.replications > 0
    assert said in caplog.text
