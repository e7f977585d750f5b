"""The account of a reading: what became of every row, what was assumed, and what the user should know."""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum

from analysis.fitting.result import RowFate
from analysis.text.numbers import counted
from des_model.errors import some
from scenarios.tables.table import Table


class Fate(Enum):
    OUTAGE = "an outage"
    BRIEF = "an outage of no logged length"
    OPEN = "an outage still open at the end (censored)"
    UNDER_WAY = "an outage under way at the start"
    UNTIMED = "a failure with no end, though later ones have one, so its down time is unknown"
    MERGED = "merged into an outage that it overlaps or adjoins"
    COUNT = "a count of failures"
    FILTERED = "left out by --where"
    DUPLICATE = "a duplicate"
    OUTSIDE = "outside the window"
    TOO_SHORT = "shorter than --min-duration"
    REMARK = "a total or a remark"
    NO_ASSET = "names no asset"
    NO_TIME = "has no start time"
    NO_COUNT = "has no count"
    BACKWARDS = "ends before it starts"
    STRAY_UP = "an up event with no down event before it"
    OTHER_STATE = "neither down nor up"


_USED = {Fate.OUTAGE, Fate.BRIEF, Fate.OPEN, Fate.UNDER_WAY, Fate.UNTIMED, Fate.MERGED, Fate.COUNT}
_HARMLESS = {Fate.FILTERED, Fate.DUPLICATE, Fate.OUTSIDE, Fate.TOO_SHORT, Fate.REMARK}


class Ledger:
    def __init__(self, table: Table, notes: list[str]) -> None:
        self._table = table
        self._fates: dict[str, Fate] = {}
        self.notes = notes
        self.assumptions: list[str] = []

    def record(self, places: Iterable[str], fate: Fate) -> None:
        self._fates.update(dict.fromkeys(places, fate))

    def places(self, fate: Fate) -> list[str]:
        return self._places()[fate]

    def tally(self) -> str:
        return (
            "; ".join(f"{fate.value}: {len(places):,}" for fate, places in self._places().items()) or "it has no rows"
        )

    def fates(self) -> tuple[RowFate, ...]:
        fates = [(row.place, self._fates[row.place]) for row in self._table.rows]
        skipped = [RowFate(place, why, False) for place, why in self._table.skipped]
        return (*skipped, *(RowFate(place, fate.value, fate in _USED) for place, fate in fates))

    def warnings(self) -> tuple[str, ...]:
        lost = [
            f"{counted(len(places), 'row')} not used ({fate.value}), which may bias the fit: {some(places)}."
            for fate, places in self._places().items()
            if fate not in _USED | _HARMLESS
        ]
        if untimed := self.places(Fate.UNTIMED):
            lost.append(f"Tickets never closed, counted as failures but left out of the down times: {some(untimed)}.")
        return (*lost, *self.notes)

    def _places(self) -> dict[Fate, list[str]]:
        places = defaultdict(list)
        for place, fate in self._fates.items():
            places[fate].append(place)
        return places
