import csv
import html
import re
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from analysis import plots, summarize
from des_model import load_results, simulate
from scenarios import load
from scenarios.bundled import bundled_files
from tests.support.scenario_text import CASES, model

NAMES = ["<b>x</b>", "=1+1", "$5^$", "[red]"]
HOSTILE = """
name: "<script>alert(1)</script>\\e[31m"
horizon: 1 y
crews: {"[red]": {size: 1, cost: 1 /h}}
types: {"@t": {failure: 500 h, repair: 20 h, crew: "[red]"}}
units: {"=1+1": {type: "@t"}, "$5^$": {type: "@t"}}
services: {"<b>x</b>": {parallel: ["*"], target: 99 %}}
variants: {"=2+2 $^$": {"crews.[red].size": 2}}
"""


def test_run_prints_the_documented_json(repairnet):
    found = repairnet("run", "railway", "-n", 3, "--json").json
    assert {"format", "scenario", "version", "seed", "replications", "engine", "horizon_h", "cost"} <= found.keys()
    for figure in ("availability", "unavailability", "downtime_h", "outages", "mtbf_h", "mttr_h", "reliability"):
        assert list(found["services"]["end-to-end"][figure]) == ["mean", "se", "low", "high"]
    assert {"utilisation", "overtime_h", "wait_h", "jobs"} <= found["crews"]["field"].keys()


def test_every_bundled_scenario_is_listed_and_checks(repairnet):
    assert [entry["name"] for entry in repairnet("list", "--json").json["scenarios"]] == list(bundled_files())
    for name in bundled_files():
        assert repairnet("check", name)[::2] == (0, "")


def test_check_spells_out_each_reading(repairnet):
    said = " ".join(repairnet("check", CASES.parent / "formats/1/scenario.yaml").out.split())
    for words in ("exponential, mean 10 min", "2 of 3 needed", "travel uniform, 1 h to 3 h", "Sat 22:00-02:00"):
        assert words in said


def test_new_writes_a_file_that_runs_and_never_overwrites(repairnet):
    assert repairnet("new", "my.yaml").code == repairnet("compare", "my.yaml", "-n", 10).code == 0
    before = Path("my.yaml").read_text()
    assert repairnet("new", "my.yaml", "--from", "railway").code == 2
    assert Path("my.yaml").read_text() == before == repairnet("new").out


def test_new_from_a_topology_runs_and_its_report_stands_alone(repairnet):
    Path("links.csv").write_text("from;to;km\nKöln;New York;10,5\nNew York;3;\nx;y;4\n", encoding="cp1252")
    Path("work").mkdir()
    notes = repairnet("new", "work/my.yaml", "--from", "links.csv").err
    assert "No route joins x, y" in notes
    assert "No length is known for New York-3" in notes
    first = repairnet("run", "work/my.yaml", "-n", 50, "--json", "--out", "o").json
    Path("links.csv").unlink()
    assert repairnet("run", "o/scenario.yaml", "-n", 50, "--json").json["services"] == first["services"]
    assert len(first["services"]) == 3


def test_the_trace_is_of_the_worst_replication(repairnet):
    downtime = summarize(simulate(load("railway"), 20)).replications()["end-to-end.downtime_h"]
    worst = repairnet("trace", "railway", "-n", 20, "--json").json
    assert worst["replication"] == downtime.idxmax()
    assert repairnet("trace", "railway", "--replication", downtime.idxmax(), "--json").json == worst


def test_a_precision_that_is_not_reached_is_said(repairnet):
    outcome = repairnet("run", CASES / "core-bridge.yaml", "--precision", "0.1%", "-n", 300, "--json")
    assert outcome.json["replications"] == 300
    assert "was not reached" in outcome.err


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "trace",
        "solve --importance",
        "validate",
        "compare",
        "staff",
        "sweep",
        "sweep --over crews.[red].size=1,2",
    ],
)
def test_names_stay_text_in_the_terminal_the_page_the_tables_and_the_plots(repairnet, command):
    Path("net.yaml").write_text(HOSTILE)
    outcome = repairnet(*command.split(), "net.yaml", "--out", "o", *([] if "solve" in command else ["-n", 100]))
    page = Path("o/report.html").read_text(encoding="utf-8")
    assert outcome.code == 0
    assert NAMES[0] in outcome.out
    assert "\x1b" not in outcome.out + outcome.err + page
    assert html.escape(NAMES[0]) in page
    assert not re.search(r"<b>|<script|(src|href)=\"(?!data:)", page)
    assert page.count("<img") == len(list(Path("o").glob("*.png"))) > 0
    for table in Path("o").glob("*.csv"):
        cells = [cell for row in csv.reader(table.read_text(encoding="utf-8-sig").splitlines()) for cell in row]
        assert [cell for cell in cells if cell.startswith(("=", "@", "+"))] == []
    if command == "run":
        assert all(name in outcome.out for name in NAMES)


def test_the_folder_holds_what_repeats_the_run(repairnet):
    found = repairnet("run", "railway", "-n", 20, "--seed", 7, "--variant", "one-crew", "--json", "--out", "o").json
    assert summarize(load_results("o")).to_json()["services"] == found["services"]
    assert repairnet("run", "o/scenario.yaml", "-n", 20, "--seed", 7, "--json").json == found
    assert (
        pd.read_csv("o/replications.csv")["end-to-end.outages"].mean()
        == found["services"]["end-to-end"]["outages"]["mean"]
    )
    assert "--seed 7" in Path("o/report.html").read_text(encoding="utf-8")


def test_a_folders_other_contents_are_never_overwritten(repairnet):
    command, folder = ["trace", CASES / "core-fixed-crew.yaml", "-k", 0, "--out", "o"], Path("o")
    folder.mkdir()
    (folder / "notes.txt").write_text("mine")
    assert repairnet(*command).code == repairnet(*command).code == 0
    (folder / "trace.csv").write_text("edited")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = repairnet(*command, "--set", "horizon=150 h")
    assert (outcome.code, "trace.csv" in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_full_disk_leaves_the_folder_as_it_was(repairnet, monkeypatch):
    def write_bytes(path, data, write=Path.write_bytes):
        if data.startswith(b"<!doctype"):
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert repairnet("trace", CASES / "core-fixed-crew.yaml", "-k", 0, "--out", "o").code == 2
    assert list(Path("o").iterdir()) == []


@pytest.mark.parametrize("units", [5, 500])
def test_plots_keep_their_labels_apart_and_inside(units):
    lines = "".join(f"\n  unit number {n}: {{failure: 2000 h, repair: 10 h}}" for n in range(units))
    summary = summarize(simulate(model(f'horizon: 1 y\nservices: {{s: {{series: ["*"]}}}}\nunits:{lines}'), 10))
    for plot in (plots.diagram, plots.causes):
        ax = plot(summary, "s")
        ax.figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in (*ax.texts, *(ax.get_yticklabels() if ax.axison else ()))]
        assert len(boxes) >= 5
        assert all(
            box.count_overlaps(boxes) == 1 and ax.figure.bbox.count_contains(box.corners()) == 4 for box in boxes
        )


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_ctrl_c_reports_what_had_finished(engine):
    # The child says when its first batch is done, so that the signal comes during the run on any machine.
    child = f"""
import contextlib, signal, sys
from scenarios.cli import main, terminal
signal.signal(signal.SIGINT, signal.default_int_handler)
terminal.progress_bar = lambda: contextlib.nullcontext(lambda *_: print(file=sys.stderr, flush=True))
sys.argv = "repairnet run railway -n 5000000 --engine {engine}".split()
main.main()"""
    with subprocess.Popen(
        [sys.executable, "-c", child], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        while run.stderr.readline().strip():
            pass
        run.send_signal(signal.SIGINT)
        out, err = run.communicate(timeout=120)
    assert run.returncode == 130
    assert "end-to-end is up" in out
    assert "Stopped early" in err
    assert "Traceback" not in err


@pytest.mark.parametrize("width", [40, 60])
def test_a_narrow_terminal_keeps_words_and_figures_whole(repairnet, monkeypatch, width):
    words = repairnet("validate", "railway-station", "-n", 100).out.replace("─", "").split()
    monkeypatch.setattr("scenarios.cli.terminal._PIPED_WIDTH", width)
    narrow = repairnet("validate", "railway-station", "-n", 100).out
    assert {word.rstrip(";") for word in words} <= {word.rstrip(";") for word in narrow.split()}


def test_new_copies_a_link_tables_own_types_and_mean_times(repairnet):
    Path("links.csv").write_text("From;To;Medium;km;MTBF (y);MTTR (h)\nA;B;radio;;2,5;4\nB;C;fibre;100;;\nC;A;;50;;6\n")
    assert repairnet("new", "my.yaml", "--from", "links.csv").code == 0
    means = {member.name: (member.failure.mean / 8760, member.repair.mean) for member in load("my.yaml").members}
    assert means == {"A-B": (2.5, 4), "B-C": pytest.approx((5, 12)), "C-A": pytest.approx((10, 6))}
    assert {row["type"] for row in repairnet("sweep", "my.yaml", "-n", 5, "--json").json["sensitivity"]} == {
        "radio",
        "fibre",
    }


def test_where_nothing_was_down_no_service_is_called_the_least_available(repairnet):
    answer = repairnet("run", "backbone", "--set", "horizon=1 h", "-n", 10).out.splitlines()[1]
    assert "was never down" in answer
    assert "least available" not in answer
