"""The words by which a log's columns and states are recognised. Earlier words in a list are preferred."""

import re

from scenarios.tables.measures import split_heading
from scenarios.tables.table import words
from scenarios.text.quantities import HOURS_IN


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split())


STARTS = _listed(
    "start started begin began down failed fail on from occurred occurrence raised raise detected "
    "opened open reported created beginn anfang von début debut inicio"
)
ENDS = _listed(
    "end ended restored restore restoration up repaired repair recovered recovery fixed cleared clear off to until "
    "finish finished resolved resolution closed close ende bis fin"
)
DURATIONS = _listed("duration down ttr torepair torestore repair elapsed dauer durée duración")
ASSETS = _listed(
    "asset equipment device unit component link circuit element ne host server machine turbine node section span "
    "cable site station system item object serial ci anlage gerät équipement equipo"
)
CLASSES = _listed("class type category model kind assettype assetclass equipmenttype devicetype")
COUNTS = _listed("failures failurecount faults faultcount outages cuts incidents count ausfälle")
EXPOSURES = _listed("exposure operating observed period service inservice observation")
UNITS = _listed("units population quantity qty")

_DOWN = frozenset(_listed("down start started begin fail failed failure fault raise raised offline outage problem"))
_UP = frozenset(
    _listed("up end ended clear cleared restore restored repair repaired recovered recovery resolved online ok")
)
_OF_A_TIME = frozenset(
    _listed("at dt ts utc gmt local of day outage fault failure incident ticket event alarm service actual sys total")
)
_TIME_WORD = re.compile(r"^(?:timestamp|date|time|datum|uhrzeit|zeit)+|(?:timestamp|date|time|datum|uhrzeit|zeit)+$")
_OF_A_THING = frozenset(_listed("id name num number no nr tag code of affected"))


def time_stem(heading: str) -> str:
    """`Outage start time (UTC)` gives "start", and `Date` gives nothing at all."""
    parts = split_heading(heading.rpartition(".")[2] or heading, HOURS_IN)[0]
    return "".join(_TIME_WORD.sub("", word) for word in parts if word not in _OF_A_TIME)


def thing_stem(heading: str) -> str:
    """`Asset ID` gives "asset"."""
    stem = "".join(word for word in words(heading) if word not in _OF_A_THING)
    return next((stem.removesuffix(end) for end in ("id", "name") if stem.removesuffix(end) in ASSETS), stem)


def is_known(heading: str) -> bool:
    stem = time_stem(heading)
    is_time = stem in (*STARTS, *ENDS, *DURATIONS) or (not stem and any(map(_TIME_WORD.search, words(heading))))
    return is_time or thing_stem(heading) in (*ASSETS, *CLASSES, *COUNTS, "state", "status", "event", "eventtype")


def says_down(state: str) -> bool | None:
    """`fault_end` holds a word of each kind and means up; `repair_start` and `not ok` are not guessed at."""
    parts = set(words(state[:60]))
    if parts & {"not", "no"} or (parts & _UP and parts & {"start", "started", "begin", "down", "failed"}):
        return None
    return False if parts & _UP else True if parts & _DOWN else None
