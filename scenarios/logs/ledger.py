"""The account of a reading: what became of every row, what was assumed, and what the user should know."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum

from analysis.fitting.result import RowFate
from analysis.text.numbers import counted
from des_model.errors import some
from scenarios.tables.table import Row, Table


class Fate(StrEnum):
    """What can become of a row, in the words that the user sees."""

    OUTAGE = "an outage"
    BRIEF = "an outage of no logged length"
    OPEN = "an outage still open at the end (censored)"
    UNDER_WAY = "an outage under way at the start"
    UNTIMED = "a failure whose down time is unknown"
    MERGED = "merged into an outage that it overlaps or adjoins"
    COUNT = "a count of failures"
    FAILED = "a life that ended in a failure"
    SUSPENDED = "a life that had not ended in a failure (suspended)"
    LISTED = "an asset with no outage"
    IN_SERVICE = "a period in service"
    FILTERED = "left out by --where"
    DUPLICATE = "a duplicate"
    OUTSIDE = "outside the window"
    TOO_SHORT = "shorter than --min-duration"
    REMARK = "a total or a remark"
    NO_ASSET = "names no asset"
    NO_TIME = "has no start time"
    NO_LIFE = "has no life"
    NO_COUNT = "has no count"
    BACKWARDS = "ends before it starts"
    STRAY_UP = "an up event with no down event before it"
    OTHER_STATE = "neither down nor up"


_USED = {Fate.OUTAGE, Fate.BRIEF, Fate.OPEN, Fate.UNDER_WAY, Fate.UNTIMED, Fate.MERGED, Fate.COUNT}
_USED |= {Fate.FAILED, Fate.SUSPENDED, Fate.LISTED}
_HARMLESS = {Fate.FILTERED, Fate.DUPLICATE, Fate.OUTSIDE, Fate.TOO_SHORT, Fate.REMARK, Fate.IN_SERVICE}


class Ledger:
    """`roles` says how each column that has a use was read. `notes` are warnings."""

    def __init__(self, table: Table, notes: list[str]) -> None:
        self._table = table
        self._fates: dict[str, Fate] = {}
        self.notes = notes
        self.assumptions: list[str] = []
        self.roles: dict[int, str] = {}
        self.filtered: set[int] = set()

    def use(self, columns: Iterable[int], role: str) -> None:
        """A column keeps the first role that it is given."""
        for column in columns:
            self.roles.setdefault(column, role)

    def record(self, places: Iterable[str], fate: Fate) -> None:
        """Give these rows a fate, in place of any earlier one."""
        for place in places:
            self._fates[place] = fate

    def places(self, fate: Fate) -> list[str]:
        """The rows that have this fate."""
        return [place for place, its in self._fates.items() if its is fate]

    def rows(self, fate: Fate) -> list[Row]:
        """As `places`, with their cells, in the file's order."""
        return [row for row in self._table.rows if self._fates.get(row.place) is fate]

    def tally(self) -> str:
        """The number of rows with each fate, as one line."""
        return (
            "; ".join(f"{fate.value}: {len(places):,}" for fate, places in self._places().items()) or "it has no rows"
        )

    def fates(self) -> tuple[RowFate, ...]:
        """Every row's fate, with those that the table's reader skipped."""
        said = {fate: (fate.value, fate in _USED) for fate in Fate}
        skipped = [RowFate(place, why, False) for place, why in self._table.skipped]
        return (*skipped, *(RowFate(row.place, *said[self._fates[row.place]]) for row in self._table.rows))

    def warnings(self) -> tuple[str, ...]:
        """Warnings of rows whose loss may bias the fit, and then the other notes."""
        lost = [
            f"{counted(len(places), 'row')} not used ({fate.value}), which may bias the fit: {some(places)}."
            for fate, places in self._places().items()
            if fate not in _USED | _HARMLESS
        ]
        if untimed := self.places(Fate.UNTIMED):
            lost.append(f"Outages with no end, counted as failures but left out of the down times: {some(untimed)}.")
        return (*lost, *self.notes)

    def _places(self) -> dict[Fate, list[str]]:
        places = defaultdict(list)
        for place, fate in self._fates.items():
            places[fate].append(place)
        return places
