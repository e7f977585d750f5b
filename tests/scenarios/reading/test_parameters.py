"""Named parameters, and expressions of them."""

import pytest

from analysis import solve
from des_model import InputError
from scenarios import sweep, uncertainty
from scenarios.reading.yaml_tree import parse
from tests.support.scenario_text import model

BOTH = """
parameters: {lambda: 1e-3 /h, mu: 0.05 /h, n: 2}
units:
  pump: {count: n, failure: lambda, repair: 1 / mu}
services:
  system: pump
  mine:
    chain:
      start: S0
      down: [S2]
      transitions:
        - {from: S0, to: S1, rate: 2 * lambda}
        - {from: S1, to: S2, rate: lambda}
        - {from: S1, to: S0, rate: mu}
        - {from: S2, to: S1, rate: mu + mu}
"""


def life(written, parameters="{a: 2e-3 /h, t: 3 d, c: 95 %, twice: 2 * a}"):
    text = f"{{parameters: {parameters}, units: {{u: {{failure: '{written}', repair: 1 h}}}}, services: {{s: u}}}}"
    return model(text).members[0].failure.mean


@pytest.mark.parametrize(
    ("written", "mean"),
    [
        ("a", 500),
        ("2 * a * c", 250 / 0.95),
        ("a * (1 - c)", 10_000),
        ("twice - a / 2", 1000 / 3),
        ("t + 12 h", 84),
        ("1 / a + t", 572),
        ("a + 2 /1000 h", 250),
        ("t / 2 / 3", 12),
        ("-a + twice", 500),
        ("2*3 h", 6),
        ("200 km / (50 km/h)", 4),
        ("a + 1000000 FIT", 1000 / 3),
    ],
)
def test_arithmetic_keeps_its_units(written, mean):
    assert life(written) == pytest.approx(mean)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("a + t", "adds a rate and a time"),
        ("a * a", "no setting takes"),
        ("2 * b", '"b"'),
        ("twise", "twice"),
        ("200 km / 50 km/h * c", "two ways"),
        ("c / 10 / y", "two ways"),
        ("(a", "closing bracket"),
        ("a *", "ends too soon"),
        ("2 a", "should be"),
        ("t / 0", "divides by zero"),
        ("a ** 2", "no powers"),
        ("a - twice", "zero|negative"),
        ("__import__(1)", "no powers or functions"),
        ("2 * c", "comes out with no unit"),
    ],
)
def test_a_wrong_expression_is_explained_at_its_place(written, words):
    with pytest.raises(InputError, match=words) as caught:
        life(written)
    assert "units.u.failure" in str(caught.value)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [("{a: b, b: 2 * a}", "from itself"), ("{h: 1}", "is a unit"), ("{a-b: 1}", "only letters")],
)
def test_a_wrong_parameter_is_explained(parameters, words):
    with pytest.raises(InputError, match=words):
        life("5 h", parameters)


def test_an_unused_parameter_is_noted():
    notes = model(BOTH.replace("n: 2", "n: 2, idle: 3")).notes
    assert [note for note in notes if "idle" in note and "lambda" not in note]


def test_a_chain_and_its_service_move_together():
    solution = solve(model(BOTH, overrides={"parameters.lambda": "0.05 /h"}))
    assert [solution.figure(name, "steady.unavailability").value for name in ("system", "mine")] == pytest.approx(
        [0.25] * 2
    )
    table = sweep(parse(BOTH, "test")[0], {"parameters.mu": ["0.001 /h", "0.009 /h"]}, replications=20).table
    assert sorted(table["exact_long_run_unavailability"]) == pytest.approx([0.01, 0.01, 0.25, 0.25])


def test_a_repair_that_looks_like_a_fraction_is_noted():
    built = model("{units: {a: {failure: 1/3 y, repair: 1/2 d}}, services: {s: a}}")
    assert built.members[0].repair.mean == 48
    assert [note.split(" is read")[0] for note in built.notes] == ['"repair: 1/2 d"']


@pytest.mark.parametrize(("path", "words"), [("mu", "parameters.mu"), ("units.*.count", "one path for each name")])
def test_a_path_that_is_nearly_right_gets_the_fix(path, words):
    with pytest.raises(InputError, match=words):
        model(BOTH, overrides={path: 2})


def test_parameters_hold_while_doubts_are_drawn():
    text = """
parameters: {k: 1}
units: {a: {failure: 100 h, repair: 1 h}, b: {failure: 100 h, repair: 1 h}}
services: {s: {series: [{at_least: k, of: [a, b]}]}}
uncertainty: {units.a.failure: {error_factor: 2}}
"""
    assert len(uncertainty(parse(text, "test")[0]).table) == 1
