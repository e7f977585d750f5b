import math

import pytest

from analysis import summarize
from des_model import InputError, simulate
from scenarios import compare, load, sensitivity, sweep
from scenarios.reading.ranges import read_values
from tests.support.scenario_text import CASES, model

EXACT = {1: 1.727000394e-2, 2: 7.57427139e-3}


def test_variants_are_ranked_with_a_verdict_each():
    table = compare("railway", ["one-crew", "two-crews", "lognormal-repair", "faster-repair"]).table.droplevel(
        "service"
    )
    assert table["verdict"].iloc[1:].to_dict() == {
        "faster-repair": "better",
        "lognormal-repair": "within the noise",
        "two-crews": "no change",
        "one-crew": "worse",
    }
    row = table.loc["one-crew"]
    assert row["change_in_unavailability"] == pytest.approx(
        EXACT[1] - EXACT[2], abs=4 * row["change_in_unavailability_se"]
    )


def test_pairing_makes_the_interval_three_times_narrower():
    row = compare("railway", ["three-crews"]).table.iloc[1]
    apart = [
        summarize(simulate(load("railway", variant=name), seed=seed)).services.iloc[0]
        for seed, name in enumerate(("two-crews", "three-crews"))
    ]
    independent = math.hypot(*(run["unavailability_high"] - run["unavailability_low"] for run in apart))
    assert 3 * (row["change_in_unavailability_high"] - row["change_in_unavailability_low"]) <= independent


def test_paired_intervals_cover_the_true_difference():
    base, other = (load(CASES / "core-two-machines.yaml", {"crews.shop.size": size}) for size in (1, 2))
    rows = [
        compare(base, {"two": other}, replications=30, seed=seed, engine="compiled", jobs=1).changes["two"]["any"]
        for seed in range(300)
    ]
    held = sum(row["unavailability"].low <= 1 / 9 - 0.2 <= row["unavailability"].high for row in rows)
    assert 0.92 <= held / 300 <= 0.99


def test_a_variant_is_laid_over_the_overrides_and_a_file_gets_them_too():
    study = compare(
        "railway", ["one-crew", CASES / "core-railway-lines.yaml"], overrides={"crews.field.size": 5}, replications=5
    )
    assert [summary.results.model.crews[0].size for summary in study.summaries.values()] == [5, 1, 5]


def test_costs_are_compared_per_year():
    change = compare("railway-operations", ["second-on-call"], replications=200).to_json()["variants"][0]
    saved = -5000 * change["difference"]["end-to-end"]["downtime_h_per_year"]["mean"]
    assert change["cost_difference_per_year"]["mean"] == pytest.approx(25 * 8760 - saved, rel=0.02)


def test_a_sweep_has_exact_values_beside_the_simulated():
    table = sweep(
        CASES / "core-two-machines.yaml", {"crews.shop.size": [1, 2], "units.machine.repair": "30min..1h:2"}
    ).table
    assert table["exact_long_run_unavailability"].tolist() == pytest.approx([1 / 5, 2 / 5, 1 / 9, 1 / 4])
    assert (abs(table["unavailability"] - table["exact_unavailability"]) < 4 * table["unavailability_se"]).all()


def test_a_sweep_that_changes_nothing_says_so():
    study = sweep("railway", {"types.fibre.failure": ["1 y", "2 y"]}, replications=2)
    assert "Every value gives the same model" in study.warnings[0]


def test_sensitivity_finds_the_square_law_of_two_lines():
    table = sensitivity("railway", change=0.1, overrides={"crews.field.size": "unlimited"}).table.set_index(
        ["type", "time"]
    )
    assert table.index.get_level_values("type").tolist() == ["fibre", "fibre", "pair", "pair"]
    assert table.loc["fibre", "elasticity"].to_dict() == pytest.approx({"failure": -1.93, "repair": 1.91}, abs=0.12)


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1..3,unlimited", ["1", "2", "3", "unlimited"]),
        ("4h..12h:3", ["4 h", "8 h", "12 h"]),
        ("12 h..1 d:2", ["12 h", "24 h"]),
        ("1..100 y:3:log", ["1 y", "10 y", "100 y"]),
        ("0.5..1.5", ["0.5", "0.75", "1", "1.25", "1.5"]),
        ("[{law: fixed, value: 1 h}, never]", [{"law": "fixed", "value": "1 h"}, "never"]),
    ],
)
def test_lists_and_ranges(typed, values):
    assert read_values(typed, "x") == values


@pytest.mark.parametrize("typed", ["1..", "1,,2", "1 km..2 h", "0..9:3:log", "1..99999999", "1..2:0"])
def test_bad_ranges(typed):
    with pytest.raises(InputError):
        read_values(typed, "x")


def test_a_long_rare_outage_that_both_sides_share_does_not_drown_a_clear_gain():
    text = """
        spares: {p: {stock: 0, lead_time: 6 w}}
        units: {cable: {failure: 1 y, repair: %d h}, radio: {failure: 1000 y, repair: 1 h, spare: p}}
        services: {s: {series: [cable, radio]}}"""
    row = compare(model(text % 4), {"faster": model(text % 3)}, replications=200).table.iloc[1]
    assert row["verdict"] == "better"
    assert row["change_in_downtime_h_per_year_low"] < -1 < row["change_in_downtime_h_per_year_high"] < -0.7


def test_a_variant_that_changes_nothing_is_pointed_out(repairnet):
    assert "two-crews changes nothing" in compare("railway", ["two-crews"], replications=2).warnings[0]
    assert "two-crews would change nothing" in repairnet("check", "railway").out


def test_ctrl_c_early_in_a_long_study_leaves_figures_for_every_run():
    def interrupt(done, total):
        if done > total / 20:
            raise KeyboardInterrupt

    study = compare("railway", ["one-crew", "faster-repair"], replications=200_000, progress=interrupt)
    assert study.interrupted
    assert study.table["verdict"].tolist()[1:] == ["better", "worse"]
