"""Life data: a row for each unit, with its time to failure or to suspension, or its dates in and out of service."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from analysis.fitting.groups import GroupFit, Life, fit_lives
from des_model.errors import InputError
from des_model.model.times import YEAR
from scenarios.logs import vocabulary
from scenarios.logs.assets import asset_columns, find_owners, likely_assets
from scenarios.logs.clock import clock_for
from scenarios.logs.columns import DATED, Columns, Moment
from scenarios.logs.counts import headed, whole_numbers
from scenarios.logs.durations import Durations
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.life_flags import Flags, find_flags
from scenarios.logs.options import HOUR_US, LONGEST_SERVICE_H, NO_COLUMN, LogOptions
from scenarios.logs.running_totals import since_last_failure
from scenarios.logs.sampling import SampleReader
from scenarios.tables.measures import split_heading, unit_column
from scenarios.tables.numbers import is_number
from scenarios.tables.table import Row, Table, key
from scenarios.text.units import HOURS_IN

_FOR_OTHERS = ("time", "duration", "down", "up", "count", "period", "since", "new", "merge_gap", "min_duration")
_LONG = 0.1  # of the time that the file covers: a mean span that is more like a life than an outage
_VERY_LONG = 0.3


@dataclass(frozen=True)
class LifeLayout:
    """Each life is in the column `time`, or else runs from `start` to `end`."""

    flags: Flags | None
    time: int | None = None
    start: Moment = ()
    end: Moment = ()


def with_header(table: Table) -> Table:
    """A bare list of times has none, so its first row is data."""
    if len(table.header) > 2 or table.skipped or not is_number(table.header[0].rstrip("+")):
        return table
    first = Row("the first row", list(table.header))
    return replace(table, header=["life", "status"][: len(table.header)], rows=[first, *table.rows])


def find_lives(columns: Columns, rows: list[Row], options: LogOptions) -> LifeLayout | None:
    """None where the rows are not lives."""
    is_told = options.read_as == "lives" or options.any_of("life", "failed")
    if not is_told and options.any_of("read_as", "start", "end", "state", "assets", "cause", *_FOR_OTHERS):
        return None
    flags = find_flags(columns, rows, options)
    if options.life:
        return LifeLayout(flags, columns.table.column(options.life, "--life"))
    found = _by_dates(columns, rows, flags, options, is_told) or _by_times(columns, rows, flags, is_told)
    if is_told and not found:
        raise columns.missing("each unit's life", "--life, or name its dates with --start and --end")
    return found


def _by_dates(
    columns: Columns, rows: list[Row], flags: Flags | None, options: LogOptions, is_told: bool
) -> LifeLayout | None:
    """An outage has two dates too, but it is short, and an asset may have many."""
    installed = [one.moment for one in columns.moments(vocabulary.INSTALLED) if columns.kinds[one.moment[0]] in DATED]
    starts = [one.moment for one in columns.moments(vocabulary.STARTS) if columns.kinds[one.moment[0]] != "number"]
    for option in ("installed", "start"):
        installed = [columns.told_moment(option, told)] if (told := getattr(options, option)) else installed
    if not (start := next(iter(installed or starts), None)):
        return None
    roles = (vocabulary.RETIRED, vocabulary.ENDS, vocabulary.STARTS if installed else ())
    later = [one.moment for tiers in roles for one in columns.moments(tiers, start)]
    later += [one.moment for one in columns.bare_moments() if installed and columns.kinds[one.moment[0]] in DATED]
    for option in ("retired", "end"):
        later = [columns.told_moment(option, told)] if (told := getattr(options, option)) else later
    if not later or is_told:
        return LifeLayout(flags, None, start, later[0]) if later else None
    layout = LifeLayout(flags, None, start, later[0])
    share = SampleReader(columns, rows, options).share_of_window(start, later[0])
    if installed:
        once_each = _once_each(columns, rows, start)
        return layout if len(set(later)) == 1 and not columns.durations(start) and once_each and share >= 0 else None
    if flags and (flags.telling or (share > _LONG and len(rows) > 2 and True in flags.failed.values())):
        return layout
    if share > _VERY_LONG and len(rows) > 3 and _once_each(columns, rows, ()):
        raise InputError(
            f"{columns.table.source}: from {columns.spell(start)} to {columns.spell(later[0])}, each asset would be "
            f"down for {share:.0%} of the time, so these may be lives; give --read-as lives or --read-as outages"
        )
    return None


def _by_times(columns: Columns, rows: list[Row], flags: Flags | None, is_told: bool) -> LifeLayout | None:
    """A column of times in order may be the failures of one system, so that is not guessed."""
    free = [n for n in range(len(columns.header)) if not (flags and n == flags.column)]
    numeric = [n for n in free if columns.kinds[n] in ("number", "length") and key(columns.header[n])]
    named = [n for n in numeric if columns.stems[n] in (*vocabulary.LIVES, *(["duration"] if flags else []))]
    found = named or [n for n in numeric if not columns.stems[n] and vocabulary.is_known(columns.header[n])]
    found = found or [n for n in numeric if not columns.stems[n] and split_heading(columns.header[n], HOURS_IN)[1]]
    found = found or (numeric if is_told and len(numeric) == 1 else [])
    if is_told or not found:
        return LifeLayout(flags, found[0]) if found else None
    starts = [one for one in columns.moments(vocabulary.STARTS) if one.moment[0] in free]
    is_dated = any(kind in DATED for kind in columns.kinds)
    if starts or headed(columns.table, vocabulary.COUNTS) or (is_dated and (columns.durations(()) or not named)):
        return None
    layout = LifeLayout(flags, found[0])
    if not flags:
        _refuse_what_may_be_counts(columns, [n for n in numeric if n != found[0]])
    has_assets = bool(likely_assets(columns, found))
    if named or (flags and flags.telling) or (has_assets and _once_each(columns, rows, ())):
        return layout
    if has_assets or columns.states(rows, None) is not None:
        return None
    times = [float(text) for text in columns.table.texts(found[0]) if text.replace(".", "", 1).isdecimal()]
    if flags or times not in (sorted(times), sorted(times, reverse=True)) or key(columns.header[found[0]]) in HOURS_IN:
        return layout
    raise InputError(
        f"{columns.table.source}: the times in {columns.spell(found[:1])} are in order; if each is one unit's life, "
        "give --read-as lives, and if they are when one system failed, give --end none"
    )


def _refuse_what_may_be_counts(columns: Columns, numeric: list[int]) -> None:
    """Read as lives, a table of counts would have one failure in every row."""
    for column in numeric:
        if vocabulary.may_count_faults(columns.header[column]):
            raise InputError(
                f"{columns.table.source}: if {columns.spell([column])} counts each row's failures, give "
                f"{columns.as_option('count', [column])}, and if each row is one unit's life, --read-as lives"
            )


def _once_each(columns: Columns, rows: list[Row], start: Moment) -> bool:
    naming = [*likely_assets(columns, ())[:1], *start]
    return len(naming) == len(start) or len({tuple(row.cells[n] for n in naming) for row in rows}) == len(rows)


def fit_life_data(
    columns: Columns, rows: list[Row], layout: LifeLayout, options: LogOptions, ledger: Ledger
) -> list[GroupFit]:
    """A distribution of life for each group."""
    idle = (*_FOR_OTHERS, "population", "assets", "cause", "repair_law")
    options.refuse(idle, "each row is read as one unit's life")
    if options.asset not in (None, NO_COLUMN):
        columns.told("asset", options.asset or "")
    options.check_choice("failure_law", "distribution for life data", ("exponential", "weibull", "lognormal", "gamma"))
    table = replace(columns.table, rows=rows)
    flagged = layout.flags.read(columns, rows, ledger) if layout.flags else None
    if layout.time is None:
        lives, ended = _between_dates(columns, rows, layout, options, ledger)
    else:
        lives, ended = _as_listed(table, layout.time, options, ledger)
    failures = [flag and has_ended for flag, has_ended in zip(flagged or ended, ended, strict=True)]
    later: set[int] = set()
    if layout.time is None:
        options.refuse(("exposure",), "each life runs between two dates")
    else:
        lives, later = since_last_failure(lives, failures, columns, rows, options, ledger)
    if flagged is None:
        ledger.notes.append(
            "No column marks suspensions, so each life that ended was taken for a failure. Units that have not failed "
            "must be listed too, or lives are too short; name such a column with --state and --failed."
        )
    quantity = [n for n in headed(table, (*vocabulary.UNITS, "n", "freq", "frequency")) if n not in ledger.roles][:1]
    sizes = whole_numbers(table, quantity[0], 0) if quantity else [1] * len(rows)
    ledger.use(quantity, "the number of such units")
    naming = asset_columns(columns, options, ledger, needed=False) if options.by == "asset" else ()
    ledger.use(likely_assets(columns, ledger.roles)[:1], "the unit's name")
    owners = {row.place: owner for row, owner in find_owners(columns, rows, naming, options, ledger)}
    groups = defaultdict(list)
    for row, life, has_ended, failed, size in zip(rows, lives, ended, flagged or ended, sizes, strict=True):
        if life is None or life < 0 or size is None or (failed and not has_ended and layout.time is None):
            ledger.record([row.place], Fate.BACKWARDS if life and life < 0 else Fate.NO_LIFE)
        elif row.place in owners:
            ledger.record([row.place], Fate.FAILED if failed and has_ended else Fate.SUSPENDED)
            groups[owners[row.place].group].append(Life(life / HOUR_US, failed and has_ended, size))
    if not (longest := max((life.hours * bool(life.units) for own in groups.values() for life in own), default=0)):
        raise InputError(f"{table.source}: holds no life ({ledger.tally()}); check --life, or --start and --end")
    if longest > LONGEST_SERVICE_H:
        ledger.notes.append(
            f"One life is {longest / YEAR:,.0f} years, which is longer than units last; check its unit."
        )
    repeats = Counter(owners[rows[n].place].group for n in later if rows[n].place in owners)
    fits = (fit_lives(group, own, options.failure_law) for group, own in sorted(groups.items()))
    return [replace(fit, assets=fit.assets - repeats[fit.name]) for fit in fits]


def _as_listed(table: Table, column: int, options: LogOptions, ledger: Ledger) -> tuple[list[int | None], list[bool]]:
    """Each life, and whether it has ended. `1500+` has not."""
    for_dates = ("start", "end", "installed", "retired", "until", "date_order", "timezone", "duration_unit")
    options.refuse(for_dates, "the lives are given as times")
    ledger.assumptions.append(f'Each row is a life from new, of "{table.header[column]}".')
    ledger.use([column], "the life")
    if (units := unit_column(table, column, HOURS_IN)) is not None and not options.time_unit:
        ledger.use([units], "the unit of the life")
    texts = table.texts(column)
    rows = [
        Row(row.place, [*row.cells[:column], text[:-1].strip(), *row.cells[column + 1 :]])
        if text.endswith("+")
        else row
        for row, text in zip(table.rows, texts, strict=True)
    ]
    lives = Durations(replace(table, rows=rows), column, options.unit_h("time_unit"), "--time-unit")
    ledger.notes += lives.notes
    return list(lives), [not text.endswith("+") for text in texts]


def _between_dates(
    columns: Columns, rows: list[Row], layout: LifeLayout, options: LogOptions, ledger: Ledger
) -> tuple[list[int | None], list[bool]]:
    """Each life, and whether it has ended. One that has not runs until the data end."""
    clock = clock_for(columns, rows, [layout.start, layout.end], options, ledger)
    starts = clock.times(layout.start)
    ends = clock.times(layout.end)
    last = max((time for time in (*starts, *ends) if time is not None), default=0)
    until = last if options.until is None else clock.read_option("until", options.until)
    if until < last:
        raise InputError(f"--until: the file has dates up to {clock.spell(last)}; give a time no earlier than that")
    ledger.assumptions.append(
        f"Each row is a life from new, from {columns.spell(layout.start)} to {columns.spell(layout.end)}."
    )
    ledger.use(layout.start, "when the unit entered service")
    ledger.use(layout.end, "when its life ended, or was last seen")
    if None in ends and options.until is None:
        ledger.notes.append(
            f"Units with no end are taken to have run until the last date in the file, {clock.spell(last)}. "
            "If they ran for longer, lives are too short; give --until."
        )
    lives = [None if a is None else (until if b is None else b) - a for a, b in zip(starts, ends, strict=True)]
    return lives, [end is not None for end in ends]
