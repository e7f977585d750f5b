import contextlib
import random
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import solve, summarize
from des_model import InputError, simulate
from des_model.running.workload import expected_events
from scenarios import load
from scenarios.reading import distributions, shifts
from scenarios.text import quantities
from tests.support.scenario_text import CASES

GOOD = """horizon: 1 y
crews:
  field: {size: 1}
types:
  card: {failure: 500 h, repair: 4 h, crew: field}
units:
  mux:
    type: card
    count: 2
    switch: {failure_probability: 0.1}
services:
  link:
    series:
      - mux
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("count", "cuont", 9, 'units.mux.cuont: no key "cuont"; did you mean "count"?'),
        ("crew: field", "crew: feild", 5, 'types.card.crew: no crew "feild"; did you mean "field"?'),
        ("failure: 500 h", "mtbf: 500 h", 5, 'did you mean "failure"?'),
        ("repair: 4 h", "repair: 0", 5, "{law: fixed, value: 0}"),
        ("horizon: 1 y", "claims: [{service: link, figure: steady.availability, value: 99.9}]", 1, "between 0 and 1"),
        ("type: card", "type: crad", 8, 'did you mean "card"?'),
        ("- mux", "- mxu", 14, 'did you mean "mux"?'),
        ("- mux", "- mux/1", 14, 'is a member; name its group, "mux"'),
        ("- mux", "- L1-*", 14, "matches no unit"),
        ("- mux", "- */power", 14, "quot"),
        ("- mux", "- link", 14, "refers to itself (link -> link)"),
        ("- mux", "- {at_least: 2, of: [mux]}", 14, "from 1 to 1"),
        ("link:", "mux:", 12, 'the name "mux" is already used in units'),
        ("500 h", "500", 5, 'write "500 h" or "500 /h"'),
        ("500 h", "0 h", 5, "above zero"),
        ("500 h", "{law: fixed, value: 0}", 5, "longer than zero"),
        ("500 h", "-5 h", 5, "below zero"),
        ("500 h", ".nan", 5, "is not a time"),
        ("500 h", "{law: weibull, shape: NaN, scale: 1 y}", 5, "failure.shape"),
        ("500 h", "{law: weibull, shape: 2}", 5, "shape and scale, or shape and mean"),
        ("500 h", "1,500 h", 5, "ambiguous"),
        ("500 h", "2 per 1000 km per y", 5, "needs a link with a length"),
        ("1 y", "1,500 h", 1, "write 1500 or 1.5"),
        ("1 y", "5 m", 1, "ms, s, min"),
        ("1 y", "1e5 y", 1, "limit of 10,000 y"),
        ("0.1", "1.2", 10, "between 0 and 1"),
        ("count: 2", "count: 2\n    count: 3", 10, "given twice (first on line 9)"),
        ("count: 2", "count: 2\n    need: 3", 10, "from 1 to 2"),
        ("count: 2", "count: 2\n    inspection: 30 d", 10, "hidden: always"),
        ("count: 2", "count: 2000000000", 7, "limit of 100,000"),
        ("count: 2", "count: 20000", 9, "from 1 to 10,000"),
        (", repair: 4 h", "", 7, '"repair" is missing'),
        ("size: 1", "size: 1, preempt: true, dispatch: impact", 3, "keep one"),
        ("size: 1", "size: 1, hours: Mon-Fri 9-5", 3, "Mon-Fri 08:00-17:00"),
        ("    count", "\tcount", 9, "not tabs"),
        ("horizon: 1 y", "format: 2", 1, "upgrade"),
        ("1 y", "[" * 100, 1, "limit of 50 levels"),
        ("1 y", "!!python/object/apply:os.getcwd []", 1, "is not supported"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_fix(repairnet, old, new, line, words):
    Path("net.yaml").write_text(GOOD.replace(old, new, 1))
    outcome = repairnet("run", "net.yaml", "--out", "report")
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: net.yaml:{line}: ")
    assert words in outcome.err
    assert not Path("report").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--set crews.feild.size=2", 'did you mean "field"?'),
        ("--set crews.field.sise=2", 'did you mean "size"?'),
        ("--set types.crad.repair=2h", 'did you mean "card"?'),
        ("--set units.mxu.count=3", 'did you mean "mux"?'),
        ("--set units.mxu=null", 'did you mean "mux"?'),
        ("--set types.card.repair.mean=2h", "set it whole"),
        ("--set crews.field.size", "PATH=VALUE"),
        ("--variant x", 'no variant "x"'),
        ("--service lnik", 'did you mean "link"?'),
        ("-n 0", "whole number from 1"),
        ("--seed -1", "whole number from 0"),
        ("--jobs 0", "whole number from 1"),
        ("--precision 0", "between 0 and 100%"),
        ("--out net.yaml/report", "not a folder"),
    ],
)
def test_a_bad_option_is_named(repairnet, options, words):
    Path("net.yaml").write_text(GOOD)
    outcome = repairnet("run", "net.yaml", *options.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "holds no scenario"),
        (b"#" * 5_000_001, "limit of 5 MB"),
        (b"PK\x03\x04\x00\x00\x00\x00\x00\x00", "not a text file"),
        ("name: Köln\nsource: Zürich\n".encode() + b"description: \xe9", "net.yaml:3: this line is not UTF-8"),
        (
            "\n".join(["a0: &a0 [x, x]", *(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]" for n in range(30))]).encode(),
            "aliases",
        ),
    ],
    ids=["empty", "huge", "binary", "mixed", "aliases"],
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, data, words):
    (tmp_path / "net.yaml").write_bytes(data)
    with pytest.raises(InputError, match=words):
        load(tmp_path / "net.yaml")


def test_logic_up_to_the_nesting_limit_is_solved_and_past_it_refused():
    def nested(levels):
        services = {f"s{n + 1}": {"series": ["v", {"parallel": ["u", f"s{n}"]}]} for n in range(levels // 2)}
        return load(
            {"units": {name: {"failure": "9 h", "repair": "1 h"} for name in "uv"}, "services": services | {"s0": "u"}}
        )

    assert solve(nested(48)).figure("s24", "steady.availability").value == pytest.approx(0.81)
    with pytest.raises(InputError, match="limit of 50"):
        nested(50)


def test_check_reads_every_variant(repairnet):
    Path("net.yaml").write_text(GOOD + "variants:\n  more: {crews.field.size: lots}\n")
    assert "net.yaml:16: variants.more: crews.field.size: " in repairnet("check", "net.yaml").err


WORDS = [
    "null",
    "[]",
    "{}",
    "0",
    "-1",
    "1e99",
    "1e-99 h",
    "1e99 h",
    "never",
    "*",
    "A",
    "[A, A]",
    "[[A]]",
    "{a: b}",
    "''",
    "é",
    "2 /h",
    "all",
    "1",
]


def test_a_damaged_scenario_ends_in_a_result_or_a_clear_error(tmp_path):
    draw, path, ran = random.Random(1), tmp_path / "net.yaml", 0
    sources = [(CASES.parent / "formats/1/scenario.yaml").read_text()] * 3 + [
        GOOD,
        (CASES / "field-depot.yaml").read_text(),
    ]
    for _ in range(700):
        pieces = re.split(r"([:,{}\[\]\n] *)", draw.choice(sources))
        for _ in range(draw.choice([1, 1, 2])):
            place = draw.choice([n for n, piece in enumerate(pieces) if piece and (n % 2 == 0 or draw.random() < 0.1)])
            pieces[place] = draw.choice([draw.choice(WORDS), draw.choice(WORDS), draw.choice(pieces)])
        path.write_text("".join(pieces), encoding="utf-8")
        with contextlib.suppress(InputError):
            model = load(path)
            if expected_events(model) < 20_000:
                ran += bool(summarize(simulate(model, 2, engine="compiled", jobs=1)).to_json())
    assert ran > 30


@settings(max_examples=500)
@given(
    st.lists(
        st.sampled_from([*"0159.,-e/% :", "h", "km", "per", "y", "FIT", "Mon", "999", "٣", "²", "inf"]), max_size=9
    ).map("".join)
)
def test_a_damaged_quantity_ends_in_a_number_or_a_clear_error(typed):
    readers = (quantities.hours, quantities.per_hour, quantities.share, quantities.whole, quantities.speed_kmh)
    for read in (*readers, lambda text: distributions.read_law(text).mean, lambda text: len(shifts.read_shifts(text))):
        with contextlib.suppress(InputError):
            assert abs(read(typed)) >= 0
