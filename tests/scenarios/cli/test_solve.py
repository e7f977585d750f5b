"""`repairnet solve`, as a user types it."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "cases"
EVERY_TABLE = ("--curves", "--event-space", "--cut-sets", 2, "--importance", "--ramd", "--snapshots", 500, "--states")


@pytest.fixture
def solve(repairnet):
    def command(scenario, *options):
        return repairnet("solve", scenario if isinstance(scenario, Path) else CASES / f"{scenario}.yaml", *options)

    return command


def test_json_gives_each_figure_with_its_method(solve):
    code, out, _ = solve("core-two-machines", "--json")
    found = json.loads(out)
    down = found["services"]["any"]["steady"]["unavailability"]
    assert (code, found["format"], down["method"]) == (0, 1, "product form")
    assert down["low"] == down["value"] == down["high"] == pytest.approx(0.2)
    assert found["crews"]["shop"]["steady"]["wait_h"]["value"] == pytest.approx(1 / 6)


def test_what_cannot_be_solved_is_an_answer_with_its_reason(solve):
    code, out, err = solve(
        "field-inspection", "--importance", "--set", "units.sensor.count=2", "--set", "units.sensor.hidden=standby"
    )
    assert code == 0
    assert 'No method gives the availability of "alarm"' in out and "no time" in out
    assert "No table of importance" in err


def test_a_truncated_figure_shows_its_bounds(solve):
    _, out, _ = solve("core-railway-lines", "--max-states", 3000)
    row = next(line for line in out.splitlines() if "MTTF" in line)
    assert " to " in row and "bounded" in row and "truncated chain" in row


def test_every_table_reaches_the_json_and_the_folder(solve, tmp_path):
    code, out, _ = solve("exact-four-blocks", "--service", "nested", *EVERY_TABLE, "--json", "--out", tmp_path)
    ((name, found),) = json.loads(out)["services"].items()
    assert (code, name) == (0, "nested")
    assert found["cut_sets"] == [{"order": 2, "units": ["U1", "U2"]}]
    assert sum(event["probability"] for event in found["event_space"] if event["works"]) == pytest.approx(0.9989412)
    assert (len(found["states"]), found["snapshots"][-1]["draws"], found["importance"][0]["unit"]) == (16, 500, "U1")
    files = {"curves.csv", "ramd.csv", "transitions.csv", "hazard.png", "snapshots.png", "importance.png"}
    assert files <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize("case", ["exact-time-varying", "field-spares", "field-maintenance-pair", "core-fixed-tie"])
def test_every_table_is_given_or_declined(solve, case):
    code, out, _ = solve(case, *EVERY_TABLE, "--json")
    assert code == 0
    for found in json.loads(out)["services"].values():
        for key in ("event_space", "cut_sets", "importance", "ramd", "snapshots", "states"):
            assert isinstance(found[key], list) or found[key]["reason"]


def test_many_services_lead_with_the_worst_and_names_stay_plain(solve, tmp_path):
    units = {f"u{n}": {"failure": f"{100 * n} h", "repair": "10 h"} for n in range(2, 12)}
    units["$\\pump^$"] = {"failure": "30 h", "repair": "10 h"}
    services = {f"s{n}": name for n, name in enumerate(units)} | {"[bold]$\\x$": {"series": ["$\\pump^$", "u2"]}}
    path = tmp_path / "many.json"
    path.write_text(json.dumps({"units": units, "services": services}))
    assert '"[bold]$\\x$", the least available of 12 services' in solve(path)[1]
    assert solve(path, "--service", "[bold]$\\x$", "--importance", "--out", tmp_path / "report")[0] == 0


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (("--service", "an"), 'did you mean "any"'),
        (("--max-states", 0), "between 1 and"),
        (("--cut-sets", 0), "--cut-sets"),
    ],
)
def test_bad_options_exit_with_2(solve, options, advice):
    code, out, err = solve("core-two-machines", *options)
    assert (code, out) == (2, "") and advice in err
