"""Closed pipes, locked files, full disks, odd systems, and signals."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from scenarios import load
from tests.support.processes import ROOT, started

RUN = ("run", "railway-station", "-n", 2)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or file names")


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_leaves_the_folder_whole(tmp_path, options):
    process = started(*RUN, "--out", tmp_path / "report", *options)
    process.stdout.close()
    assert process.wait(100) == 141
    assert "Traceback" not in process.stderr.read()
    assert (tmp_path / "report" / "report.html").exists()


def test_a_locked_file_is_named_and_a_second_try_succeeds(repairnet, monkeypatch):
    assert repairnet(*RUN, "--out", "report").code == 0
    replace = Path.replace

    def locked(path, target):
        if target.name == "replications.csv":
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        outcome = repairnet(*RUN, "--seed", 2, "--out", "report")
    assert outcome.code == 2
    assert "replications.csv cannot be replaced" in outcome.err
    assert "station" in outcome.out
    assert repairnet(*RUN, "--seed", 3, "--out", "report").code == 0
    assert json.loads(Path("report/summary.json").read_text())["seed"] == 3


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_not_our_fault():
    with open("/dev/full", "w") as full:
        process = started("new", stdout=full)
    assert process.wait(100) == 2
    assert "No space left on device" in process.stderr.read()


def test_new_writes_utf8_whatever_the_code_page(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,km\n北京,天津,120\n", encoding="utf-8")
    with (tmp_path / "my.yaml").open("w") as file:
        assert started("new", "--from", tmp_path / "links.csv", stdout=file, PYTHONIOENCODING="cp1252").wait(100) == 0
    assert load(tmp_path / "my.yaml").nodes[0].name == "北京"


@posix
def test_odd_characters_in_options_spoil_no_file(repairnet):
    folder = os.fsdecode(b"caf\xe9")
    assert repairnet(*RUN, "--set", "description=a\x1b[31mb", "--out", folder).code == 0
    assert load(Path(folder, "scenario.yaml")).description == "a\x1b[31mb"


def test_the_recorded_command_has_the_systems_quotes(monkeypatch):
    from scenarios.cli.output import command_line

    monkeypatch.setattr(sys, "argv", ["repairnet", "run", "my file.yaml"])
    for platform, quoted in (("win32", '"my file.yaml"'), ("linux", "'my file.yaml'")):
        monkeypatch.setattr(sys, "platform", platform)
        assert command_line() == f"repairnet run {quoted}"


def test_with_the_jit_disabled_auto_uses_simpy(repairnet, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert repairnet("run", "railway", "-n", 150, "--json").json["engine"] == "simpy"
    assert "NUMBA_DISABLE_JIT" in repairnet(*RUN, "--engine", "compiled").err


@pytest.mark.parametrize(("ending", "kept"), [("nbi", 0.5), ("nbc", 0.5), ("nbc", 0)])
def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch, ending, kept):
    from des_model.compiled_engine.kernel import through_cache

    def double(number):
        return 2 * number

    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    through_cache(double)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert through_cache(double)(4) == 8
    assert sum(through_cache(double).stats.cache_hits.values()) == 1


def test_a_plain_script_can_use_processes(tmp_path):
    script = (
        "import des_model, scenarios\nprint(des_model.simulate(scenarios.load('railway'), 10, jobs=2).replications)"
    )
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("10\n", "")


def test_windows_gets_no_more_processes_than_it_can_wait_on(monkeypatch):
    import loky

    from des_model.plan.plan import Plan
    from des_model.running.workers import workers_for

    plan = Plan(load("railway-station"), 1)
    pool = loky.ProcessPoolExecutor(1)
    monkeypatch.setattr(loky, "ProcessPoolExecutor", lambda *_, **__: pool)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        with workers_for(plan, "simpy", None, 200, None) as workers:
            patch.undo()
    assert workers.count <= 61


@posix
@pytest.mark.parametrize("sent", ["SIGTERM", "SIGKILL"])
def test_a_signal_leaves_no_worker_and_sigterm_gives_the_figures_so_far(sent):
    process = started("run", "railway", "-n", 100_000, "--engine", "simpy", "--jobs", 2, "--json")
    for _ in range(600):
        workers = psutil.Process(process.pid).children()
        if sum(sum(worker.cpu_times()[:2]) > 2.5 for worker in workers) == 2:
            break
        time.sleep(0.1)
    process.send_signal(getattr(signal, sent))
    out, err = process.communicate(timeout=100)  # the pipes stay open for as long as any worker lives
    if sent == "SIGTERM":
        assert (process.returncode, "Traceback" in err) == (143, False)
        assert json.loads(out)["replications"] > 0
    psutil.wait_procs(workers, 5)
    assert not [worker for worker in workers if worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE]
