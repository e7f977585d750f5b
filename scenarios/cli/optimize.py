"""`repairnet optimize`."""

from typing import Annotated

import typer

from des_model.errors import InputError, ModelError
from scenarios.cli import options
from scenarios.cli.output import check_out, deliver
from scenarios.cli.terminal import SEARCHING

_BUDGET = 'The most that the prices may add up to over the horizon: 250000, or "80000 /y".'
_MINIMIZE = "The total cost over the horizon, or the down time. Either way, every target must be met."


def optimize(
    source: options.Source,
    budget: Annotated[str | None, typer.Option("--budget", metavar="AMOUNT", help=_BUDGET)] = None,
    minimize: Annotated[str, typer.Option("--minimize", metavar="cost|downtime", help=_MINIMIZE)] = "cost",
    service: Annotated[
        str | None, typer.Option("--service", metavar="NAME", help="Whose down time counts; by default the worst.")
    ] = None,
    sets: options.Sets = None,
    variants: options.Variants = None,
    no_solver: Annotated[bool, typer.Option("--no-solver", help="Simulate every design.")] = False,
    replications: Annotated[
        int | None, typer.Option("-n", "--replications", metavar="N", help="The most that any one design gets.")
    ] = None,
    seed: options.Seed = 1,
    method: Annotated[
        str, typer.Option("--method", metavar="auto|plain|rare", help="Whether to force rare outages.")
    ] = "auto",
    engine: options.Engine = "auto",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Find what to buy: the best of the scenario's choices, or of its priced variants."""
    from analysis.answers.optimize import optimize_document
    from scenarios.reading.choices import Designs
    from scenarios.reading.resolved import resolved_files
    from scenarios.studies.optimize import goal_of, run_optimization, weigh_optimum

    scenario = options.open_scenario(source, variants, sets)
    designs = Designs(scenario)
    goal = goal_of(designs, _read_budget(budget, designs.space.base.horizon), minimize.lower(), service)
    check_out(out)
    with options.run_settings(seed, engine, jobs, scheduler, method) as settings:
        optimum = run_optimization(designs, goal, not no_solver, replications, options.next_stage(settings, SEARCHING))
        weigh_optimum(optimum, designs, options.for_doubt(settings, method))
    document = optimize_document(optimum, for_folder=out is not None)
    if out is not None:
        heading = f"The scenario with the design that was chosen: {optimum.label(optimum.winner)}"
        document.files |= resolved_files(designs.scenario_of(optimum.winner.design), "best", heading)
    deliver(document, as_json, out, scenario)
    if not optimum.meets:
        raise typer.Exit(1)


def _read_budget(typed: str | None, horizon: float) -> float | None:
    from scenarios.reading.prices import read_price

    try:
        return None if typed is None else read_price(typed).over(horizon)
    except ModelError:
        raise InputError(
            f'--budget {typed}: write an amount with no sign or separator, such as 250000 or "80000 /y"'
        ) from None
