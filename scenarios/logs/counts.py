"""Plain counts of failures: a row for each asset, or a cross table with a count in each cell."""

from collections import Counter, defaultdict
from dataclasses import replace

from analysis.fitting.groups import Count, GroupFit, fit_counts
from des_model.errors import InputError, some
from des_model.model.times import YEAR, spell
from scenarios.logs import vocabulary
from scenarios.logs.assets import POOLED, Owner, asset_columns, find_owners, populations
from scenarios.logs.columns import DATED, Columns
from scenarios.logs.ledger import Fate, Ledger
from scenarios.logs.life_flags import find_flags
from scenarios.logs.options import LONGEST_SERVICE_H, LogOptions
from scenarios.logs.totals import without_total_column, without_total_rows
from scenarios.tables.measures import column_measures, split_heading, unit_column
from scenarios.tables.numbers import column_numbers, is_number
from scenarios.tables.table import Row, Table, is_blank, is_total, words
from scenarios.text.units import HOURS_IN, KM_IN
from scenarios.topologies.draft import is_length

_FOR_LOGS = (
    *("start", "end", "duration", "time", "state", "down", "up", "since", "until", "new", "time_unit"),
    *("duration_unit", "date_order", "timezone", "merge_gap", "min_duration", "repair_law"),
    *("life", "failed", "installed", "retired", "assets"),
)
_LARGEST = 1e12
# "Unit-hours" and "drive days" are totals too.
_OF_ALL = ("total", "fleet", "cumulative", "accumulated", "sum", "unit", "device", "drive", "machine")
_FILLERS = {"of", "number", "no", "total", *vocabulary.ASSETS}
_NOT_PLAIN = {"per", "cumulative", "accumulated", *HOURS_IN}
_LAST_RESORTS = {"uptime", "drive", "machine"}  # an uptime may be only that since the last restart
_OF_EACH = ("per", "each", "average", "mean")


def holds_counts(columns: Columns, options: LogOptions) -> bool:
    """As told, or else where there is a column of counts and none of times."""
    if options.read_as:
        return options.read_as == "counts"
    has_times = columns.moments(vocabulary.STARTS) or any(kind in DATED for kind in columns.kinds)
    is_log = has_times or options.any_of("start", "time", "time_unit", "life", "failed")
    return options.any_of("count", "period") or (not is_log and bool(_count_columns(columns, options)))


def fit_count_table(source: Columns, rows: list[Row], options: LogOptions, ledger: Ledger) -> list[GroupFit]:
    """A constant rate for each group."""
    options.refuse(_FOR_LOGS, "the table is read as counts of failures")
    options.check_choice("failure_law", "distribution for counts", ("exponential",))
    options.check_choice("exposure", "way to count time", ("each", "total"))
    table = replace(source.table, rows=rows)
    columns = [table.column(options.count, "--count")] if options.count else _count_columns(source, options)
    if len(columns) > 1:
        problem = f"several columns could be the count ({some(table.header[n] for n in columns)}); choose with --count"
        raise InputError(f"{table.source}: {problem}")
    if columns and not options.count and _NOT_PLAIN.intersection(words(heading := table.header[columns[0]])):
        problem = f'"{heading}" seems to be a rate or a running total, and not a count of failures'
        raise InputError(f"{table.source}: {problem}; give each row's own count, or name the column with --count")
    counted = _listed(table, columns[0], options, ledger) if columns else _crossed(table, options, ledger)
    if not counted:
        raise InputError(f"{table.source}: holds no count ({ledger.tally()}); check --count and --asset")
    if repeated := [owner.asset for owner, rows in Counter(owner for owner, _, _ in counted).items() if rows > 1]:
        problem = f'an asset has several rows ({some(repeated, 3)}); add them up, or tell them apart: --asset "A+B"'
        raise InputError(f"{table.source}: {problem}")
    groups = defaultdict(list)
    units = Counter[str]()
    for owner, count, size in counted:
        groups[owner.group].append(count)
        units[owner.group] += size
    if options.population is not None or options.cause:
        sizes = populations({owner for owner, _, _ in counted}, options, table.source, ledger)
        if not options.period or any(size > 1 or count.length_km for _, count, size in counted):
            problem = "needs --period and one unit to a row, with no lengths; list the others with a count of 0"
            raise InputError(f"{table.source}: counting assets that are not listed {problem}")
        for group, size in sizes.items():
            unlisted = size - units[group]
            units[group] = size
            groups[group] += [Count("(not listed)", 0, unlisted * options.hours("period"))] if unlisted else []
    else:
        ledger.assumptions.append(
            "The table lists every asset, also those that never failed; if not, give --population."
        )
    ledger.assumptions.append("Rate = failures / (time x units). Counts cannot show ageing or down time.")
    return [fit_counts(group, counts, units[group]) for group, counts in groups.items()]


def _count_columns(columns: Columns, options: LogOptions) -> list[int]:
    """A looser heading will do, unless the table has the --period of a cross table or the flags of life data."""
    if (plain := headed(columns.table, vocabulary.COUNTS)) or options.period:
        return plain
    numeric = [n for n, kind in enumerate(columns.kinds) if kind == "number"]
    if not any(_speaks_of_counts(columns.header[n]) for n in numeric):
        return []
    loose = [n for n in numeric if vocabulary.may_count_faults(columns.header[n])]
    flags = find_flags(columns, columns.table.rows, options)
    return [] if flags and flags.column not in loose else loose


def _speaks_of_counts(heading: str) -> bool:
    """As `Drive failures` and `Failures per year` do, but not `Failures (h)` or `Cost of outages`."""
    said = set(words(heading)) - _FILLERS
    is_time = not said.isdisjoint(HOURS_IN) and "per" not in said
    return len(rest := said - _NOT_PLAIN) == 1 and rest <= set(vocabulary.FAULTS) and not is_time


def headed(table: Table, stems: tuple[str, ...]) -> list[int]:
    """The columns with one of these headings."""
    return [n for n, heading in enumerate(table.header) if vocabulary.thing_stem(heading) in stems]


def whole_numbers(table: Table, column: int, least: int) -> list[int | None]:
    """For each row; None where the cell is empty."""
    numbers = column_numbers(table, column)
    for row, number in zip(table.rows, numbers, strict=True):
        if number is not None and not (number.is_integer() and least <= number <= _LARGEST):
            raise table.error(row, column, f"is not a count; give a whole number, {least} or more")
    return [None if number is None else int(number) for number in numbers]


def _measured(table: Table, column: int, units: dict[str, float], example: str) -> list[float]:
    measures = []
    for row, (number, size) in zip(table.rows, column_measures(table, column, units), strict=True):
        if number is None or size is None or not 1 / _LARGEST < number < _LARGEST:
            raise table.error(row, column, f'must be above zero, with its unit in the cell or the heading: "{example}"')
        measures.append(number * size)
    return measures


def _period_h(table: Table, options: LogOptions, ledger: Ledger) -> float:
    if not options.hours("period"):
        raise InputError(f'{table.source}: counts need the time that each covers; give it, as in --period "3 y"')
    ledger.assumptions.append(f"Each count covers {spell(options.hours('period'))}.")
    return options.hours("period")


def _is_exposure(heading: str) -> bool:
    parts, size = split_heading(heading, HOURS_IN)
    stem = "".join(word for word in parts if word not in ("time", "of", *_OF_ALL, *_OF_EACH))
    if stem == "uptime":
        return size is not None
    return stem in vocabulary.EXPOSURES or (not stem and size is not None and heading.lower() not in ("year", "month"))


def _is_of_all(
    table: Table, column: int, hours: list[float], units: list[int], options: LogOptions, ledger: Ledger
) -> bool:
    """Whether a row's time is that of all its units together."""
    heading = table.header[column]
    said = set(words(heading))
    if options.exposure or said & {*_OF_EACH, *_OF_ALL} or max(units) == 1:
        return options.exposure == "total" if options.exposure else not said & set(_OF_EACH)
    shares = [time / number for time, number in zip(hours, units, strict=True)]
    is_even = max(shares) <= 1.01 * min(shares) and max(hours) > 1.01 * min(hours)
    if is_even or max(shares) <= LONGEST_SERVICE_H < max(hours):
        why = "it grows with their number" if is_even else f"each would have run for {max(hours) / YEAR:,.0f} years"
        ledger.notes.append(f'"{heading}" was taken as the total of all the units, as {why}; see --exposure.')
        return True
    if not said & {"period", "observed", "observation", "years", "y"} and min(shares) > YEAR / 12:
        ledger.notes.append(f'"{heading}" was taken as the time of each unit; if it is of all, give --exposure total.')
    return False


def _listed(table: Table, column: int, options: LogOptions, ledger: Ledger) -> list[tuple[Owner, Count, int]]:
    """A row for each asset, which may give its own time in service, number of units and length."""
    suspended = headed(table, ("suspensions", "suspended", "censored"))
    if suspended and not options.any_of("count", "period"):
        problem = f'"{table.header[suspended[0]]}" belongs to life data, and not to counts'
        fix = "give each row a time, a status (F or S) and a quantity"
        raise InputError(f"{table.source}: {problem}; {fix}")
    table = without_total_rows(table, [column], ledger)
    exposure = [n for n, heading in enumerate(table.header) if _is_exposure(heading) and not options.period]
    exposure = sorted(exposure, key=lambda n: not _LAST_RESORTS.isdisjoint(words(table.header[n])))[:1]
    length = [n for n, heading in enumerate(table.header) if is_length(heading)][:1]
    ledger.use([column], "the count of failures")
    for measures, sizes, role in ((exposure, HOURS_IN, "the time in service"), (length, KM_IN, "the length")):
        ledger.use(measures, role)
        ledger.use((n for own in measures if (n := unit_column(table, own, sizes)) is not None), f"the unit of {role}")
    units = [n for n in headed(table, vocabulary.UNITS) if n not in ledger.roles][:1]
    ledger.use(units, "the number of units")
    failures = whole_numbers(table, column, 0)
    size = len(table.rows)
    numbers = whole_numbers(table, units[0], 1) if units else [1] * size
    if exposure:
        hours = _measured(table, exposure[0], HOURS_IN, "period (h)")
        known = [number or 1 for number in numbers]
        is_of_all = _is_of_all(table, exposure[0], hours, known, options, ledger)
        hours = [time / number for time, number in zip(hours, known, strict=True)] if is_of_all else hours
        whose = "all of a row's units were" if is_of_all and units else "each unit was"
        ledger.assumptions.append(f'"{table.header[exposure[0]]}" is the time for which {whose} watched.')
    else:
        options.refuse(("exposure",), "no column gives the time in service")
        hours = [_period_h(table, options, ledger)] * size
    if max(hours) > LONGEST_SERVICE_H and (units or not exposure):
        where = f'"{table.header[exposure[0]]}"' if exposure else "--period"
        ledger.notes.append(f"By {where}, a unit ran for {max(hours) / YEAR:,.0f} years; check it, and see --exposure.")
    lengths = _measured(table, length[0], KM_IN, "length (km)") if length else [None] * size
    columns = Columns(table)
    others = [n for n, kind in enumerate(columns.kinds) if n not in ledger.roles and kind != "index"]
    names = tuple(others) if len(others) == 1 and not options.asset else asset_columns(columns, options, ledger)
    owners = {row.place: owner for row, owner in find_owners(columns, table.rows, names, options, ledger)}
    counted = []
    for row, count, time, number, km in zip(table.rows, failures, hours, numbers, lengths, strict=True):
        if owner := owners.get(row.place):
            ledger.record([row.place], Fate.NO_COUNT if count is None or number is None else Fate.COUNT)
            if count is not None and number is not None:
                owner = owner if names else Owner(owner.group, row.place)
                counted.append((owner, Count(owner.asset, count, time * number, km), number))
    return counted


def _crossed(table: Table, options: LogOptions, ledger: Ledger) -> list[tuple[Owner, Count, int]]:
    """Each cell is one asset. The shorter side of the table names the groups, as lines do against sections."""
    options.refuse(("asset", "cause", "exposure"), "each cell of a cross table is one asset")
    options.check_choice("by", "grouping of a cross table", ("asset", "rows", "columns"))
    columns = [n for n, heading in enumerate(table.header) if n and heading and not is_total(heading)]
    cells = [row.cells[n] for row in table.rows for n in columns if not is_blank(row.cells[n])]
    if not cells or not all(map(is_number, cells)):
        problem = f"found no column for the count; name it with --count. The columns are: {table.listed_columns}"
        raise InputError(f"{table.source}: {problem}")
    table = without_total_rows(table, columns, ledger)
    columns = without_total_column(table, columns, ledger)
    for labels in ([table.header[n] for n in columns], table.texts(0)):
        if all(label.isdecimal() and len(label) == 4 and 1950 < int(label) < 2100 for label in labels):
            raise InputError(f'{table.source}: has a count for each year; add them up in a column called "failures"')
    if other := [table.header[n] for n in columns if is_length(table.header[n]) or _is_exposure(table.header[n])]:
        raise InputError(f'{table.source}: "{other[0]}" is not a count of failures; name the count with --count')
    period_h = _period_h(table, options, ledger)
    by = options.by or ("rows" if len(table.rows) < len(columns) else "columns")
    ledger.assumptions.append(f"Each cell is one asset's count, grouped by {by}; totals are not read.")
    ledger.record((row.place for row in table.rows), Fate.NO_COUNT)
    ledger.use([0], "the label of the row")
    ledger.use(columns, "counts of failures")
    ledger.use(range(len(table.header)), "a total, or empty")
    counted = []
    for column in columns:
        for row, count in zip(table.rows, whole_numbers(table, column, 0), strict=True):
            label = str(row.cells[0]) or POOLED
            heading = table.header[column]
            if count is None:
                ledger.notes.append(f'{row.place} has no count under "{heading}", so that asset is left out.')
                continue
            asset = f"{label} {heading}"
            group = {"rows": label, "columns": heading, "asset": asset}[by]
            counted.append((Owner(group, asset), Count(asset, count, period_h), 1))
            ledger.record([row.place], Fate.COUNT)
    return counted
