import inspect
import json

import pandas as pd
import pytest

from scenarios.cli.fit import fit
from scenarios.logs.options import LogOptions

NAME = "[red]<b>$5^$"
WINDOW = ("--time-unit", "h", "--since", "0", "--until", "1000")


@pytest.fixture
def run(tmp_path, repairnet):
    rows = [f"A,{NAME},{50 * n + n % 7},{50 * n + n % 7 + n}" for n in range(1, 16)]
    (tmp_path / "log.csv").write_text("\n".join(["asset,class,start,end", *rows, "B,mux,5,7"]))
    (tmp_path / "counts.csv").write_text("section,AB,BC,CD,sum\neast,16,15,17,48\nwest,3,0,3,6\n")
    return lambda *arguments: repairnet("fit", *arguments)


def test_the_command_has_every_option():
    assert inspect.signature(fit).parameters.keys() - {"log", "as_json", "out"} == LogOptions.__annotations__.keys()


def test_json(run):
    code, out, err = run("log.csv", *WINDOW, "--by", "class", "--population", "mux=3", "--population", "x=2", "--json")
    groups = json.loads(out)["groups"]
    assert (code, groups["mux"]["mtbf_h"]["value"], groups[NAME]["exposure_h"]) == (0, 2998, 1000 - 120)
    assert groups["x"]["mtbf_h"]["value"] is None
    assert "wait for a crew" in err


def test_the_terminal_shows_the_answer_the_columns_and_the_types(run):
    code, out, err = run("log.csv", *WINDOW, "--where", "class=mux", "--population", "3")
    assert code == 0
    assert "1 failure on 3 assets" in out and "failure: {law: exponential, mean: 2998 h}" in out
    assert 'from "start" to "end"' in err


def test_the_folder_holds_the_report_the_types_and_every_row(run, tmp_path):
    code, out, _ = run("log.csv", *WINDOW, "--by", "class", "--out", "fitted")
    folder = tmp_path / "fitted"
    assert code == 0 and NAME in out
    assert {"lives-1.png", "down-times-1.png", "trend-1.png", "laws.csv"} <= {path.name for path in folder.iterdir()}
    assert f'"{NAME}":' in (folder / "types.yaml").read_text(encoding="utf-8")
    assert NAME not in (folder / "report.html").read_text(encoding="utf-8")
    assert len(pd.read_csv(folder / "rows.csv")) == 16


def test_counts(run):
    code, out, _ = run("counts.csv", "--period", "3 y")
    assert code == 0 and "mean: 1642.5 h" in out and "mean: 13140 h" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["log.csv"], "--time-unit"), (["absent.csv"], "check the path"), (["log.csv", "--population", "x"], "CLASS=")],
)
def test_bad_input_exits_with_two(run, arguments, message):
    code, out, err = run(*arguments)
    assert (code, out) == (2, "") and message in err
