"""However a log is saved, it gives the clean file's result."""

import datetime as dt
import json
import random
import re
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from analysis.answers.fit import fit_document
from des_model.errors import InputError
from scenarios.logs.fit import fit_log

TICKETS = [
    (asset, start, start + dt.timedelta(minutes=minutes))
    for asset, start, minutes in [
        ("Köln", dt.datetime(2024, 1, 2, 0, 30), 90),
        ("Bonn", dt.datetime(2024, 2, 15, 23, 0), 150),
        ("Köln", dt.datetime(2024, 3, 30, 22, 15), 600),
        ("Bonn", dt.datetime(2024, 5, 6, 12, 45), 45),
    ]
]
DOWN_H = 14.75
UP_H = 2 * (TICKETS[-1][2] - TICKETS[0][1]).total_seconds() / 3600 - DOWN_H


def log(header, row):
    lines = [
        row.format(
            a=asset, s=start, e=end, h=(end - start).seconds / 3600, m=(end - start).seconds // 60, d=end - start
        )
        for asset, start, end in TICKETS
    ]
    return "\n".join([header, *lines]) + "\n"


def spelled(pattern):
    return log("asset;start;end", f"{{a}};{{s:{pattern}}};{{e:{pattern}}}")


def converted(convert):
    return "asset,start,end\n" + "".join(
        f"{a},{convert(s.replace(tzinfo=dt.UTC))},{convert(e.replace(tzinfo=dt.UTC))}\n" for a, s, e in TICKETS
    )


CLEAN = log("asset,start,end", "{a},{s},{e}")
EVENTS = log("time,device,state", "{e},{a},Link Up\n{s},{a},Link Down")
BERLIN = ZoneInfo("Europe/Berlin")
PATTERNS = [
    *("%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d/%m/%Y %H.%M.%S", "%Y/%m/%d %H:%M", "%d-%b-%y %H:%M", "%Y%m%d%H%M%S"),
    *("%B %d, %Y at %I:%M%p", "%a %b %d %H:%M:%S %Y", "%Y-%m-%dT%H:%M:%S.000Z", "%Y年%m月%d日 %H:%M", "%m/%d/%y %H:%M"),
]
SAME = [
    (CLEAN, {}),
    *((spelled(pattern), {}) for pattern in PATTERNS),
    (CLEAN.replace("\n", "\r\n").encode("utf-16"), {}),
    (("Outages, 2024\n\n" + CLEAN.replace("\n", "\n,,\n") + "Made by the help desk\n").encode("cp1252"), {}),
    (log("Site;Start date;Start time;End date;End time", "{a};{s:%d.%m.%Y};{s:%H:%M};{e:%d.%m.%Y};{e:%H:%M}"), {}),
    (log("asset,date,from,to", "{a},{s:%Y-%m-%d},{s:%H:%M},{e:%H:%M}"), {}),
    (log("asset,Date,Time,Down time (min)", "{a},{s:%Y-%m-%d},{s:%H:%M},{m}"), {}),
    (log("asset;opened_at;duration_h", "{a};{s};{h}").replace(".", ","), {}),
    (log("asset,startTime,duration", "{a},{s},0 days {d}"), {}),
    (log("asset,start,duration", "{a},{s},{m} min"), {}),
    (
        log("Wer,Tag,Ab,Zeitraum", "{a},{s:%Y-%m-%d},{s:%H:%M},{m}"),
        {"asset": "wer", "start": "Tag+Ab", "duration": "Zeitraum", "duration_unit": "min"},
    ),
    (EVENTS, {}),
    (CLEAN + "4 rows\n", {}),
    (log("asset,start,duration\n,,[min]", "{a},{s},{m}"), {}),
    (log("time,device,ok", "{s},{a},0\n{e},{a},1"), {"state": "ok", "down": "0", "up": "1"}),
    (json.dumps({"tickets": [{"host": a, "outage": {"start": str(s), "end": str(e)}} for a, s, e in TICKETS]}), {}),
    (converted(dt.datetime.timestamp), {"time_unit": "s"}),
    (converted(lambda time: time.astimezone(BERLIN).isoformat()), {}),
    (converted(lambda time: f"{time.astimezone(BERLIN):%Y-%m-%d %H:%M}"), {"timezone": "Europe/Berlin"}),
]


@pytest.fixture
def fit(tmp_path):
    def fit(content, **options):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        return fit_log(tmp_path / "log", **options)

    return fit


def assert_clean(result):
    figures = result.summary.loc["asset", ["assets", "outages", "exposure_h", "mean_down_h"]]
    assert list(figures) == pytest.approx([2, 4, UP_H, DOWN_H / 4], rel=1e-9)


@pytest.mark.parametrize(("content", "options"), SAME, ids=range(len(SAME)))
def test_the_result_is_the_clean_files(fit, content, options):
    assert_clean(fit(content, **options))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Tickets")
    for row in [
        ["Outages"],
        [],
        ["Asset ID", "Start date", "Start time", "Restored"],
        *((a, s.date(), s.time(), e) for a, s, e in TICKETS),
    ]:
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    assert_clean(fit_log(tmp_path / "log.xlsx"))


def test_day_and_month_are_asked_for_and_never_guessed(fit):
    content = "asset,start,end\nA,01/02/2024 10:00,01/03/2024 10:00\n"
    with pytest.raises(InputError, match=r"line 2: .* --date-order dmy or --date-order mdy"):
        fit(content)
    assert [fit(content, date_order=order).window_h for order in ("dmy", "mdy")] == [29 * 24, 24]
    assert fit(content + "B,01/30/2024 10:00,01/31/2024 10:00\n", where="asset=A").window_h == 24


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (converted(dt.datetime.timestamp), {}, "--time-unit"),
        (log("asset,start,duration", "{a},{s},{m}"), {}, "line 2: duration: .* --duration-unit"),
        (spelled("%d/%m/%Y %H:%M") + "A;02/20/2024 10:00;02/21/2024 10:00\n", {}, "line 6: .* order dmy"),
        (spelled("%d/%m/%y %H:%M"), {}, "--date-order dmy or --date-order ymd"),
        (CLEAN.replace("02-15", "02-31"), {}, "line 3: start: .* is not a date"),
        (CLEAN.replace("00:30:00", "00:30:00+01:00"), {}, "--timezone"),
        (CLEAN.replace("start,end", "end,start"), {}, "end before they start"),
        (CLEAN.replace("asset", "Ort"), {}, "--asset"),
        (CLEAN.replace("end", "x"), {}, "--end"),
        (CLEAN, {"since": "01/02/2024"}, "--since: .* --date-order"),
        (CLEAN, {"where": "aset=Bonn"}, 'did you mean "asset"'),
        (CLEAN, {"where": "asset=Ulm"}, "its values are Köln, Bonn"),
        (CLEAN, {"population": 1}, "from the 2 in the file"),
        (CLEAN, {"by": "asset", "population": 9}, "one for each group"),
        (CLEAN, {"time_unit": "h"}, "does not apply"),
        (CLEAN, {"new": True}, "--since"),
        (CLEAN, {"timezone": "Mars"}, "Europe/Berlin"),
    ],
    ids=range(17),
)
def test_refusals_name_the_fix(fit, content, options, message):
    with pytest.raises(InputError, match=message):
        fit(content, **options)


PIECES = [
    *'[]{}",;:-+/.\n',
    "",
    "",
    "null",
    "nan",
    "1e999",
    "1e99",
    "-1",
    "0",
    "9" * 30,
    "9999",
    "0001",
    "up",
    "٣",
    "²",
]


def test_damaged_logs_end_in_a_result_or_a_clear_error(fit):
    counts = [
        ("asset,failures,hours,units,km\nA,3,100,2,5\nB,0,50,1,7\n", {}),
        ("line,a,b\nx,1,2\ny,3,4\n", {"period": "1 y"}),
    ]
    seeds = [seed for seed in SAME + counts * 3 if isinstance(seed[0], str)]
    rng, results = random.Random(0), 0
    for _ in range(800):
        content, options = rng.choice(seeds)
        tokens = re.findall(r"\w+|\W", content)
        for _ in range(rng.randint(1, 3)):
            tokens[rng.randrange(len(tokens))] = rng.choice(rng.choice([PIECES, tokens]))
        try:
            result = fit("".join(tokens), **options)
        except InputError:
            continue
        results += 1
        json.dumps(fit_document(result).json, allow_nan=False)
    assert 0 < results < 800
