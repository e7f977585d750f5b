"""The arguments and options that commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from des_model.errors import InputError, ModelError

if TYPE_CHECKING:
    from des_model.running.simulate import Settings
    from scenarios.reading.scenario import Scenario

Source = Annotated[str, Argument(metavar="SCENARIO", help="A scenario file, or a bundled name.", show_default=False)]
Sets = Annotated[list[str] | None, Option("--set", metavar="PATH=VALUE", help="Change one setting. May be repeated.")]
Variants = Annotated[list[str] | None, Option("--variant", metavar="NAME", help="Apply a variant. May be repeated.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the tables.")]
Out = Annotated[Path | None, Option("--out", metavar="DIR", help="Write a report, tables and plots to this folder.")]
Replications = Annotated[
    int | None,
    Option("-n", "--replications", metavar="N", help="By default, enough to be within 5%. With --precision, the cap."),
]
Seed = Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same figures.")]
Precision = Annotated[
    str | None,
    Option("--precision", metavar="SHARE", help="Run until unavailability is known to this share, as in 1%."),
]
Engine = Annotated[str, Option("--engine", metavar="auto|simpy|compiled", help="Both give the same figures.")]
_METHOD = '"rare" forces rare outages; "auto" does so if that is faster. With -n or --precision the default is "plain".'
Method = Annotated[str | None, Option("--method", metavar="auto|plain|rare", help=_METHOD)]
Jobs = Annotated[int | None, Option("--jobs", metavar="N", help="Threads; all cores by default. Processes, for SimPy.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="Of a file that is not UTF-8, such as cp1252 or gbk.")
]
ServiceName = Annotated[
    str | None, Option("--service", metavar="NAME", help="The service to lead with; the worst by default.")
]


def open_scenario(source: str, variants: list[str] | None, sets: list[str] | None) -> "Scenario":
    """The scenario, with each `--variant` and then each `--set` applied."""
    from scenarios.reading.scenario import Scenario

    scenario = Scenario.open(source)
    for variant in variants or ():
        scenario = scenario.with_variant(variant)
    for typed in sets or ():
        path, value = split_setting(typed, "--set")
        scenario = scenario.with_overrides({path: read_value(value, f"--set {path}")})
    return scenario


def split_setting(typed: str, option: str) -> tuple[str, str]:
    """The two sides of PATH=VALUE, as typed after `option`."""
    from scenarios.text.decoding import tidy

    path, _, value = (part.strip() for part in tidy(typed).partition("="))
    if not path or not value:
        raise InputError(f'{option} {typed}: write PATH=VALUE, as in "{option} crews.field.size=3"')
    return path, value


def read_value(typed: str, label: str) -> Any:
    """Maps, lists, quoted text and null are read as YAML; anything else is taken as typed."""
    from scenarios.reading.yaml_tree import parse

    return parse(typed, label)[0] if typed[0] in "{[\"'" or typed.lower() in ("null", "~") else typed


def read_share(typed: str | None, option: str) -> float | None:
    """The share that was typed after `option`, if one was."""
    from scenarios.text.quantities import share

    try:
        return None if typed is None else share(typed)
    except ModelError as error:
        raise InputError(f"{option}: {error}") from None


@contextmanager
def run_settings(
    seed: int,
    engine: str,
    jobs: int | None,
    scheduler: str | None = None,
    method: str | None = None,
    sized: bool = False,
) -> Iterator["Settings"]:
    """A run that is `sized` by itself may use branches unless told otherwise."""
    from des_model.running.cluster import connected
    from des_model.running.simulate import Settings
    from scenarios.cli.terminal import progress_bar

    method = method or ("auto" if sized else "plain")
    with connected(scheduler) as client, progress_bar() as progress:
        yield Settings(seed, engine.lower(), jobs, client, progress, method.lower())


def next_stage(settings: "Settings", what: str) -> "Settings":
    """The same settings, with the progress bar started again under another name."""
    from scenarios.cli.terminal import ProgressBar

    if isinstance(settings.progress, ProgressBar):
        settings.progress.begin(what)
    return settings


def for_doubt(settings: "Settings", method: str | None) -> "Settings":
    """The runs that weigh the doubt size themselves, so they may use branches unless told otherwise."""
    from scenarios.cli.terminal import WEIGHING

    return replace(next_stage(settings, WEIGHING), method=settings.method if method else "auto")
