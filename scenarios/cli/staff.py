"""`repairnet staff`."""

from typing import Annotated

import typer

from des_model.errors import InputError, ModelError
from scenarios.cli import options
from scenarios.cli.output import check_out, deliver

_CREW = "A pool to size, with sizes to try if you like: field, or field=1..6. May be repeated. All pools by default."


def staff(
    source: options.Source,
    crews: Annotated[list[str] | None, typer.Option("--crew", metavar="POOL[=SIZES]", help=_CREW)] = None,
    target: Annotated[
        str | None, typer.Option("--target", metavar="SHARE", help="Availability for --service, or for every service.")
    ] = None,
    confidence: Annotated[
        str, typer.Option("--confidence", metavar="SHARE", help="How sure it must be that the targets are met.")
    ] = "95%",
    each_year: Annotated[
        str | None,
        typer.Option("--each-year", metavar="SHARE", help="Also ask for this chance of meeting them in a year."),
    ] = None,
    sets: options.Sets = None,
    variants: options.Variants = None,
    service: options.ServiceName = None,
    replications: options.Replications = None,
    seed: options.Seed = 1,
    precision: options.Precision = None,
    method: options.Method = None,
    engine: options.Engine = "auto",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Find the fewest or cheapest crews that meet the targets."""
    from analysis.answers.staff import staff_document
    from scenarios.reading.doubts import Doubts
    from scenarios.studies.staff import Search, weigh_staffing, with_target

    scenario = options.open_scenario(source, variants, sets)
    wanted = options.read_share(precision, "--precision")
    sized = replications is None and wanted is None
    pools = dict(map(_read_pool, crews or ()))
    if len(pools) < len(crews or ()):
        raise InputError("--crew names one pool twice; list all its sizes once")
    model = with_target(scenario.bare_model, options.read_share(target, "--target"), service)
    sure = options.read_share(confidence, "--confidence") or 0
    search = Search(model, pools, service, sure, options.read_share(each_year, "--each-year"))
    Doubts([scenario])  # so that no fault in them waits until after the runs
    check_out(out)
    with options.run_settings(seed, engine, jobs, scheduler, method, sized) as settings:
        study = search.run(replications, wanted, settings)
        weigh_staffing(study, scenario, options.for_doubt(settings, method))
    deliver(staff_document(study, for_folder=out is not None), as_json, out, scenario)
    if study.has_goal and study.best is None:
        raise typer.Exit(1)


def _read_pool(typed: str) -> tuple[str, list[int] | None]:
    from scenarios.reading.ranges import read_values
    from scenarios.text.quantities import whole

    if "=" not in typed:
        return typed, None
    pool, sizes = options.split_setting(typed, "--crew")
    try:  # unlimited crews are always tried
        return pool, [whole(size) for size in read_values(sizes, f"--crew {pool}") if size != "unlimited"]
    except ModelError as error:
        raise InputError(f"--crew {pool}: {error}; write sizes as 1,2,3 or 1..3") from None
