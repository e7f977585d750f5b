"""How a log gives its outages: as told, or else by the reading that its cells bear out."""

import re
from collections import Counter
from dataclasses import dataclass

from des_model.errors import InputError
from des_model.model.times import spell
from scenarios.logs import vocabulary
from scenarios.logs.assets import likely_assets
from scenarios.logs.columns import Columns, Found, Moment
from scenarios.logs.gaps import has_no_time
from scenarios.logs.ledger import Ledger
from scenarios.logs.options import NO_COLUMN, LogOptions
from scenarios.logs.sampling import Lengths, SampleReader, agree, mean_hours
from scenarios.logs.vocabulary import ASSET, SEEN, says_down, says_in_order
from scenarios.tables.table import Row, is_blank, key

_ZERO = re.compile(r"0[0:.,]* ?[A-Za-z]*")
_STILL_DOWN = ("problem", "down", "offline", "raised")
_PAIRED = 0.75  # of the rows, for a log to be of events
_USUAL_UNITS_H = (1 / 3_600_000, 1 / 3600, 1 / 60, 1.0, 24.0)


@dataclass(frozen=True)
class Spans:
    """A row for each outage. With neither `end` nor `duration`, the log gives only the times of failures.

    A row whose `status` says down is still open. Where the rows are `periods` of every state, it tells the outages.
    """

    start: Moment
    end: Moment | None = None
    duration: int | None = None
    status: int | None = None
    periods: bool = False

    @property
    def moments(self) -> list[Moment]:
        """Those that a clock must read."""
        return [self.start, self.end] if self.end else [self.start]


@dataclass(frozen=True)
class Events:
    """A row for each change of state."""

    time: Moment
    state: int

    @property
    def moments(self) -> list[Moment]:
        """Those that a clock must read."""
        return [self.time]


class LayoutFinder:
    """Where two readings are as likely and differ, it stops and names the option that settles it."""

    def __init__(self, columns: Columns, rows: list[Row], options: LogOptions, ledger: Ledger) -> None:
        self.columns = columns
        self.rows = rows
        self.options = options
        self.ledger = ledger
        self.sample = SampleReader(columns, rows, options)

    def find(self) -> Spans | Events:
        """The layout, with each column's part in it noted in the ledger."""
        options = self.options
        state = self._state()
        if options.read_as == "outages":
            options.refuse(("time", "down", "up"), "each row is read as one outage")
        is_told_state = options.state not in (None, NO_COLUMN) and options.read_as != "outages"
        if options.read_as == "events" or is_told_state or options.any_of("time", "down", "up"):
            return self._events(state)
        starts = self._starts()
        is_told_spans = options.read_as or options.any_of("start", "end", "duration")
        if state is not None and not is_told_spans and self._reads_as_events(starts, state):
            return self._events(state)
        if not starts:
            raise self.columns.missing("the start of each outage", "--start (for counts of failures, give --period)")
        return self._spans(starts, state)

    def _state(self) -> int | None:
        if self.options.state:
            return None if self.options.state == NO_COLUMN else self.columns.table.column(self.options.state, "--state")
        return self.columns.states(self.rows, self.options.down)

    def _starts(self) -> list[Found]:
        if self.options.start:
            return [Found(vocabulary.Rank(ASSET, False, 0), self.columns.told_moment("start", self.options.start))]
        named = self.columns.moments(vocabulary.STARTS)
        used = {column for one in named for column in one.moment}
        bare = [one for one in self.columns.bare_moments() if used.isdisjoint(one.moment)]
        dated = [one for one in named + bare if self.columns.kinds[one.moment[0]] in ("stamp", "date")]
        return sorted(dated, key=lambda one: one.rank) or named or bare

    def _reads_as_events(self, starts: list[Found], state: int) -> bool:
        """A monitor's list of problems has a state too, but its rows end themselves, and do not come in pairs."""
        start = starts[0].moment if starts else ()
        if any(self.columns.kinds[one.moment[0]] != "empty" for one in self.columns.moments(vocabulary.ENDS, start)):
            return False
        if not self.columns.durations(start):
            return True
        assets = likely_assets(self.columns, set(start))[:1]
        said = Counter((*(row.cells[n] for n in assets), says_down(str(row.cells[state]))) for row in self.rows)
        pairs = sum(min(count, said[*key[:-1], False]) for key, count in said.items() if key[-1])
        return 2 * pairs >= _PAIRED * len(self.rows)

    def _events(self, state: int | None) -> Events:
        columns = self.columns
        self.options.refuse(("start", "end", "duration", "duration_unit"), "the log is read as down and up events")
        found = columns.bare_moments() or columns.moments(vocabulary.STARTS)
        if not (self.options.time or found):
            raise columns.missing("the time of each event", "--time")
        if state is None:
            raise columns.missing("the state after each event", "--state")
        time = columns.told_moment("time", self.options.time) if self.options.time else found[0].moment
        self.ledger.assumptions.append(
            f"Each row is an event, at {columns.spell(time)}, with its state in {columns.spell([state])}."
        )
        self.ledger.use(time, "the time of the event")
        self.ledger.use([state], "down or up")
        return Events(time, state)

    def _spans(self, starts: list[Found], state: int | None) -> Spans:
        columns = self.columns
        start = starts[0].moment
        if self.options.end:
            self.options.refuse(("duration", "duration_unit"), "--end is given")
        if self.options.end == NO_COLUMN:
            self.ledger.assumptions.append(f"Each row is a failure at {columns.spell(start)}, with no down time.")
            self.ledger.use(start, "the time of the failure")
            return Spans(start)
        end, duration = self._end_or_duration(start)
        self.ledger.use(start, "the start of the outage")
        if duration is None:
            assert end is not None
            self.options.refuse(
                ("duration_unit",), f"outages end at {columns.spell(end)} (name a --duration to use one)"
            )
            self.ledger.assumptions.append(
                f"Each row is an outage from {columns.spell(start)} to {columns.spell(end)}."
            )
            self.ledger.use([column for column in end if column not in start], "the end of the outage")
            starts = [one for one in starts if one.moment != end] or starts
            self._weigh_rivals("start", starts, [self.sample.between(one.moment, end) for one in starts])
        else:
            self._note_rows_with_no_length(duration)
            lasting = columns.spell([duration])
            self.ledger.assumptions.append(f"Each row is an outage from {columns.spell(start)}, for {lasting}.")
            self.ledger.use([duration], "the down time")
        return Spans(start, end, duration) if state is None else self._with_status(Spans(start, end, duration), state)

    def _note_rows_with_no_length(self, duration: int) -> None:
        """A daily sheet has a row for every day, with a zero or a gap where nothing failed."""
        cells = Counter(row.cells[duration] for row in self.rows)
        nothings = [cell for cell in cells if is_blank(cell) or _ZERO.fullmatch(str(cell))]
        idle = sum(cells[cell] for cell in nothings)
        if idle > max(2, len(self.rows) / 2) and not self.options.min_duration:
            heading = self.columns.header[duration]
            usual = max(nothings, key=cells.__getitem__)
            self.ledger.notes.append(
                f'"{heading}" is zero or empty in {idle:,} of {len(self.rows):,} rows, and each was counted as a '
                f'failure. If nothing failed there, leave them out: --where "{heading}!={usual}".'
            )

    def _end_or_duration(self, start: Moment) -> tuple[Moment | None, int | None]:
        columns = self.columns
        if self.options.end:
            return columns.told_moment("end", self.options.end, start), None
        if self.options.duration:
            return None, columns.table.column(self.options.duration, "--duration")
        ends = columns.moments(vocabulary.ENDS, start)
        durations = [one for one in columns.durations(start) if not any(one.moment[0] in end.moment for end in ends)]
        if not (ends or durations):
            others = "--end or --duration; for down and up events, name the --state; for failures alone, --end none"
            raise columns.missing("the end of each outage", f"{others}; for times to failure, --read-as lives")
        if ends and not (durations and self._duration_is_better(start, ends[0], durations[0])):
            self._weigh_rivals("end", ends, [self.sample.between(start, one.moment) for one in ends])
            return ends[0].moment, None
        unit_h = self.options.unit_h("duration_unit")
        self._weigh_rivals("duration", durations, [self.sample.lasting(one.moment[0], unit_h) for one in durations])
        return None, durations[0].moment[0]

    def _duration_is_better(self, start: Moment, end: Found, duration: Found) -> bool:
        """A ticket may be closed long after the outage, and a date alone hides the hours."""
        columns = self.columns
        (column,) = duration.moment
        if "empty" in (columns.kinds[column], columns.kinds[end.moment[0]]):
            return columns.kinds[column] != "empty"
        spans = self.sample.between(start, end.moment)
        lengths = self.sample.lasting(column, self.options.unit_h("duration_unit"))
        readings = [lengths] if lengths else [self.sample.lasting(column, unit_h) for unit_h in _USUAL_UNITS_H]
        verdicts = [agree(spans, reading) for reading in readings]
        if any(verdicts) or False not in verdicts:
            self.ledger.use([column] if any(verdicts) else [], "not needed, as it agrees with the start and the end")
            return False
        said = f"{columns.spell(end.moment)} gives a mean down time of {_rounded(spans)}"
        said += f", and {columns.spell([column])} " + (f"one of {_rounded(lengths)}" if lengths else "does not agree")
        by_days = len(end.moment) == 1 and columns.kinds[end.moment[0]] == "date"
        options = columns.as_option("end", end.moment), columns.as_option("duration", [column])
        if duration.rank.tier == end.rank.tier == ASSET and not (by_days or duration.rank.loose):
            raise InputError(f"{columns.table.source}: {said}; choose with {options[0]} or {options[1]}")
        is_better = duration.rank.tier <= SEEN and (by_days or end.rank.tier > ASSET)
        unused = end.moment if is_better else duration.moment
        self.ledger.use([n for n in unused if n not in start], "not used; see the warning")
        self.ledger.notes.append(
            f"{said}. {columns.spell(unused)} was not used; to use it, give {options[not is_better]}."
        )
        return is_better

    def _weigh_rivals(self, option: str, found: list[Found], readings: list[Lengths]) -> None:
        columns = self.columns
        first, *others = found
        for other, reading in zip(others, readings[1:], strict=True):
            verdict = agree(readings[0], reading)
            unused = [column for column in other.moment if column not in first.moment]
            if verdict:
                self.ledger.use(unused, f"not needed, as it agrees with {columns.spell(first.moment)}")
            elif verdict is False:
                said = f"{columns.spell(first.moment)} gives a mean down time of {_rounded(readings[0])}, "
                said += f"and {columns.spell(other.moment)} one of {_rounded(reading)}"
                choices = [columns.as_option(option, one.moment) for one in (first, other)]
                if first.rank[:2] == other.rank[:2] and first.rank.tier == ASSET:
                    raise InputError(f"{columns.table.source}: {said}; choose with {' or '.join(choices)}")
                self.ledger.use(unused, "not used; see the warning")
                self.ledger.notes.append(
                    f"{said}. The first was taken for the {option}; for the other, give {choices[1]}."
                )

    def _with_status(self, spans: Spans, state: int) -> Spans:
        """The state may be the ticket's own, or the rows may be periods up as well as down."""
        down = [row for row in self.rows if says_down(str(row.cells[state]))]
        in_order = [row for row in self.rows if says_in_order(str(row.cells[state]))]
        heading = self.columns.spell([state])
        is_open = spans.end and all(has_no_time(row.cells[spans.end[-1]]) for row in down)
        # A duration beside "Problem" is the time so far. Beside a cause such as "Motor fault", it is the whole time.
        says_open = all(key(str(row.cells[state])) in _STILL_DOWN for row in down)
        if is_open or (says_open and not (in_order or spans.end)):
            self.ledger.use([state], "whether the outage is still open")
            return Spans(spans.start, spans.end, spans.duration, state)
        edges = {tuple(row.cells[n] for n in moment) for row in in_order for moment in spans.moments}
        touching = sum(any(tuple(row.cells[n] for n in moment) in edges for moment in spans.moments) for row in down)
        if spans.end and touching >= _PAIRED * len(down):
            self.ledger.use([state], "whether the period is one of down time")
            self.ledger.notes.append(
                f"The periods that {heading} does not mark as down were left out; to choose them yourself, give "
                "--state none and --where."
            )
            return Spans(spans.start, spans.end, None, state, periods=True)
        if in_order:
            self.ledger.use([state], "not used; see the warning")
            self.ledger.notes.append(
                f"Every row was taken for an outage, yet {heading} seems to mark some as up or in order; "
                "if so, keep only the faults with --where."
            )
        return spans


def _rounded(lengths: Lengths) -> str:
    return spell(float(f"{mean_hours(lengths):.3g}"))
