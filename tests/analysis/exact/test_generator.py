"""The generator matrix, its files, and the measures of importance."""

import json
import re
from itertools import product

import numpy as np
import pytest
from scipy import io

from analysis import solve
from analysis.exact import Declined, generator_matrix, importance
from des_model import InputError
from tests.support.scenario_text import FAULTS, fault, model

PAIR = """
    crews: {shop: {size: 1}}
    units: {pump: {count: 2, failure: 0.01 /h, repair: 0.5 /h, crew: shop}}
    services: {s: pump}
"""


def long_run_down(matrix, up):
    balance = np.vstack([matrix.T, np.ones(len(matrix))])
    return np.linalg.lstsq(balance, np.eye(len(balance))[-1])[0][~np.asarray(up)].sum()


@pytest.mark.parametrize("service", ["system", "mine"])
def test_the_matrix_gives_the_solvers_figure(service):
    solution = solve(fault("wrong-chain"))
    chain = generator_matrix(solution, service)
    assert np.abs(chain.table.sum(axis=1)).max() < 1e-15
    assert list(chain.table.index) == list(chain.table.columns) == chain.states
    assert chain.up[chain.start] and len(set(chain.states)) == len(chain.states)
    wanted = solution.figure(service, "steady.unavailability").value
    assert long_run_down(chain.matrix.toarray(), chain.up) == pytest.approx(wanted, 1e-9)


def test_a_model_with_other_times_has_no_matrix():
    with pytest.raises(Declined):
        generator_matrix(solve(model(PAIR.replace("0.5 /h", "=2"))), "s")


def test_each_file_holds_the_same_rates(tmp_path):
    chain = generator_matrix(solve(model(PAIR)), "s")
    for ending in ("sm", "jani", "mtx", "dot"):
        chain.export(tmp_path / f"c.{ending}")
    moves = chain.rates.tocoo()
    wanted = set(zip(moves.row, moves.col, moves.data, strict=True))
    assert np.array_equal(io.mmread(tmp_path / "c.mtx").toarray(), chain.matrix.toarray())
    commands = re.findall(r"\[\] s=(\d+) -> (.*);", (tmp_path / "c.sm").read_text())
    steps = [
        (a, *step) for a, steps in commands for step in re.findall(r"(\S+) : \(s'=(\d+)\) & \(failed'=(\w+)", steps)
    ]
    assert {(int(a), int(b), float(rate)) for a, rate, b, _ in steps} == wanted
    assert all(json.loads(failed) != chain.up[int(b)] for _, _, b, failed in steps)
    edges = json.loads((tmp_path / "c.jani").read_text())["automata"][0]["edges"]
    assert wanted == {
        (e["guard"]["exp"]["right"], e["destinations"][0]["assignments"][0]["value"], e["rate"]["exp"]) for e in edges
    }
    arrows = re.findall(r'(\d+) -> (\d+) \[label="(.*?)"', (tmp_path / "c.dot").read_text())
    assert {(int(a), int(b), float(rate)) for a, b, rate in arrows} == wanted


def test_an_export_spoils_no_other_file(tmp_path):
    chain = generator_matrix(solve(model(PAIR)), "s")
    (tmp_path / "mine.sm").write_text("ctmc")
    for name, words in (("mine.sm", "already exists"), ("c.txt", "ending")):
        with pytest.raises(InputError, match=words):
            chain.export(tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["ctmc"]


def test_the_command_exports_the_service_that_is_named(repairnet, tmp_path):
    for _ in range(2):
        assert repairnet("solve", FAULTS / "wrong-chain.yaml", "--service", "mine", "--export", "c.sm").code == 0
    assert 'label "down"' in (text := (tmp_path / "c.sm").read_text()) and "S3" in text
    refused = repairnet("solve", "railway-operations", "--export", "d.sm")
    assert refused.code == 2 and not (tmp_path / "d.sm").exists()


def test_importance_on_a_bridge_is_that_of_its_truth_table():
    down = dict(zip("abcde", (0.1, 0.2, 0.3, 0.15, 0.05), strict=True))
    cuts = ["ab", "de", "ace", "bcd"]
    units = ", ".join(f"{name}: {{failure: {1 - q} h, repair: {q} h}}" for name, q in down.items())
    paths = ", ".join(f"{{series: [{', '.join(path)}]}}" for path in ("ad", "be", "ace", "bcd"))
    table = importance(solve(model(f"{{units: {{{units}}}, services: {{s: {{parallel: [{paths}]}}}}}}")), "s")

    def chance(sets, **held):
        total = 0.0
        for states in product((0, 1), repeat=5):
            failed = dict(zip(down, states, strict=True))
            weight = np.prod([q if failed[name] else 1 - q for name, q in (down | held).items()])
            total += weight * any(all(failed[name] for name in cut) for cut in sets)
        return total

    for name in down:
        own = [cut for cut in cuts if name in cut]
        wanted = [
            chance(own) / chance(cuts),
            chance(cuts, **{name: 1}) / chance(cuts),
            chance(cuts) / chance(cuts, **{name: 0}),
        ]
        assert list(table.loc[name, ["fussell_vesely", "raw", "rrw"]]) == pytest.approx(wanted)


def test_a_service_that_cannot_go_down_has_no_chain():
    built = model(PAIR.replace("0.01 /h", "never"))
    with pytest.raises(Declined, match="nothing can bring it down"):
        generator_matrix(solve(built), "s")
