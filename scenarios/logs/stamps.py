"""One date and time, in the usual spellings. Where the order of day and month is open, every reading is kept."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

ORDERS = ("dmy", "mdy", "ymd")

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
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_AFTER_CLOCK = (
    r" ?(?P<half>[ap](?=\.?m\b))?(?(half)\.?m\.?)"
    rf" ?(?P<zone>(?:{'|'.join(_ZONES)})(?![a-z]))? ?(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?!\d))?"
)
_CLOCKS = [
    re.compile(rf"{before}(?P<h>\d\d?){mark}(?P<m>\d\d)(?:{mark}(?P<s>\d\d(?:[.,]\d+)?))?{_AFTER_CLOCK}{after}")
    for before, mark, after in ((r"(?<!\d)t?", "[:h]", ""), (r"(?<=\d\d[ t])", r"\.", "$"))
]
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _]?(\d\d)(\d\d)(\d\d)?(z|[-+]\d{4})?)?")
_IDLE_WORDS = re.compile(
    r"\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of|de|uhr)\b|(?<=\d)(?:st|nd|rd|th|t)\b|[年月日]"
)


class Stamp(NamedTuple):
    """`dates` has the date under each order that gives one; it is empty for a time of day alone."""

    dates: dict[str, dt.date]
    clock: dt.timedelta | None
    offset: dt.timedelta | None


def parse_stamp(cell: str) -> Stamp | None:
    if len(cell) > 80:
        return None
    text = unicodedata.normalize("NFKC", cell).casefold().lstrip("'")
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second, zone = compact.groups("")
        text = f"{year}-{month}-{day}" + (f" {hour}:{minute}:{second or '00'}{zone}" if hour else "")
    match = _CLOCKS[0].search(text) or _CLOCKS[1].search(text)
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip() if match else text
    dates = _dates(rest) if rest else {}
    if not match:
        return Stamp(dates, None, None) if dates else None
    clock = _clock(match)
    offset = _offset(match)
    return Stamp(dates, clock, offset) if clock is not None and (dates or not rest) else None


def _clock(match: re.Match[str]) -> dt.timedelta | None:
    hour = int(match["h"])
    minute = int(match["m"])
    second = float((match["s"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    clock = dt.timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second < 61 and clock <= dt.timedelta(days=1) else None


def _offset(match: re.Match[str]) -> dt.timedelta | None:
    if match["sign"]:
        return int(match["sign"] + "1") * dt.timedelta(hours=int(match["zh"]), minutes=int(match["zm"] or 0))
    return dt.timedelta(hours=_ZONES[match["zone"]]) if match["zone"] else None


@lru_cache(maxsize=20_000)
def _dates(text: str) -> dict[str, dt.date]:
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _IDLE_WORDS.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(parts) != 3 or len(numbers) < 2:
        return {}
    if len(numbers) == 2:
        name = next(part for part in parts if part not in numbers)
        months = [n for n, names in enumerate(_MONTHS, 1) if any(word.startswith(name) for word in names.split())]
        if len(name) < 3 or len(months) != 1:
            return {}
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        readings = dict.fromkeys(ORDERS, (year, str(months[0]), day))
    elif len(parts[0]) == 4:
        readings = dict.fromkeys(ORDERS, (parts[0], parts[1], parts[2]))
    else:
        a, b, c = parts
        readings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    return {order: date for order, reading in readings.items() if (date := _date(*reading))}


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return dt.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
