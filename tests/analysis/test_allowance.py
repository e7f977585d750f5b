"""The room that intervals keep for a rare event, worked out by hand; and that it is enough."""

import dataclasses

import pytest

from analysis import summarize
from analysis.estimates import allowance
from analysis.estimates.allowance import Allowance, Exposure, gate
from analysis.estimates.down_times import DownTimes
from des_model import simulate
from tests.support.model_fields import MODEL_CLASSES
from tests.support.scenario_text import case, model


def exposure(text, waits=None):
    return Allowance(DownTimes(model(text), waits or {}, {})).of("s")


@pytest.mark.parametrize("part", MODEL_CLASSES, ids=lambda part: part.__name__)
def test_every_field_of_the_model_is_classified(part):
    listed = [table.get(part.__name__, "") for table in (allowance.ALLOWED_FOR, allowance.NEEDS_NO_ROOM)]
    assert sorted(" ".join(listed).split()) == sorted(field.name for field in dataclasses.fields(part))


@pytest.mark.parametrize(("need", "hours"), [(1, 10), (2, 20), (3, 40)])
def test_an_outage_ends_when_the_quickest_of_the_slowest_cut_is_back(need, hours):
    assert gate([Exposure(20), Exposure(40), Exposure(10)], need).hours == hours


def test_a_slow_part_brings_every_failure_of_the_quick_one_beside_it():
    found = gate([Exposure(1000, 1, 1e-3, 1e-6), Exposure(2, 1, 0.02, 0.01)], 1)
    assert (found.hours, found.outages) == pytest.approx((2 + 1000 * 0.02, 1 + 0.02 + 1000 * 0.01))
    assert (found.share, found.rate) == pytest.approx((0.021**2 / 2, 0.010001 * 0.021))


@pytest.mark.parametrize(("second", "both_down"), [("b", 0.04**2 / 2), ("a", 0.04 / 2)])
def test_two_quick_parts_are_seldom_down_together_unless_they_share_a_cause(second, both_down):
    quick = [Exposure(2, 1, 0.02, 0.01, frozenset([name])) for name in ("a", second)]
    assert gate([Exposure(1000), *quick], 1).hours == pytest.approx(2 + 1000 * both_down)


@pytest.mark.parametrize(
    ("unit", "more", "hours"),
    [
        ("repair: 3 h", "", 6),
        ("repair: =3, inspection: 100 h", "", 103),
        ("repair: =3, maintenance: {every: 1 y, duration: 7 h}", "", 7),
        ("repair: =3, spare: p", "spares: {p: {stock: 0, lead_time: 20 h}}", 23),
        ("repair: =3, crew: c", "crews: {c: {size: 1, travel: 2 h}}", 5),
        ("repair: =3, crew: c", "crews: {c: {size: 0}}", 8760),
        ("repair: =3, crew: c", "crews: {c: {size: 1, hours: Mon-Fri 08:00-17:00}}", 66),
        ("repair: =3, crew: c", "crews: {c: {size: 1, hours: Mon-Sun 00:00-12:00, overtime: false}}", 18),
        ("repair: =3, crew: c, count: 2, need: 2", "crews: {c: {size: 1, travel: 2 h}}", 10),
        ("repair: =3, count: 2, switch: {delay: 5 h}", "", 5),
    ],
)
def test_each_wait_lengthens_the_outage_that_may_be_missed(unit, more, hours):
    found = exposure(f"horizon: 1 y\nunits: {{u: {{failure: 1e9 y, {unit}}}}}\nservices: {{s: u}}\n{more}")
    assert (found.hours, found.outages) == pytest.approx((hours, 1), rel=1e-2)


def test_a_drive_and_the_wait_that_the_run_saw_count_too():
    text = """
        crews: {c: {size: 1, base: A, speed: 10 km/h}}
        network: {nodes: [A, B], links: {AB: {ends: [A, B], length: 40 km, failure: 1 y, repair: =3, crew: c}}}
        services: {s: {connect: [A, B]}}"""
    assert (exposure(text).hours, exposure(text, {"c": 11}).hours) == (3 + 4, 3 + 4 + 11)


def test_on_a_ring_one_slow_link_brings_the_failures_of_the_others():
    found = exposure("""
        network:
          nodes: [A, B, C]
          link: {failure: 99 h, repair: =1}
          links: {AB: {ends: [A, B], failure: 1e6 y, repair: =1000}, BC: {ends: [B, C]}, CA: {ends: [C, A]}}
        services: {s: {connect: [A, B]}}""")
    assert (found.hours, found.outages) == pytest.approx((1000, 1 + 1000 * 2 / 100))


def test_a_hand_written_chain_clusters_too():
    moves = [("ok", "worn", 1e-9), ("worn", "ok", 0.001), ("worn", "out", 0.01), ("out", "worn", 0.5)]
    listed = ", ".join(f"{{from: {a}, to: {b}, rate: {rate} /h}}" for a, b, rate in moves)
    found = exposure(f"services: {{s: {{chain: {{start: ok, down: out, transitions: [{listed}]}}}}}}")
    assert (found.hours, found.outages) == pytest.approx((4 * 21, 21))


SLOW_BESIDE_QUICK = """
    horizon: 3 y
    warmup: 2 y
    spares: {p: {stock: 0, lead_time: 1 y}}
    units: {slow: {failure: 2000 y, %s}, quick: {failure: 24 /y, repair: 2 h}}
    services: {s: {parallel: [slow, quick]}}"""


@pytest.mark.parametrize(
    ("slow", "years_down"),
    [("repair: =8760", 1), ("repair: 1 h, inspection: 1 y", 0.5), ("repair: 1 h, spare: p", 1)],
    ids=["a long repair", "a hidden failure", "a wait for a part"],
)
def test_intervals_cover_clustered_outages(slow, years_down):
    network = model(SLOW_BESIDE_QUICK % slow)
    slow_down = years_down / (2000 + years_down)
    known = {"unavailability": slow_down * 2 / 367, "outages": slow_down * 3 * 8760 / 367}
    held = dict.fromkeys(known, 0)
    for seed in range(200):
        figures = summarize(simulate(network, 400, seed, engine="compiled", jobs=1)).estimates["s"]
        for name, value in known.items():
            held[name] += figures[name].low <= value <= figures[name].high
    assert min(held.values()) >= 0.92 * 200, held


def test_a_busy_models_interval_is_hardly_widened():
    figures = summarize(simulate(case("core-railway"), 1000)).estimates["end-to-end"]
    for name in ("unavailability", "outages"):
        assert figures[name].high - figures[name].low < 1.1 * 2 * 1.96 * figures[name].se


@pytest.mark.parametrize(
    ("unit", "more", "rate", "odds"),
    [
        ("failure: 1000 h, repair: 3 h", "", 1e-3, 3e-3),
        ("failure: 1000 h, repair: 3 h, inspection: 100 h", "", 1e-3, 53e-3),
        ("failure: 1000 h, repair: 3 h, spare: p", "spares: {p: {stock: 0, lead_time: 20 h}}", 1e-3, 23e-3),
        ("failure: 1000 h, repair: 3 h, maintenance: {every: 500 h, duration: 7 h}", "", 3e-3, 17e-3),
        ("failure: {law: weibull, shape: 2, scale: 876 h}, repair: 3 h, restoration: 0", "", 100 / 8760, 300 / 8760),
        (
            "failure: 1000 h, repair: 3 h, crew: c",
            "crews: {c: {size: 1, hours: Mon-Sun 00:00-06:00, overtime: false}}",
            1e-3,
            12e-3,
        ),
    ],
)
def test_the_usual_run_of_a_quick_part(unit, more, rate, odds):
    found = exposure(f"horizon: 1 y\nunits: {{u: {{{unit}}}}}\nservices: {{s: u}}\n{more}")
    assert (found.share, found.rate) == pytest.approx((odds / (1 + odds), rate / (1 + odds)))


def test_a_series_keeps_its_largest_cluster():
    assert gate([Exposure(5, 12), Exposure(9, 1)], 2).outages == 12
