import numpy as np
import pytest

from des_model.errors import InputError
from scenarios import load
from scenarios.logs.fit import fit_log
from scenarios.logs.ledger import Fate

WINDOW = {"time_unit": "h", "since": "0", "until": "100"}


@pytest.fixture
def fit(tmp_path):
    def fit(rows, **options):
        (tmp_path / "log.csv").write_text(rows.replace(" / ", "\n"), encoding="utf-8")
        return fit_log(tmp_path / "log.csv", **options)

    return fit


@pytest.fixture
def unit_of(tmp_path):
    def unit_of(result, name, settings=""):
        link = f"{{ends: [A, B], type: {name}, {settings}}}"
        scenario = f"network:\n  nodes: [A, B]\n  links:\n    u: {link}\nservices: {{s: u}}\n"
        (tmp_path / "s.yaml").write_text(result.types_yaml + scenario, encoding="utf-8")
        return load(tmp_path / "s.yaml").members[0]

    return unit_of


def figures(result, *names, group="asset"):
    return list(result.summary.loc[group, list(names)])


def warned(result, text):
    return any(text in warning for warning in result.warnings)


def test_every_row_is_accounted_for(fit):
    rows = {
        "A,10,14,fault": Fate.OUTAGE,
        "a,12,16,fault": Fate.MERGED,
        "A,10,14,Fault": Fate.DUPLICATE,
        "A,20,,fault": Fate.UNTIMED,
        "A,30,30,fault": Fate.BRIEF,
        "A,40,45,test": Fate.FILTERED,
        "A,90,,fault": Fate.OPEN,
        "B,-9,-8,fault": Fate.OUTSIDE,
        "B,-5,5,fault": Fate.UNDER_WAY,
        "B,60,50,fault": Fate.BACKWARDS,
        "B,,70,fault": Fate.NO_TIME,
        "B,97,120,fault": Fate.OPEN,
        ",1,2,fault": Fate.NO_ASSET,
        "Total,,,": Fate.REMARK,
    }
    result = fit("\n".join(["asset,start,end,why", *rows]), where="why=fau*", population=5, **WINDOW)
    assert list(result.rows.fate) == [fate.value for fate in rows.values()]
    assert figures(result, "assets", "failures", "exposure_h") == [5, 5, 500 - 6 - 10 - 5 - 3]
    # Two outages ended: one of 6 h, and one within half the log's 1 h step. Two more had run for 13 h.
    assert figures(result, "mean_down_h") == pytest.approx([(6 + 0.25 + 13) / 2], rel=1e-3)
    assert all(warned(result, text) for text in ("line 5", "line 11", "line 12", "line 14", "wait for a crew"))


def test_without_a_window_the_first_failure_only_opens_it(fit):
    result = fit("start,end / 10,11 / 31,32 / 72,73", time_unit="h")
    assert figures(result, "outages", "failures", "mtbf_h") == [3, 2, 30]
    assert warned(result, "--since")


def test_flaps_merge_before_short_outages_are_dropped(fit):
    result = fit("start,end / 10,11 / 12,13 / 50,51", merge_gap="1 h", min_duration="2 h", **WINDOW)
    assert figures(result, "failures", "mean_down_h") == [1, 3]


@pytest.mark.parametrize(
    ("events", "failures", "down_h", "warning"),
    [
        ("10,down, / 12,down, / 14,up,", 1, 4, "already down"),
        ("10,down, / 12,down, / 14,up, / 17,up,", 1, 7, None),
        ("10,down,x / 12,down,y / 14,up,y / 20,down,y / 21,up,y / 30,up,x", 1, 20, None),
        ("10,down, / 12,down, / 14,up, / 50,down, / 51,up, / 52,up,", 2, 5, "no down event before it"),
        ("10,up, / 10,down, / 20,down, / 22,down, / 22,up, / 23,up,", 2, 3, None),
        ("10,down, / 10,down, / 11,up, / 95,down,", 2, 6, None),
    ],
)
def test_events_pair_up(fit, events, failures, down_h, warning):
    result = fit(f"time,state,code / {events}", asset="none", **WINDOW)
    assert figures(result, "failures", "exposure_h") == [failures, 100 - down_h]
    assert warned(result, warning) if warning else not warned(result, "event")


def test_classes_have_their_own_assets_but_causes_share_them(fit):
    rows = "asset,class,start,end / A,x,10,11 / B,y,20,22 / C,y,30,32"
    by_class = fit(rows, by="class", population={"x": 4, "z": 3}, **WINDOW).summary
    assert by_class.exposure_h.to_dict() == {"x": 399, "y": 196, "z": 300}
    assert by_class.mtbf_h_low["z"] == pytest.approx(300 / -np.log(0.025))
    assert fit(rows, cause="class", **WINDOW).summary.exposure_h.to_dict() == {"x": 299, "y": 296}
    assert fit(rows, by="asset", **WINDOW).summary.exposure_h.to_dict() == {"A": 99, "B": 98, "C": 98}
    assert warned(fit(rows, **WINDOW), '"class" has 2 values')


def test_failures_alone_give_no_repair_law(fit):
    result = fit("time / 10 / 30", end="none", **WINDOW)
    assert figures(result, "mtbf_h", "repair_law") == [50, None]


def simulated_log(name):
    """Weibull lives of shape 2 and scale 400 h, and gamma down times of shape 3 and mean 6 h."""
    rng, rows = np.random.default_rng(0), ["asset,class,start,end"]
    for asset in range(150):
        times = np.cumsum(np.column_stack([400 * rng.weibull(2, 20), rng.gamma(3, 2, 20)])).reshape(-1, 2)
        rows += [f"{asset},{name},{a:.4f},{f'{b:.4f}' if b < 1000 else ''}" for a, b in times if a < 1000]
    return "\n".join(rows)


NEW_FLEET = {"by": "class", "population": 150, "new": True, **WINDOW, "until": "1000"}


def test_a_simulated_log_comes_back_as_a_type(fit, unit_of):
    result = fit(simulated_log("2: #<b>ü"), failure_law="weibull", repair_law="gamma", **NEW_FLEET)
    unit = unit_of(result, '"2: #<b>ü"')
    # With some 350 failures, each bound is about four standard errors.
    assert (unit.failure.shape, unit.failure.scale) == pytest.approx((2, 400), rel=0.17)
    assert (unit.repair.shape, unit.repair.mean) == (pytest.approx(3, rel=0.3), pytest.approx(6, rel=0.13))


@pytest.mark.parametrize("law", ["exponential", "weibull", "lognormal", "gamma", "power-law", "musa-okumoto"])
def test_each_law_loads_as_it_was_fitted(fit, unit_of, law):
    rows = "start,end / " + " / ".join(f"{n * n / 10},{n * n / 10 + 0.01 * n}" for n in range(1, 30))
    result = fit(rows, failure_law=law, **WINDOW)
    unit, fitted = unit_of(result, "asset"), result.groups[0].life.chosen
    assert (fitted.name, type(unit.failure), unit.age_removed) == (law, type(fitted.law), fitted.renews)
    assert vars(unit.failure) == pytest.approx(vars(fitted.law), rel=1e-4)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("section,AB,BC,CD,sum / east,30,5,4,39 / west,3,0,3,6", {"period": "3 y"}),
        ("section,east,west / AB,30,3 / BC,5,0 / CD,4,3 / Total,39,6", {"period": "3 y"}),
        (
            "section,line,failures / AB,east,30 / BC,east,5 / CD,east,4 / AB,west,3 / CD,west,3",
            {"period": "3 y", "by": "line", "population": {"west": 3}},
        ),
        ("site,class,failures,years,units / A,east,39,3,3 / B,west,6,4.5,2", {"by": "class"}),
    ],
)
def test_counts_give_rates(fit, unit_of, rows, options):
    result = fit(rows, **options)
    assert result.summary.mtbf_h.to_dict() == pytest.approx({"east": 9 * 8760 / 39, "west": 9 * 8760 / 6})
    assert unit_of(result, "west", "repair: 1 h").failure.mean == pytest.approx(13_140)
    assert warned(result, "east: Failures are spread") == ("AB" in rows)


def test_counts_with_lengths_give_a_rate_per_km(fit, unit_of):
    result = fit("link,cuts,length (km) / a,3,400 / b,1,600", period="2 y")
    assert unit_of(result, "asset", "repair: 1 h, length: 500 km").failure.mean == pytest.approx(8760)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("asset,failures / A,3", {}, "--period"),
        ("asset,failures / A,2.5", {"period": "1 y"}, "line 2: failures: .* whole number"),
        ("asset,failures / A,2 / A,3", {"period": "1 y"}, "several rows"),
        ("asset,2019,2020 / A,2,3", {"period": "2 y"}, "each year"),
        ("asset,failures / A,3", {"period": "3"}, "--period: .* no unit"),
    ],
)
def test_unclear_counts_are_refused(fit, rows, options, message):
    with pytest.raises(InputError, match=message):
        fit(rows, **options)
