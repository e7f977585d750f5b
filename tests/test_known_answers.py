"""The figures in cases/expected.csv were worked out without repairnet."""

import csv
from collections import defaultdict
from functools import reduce

import pytest

from tests.support.scenario_text import CASES

EXPECTED = defaultdict(dict)
with (CASES / "expected.csv").open(newline="") as table:
    for row in csv.DictReader(table):
        EXPECTED[row["case"], row["command"], row["options"]][row["figure"]] = float(row["value"])

CALLS = [(*call, "compiled" if call[1] == "run" else None) for call in EXPECTED]
CALLS += [(*call, "simpy") for call in EXPECTED if call[2].split()[:2] == ["-n", "2"]]


@pytest.mark.parametrize(("case", "command", "options", "engine"), CALLS)
def test_known_answer(repairnet, case, command, options, engine):
    more = ["--engine", engine] if engine else []
    found = repairnet(command, CASES / f"{case}.yaml", "--json", *options.split(), *more).json
    for path, known in EXPECTED[case, command, options].items():
        figure = reduce(dict.get, path.split("."), found)
        if isinstance(figure, float):
            assert figure == pytest.approx(known), path
        elif command == "solve":
            assert figure["value"] == pytest.approx(known, rel=1e-6, abs=0), path
        else:
            assert figure["mean"] == pytest.approx(known, abs=4 * figure["se"] + 1e-9 * known), path
            assert figure["se"] <= 0.05 * known, path
