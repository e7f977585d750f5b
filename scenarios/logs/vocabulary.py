"""The words by which a log's columns and states are recognised. Earlier words in a list are preferred."""

import re
from functools import lru_cache
from typing import NamedTuple

from scenarios.logs.zones import OFFSETS_H
from scenarios.tables.measures import split_heading
from scenarios.tables.table import key, leaf, words
from scenarios.text.units import HOURS_IN


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Each is in tiers: what happened to the asset, what a monitor or a crew saw, and what was done to the ticket.
ASSET, SEEN, TICKET = range(3)
Tiers = tuple[tuple[str, ...], ...]
STARTS: Tiers = (
    _listed(
        "start started starts begin began down failed fail on from occurred occurrence out stopped "
        "beginn anfang von début debut inicio downfrom downsince"
    ),
    _listed("raised raise detected triggered firstoccurrence firstseen fired"),
    _listed("opened open reported report created creation logged submitted"),
)
ENDS: Tiers = (
    _listed(
        "end ended ends restored restore restoration up repaired repair recovered recovery fixed cleared clear off to "
        "until finish finished backin returnto returnedto in ende bis fin downto downuntil"
    ),
    _listed("resolved resolution completed completion"),
    _listed("closed close closure closing"),
)
DURATIONS: Tiers = (
    _listed(
        "down duration dur length lost unavailable out torestore torecover dauer ausfalldauer ausfall durée duración"
    ),
    _listed("ttr torepair repair"),
    _listed("elapsed toresolve toresolution resolution resolve"),
)
INSTALLED: Tiers = (
    _listed(
        "installed install installation commissioned commissioning in into insince putin putinto deployed "
        "deployment golive fitted inbetriebnahme"
    ),
)
RETIRED: Tiers = (_listed("retired retirement removed removal decommissioned decommissioning out scrapped replaced"),)
LIVES = _listed(
    "life lifetime lives age ttf tofailure tofail tbf betweenfailures operating operation run running survival in "
    "toevent stateend lebensdauer"
)

# Assets, from the most telling; the places that hold them; and their own parts, which share names between assets.
NAMED_ASSETS = _listed("asset equipment device")
PLACES = _listed("site station system plant facility location functionallocation cluster")
ASSETS = (
    *NAMED_ASSETS,
    *_listed("unit component link circuit element ne host server machine turbine node section span cable"),
    *PLACES,
    *_listed("item object serial sn ci cmdbci configurationitem anlage gerät équipement equipo activo"),
    *_listed("router switch pump vehicle drive disk service monitor sensor check entity resource instance"),
)
POSITIONS = _listed("cabinet rack chassis shelf slot bay card blade port")
CLASSES = _listed("class type category model kind assettype assetclass equipmenttype devicetype")
COUNTS = _listed("failures failurecount faults faultcount outages cuts incidents count ausfälle")
FAULTS = _listed("failures faults outages cuts incidents breakdowns stops stoppages")
MAY_BE_FAULTS = (*FAULTS, *_listed("events repairs defects trips interruptions occurrences returns alarms"))
EXPOSURES = _listed("exposure operating observed period service inservice observation run running")
OF_AN_ALARM = frozenset(_listed("severity level impact problem alarm alert trigger"))
UNITS = _listed("units population quantity qty fleetsize installedbase instate")

_DOWN = frozenset(_listed("down start started begin fail failed failure fault raise raised offline outage problem"))
_IN_ORDER = frozenset(_listed("up online ok"))
_UP = _IN_ORDER.union(_listed("end ended clear cleared restore restored repair repaired recovered recovery resolved"))
_OF_A_FAULT = frozenset(_listed("outage fault failure breakdown malfunction malfunct malfn interruption störung"))
_OF_A_TIME = _OF_A_FAULT.union(
    _listed("at dt ts utc gmt cet local of day incident ticket event alarm alert problem service actual sys total the"),
    _listed("yyyy yy dd hh mm ss hhmm hhmmss mmss de du heure fecha hora"),
)
_TIME_WORD = re.compile(r"^(?:timestamp|date|time|datum|uhrzeit|zeit)+|(?:timestamp|date|time|datum|uhrzeit|zeit)+$")
_JOINED_PREFIX = re.compile(r"^(act|outage|störungs|ausfall)(?=start|finish|end|dur|beginn|dauer)")
_BRACKETED = re.compile(r"[(\[](\w+)[)\]]")  # a zone, or SAP's (T) for a time of day
_NOT_WHAT_HAPPENED = frozenset(
    _listed(
        "planned scheduled sched target due estimated est expected sla last next by warranty contract shift work "
        "business"
    )
)
_TOO_COMMON = frozenset(_listed("on off to from in out up open close fin length lost repair"))
_OF_A_STATE = _listed("state status event eventtype")
_OF_A_THING = frozenset(_listed("id name num number no nr tag code of affected impacted"))


class Rank(NamedTuple):
    """How well a heading fits a role: the lower, the better. It is `loose` if it has other words too."""

    tier: int
    loose: bool
    place: int


def _time_words(heading: str) -> list[str]:
    heading = _BRACKETED.sub(lambda found: "" if found[1].lower() in (*OFFSETS_H, "t") else found[0], heading)
    parts = [_TIME_WORD.sub("", word) for word in split_heading(heading, HOURS_IN)[0] if word not in _OF_A_TIME]
    parts = [_JOINED_PREFIX.sub("", word) for word in parts if word]
    return parts[:-1] if parts[1:] and parts[-1] == "on" else parts


@lru_cache(maxsize=4096)
def time_stem(heading: str) -> str:
    """`Outage start time (UTC)`, `Start.Date` and `fields.start` give "start", and `Date` gives nothing at all."""
    if re.search("to(failure|fors)", key(heading)):
        return "tofailure"
    whole = "".join(_time_words(heading))
    is_known = any(whole in tier for tiers in (STARTS, ENDS, DURATIONS, INSTALLED, RETIRED, (LIVES,)) for tier in tiers)
    return whole if is_known else "".join(_time_words(leaf(heading)))


def rank(heading: str, tiers: Tiers) -> Rank | None:
    """None if the heading does not suggest the role."""
    parts = set(_time_words(heading))
    if parts & _NOT_WHAT_HAPPENED:
        return None
    stem = time_stem(heading)
    exact = (Rank(n, False, tier.index(stem)) for n, tier in enumerate(tiers) if stem in tier)
    parts -= _TOO_COMMON if "repair" not in parts or tiers is not STARTS else parts  # a repair starts after the outage
    loose = (Rank(n, True, tier.index(word)) for n, tier in enumerate(tiers) for word in tier if word in parts)
    return next(exact, None) or next(loose, None)


def headed_zone(heading: str) -> float | str | None:
    """The offset from UTC in hours that the heading names, or "local". Other zones than UTC count only in brackets."""
    said = [word for word in words(heading) if word in ("utc", "gmt", "local")]
    said += [word.lower() for word in _BRACKETED.findall(heading) if word.lower() in OFFSETS_H]
    return OFFSETS_H.get(said[0], said[0]) if said else None


def may_count_faults(heading: str) -> bool:
    """As `Failure events` and `Repairs` may."""
    return not set(words(heading)).isdisjoint(MAY_BE_FAULTS)


def names_a_fault(heading: str) -> bool:
    """As `Failure date` and `Outage minutes` do."""
    return bool(_OF_A_FAULT.intersection(words(heading)))


@lru_cache(maxsize=4096)
def thing_stem(heading: str) -> str:
    """`Asset ID`, `Asset.ID`, `assetnum` and `fields.asset` give "asset"."""
    known = (*ASSETS, *POSITIONS)
    texts = (heading, *reversed(heading.split(".")))
    stems = ["".join(word for word in words(text) if word not in _OF_A_THING) for text in texts]
    bare = (stem.removesuffix(end) for stem in [*filter(None, stems)][:2] for end in ("", *sorted(_OF_A_THING)))
    return next((found for found in bare if found in known), stems[0])


def is_known(heading: str) -> bool:
    """Whether it is likely to be a heading in a log."""
    stem = time_stem(heading)
    if not stem:
        return any(map(_TIME_WORD.search, words(heading))) or (len(heading) > 3 and key(heading) in HOURS_IN)
    is_time = any(stem in tier for tiers in (STARTS, ENDS, DURATIONS, INSTALLED) for tier in tiers)
    return is_time or thing_stem(heading) in (*ASSETS, *CLASSES, *COUNTS, *FAULTS, *_OF_A_STATE)


def says_down(state: str) -> bool | None:
    """`fault_end` holds a word of each kind and means up; `repair_start` and `not ok` are not guessed at."""
    parts = set(words(state[:60]))
    if parts & {"not", "no"} or (parts & _UP and parts & {"start", "started", "begin", "down", "failed"}):
        return None
    return False if parts & _UP else True if parts & _DOWN else None


def says_in_order(state: str) -> bool:
    """`Up` may be a period of service, while `Resolved` is only ever said of a fault."""
    return says_down(state) is False and bool(_IN_ORDER.intersection(words(state[:60])))
