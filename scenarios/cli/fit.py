"""`repairnet fit`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from des_model.errors import InputError
from scenarios.cli import options
from scenarios.cli.output import check_out, deliver
from scenarios.cli.terminal import print_file, say


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, show_default=False)


def fit(
    log: Annotated[Path, Argument(metavar="LOG", help="Outages, events, lives or counts: CSV, xlsx or JSON.")],
    population: Annotated[
        list[str] | None, _option("N|CLASS=N", "How many assets there are, failed or not. May be repeated.")
    ] = None,
    since: Annotated[str | None, _option("TIME", "When the log began; its first time by default.")] = None,
    until: Annotated[str | None, _option("TIME", "When it ended; its last time by default.")] = None,
    new: Annotated[bool, Option("--new", help="All assets were new at --since.")] = False,
    where: Annotated[
        list[str] | None, _option("COLUMN=VALUE", "Keep these rows; also a|b, fault* and !=. May be repeated.")
    ] = None,
    by: Annotated[str | None, _option("COLUMN", "Fit each class of asset; 'asset' fits each asset.")] = None,
    cause: Annotated[str | None, _option("COLUMN", "Fit each kind of fault, over all assets.")] = None,
    sheet: Annotated[str | None, _option("NAME", "The table to read, if the file has several.")] = None,
    asset: Annotated[str | None, _option("COLUMN", "What failed. Join two with +; 'none' for one asset.")] = None,
    start: Annotated[str | None, _option("COLUMN", "When each outage began, as in Start or Date+Time.")] = None,
    end: Annotated[str | None, _option("COLUMN", "When it ended; 'none' if that was not logged.")] = None,
    duration: Annotated[str | None, _option("COLUMN", "How long it lasted, in place of --end.")] = None,
    time: Annotated[str | None, _option("COLUMN", "In a log of events, when each happened.")] = None,
    state: Annotated[
        str | None, _option("COLUMN", "In a log of events, whether each is down or up; or 'none'.")
    ] = None,
    down: Annotated[str | None, _option("VALUE", "The states that mean down, as in a|b.")] = None,
    up: Annotated[str | None, _option("VALUE", "The states that mean up.")] = None,
    count: Annotated[str | None, _option("COLUMN", "In a table of counts, the failures.")] = None,
    period: Annotated[str | None, _option("LENGTH", "The time that each count covers, as in 3y.")] = None,
    time_unit: Annotated[str | None, _option("UNIT", "The unit of times that are plain numbers.")] = None,
    duration_unit: Annotated[str | None, _option("UNIT", "The unit of durations that are plain numbers.")] = None,
    date_order: Annotated[str | None, _option("dmy|mdy|ymd", "For dates such as 01/02/2024.")] = None,
    timezone: Annotated[str | None, _option("ZONE", "The zone of times with no offset: Europe/Berlin.")] = None,
    merge_gap: Annotated[str | None, _option("LENGTH", "Join outages this close together, as in 10min.")] = None,
    min_duration: Annotated[str | None, _option("LENGTH", "Leave out outages shorter than this.")] = None,
    failure_law: Annotated[
        str | None, _option("NAME", "For lives: exponential, weibull, lognormal, gamma, power-law or musa-okumoto.")
    ] = None,
    repair_law: Annotated[str | None, _option("NAME", "For repairs: exponential, weibull, lognormal or gamma.")] = None,
    read_as: Annotated[str | None, _option("KIND", "What each row is: outages, events, lives or counts.")] = None,
    life: Annotated[str | None, _option("COLUMN", "In life data, the time to failure or to suspension.")] = None,
    failed: Annotated[str | None, _option("VALUE", "In life data, the values of --state that mean failed.")] = None,
    installed: Annotated[str | None, _option("COLUMN", "When each asset entered service.")] = None,
    retired: Annotated[str | None, _option("COLUMN", "When it left service.")] = None,
    assets: Annotated[str | None, _option("FILE", "A list of all the assets, with those dates.")] = None,
    exposure: Annotated[str | None, _option("each|total", "Whether times are of each unit or life, or totals.")] = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Fit failure and repair distributions to an outage log, or to life data."""
    given = dict(locals())  # the parameters bear the names of fit_log's keywords
    keywords = {name: value for name, value in given.items() if name not in ("log", "as_json", "out")}
    keywords |= {"population": _population(population or []), "where": where or ()}
    check_out(out)

    from analysis.answers.fit import fit_document
    from scenarios.logs.fit import fit_log

    fitted = fit_log(log, **keywords)
    for assumption in () if as_json else fitted.assumptions:
        say(assumption, "dim")
    deliver(fit_document(fitted, for_folder=out is not None), as_json, out)
    if not as_json and out is None:
        print_file(f"\n{fitted.types_yaml}{fitted.uncertainty_yaml}")


def _population(typed: list[str]) -> int | dict[str, int] | None:
    sizes = {}
    for item in typed:
        name, _, size = (part.strip() for part in item.rpartition("="))
        if not size.isdecimal() or len(size) > 18 or name in sizes or (not name and len(typed) > 1):
            per_km = "; a rate per km needs a table of counts with a length_km column" if "km" in size.lower() else ""
            raise InputError(f"--population {item}: give one whole number, or CLASS=NUMBER once for each class{per_km}")
        sizes[name] = int(size)
    return sizes.get("", sizes or None)
