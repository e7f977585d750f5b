"""repairnet as a researcher meets it: one import, a notebook, and named options."""

import importlib
import inspect
import json
from pathlib import Path

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import repairnet as rn
from tests.support.scenario_text import case, model

NOTEBOOK = Path(__file__).parents[1] / "docs" / "workbench.ipynb"
PUMPS = {
    "name": "<b>pumps</b>",
    "crews": {"shop": {"size": 1}},
    "units": {"pump": {"count": 2, "failure": "200 h", "repair": "20 h", "crew": "shop"}},
    "services": {"<b>plant": {"series": ["pump"], "target": "98 %"}},
    "variants": {"fast": {"units.pump.repair": "10 h"}},
    "choices": {"pumps": {"path": "units.pump.count", "values": "2..3", "price": 5000}},
    "uncertainty": {"units.pump.failure": {"failures": 5, "exposure": "1000 h"}},
}
THINGS = {
    "model": lambda: rn.load(PUMPS),
    "railway": lambda: rn.load("railway"),
    "results": lambda: rn.simulate(rn.load(PUMPS), 20),
    "summary": lambda: rn.summarize(rn.simulate(rn.load(PUMPS), 20)),
    "solution": lambda: rn.solve(rn.load(PUMPS)),
    "validation": lambda: rn.validate(rn.load(PUMPS), replications=20),
    "generator": lambda: rn.generator_matrix(rn.solve(rn.load(PUMPS)), "<b>plant"),
    "comparison": lambda: rn.compare(PUMPS, replications=20),
    "sweep": lambda: rn.sweep(PUMPS, {"units.pump.count": [2, 3]}, replications=20),
    "sensitivity": lambda: rn.sensitivity(PUMPS, replications=20),
    "staffing": lambda: rn.staff(PUMPS, {"shop": [1, 2]}, replications=20),
    "optimum": lambda: rn.optimize(PUMPS),
    "spread": lambda: rn.uncertainty(PUMPS),
}


def test_one_module_has_every_public_name():
    packages = [importlib.import_module(name) for name in ("des_model", "analysis", "analysis.exact", "scenarios")]
    wanted = {name: getattr(package, name) for package in packages for name in package.__all__}
    assert {name: getattr(rn, name) for name in rn.__all__} == wanted | {"plots": rn.plots}
    assert set(wanted) < set(dir(rn))


@pytest.mark.parametrize("kind", THINGS)
def test_a_repr_is_one_line_and_a_notebook_shows_a_table(kind):
    thing = THINGS[kind]()
    assert len(repr(thing)) < 200 and "\n" not in repr(thing)
    if kind != "results":
        page = thing._repr_html_()
        assert "<table" in page and len(page) < 30_000
        assert page.count("<b>") == 1


def test_options_are_named_parameters():
    for function in filter(inspect.isfunction, (getattr(rn, name) for name in rn.__all__)):
        kinds = [one.kind for one in inspect.signature(function).parameters.values()]
        assert inspect.Parameter.VAR_KEYWORD not in kinds, function


def test_an_exponential_takes_a_rate_or_a_mean():
    assert rn.Exponential(rate=0.25) == rn.Exponential(4.0) == rn.Exponential(mean=4.0)
    for wrong in ({}, {"mean": 4.0, "rate": 2.0}, {"rate": 0}, {"rate": -1}):
        with pytest.raises(rn.InputError):
            rn.Exponential(**wrong)


def test_plots_take_style_keywords():
    summary = rn.summarize(rn.simulate(case("core-two-machines"), 50))
    ax = Figure().add_subplot()
    rn.plots.reliability(summary, "any", ax=ax, color="#123456", linestyle=":", label="mine", title="Mine")
    assert (to_hex(ax.lines[0].get_color()), ax.lines[0].get_linestyle(), ax.get_title()) == ("#123456", ":", "Mine")
    assert "mine" in [text.get_text() for text in ax.get_legend().get_texts()]
    bars = rn.plots.causes(summary, "any", ax=Figure().add_subplot(), color="#654321").containers[0]
    assert {to_hex(bar.get_facecolor()) for bar in bars} == {"#654321"}
    with pytest.raises(rn.InputError, match="colour"):
        rn.plots.causes(summary, "any", ax=Figure().add_subplot(), colour="red")


def test_a_model_with_a_unit_that_is_never_repaired_shows_too():
    assert "never" in model("{units: {a: {failure: 5 h, repair: never}}, services: {s: a}}")._repr_html_()


def test_the_example_notebook_runs_and_holds_no_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = [cell for cell in json.loads(NOTEBOOK.read_bytes())["cells"] if cell["cell_type"] == "code"]
    assert all(cell["outputs"] == [] and cell["execution_count"] is None for cell in cells)
    names = {}
    for cell in cells:
        exec("".join(cell["source"]), names)
    assert [names[name].to_json()["claims"][0]["verdict"] for name in ("right", "wrong")] == ["confirmed", "refuted"]
    assert names["stormy"].own_code == ["storms"]
    assert names["table"]["downtime_h_per_year"].is_monotonic_increasing
