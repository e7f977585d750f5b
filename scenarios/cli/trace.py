"""`repairnet trace`."""

from typing import Annotated

import typer

from des_model.errors import InputError
from scenarios.cli import options
from scenarios.cli.output import check_out, deliver


def trace(
    source: options.Source,
    replication: Annotated[
        str, typer.Option("-k", "--replication", metavar="K|worst", help="Its number, from 0, or the worst of -n.")
    ] = "worst",
    replications: Annotated[
        int | None,
        typer.Option("-n", "--replications", metavar="N", help="How many to find the worst among; 1,000 by default."),
    ] = None,
    seed: options.Seed = 1,
    sets: options.Sets = None,
    variants: options.Variants = None,
    engine: options.Engine = "auto",
    jobs: options.Jobs = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Show what happened in one replication, event by event."""
    scenario = options.open_scenario(source, variants, sets)
    model = scenario.model
    worst = replication.lower() == "worst"
    if not worst and not (replication.isdecimal() and len(replication) < 20):
        raise InputError(f'--replication {replication}: give a number from 0, or "worst"')
    if not worst and replications is not None:
        raise InputError("-n is for finding the worst replication; leave it out with --replication K")
    check_out(out)

    from analysis.answers.trace import trace_document
    from des_model.running import history
    from des_model.running.simulate import Simulation
    from des_model.running.workload import FEWEST_REPLICATIONS

    with options.run_settings(seed, engine, jobs) as settings:
        if worst:
            results = Simulation(model, settings).run_to(FEWEST_REPLICATIONS if replications is None else replications)
            number = results.worst_replication
            events = history.replay_worst(results)
            among = results.replications
        else:
            number = int(replication)
            among = None
            events = history.trace(model, number, seed, engine=settings.engine_for(0))
    deliver(trace_document(model, events, number, seed, among), as_json, out, scenario)
