"""The classical tables."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from analysis.exact.figure import Declined
from analysis.exact.solve import solve
from analysis.exact.tables.cut_sets import cut_sets
from analysis.exact.tables.event_space import event_space
from analysis.exact.tables.importance import importance
from analysis.exact.tables.ramd import ramd, ramd_in_time
from analysis.exact.tables.snapshots import snapshots
from analysis.exact.tables.states import chain_listing
from des_model.model.resources import Pool
from des_model.model.services import parallel, series
from des_model.model.units import Group
from tests.analysis.exact.models import grid, model, near, random_logic, unit

BLOCKS = [unit(name, -100 / math.log(r), None) for name, r in zip("abc", (0.95, 0.98, 0.97), strict=True)]
SHARING = model([unit(name, 10, 5, crew="crew") for name in "ab"], parallel("a", "b"), crews=[Pool("crew", 1)])


def test_the_event_space_of_a_mission():
    events = event_space(solve(model(BLOCKS, parallel(series("a", "b"), "c"))), "s")
    assert list(events["down"][:5]) == [(), ("a",), ("b",), ("c",), ("a", "b")]
    assert events["probability"][1] == near(0.05 * 0.98 * 0.97)
    assert events.loc[events["works"], "probability"].sum() == near(0.99793)


def test_the_event_space_under_a_shared_crew_is_the_joint_distribution():
    assert list(event_space(solve(SHARING), "s")["probability"]) == near([0.4, 0.2, 0.2, 0.2])


def test_a_large_event_space_is_declined():
    with pytest.raises(Declined, match="cut-sets"):
        event_space(solve(grid(4)), "s")


@pytest.mark.parametrize("seed", range(10))
def test_cut_sets_match_a_search_of_all_subsets(seed):
    logic = random_logic(random.Random(seed), "abcdef", depth=3)

    def up(part, down):
        return part not in down if isinstance(part, str) else sum(up(x, down) for x in part.of) >= part.need

    subsets = (names for order in (1, 2, 3) for names in itertools.combinations("abcdef", order))
    minimal = [cut for cut in subsets if not up(logic, cut) and all(up(logic, set(cut) - {name}) for name in cut)]
    assert list(cut_sets(solve(model(list(map(unit, "abcdef")), logic)), "s", 3)["units"]) == minimal


def test_importance_of_independent_units():
    ranks = importance(solve(model(BLOCKS, series(parallel("a", "b"), "c"))), "s")
    assert list(ranks.index) == ["c", "a", "b"]
    assert list(ranks["birnbaum"]) == near([0.999, 0.02 * 0.97, 0.05 * 0.97])
    assert list(ranks["criticality"]) == near(list(ranks["birnbaum"] * [0.03, 0.05, 0.02] / (1 - 0.96903)))


def test_importance_under_a_shared_crew():
    assert list(importance(solve(SHARING), "s").loc["a"]) == near([0.4, 0.4, 1, 1, 2, math.inf])


def test_ramd_of_a_unit_a_group_and_a_service():
    pair = Group.of(unit("C", 1 / 0.003, 1, crew="crew"), 2)
    solution = solve(model([pair], "C", crews=[Pool("crew", 1)], horizon=160))
    indices, d = ramd(solution, "s"), 1 / 0.003
    printed_form = 1 - (math.exp(-math.log(d) / (d - 1)) - math.exp(-d * math.log(d) / (d - 1))) / (d - 1)
    assert list(indices.loc[("unit", "C/1"), ["d", "d_min"]]) == near([d, printed_form])
    assert indices.loc[("group", "C"), "unavailability"] == near(1.789232399e-5)
    assert indices.loc[("service", "s"), "d"] == near(1 / 1.789232399e-5 - 1)
    course = ramd_in_time(solution, "s").set_index(["level", "time_h"])
    assert course.loc[("unit", 20), "reliability"] == near(math.exp(-0.06))
    assert course.loc[("service", 20), "maintainability"] == near(-math.expm1(-20))
    assert course.loc[("group", 160), "reliability"] == near(solution.figure("s", "horizon.reliability").value)


def test_snapshots_settle_on_the_share_for_independent_units():
    running = snapshots(solve(SHARING), "s", draws=20_000, seed=1)
    last = running.iloc[-1]
    assert (last["draws"], last["limit"]) == near((20_000, 0.16))
    assert np.abs(last[["share_1", "share_2"]] - 0.16).max() < 4 * math.sqrt(0.16 * 0.84 / 20_000)
    assert not running["down_1"].equals(running["down_2"])
    assert running.equals(snapshots(solve(SHARING), "s", draws=20_000, seed=1))


def test_a_generated_chain_is_listed_with_like_members_lumped():
    machines = model([Group.of(unit("m", 1, 0.5, crew="shop"), 2)], "m", crews=[Pool("shop", 1)])
    states, moves = chain_listing(solve(machines), "s")
    assert list(states["description"]) == [
        "all healthy",
        "m in repair by shop",
        "m in repair by shop; m waiting for a crew",
    ]
    assert list(states["up"]) == [True, True, False]
    assert list(states["probability"]) == near([0.4, 0.4, 0.2])
    assert moves.to_numpy().tolist() == [[0, 1, 2], [1, 0, 2], [1, 2, 1], [2, 1, 2]]


def test_ramd_does_not_leave_out_the_seasons():
    seasonal = replace(unit("a", 1000, 1), seasons=(5,) * 6 + (1,) * 6)
    table = ramd_in_time(solve(model([seasonal], "a")), "s", [1000])
    assert all(math.isnan(value) or value == pytest.approx(math.exp(-5)) for value in table["reliability"])
