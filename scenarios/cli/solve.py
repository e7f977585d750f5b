"""`repairnet solve`."""

from typing import Annotated

from typer import Option

from scenarios.cli import options
from scenarios.cli.doubt import add_doubt
from scenarios.cli.output import check_out, deliver
from scenarios.cli.terminal import SOLVING, WEIGHING, progress_bar


def solve(
    source: options.Source,
    sets: options.Sets = None,
    variants: options.Variants = None,
    services: Annotated[
        list[str] | None, Option("--service", metavar="NAME", help="Solve only this service. May be repeated.")
    ] = None,
    max_states: Annotated[
        int | None, Option("--max-states", metavar="N", help="Truncate a chain past this size; 250,000 by default.")
    ] = None,
    curves: Annotated[bool, Option("--curves", help="A(t), R(t), density and hazard; --out implies it.")] = False,
    event_space: Annotated[bool, Option("--event-space", help="Every combination of units up and down.")] = False,
    cut_sets: Annotated[
        int | None, Option("--cut-sets", metavar="ORDER", min=1, help="Minimal cut sets of up to this many units.")
    ] = None,
    importance: Annotated[bool, Option("--importance", help="Birnbaum and criticality importance.")] = False,
    ramd: Annotated[bool, Option("--ramd", help="RAMD indices of each unit, group and service.")] = False,
    snapshots: Annotated[
        int | None, Option("--snapshots", metavar="N", min=1, help="Snapshot Monte Carlo: two sequences of N draws.")
    ] = None,
    seed: options.Seed = 1,
    states: Annotated[bool, Option("--states", help="List the Markov chain's states and transitions.")] = False,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Solve it as a Markov chain, or say why no method applies."""
    scenario = options.open_scenario(source, variants, sets)
    model = scenario.model
    check_out(out)

    from analysis.answers.solve import solve_document
    from analysis.answers.solve_extras import Extras
    from analysis.exact.solve import solve as solve_model
    from des_model.running.simulate import Settings
    from scenarios.reading.doubts import Doubts
    from scenarios.studies.uncertainty import solved_spread

    doubts = Doubts([scenario])
    extras = Extras(
        event_space=event_space,
        cut_sets=cut_sets,
        importance=importance,
        ramd=ramd,
        snapshots=snapshots,
        seed=seed,
        states=states,
        curves=curves,
        for_folder=out is not None,
    )
    with progress_bar(SOLVING) as progress:
        document = solve_document(
            solve_model(model, max_states=max_states, services=services, progress=progress), extras
        )
        progress.begin(WEIGHING)
        settings = Settings(seed, progress=progress)
        add_doubt(document, doubts, lambda: solved_spread(scenario, doubts, services or (), settings), None)
    deliver(document, as_json, out, scenario)
