"""One date and time, in the usual spellings. Where the order of day and month is open, every reading is kept."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from scenarios.logs.options import DAY_US, HOUR_US, MINUTE_US
from scenarios.logs.zones import OFFSETS_H

ORDERS = ("dmy", "mdy", "ymd")
Dates = tuple[dt.date | None, ...]  # under each order

_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_ZONE = rf" ?\(?(?P<zone>(?:{'|'.join(OFFSETS_H)})(?![a-z]))?\)?"
_OFFSET = r" ?(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?!\d))?"
_AFTER_CLOCK = rf" ?(?P<half>[ap](?=\.?m\b))?(?(half)\.?m\.?){_ZONE}{_OFFSET}"
_CLOCKS = [
    re.compile(rf"{before}(?P<h>\d\d?){mark}(?P<m>\d\d)(?:{mark}(?P<s>\d\d(?:[.,]\d+)?))?{_AFTER_CLOCK}{after}")
    for before, mark, after in ((r"(?<!\d)t?", "[:h]", ""), (r"(?<=\d\d[ t])", r"\.", "$"))
]
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _]?(\d\d)(\d\d)(\d\d)?(z|[-+]\d{4})?)?")
_CLOCK_WORDS = [
    (re.compile(r"(?<![\d/.:-])(?:12(?::00)? ?(?:p\.?m\.? )?)?(?:noon|midday)\b"), "12:00"),
    (re.compile(r"(?<![\d/.:-])(?:12(?::00)? ?(?:a\.?m\.? )?)?midnight\b"), "00:00"),
    (re.compile(r"(?<![\d/.:-])(\d\d?) ?(?=[ap]\.?m\b)"), r"\1:00 "),
]
_DATE_THEN_CLOCK = re.compile(r"([\d./-]{6,10})[ T](([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?|\d\d?:.{2,40})")
_IDLE_WORDS = re.compile(
    r"\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of|de|uhr)\b|(?<=\d)(?:st|nd|rd|th|t)\b|[年月日]"
)
# Spreadsheets and databases put a time of day that has no date on one of these.
_NO_DATE = {dt.date(1899, 12, 30), dt.date(1899, 12, 31), dt.date(1900, 1, 1)}


class Stamp(NamedTuple):
    """`dates` is empty for a time of day alone. `clock` and the `offset` from UTC are in microseconds."""

    dates: Dates
    clock: int | None = None
    offset: int | None = None
    zone: str | None = None


def parse_stamp(cell: str) -> Stamp | None:
    """None if it is neither a date nor a time of day. Dates repeat in a log, so each is read once."""
    if (parts := _DATE_THEN_CLOCK.fullmatch(cell)) and (day := _parse(parts[1])) and day.dates[0] not in _NO_DATE:
        _, clock, hour, minute, second = parts.groups("0")
        if hour != "0":
            return Stamp(day.dates, (3600 * int(hour) + 60 * int(minute) + int(second)) * 1_000_000)
        if (time := _parse(clock)) and not time.dates:
            return Stamp(day.dates, time.clock, time.offset, time.zone)
    return _parse(cell) if len(cell) <= 80 else None


@lru_cache(maxsize=100_000)
def _parse(cell: str) -> Stamp | None:
    text = unicodedata.normalize("NFKC", cell).casefold().lstrip("'")
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second, zone = compact.groups("")
        text = f"{year}-{month}-{day}" + (f" {hour}:{minute}:{second or '00'}{zone}" if hour else "")
    for pattern, figures in _CLOCK_WORDS if "m" in text or "noon" in text else ():
        text = pattern.sub(figures, text)
    match = _CLOCKS[0].search(text) or _CLOCKS[1].search(text)
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip() if match else text
    dates = _dates(rest) if rest else ()
    if not match:
        return Stamp(dates) if dates else None
    if (clock := _clock(match)) is None or (rest and not dates):
        return None
    dates = () if dates and (dates[0] or dates[1]) in _NO_DATE else dates
    return Stamp(dates, clock, _offset(match), None if match["sign"] else match["zone"])


def _clock(match: re.Match[str]) -> int | None:
    hour = int(match["h"])
    minute = int(match["m"])
    second = float((match["s"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    clock = round((3600 * hour + 60 * minute + second) * 1e6)
    return clock if minute < 60 and second < 61 and clock <= DAY_US else None


def _offset(match: re.Match[str]) -> int | None:
    if match["sign"]:
        return int(match["sign"] + "1") * (int(match["zh"]) * HOUR_US + int(match["zm"] or 0) * MINUTE_US)
    return round(OFFSETS_H[match["zone"]] * HOUR_US) if match["zone"] else None


@lru_cache(maxsize=20_000)
def _dates(text: str) -> Dates:
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _IDLE_WORDS.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(parts) != 3 or len(numbers) < 2:
        return ()
    if len(numbers) == 2:
        name = next(part for part in parts if part not in numbers)
        months = [n for n, names in enumerate(_MONTHS, 1) if any(word.startswith(name) for word in names.split())]
        if len(name) < 3 or len(months) != 1:
            return ()
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        readings = dict.fromkeys(ORDERS, (year, str(months[0]), day))
    elif len(parts[0]) == 4:
        readings = dict.fromkeys(ORDERS, (parts[0], parts[1], parts[2]))
    else:
        a, b, c = parts
        readings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    dates = tuple(_date(*readings[order]) for order in ORDERS)
    return dates if any(dates) else ()


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return dt.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
