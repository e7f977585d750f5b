"""Rows and columns that look like failures, assets or counts, and are something else. `|` ends a line."""

import datetime as dt

import pandas as pd
import pytest

from des_model.errors import InputError
from scenarios import fit_log
from tests.support.logs import DAYS, YEAR_2024, figure, three, warned

THREE_OUTAGES = three("Asset,Start,End", "{a},{d} 10:00,{d} 14:00")
THEIR_TIME_UP = 2 * 8784 - 3 * 4
RUNNING_TOTALS = "System,Hours,Status|G1,500,F|G1,1250,F|G1,3000,S|G2,750,F|G2,3000,S"


@pytest.mark.parametrize("last", ["Network total,9,2", "All,9,2", "Totaal,9,2", "Average,3,2"])
def test_a_total_under_any_label_is_no_asset(fit, last):
    result = fit(f"Route,Failures,Years|A,2,2|B,4,2|C,3,2|{last}")
    assert (figure(result, "assets"), figure(result, "failures")) == (3, 9)


def test_a_count_that_is_a_sum_by_chance_is_kept_and_pointed_out(fit):
    result = fit("Route,Failures,Years|A,2,2|B,4,2|C,3,2|D,9,2")
    assert figure(result, "failures") == 18
    assert warned(result, "line 5", "sum of the other rows")


def test_a_cross_table_may_say_what_it_counts_in_each_heading(fit):
    result = fit("section,line 1 cuts,line 2 cuts|AB,1,2|BC,2,2|CD,4,5", period="1 y")
    assert result.summary["failures"].tolist() == [7, 9]


def test_the_totals_of_a_cross_table_are_known_by_their_sums(fit):
    result = fit("section,AB,BC,CD,All|line 1,1,2,3,6|line 2,4,5,6,15|Both,5,7,9,21", period="1 y")
    assert result.summary["failures"].tolist() == [6, 15]


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Operating hours,Breakdowns|A,4000,4|B,6000,6",
        "Site,Outages,Uptime (h)|A,4,4000|B,6,6000",
        "Model,Drive hours,Drive failures|A,4000,4|B,6000,6",
        "Model,Failures,Total hours (thousands)|A,4,4|B,6,6",
    ],
)
def test_counts_under_other_headings(fit, text):
    assert figure(fit(text), "mtbf_h") == 1000


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Route,Failures per year,Years|A,2,3|B,4,3", "a rate or a running total"),
        ("Unit,Cumulative failures,Hours|A,2,744|B,5,696", "a rate or a running total"),
        ("Machine,Failure events,Hours|A,3,8000|B,1,7000", '--count "Failure events"'),
        ("Hours,Number of failures,Number of suspensions|1000,2,10|2000,1,5", "belongs to life data"),
        ("Machine,Stops,Failure events,Hours|A,40,3,8000|B,25,1,7000", "several columns could be the count"),
        (RUNNING_TOTALS, "--exposure total"),
        (three("Asset,Start (UTC),End (CET)", "{a},{d} 10:00,{d} 15:00"), "different zones"),
        (three("Asset,Start (UTC),End (EST)", "{a},{d} 10:00,{d} 11:00"), "different zones"),
        (three("Asset,Start,Duration (h:mm)", "{a},{d} 10:00,2.30"), "has no colon"),
        ("Tag,Hours,Status|G1,3000,S|G1,1250,F|G2,3000,S|G2,750,F", "--exposure total"),
        ("Serial,Hours,Failure mode|a,750,Seal|b,2000,None|c,2000,No fault found", "No fault found"),
    ],
)
def test_cells_that_could_mean_two_things_stop_the_fit(fit, text, said):
    with pytest.raises(InputError, match=said):
        fit(text)


@pytest.mark.parametrize(("exposure", "assets", "hours"), [("total", 2, 6000), ("each", 5, 8500)])
def test_the_times_of_a_unit_that_was_repaired_may_be_running_totals(fit, exposure, assets, hours):
    result = fit(RUNNING_TOTALS, exposure=exposure)
    assert [figure(result, name) for name in ("assets", "failures", "exposure_h")] == [assets, 3, hours]


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Life (1000 h),Status|a,0.5,F|b,0.75,F|c,0.75,F|d,2,S|e,2,S",
        "Serial,Hours (x1000),Status|a,0.5,F|b,0.75,F|c,0.75,F|d,2,S|e,2,S",
        "Unit,Hours,Status|A,750,F|B,500,F|C,2000,S|D,750,F|E,2000,S",
        "Serial,Hours,Failure mode|a,750,Bearing|b,500,Seal|c,2000,None|d,750,Seal|e,2000,None",
        "Number in State,State F or S,State End Time (hr),Subset|1,F,500,A|2,F,750,A|4,S,1000,A",
    ],
)
def test_sheets_of_three_failures_in_6000_hours(fit, text):
    result = fit(text)
    assert (figure(result, "failures"), figure(result, "exposure_h")) == (3, 6000)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Asset,Down from,Down to", "{a},{d} 10:00,{d} 14:00"),
        ("Asset,Start (CET),End (CET)", "{a},{d} 10:00,{d} 14:00"),
        ("Anlage,Störungsbeginn,Störungsende", "{a},{d} 10:00,{d} 14:00"),
        ("Activo,Fecha inicio,Fecha fin", "{a},{d} 10:00,{d} 14:00"),
        ("Équipement,Date de début,Heure de début,Date de fin,Heure de fin", "{a},{d},10:00,{d},14:00"),
        ("Equipment,Malfunct. start,Start Malfn (T),Malfunct.end,Malfunction end (T)", "{a},{d},10:00,{d},14:00"),
    ],
)
def test_a_start_and_an_end_under_other_headings(fit, header, row):
    result = fit(three(header, row), **YEAR_2024)
    assert figure(result, "exposure_h") == THEIR_TIME_UP
    assert not warned(result, "gives a mean down time")


@pytest.mark.parametrize(("name", "assets", "said"), [("(empty)", 2, "names no asset"), ("NA", 3, "stand for no name")])
def test_only_a_sure_placeholder_is_left_out(fit, name, assets, said):
    result = fit(f"{THREE_OUTAGES}|{name},2024-08-01 10:00,2024-08-01 11:00")
    assert figure(result, "assets") == assets
    assert warned(result, said)


@pytest.mark.parametrize("nothing", ["0", "0 min", ""])
def test_a_daily_sheet_is_pointed_out_with_an_option_that_mends_it(fit, nothing):
    rows = (f"A,2024-01-{day},{60 if day == 15 else nothing}" for day in range(10, 20))
    text = "|".join(["Asset,Date,Downtime (min)", *rows])
    assert warned(fit(text, **YEAR_2024), f'--where "Downtime (min)!={nothing}"')
    assert figure(fit(text, where=f"Downtime (min)!={nothing}", **YEAR_2024), "failures") == 1


def test_a_cause_that_sounds_like_a_state_leaves_the_durations_whole(fit):
    causes = ["Bearing failure", "Seal repair", "Motor fault"]
    rows = (f"{asset},{day} 10:00,4,{cause}" for (asset, day), cause in zip(DAYS, causes, strict=True))
    text = "|".join(["Asset,Start,Downtime (h),Cause", *rows])
    assert figure(fit(text, **YEAR_2024), "exposure_h") == THEIR_TIME_UP


@pytest.mark.parametrize(
    ("heading", "cells", "said"),
    [
        ("Severity", ["High", "Information", "High"], "lesser alarms"),
        ("State Type", ["HARD", "SOFT", "HARD"], "lesser alarms"),
        ("Problem", ["No ping", "High CPU", "No ping"], "lesser alarms"),
        ("Number of stops", [1, 3, 2], "hold numbers"),
    ],
)
def test_a_column_that_may_change_what_counts_as_a_failure_is_named(fit, heading, cells, said):
    rows = (f"{asset},{day} 10:00,{day} 14:00,{cell}" for (asset, day), cell in zip(DAYS, cells, strict=True))
    assert warned(fit("|".join([f"Asset,Start,End,{heading}", *rows])), said, heading)


def test_a_list_of_assets_in_one_cell_is_pointed_out(fit):
    assert warned(fit(f'{THREE_OUTAGES}|"A, B",2024-08-01 10:00,2024-08-01 11:00'), "several assets", '"A, B"')


def test_assets_that_a_list_marks_as_out_of_service_are_pointed_out(fit, tmp_path):
    (tmp_path / "assets.csv").write_text("Asset,Status\nA,Active\nB,Active\nC,Decommissioned\nD,Spare")
    assert warned(fit(THREE_OUTAGES, assets=tmp_path / "assets.csv"), '"Status"', "not in service (C, D)")


def test_a_period_that_is_neither_up_nor_down_is_no_outage(fit):
    states = ["Up", "Down", "Up", "Paused", "Up", "Unknown", "Down", "Up"]
    rows = (f"A,{state},2024-01-01 {n:02}:00,2024-01-01 {n + 1:02}:00" for n, state in enumerate(states))
    result = fit("|".join(["Sensor,Status,Start,End", *rows]), **YEAR_2024)
    assert (figure(result, "failures"), figure(result, "exposure_h")) == (2, 8784 - 2)
    assert warned(result, "neither down nor up", "line 5, line 7")


@pytest.mark.parametrize(
    ("text", "period", "failures"),
    [
        ("System,Failures|Power,3|Cooling,2|Network,5", "1 y", 10),
        ("Site,Failures|Totnes,4|Bath,1|Wells,3", "1 y", 8),
        ("Site,Failures|A,3|B,1|Total North,4|C,5|D,2|Total South,7|All sites,11|Max,5", "1 y", 11),
        ("Section,Faults 2023/24|A,3|B,1|C,5", "1 y", 9),
        ("Site,Power outages,Fibre breaks|A,3,1|B,1,4|C,5,3", "1 y", 17),
        ("Site,Outages,Uptime (%),Period (y)|A,3,99.9,2|B,1,99.99,2", None, 4),
        ("Serial,Hours,Status,Stops|a,1000,F,10|b,2000,F,30|c,3000,S,22", None, 2),
        ("Serial,Failure mode,Hours,Status|a,None,1000,F|b,Seal,2000,F|c,None,3000,S", None, 2),
        ("Serial,Hours,Status|a,1,F|b,2,F|c,3,S|d,3,S|e,3,S|f,3,S", None, 2),
        ("Serial,Hours,Not failed|a,1000,0|b,2000,0|c,3000,1", None, 2),
    ],
)
def test_what_only_sounds_like_a_total_a_count_or_a_flag(fit, text, period, failures):
    assert fit(text, period=period).summary["failures"].sum() == failures


def test_an_uptime_yields_to_the_time_observed(fit):
    assert figure(fit("Host,Failures,Uptime (d),Observed (d)|a,3,12,100|b,1,20,100"), "exposure_h") == 4800


def test_one_column_of_dates_settles_the_order_of_another(fit):
    text = "Asset,Installed,Start,End|A,01.07.2024,15.08.2024 08:00,15.08.2024 12:00"
    assert figure(fit(text, **YEAR_2024), "exposure_h") == 184 * 24 - 4


@pytest.mark.parametrize("orient", ["columns", "split"])
def test_a_frame_that_pandas_wrote_as_json_with_unix_times(tmp_path, orient):
    starts = [int(dt.datetime.fromisoformat(f"{day}T10:00Z").timestamp()) * 1000 for _, day in DAYS]
    frame = pd.DataFrame({"asset": [asset for asset, _ in DAYS], "start": starts})
    frame["end"] = frame["start"] + 4 * 3_600_000
    frame.to_json(tmp_path / "log.json", orient=orient)
    assert figure(fit_log(tmp_path / "log.json", time_unit="ms", **YEAR_2024), "exposure_h") == THEIR_TIME_UP


def test_a_misspelt_group_in_the_population_gets_a_hint(fit):
    text = three("Asset,Class,Start,End", "{a},Point machine,{d} 10:00,{d} 14:00")
    assert warned(fit(text, by="Class", population={"Points machine": 12}), 'Did you mean "Point machine"?')


PIVOT = "Row Labels,Failures|North,12|P1,5|P2,7|South,9|P3,4|P4,0|P5,5"


@pytest.mark.parametrize("label", ["Grand Total", "All regions"])
def test_the_subtotals_of_a_nested_pivot_stop_the_fit_until_they_are_left_out(fit, label):
    with pytest.raises(InputError, match=r"total of 21, but the rows add up to 42.*line 2.*line 5.*--where"):
        fit(f"{PIVOT}|{label},21", period="1 y")
    result = fit(f"{PIVOT}|{label},21", period="1 y", where="Row Labels!=North|South")
    assert (figure(result, "assets"), figure(result, "failures")) == (5, 21)
    assert not warned(result, "subtotals")


def test_subtotals_with_no_grand_total_are_pointed_out(fit):
    assert warned(fit(PIVOT, period="1 y"), "line 2", "line 5", "subtotals")


@pytest.mark.parametrize(
    ("total", "where", "is_off"), [(9, (), False), (14, (), True), (4, (), True), (9, "Route!=A", False)]
)
def test_a_total_is_held_against_the_rows(fit, total, where, is_off):
    result = fit(f"Route,Failures|A,2|B,4|C,3|Total,{total}", period="1 y", where=where)
    assert bool(warned(result, "the rows add up to")) == is_off


@pytest.mark.parametrize("end", ["00:00", "23:59"])
def test_periods_under_unknown_names_are_not_read_as_one_long_outage(fit, end):
    days = [(1, 11, "Producing"), (11, 12, "Jam"), (12, 22, "Producing"), (22, 23, "Jam"), (23, 31, "Producing")]
    rows = (f"M1,2024-01-{a:02} 00:00,2024-01-{b - (end != '00:00'):02} {end},{mode}" for a, b, mode in days)
    text = "|".join(["Machine,Start,End,Mode", *rows])
    with pytest.raises(InputError, match=r"periods in service.*--where"):
        fit(text)
    assert figure(fit(text, where="Mode=Jam", since="2024-01-01", until="2024-01-31"), "failures") == 2
    assert warned(fit(text, read_as="outages", merge_gap="1 min"), "over a quarter of the window")


def test_one_outage_in_a_row_for_each_day_is_no_record_of_states(fit):
    rows = (f"M1,2024-03-0{day} 00:00,2024-03-0{day + 1} 00:00" for day in range(1, 6))
    assert figure(fit("|".join(["Machine,Start,End", *rows]), **YEAR_2024), "failures") == 1
