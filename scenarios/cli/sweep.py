"""`repairnet sweep`."""

from typing import Annotated

import typer

from des_model.errors import InputError
from scenarios.cli import options
from scenarios.cli.output import check_out, deliver

_VALUES = 'A setting and its values: "1,2,3", "1..6", "4h..24h:6" or "1y..100y:5:log". Once or twice.'


def sweep(
    source: options.Source,
    over: Annotated[list[str] | None, typer.Option("--over", metavar="PATH=VALUES", help=_VALUES)] = None,
    ranked: Annotated[
        bool,
        typer.Option("--sensitivity", help="Rank each type's failure and repair times. The default without --over."),
    ] = False,
    change: Annotated[
        str | None, typer.Option("--change", metavar="SHARE", help="The step for --sensitivity; 20% by default.")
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
    """Vary one or two settings, or rank what matters most."""
    if over and (ranked or change):
        raise InputError(
            "--over cannot be used with --sensitivity or --change; run the two studies one after the other"
        )
    scenario = options.open_scenario(source, variants, sets)
    wanted = options.read_share(precision, "--precision")
    sized = replications is None and wanted is None
    grid = dict(options.split_setting(typed, "--over") for typed in over or ())
    if len(grid) < len(over or ()):
        raise InputError("--over names one setting twice; list all its values once")
    check_out(out)

    from analysis.answers.sensitivity import sensitivity_document
    from analysis.answers.sweep import sweep_document
    from scenarios.studies.sensitivity import run_sensitivity
    from scenarios.studies.sweep import run_sweep

    step = options.read_share(change or "20%", "--change") or 0
    with options.run_settings(seed, engine, jobs, scheduler, method, sized) as settings:
        if grid:
            document = sweep_document(
                run_sweep(scenario, grid, service, replications, wanted, settings), out is not None
            )
        else:
            document = sensitivity_document(
                run_sensitivity(scenario, step, service, replications, wanted, settings), out is not None
            )
    deliver(document, as_json, out, scenario)
