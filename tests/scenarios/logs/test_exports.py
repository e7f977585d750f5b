"""Logs as ticket systems, monitors and reliability engineers write them. `|` ends a line."""

import datetime as dt

import numpy as np
import openpyxl
import pytest
from scipy import stats

from des_model.errors import InputError
from scenarios import fit_log
from tests.support.logs import DAYS, YEAR_2024, figure, three, warned

FOUR_HOURS = [
    ("Asset,Reported Date,Closed Date,Downtime (h)", "{a},{d} 10:00,{later} 10:00,4"),
    ("Asset,Opened,Resolved,Outage minutes", "{a},{d} 10:00,{later} 10:00,240"),
    ("Asset,Created,Closed,Duration", "{a},{d} 10:00,{later} 10:00,4h 0m"),
    ("Asset,Start,Completed,Repair hours", "{a},{d} 10:00,{later} 10:00,4"),
    ("Asset,Start,Restored,Closed", "{a},{d} 10:00,{d} 14:00,{later} 10:00"),
    ("Asset,Start,Restored,Repair time (h)", "{a},{d} 10:00,{d} 14:00,1"),
    ("Asset,Start,End,Duration", "{a},{d} 10:00,{d} 14:00,14400"),
    ("Asset,Start date,End date,Hours down", "{a},{d},{d},4"),
    ("Asset,Failure time,Reported,Repair start,Repair end", "{a},{d} 10:00,{d} 11:00,{d} 12:00,{d} 14:00"),
    ("Asset,Planned start,Actual start,Planned end,Actual end", "{a},{d} 01:00,{d} 10:00,{d} 02:00,{d} 14:00"),
    ("Asset,Start Date,Start Time,End Date,End Time", "{a},{d} 00:00:00,10:00,{d} 00:00:00,14:00"),
    ("Asset,Start Date,Start Time,End Date,End Time", "{a},{d}T00:00:00,1899-12-30 10:00,{d}T00:00,1899-12-30 14:00"),
    ("Asset,Start Date,Start Time,End Date,End Time", "{a},{d},930,{d},1330"),
    ("Asset,Start Date,Start Time,End Date,End Time", "{a},{d},0.5,{d},0.6666667"),
    ("Asset.ID,Start.Date,Start.Time,End.Date,End.Time", "{a},{d},10:00,{d},14:00"),
    ("Asset.Name,Outage.Start,Duration..h.", "{a},{d} 10:00,4"),
    ("fields.host.name,fields.created,fields.resolved", "{a},{d} 10:00,{d} 14:00"),
    (",asset,start,end", "{n},{a},{d} 10:00,{d} 14:00"),
    ("Unnamed: 0,asset,start,end", "{n},{a},{d} 10:00,{d} 14:00"),
    ('"asset","start","end"', '"1{n}",{a},{d} 10:00,{d} 14:00'),
    ("Asset,Start,End", "{a},{d} 10:00 CST,{d} 15:00 CDT"),
    ("Asset,Start,End", "{a},{d} 10:00 GMT,{d} 15:00 BST"),
    ("Asset,Start,End", "{a},{d} 10:00 AEST,{d} 15:00 (AEDT)"),
    ("Asset,Start,End", "{a},{d} 10:00 IST,{d} 14:00 IST"),
    ("Asset,Start,End", "{a},{d} noon,{d} 4 pm"),
    ("Asset,Start,End", "{a},{d} 8PM,{d} midnight"),
    ("Site,Date Event Began,Time Event Began,Date of Restoration,Time of Restoration", "{a},{d},8 a.m.,{d},12:00 noon"),
    (
        "id,service_id,service_name,created_on,resolved_on,seconds_to_first_ack",
        "Q{n},S{a},{a},{d}T10:00Z,{d}T14:00Z,30",
    ),
    ("number,cmdb_ci,opened_at,resolved_at,closed_at,state", "I{n},{a},{d} 10:00,{d} 14:00,{later} 10:00,Closed"),
    ("WONUM,ASSETNUM,ACTSTART,ACTFINISH", "{n},{a},{d} 10:00,{d} 14:00"),
    ("Equipment,Malfunction start,Malfunct.end", "{a},{d} 10:00,{d} 14:00"),
    ("Unit,Out of service,In service", "{a},{d} 10:00,{d} 14:00"),
    ("Asset,Start,Duration (mm:ss)", "{a},{d} 10:00,240:00"),
    ("Asset,Start,Duration (min)", "{a},{d} 10:00,240:00"),
    ("Asset,Start,Downtime [hh:mm]", "{a},{d} 10:00,04:00"),
    ("Asset,Start,Duration (d:hh:mm)", "{a},{d} 10:00,0:04:00"),
    ("Asset,Start,Duration", '{a},{d} 10:00,"3 hours, 60 minutes"'),
    ("Asset,Start,Duration", "{a},{d} 10:00,PT3H60M"),
    ("Asset,Start,Duration,Duration unit", "{a},{d} 10:00,240,minutes"),
    ("Event,Monitor,Date-Time,Duration (min)", "Down,{a},{d} 10:00,240|Up,{a},{d} 14:00,9000"),
    ("Sensor,From,To,Status", "{a},{d} 10:00,{d} 14:00,Down|{a},{d} 14:00,{later} 10:00,Up"),
]


@pytest.mark.parametrize(("header", "row"), FOUR_HOURS, ids=range(len(FOUR_HOURS)))
def test_three_outages_of_four_hours(fit, header, row):
    result = fit(three(header, row), **YEAR_2024)
    assert [figure(result, name) for name in ("assets", "failures", "mean_down_h")] == pytest.approx([2, 3, 4])


def test_a_closing_date_that_is_passed_over_is_named_with_its_option(fit):
    text = three(*FOUR_HOURS[0])
    assert warned(fit(text), '"Closed Date" was not used', '--end "Closed Date"')
    assert figure(fit(text, end="Closed Date"), "mean_down_h") == 240
    assert dict(fit(text).columns)["Downtime (h)"] == "the down time"


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        (
            "Asset,Start,End,Downtime (h)",
            "{a},{d} 10:00,{later} 10:00,4",
            '--end "End" or --duration "Downtime \\(h\\)"',
        ),
        (
            "Asset,Start,Restored,Repaired",
            "{a},{d} 10:00,{d} 14:00,{later} 10:00",
            '--end "Restored" or --end "Repaired"',
        ),
        ("Asset,Opened,Closed,Downtime", "{a},{d} 10:00,{later} 10:00,4", "--duration-unit"),
        ("Asset,Start,End", "{a},{d} 10:00 IST,{d} 14:00 UTC", "IST is the name of several zones.*--timezone"),
    ],
)
def test_two_likely_readings_that_differ_stop_with_the_options(fit, header, row, options):
    with pytest.raises(InputError, match=options):
        fit(three(header, row))


@pytest.mark.parametrize(
    ("header", "closed", "still_open"),
    [
        ("Time,Recovery time,Status,Host,Duration", "{d} 10:00,{d} 14:00,RESOLVED,{a},4h", ",PROBLEM,A,2M 19d 2h"),
        ("Time,Status,Host,Duration", "{d} 10:00,RESOLVED,{a},4h", "PROBLEM,A,2M 19d 2h"),
        ("Timestamp,Cleared,State,Device", "{d} 10:00,{d} 14:00,OK,{a}", ",Down,A"),
    ],
)
def test_a_monitors_list_of_problems_is_not_read_as_events(fit, header, closed, still_open):
    result = fit(three(header, closed) + f"|2024-04-02 08:00,{still_open}", **YEAR_2024)
    assert [figure(result, "failures"), figure(result, "mean_down_h")] == [4, 4]


@pytest.mark.parametrize("end", ["Unknown", "not recorded", "NA", ""])
def test_an_outage_with_no_end_does_not_outweigh_the_rest(fit, end):
    result = fit(three("Site,Start,End", "{a},{d} 10:00,{d} 14:00") + f"|C,2024-02-01 09:00,{end}", **YEAR_2024)
    assert [figure(result, "failures"), figure(result, "mean_down_h")] == [4, 4]
    assert warned(result, "line 5")


def test_an_outage_that_has_just_begun_is_still_censored(fit):
    result = fit(three("Site,Start,End", "{a},{d} 10:00,{d} 14:00") + "|C,2024-12-31 18:00,", **YEAR_2024)
    assert figure(result, "mean_down_h") == (12 + 6) / 3


@pytest.mark.parametrize(("column", "cells", "options"), [("", "", {"end": "none"}), (",Downtime (h)", ",2", {})])
def test_different_faults_on_one_day_are_different_failures(fit, column, cells, options):
    rows = [f"press,2024-01-15,{fault}{cells}" for fault in ("belt", "motor", "sensor", "belt")]
    result = fit("|".join([f"Machine,Date,Fault{column}", *rows]), **YEAR_2024, **options)
    assert figure(result, "failures") == 3
    assert figure(result, "exposure_h") == pytest.approx(8784 - 6 * bool(column))
    assert warned(result, "counted once", "line 5")


@pytest.mark.parametrize(
    ("header", "names", "assets"),
    [
        ("System,nodenum", ["7,1", "7,2", "7,3"], 3),
        ("System,nodenum", ["7,1", "8,1", "8,2"], 3),
        ("Site,Device", ["X,router", "Y,router", "Y,router"], 2),
        ("Rack,Shelf,Slot", ["1,1,1", "1,1,2", "2,1,1"], 3),
        ("Host,Item", ["h,fan", "h,disk", "g,fan"], 2),
    ],
)
def test_assets_are_told_apart_within_their_places(fit, header, names, assets):
    rows = [f"{name},{day} 10:00,{day} 14:00" for name, (_, day) in zip(names, DAYS, strict=True)]
    assert figure(fit("|".join([f"{header},Start,End", *rows])), "assets") == assets


def test_unused_columns_that_could_matter_are_named(fit):
    row = "X,{d} 10:00,{d} 14:00,m{n},{later},Planned,a long note about what the crew did on {d}"
    result = fit(three("Site,Start,End,Mast,Inspected,Work,Note", row))
    assert all(warned(result, "not used", f'"{name}"') for name in ("Mast", "Inspected", "Work"))
    assert not warned(result, "Note")


def test_a_workbooks_duration_of_over_a_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Asset", "Start", "Duration"])
    for month, hours in ((1, 2), (3, 30), (5, 48)):
        book.active.append(["A", dt.datetime(2024, month, 15, 8), hours / 24])
        book.active.cell(book.active.max_row, 3).number_format = "h:mm"
    book.save(tmp_path / "log.xlsx")
    assert figure(fit_log(tmp_path / "log.xlsx"), "mean_down_h") == pytest.approx(80 / 3)


def test_an_encoding_can_be_named(fit):
    text = three("asset,class,start,end", "{a},光缆,{d} 10:00,{d} 14:00")
    assert list(fit(text, "gbk", encoding="gbk", by="class").summary.index) == ["光缆"]
    assert warned(fit(text, "gbk"), "--encoding")
    with pytest.raises(InputError, match='no encoding "klingon"'):
        fit(text, encoding="klingon")


@pytest.mark.parametrize(
    ("text", "options", "exposure_h", "warning"),
    [
        ("model,population,operating hours,failures|A,100,876000,10", {}, 876_000, "100 years"),
        ("model,qty,hours,failures|A,2,17520,1|B,5,43800,4", {}, 61_320, "grows with their number"),
        ("model,units,total hours,failures|A,10,87600,1", {}, 87_600, None),
        ("model,units,hours per unit,failures|A,10,87600,1", {}, 876_000, None),
        ("model,units,operating hours,failures|A,10,87600,1", {}, 876_000, "--exposure total"),
        ("model,units,operating hours,failures|A,10,87600,1", {"exposure": "total"}, 87_600, None),
    ],
)
def test_a_fleets_hours_are_not_multiplied_again(fit, text, options, exposure_h, warning):
    result = fit(text, **options)
    assert figure(result, "exposure_h") == pytest.approx(exposure_h)
    assert warned(result, warning) if warning else not warned(result, "hours")


LIVES = [
    ("unit,time (h),status|a,1200,failed|b,600,failed|c,1800,suspended", {}),
    ("State F or S,Time to F or S (hr)|F,1200|F,600|S,1800", {}),
    ("hours,censored|1200,0|600,0|1800,1", {}),
    ("serial,age (d),failed|a,50,yes|b,25,yes|c,75,no", {}),
    ("duration,event|1200,1|600,1|1800,0", {"time_unit": "h"}),
    ("id,operating hours,result|1,1200,Failure|2,600,Failure|3,1800,Running", {}),
    ("TTF (h)|1200|600|1800+", {}),
    ("time to failure (h)|2400|1200", {}),
    ("2400|1200", {"time_unit": "h"}),
    ("hours,state,quantity|900,F,2|600,S,3", {}),
    ("x,why|1200,wear|600,wear|1800,sold", {"life": "x", "time_unit": "h", "state": "why", "failed": "wear"}),
    ("serial,start,end,failed|a,2024-01-01,2024-02-20,1|b,2024-01-01,2024-01-26,1|c,2024-01-01,2024-03-16,0", {}),
    (
        "serial,In service,Out of service|a,2024-01-01,2024-02-20|b,2024-01-01,2024-01-26|c,2024-01-01,",
        {"until": "2024-03-16"},
    ),
    ("pump,Installed,Failure date|a,2024-01-01,2024-02-20|b,2024-02-20,2024-03-16|c,2024-01-01,", {}),
    (
        "sn,Install date,Removal date,Reason|a,2024-01-01,2024-02-20,failed|b,2024-01-01,2024-01-26,failed"
        "|c,2024-01-01,2024-03-16,preventive",
        {},
    ),
]


@pytest.mark.parametrize(("text", "options"), LIVES, ids=range(len(LIVES)))
def test_life_data_with_two_failures_in_3600_hours(fit, text, options):
    result = fit(text, **options)
    assert [figure(result, name) for name in ("failures", "mtbf_h", "failure_rate_per_h")] == [2, 1800, 1 / 1800]


def test_censored_lives_give_scipys_weibull(fit):
    lives = 1000 * np.random.default_rng(0).weibull(2.5, 60)
    rows = [f"{min(life, 1100):.3f},{'S' if life > 1100 else 'F'}" for life in lives]
    found = fit("|".join(["life (h),status", *rows])).groups[0].life.chosen.law
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(lives.clip(0, 1100), lives > 1100), floc=0
    )
    assert (found.shape, found.scale) == pytest.approx((shape, scale), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("time (h)|100|250|900", "--read-as lives"),
        ("hours,censor|1200,0|600,1", "--failed"),
        ("hours,status|1200,failed|600,suspended|700,stolen", '"stolen".*--failed'),
        ("serial,start,end|" + "|".join(f"s{n},2020-0{n}-01,202{n}-12-01" for n in range(1, 5)), "--read-as outages"),
    ],
)
def test_unclear_life_data_stop_with_the_option(fit, text, option):
    with pytest.raises(InputError, match=option):
        fit(text)


def growing_fleet():
    """200 assets with one constant rate, installed through four years."""
    draws = np.random.default_rng(0)
    start = dt.datetime(2021, 1, 1)
    assets = {f"n{n}": start + dt.timedelta(days=7 * n) for n in range(200)}
    outages = []
    for name, time in assets.items():
        while (time := time + dt.timedelta(minutes=round(60 * draws.exponential(8000)))).year < 2025:
            outages.append((name, time, time := time + dt.timedelta(hours=4)))
    exposure_h = sum((dt.datetime(2025, 1, 1) - time).days * 24 for time in assets.values()) - 4 * len(outages)
    return assets, outages, exposure_h


@pytest.mark.parametrize("where", ["log", "file", "sheet"])
def test_a_steady_fleet_that_grew_shows_no_trend(fit, tmp_path, where):
    assets, outages, exposure_h = growing_fleet()
    window = {"since": "2021-01-01", "until": "2025-01-01"}
    log = "|".join(["asset,start,end", *(f"{a},{s},{e}" for a, s, e in outages)])
    if where == "log":
        rows = [f"{a},{assets[a]:%F},{s},{e}" for a, s, e in outages] + [f"{a},{at:%F},," for a, at in assets.items()]
        result = fit("|".join(["asset,In service date,start,end", *rows]), **window)
    elif where == "file":
        (tmp_path / "assets.csv").write_text(
            "\n".join(["Asset,Commissioned", *(f"{a},{at:%F}" for a, at in assets.items())])
        )
        result = fit(log, assets=tmp_path / "assets.csv", **window)
    else:
        book = openpyxl.Workbook()
        for sheet, rows in {
            "Assets": [("asset", "installed"), *assets.items()],
            "Log": [("asset", "start", "end"), *outages],
        }.items():
            page = book.create_sheet(sheet)
            for row in rows:
                page.append(row)
        book.save(tmp_path / "log.xlsx")
        result = fit_log(tmp_path / "log.xlsx", **window)
    assert [figure(result, name) for name in ("assets", "exposure_h", "trend")] == [
        200,
        pytest.approx(exposure_h),
        "none",
    ]
    assert warned(fit(log, **window), "rising", "If the fleet grew", "--installed")


def test_a_retired_asset_stops_counting_and_a_contradicted_date_is_dropped(fit):
    text = "asset,installed,retired,start,end|A,2020-01-01,2024-01-11,2024-01-02 10:00,2024-01-02 14:00"
    result = fit(text + "|B,2024-06-01,,2024-03-01 10:00,2024-03-01 14:00", **YEAR_2024)
    assert figure(result, "exposure_h") == 240 + 8784 - 8
    assert warned(result, "before they were installed", "(B)")


def test_a_century_of_log_is_questioned(fit):
    assert warned(
        fit("asset,start,end|A,1924-01-15 10:00,1924-01-15 14:00|A,2024-01-15 10:00,2024-01-15 14:00"), "100 years"
    )


def test_binning_very_many_times_leaves_the_fit_as_it_was(fit, monkeypatch):
    text = "|".join(["life (h)", *map(str, 1000 * np.random.default_rng(1).weibull(1.4, 12_000))])
    binned = fit(text).laws["value"].to_numpy()
    monkeypatch.setattr("analysis.fitting.observed._MOST_VALUES", 10**9)
    assert binned == pytest.approx(fit(text).laws["value"].to_numpy(), rel=1e-4)


def test_an_unused_column_of_classes_points_to_by(tmp_path):
    rows = [f"u{n},{('card', 'cable')[n % 2]},2024-0{n + 1}-01 08:00,2024-0{n + 1}-01 10:00" for n in range(6)]
    (tmp_path / "log.csv").write_text("\n".join(["Equipment ID,Equipment Class,start,end", *rows]))
    assert any("--by" in warning for warning in fit_log(tmp_path / "log.csv").warnings)
    assert not any("--by" in warning for warning in fit_log(tmp_path / "log.csv", by="Equipment Class").warnings)
