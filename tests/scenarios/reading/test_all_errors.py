import random
import re
from pathlib import Path

import pytest

from des_model import InputError
from scenarios import load
from scenarios.bundled import bundled_files
from scenarios.reading.schema import UnitSection

MANY = """\
horizn: 3 y
crews:
  field: {size: two}
types:
  fibre: {failur: 2 y, repair: 12 h, crew: feild}
units:
  a: {type: fibre, failure: 5, spare: cards}
  b: {type: fiber}
  c: {failure: 1 y}
  d: {failure: 1 y, repair: 1 h, count: 2, need: 3}
network:
  nodes: [A, B, C]
  links:
    AB: {from: A, to: B, type: fibre}
    BC: {ends: [B, X], type: fibre}
services:
  s: {series: [a, b, c, d, AB, e, f], target: 120 %}
  t: {connect: [A, C]}
"""


def errors_of(repairnet, text):
    Path("s.yaml").write_text(text, encoding="utf-8")
    outcome = repairnet("check", "s.yaml")
    assert (outcome.code, outcome.out) == (2, "")
    return re.findall(r"s\.yaml:(\d+): (.*)", outcome.err)


def test_check_lists_every_error_and_none_that_only_follows_from_another(repairnet):
    found = errors_of(repairnet, MANY)
    wanted = [
        *((1, '"horizon"'), (3, '"two"'), (5, '"failure"'), (5, '"field"'), (7, "no unit"), (7, '"cards"')),
        *((8, '"fibre"'), (9, '"repair" is missing'), (10, "need"), (14, '"from"'), (14, '"to"'), (15, '"X"')),
        *((17, "120 %"), (17, '"e"'), (17, '"f"')),
    ]
    assert [
        (line, words) for line, words in wanted if not any(int(n) == line and words in said for n, said in found)
    ] == []
    assert len(found) == len(wanted)


def test_each_variants_error_is_listed(repairnet):
    text = "units: {a: {failure: 1 y, repair: 1 h}}\nservices: {s: a}\nvariants:\n  x: {units.a.cont: 2}\n"
    assert [line for line, _ in errors_of(repairnet, text + "  y: {units.a.count: 2, price: dear}")] == ["4", "5"]


def test_one_slip_in_a_sound_file_gives_one_error(repairnet):
    text = bundled_files()["regional-isp"].read_text(encoding="utf-8").partition("variants:")[0]
    keys = [match for match in re.finditer(r"(?<=[ {])([a-z_]+): ", text) if match[1] in UnitSection.model_fields]
    for match in random.Random(0).sample(keys, 25):
        assert len(errors_of(repairnet, f"{text[: match.end(1)]}x{text[match.end(1) :]}")) == 1, match


@pytest.mark.parametrize(
    ("unit", "hint"),
    [
        ({"sla": "99.9 %"}, '"availability: 99.9 %"'),
        ({"fail_to_start": "2 %"}, "failure_probability"),
        ({"zzz": 1}, ", ".join(UnitSection.model_fields) + "$"),
    ],
)
def test_an_unknown_key_gets_a_hint_or_the_whole_list(unit, hint):
    with pytest.raises(InputError, match=hint):
        load({"units": {"a": unit}})


def test_a_large_file_reads_as_a_small_one_does(tmp_path):
    """Large files go through another parser."""
    for name, path in bundled_files().items():
        (tmp_path / path.name).write_text(path.read_text(encoding="utf-8") + "#" * 30_000, encoding="utf-8")
        assert load(tmp_path / path.name) == load(name)


def test_errors_further_down_a_list_keep_their_lines(repairnet):
    Path("s.yaml").write_text(
        """services:
  mine:
    chain:
      start: A
      down: [C]
      transitions:
        - {from: A, rate: 3 /h}
        - {from: B, to: C, rate: 0.002}
        - {from: C, to: B, rate: 0.04 /h}
        - {from: B, to: A, rate: 0.05}
"""
    )
    errors = repairnet("check", "s.yaml").err.splitlines()[1:]
    assert [error.split(": ")[:2] for error in errors] == [
        ["s.yaml:7", "services.mine.chain.transitions.0"],
        ["s.yaml:8", "services.mine.chain.transitions.1.rate"],
        ["s.yaml:10", "services.mine.chain.transitions.3.rate"],
    ]
