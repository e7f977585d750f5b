"""`repairnet solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from des_model.errors import InputError, some
from scenarios.cli import options
from scenarios.cli.doubt import add_doubt
from scenarios.cli.output import check_out, deliver
from scenarios.cli.terminal import SOLVING, WEIGHING, progress_bar, say

if TYPE_CHECKING:
    from analysis.exact.solution import Solution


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
    importance: Annotated[
        bool, Option("--importance", help="Birnbaum, criticality, Fussell-Vesely, RAW and RRW.")
    ] = False,
    ramd: Annotated[bool, Option("--ramd", help="RAMD indices of each unit, group and service.")] = False,
    snapshots: Annotated[
        int | None, Option("--snapshots", metavar="N", min=1, help="Snapshot Monte Carlo: two sequences of N draws.")
    ] = None,
    seed: options.Seed = 1,
    states: Annotated[
        bool, Option("--states", help="List the Markov chain's states and transitions; --out draws it.")
    ] = False,
    export: Annotated[
        Path | None, Option("--export", metavar="FILE", help="Write the chain as .sm (PRISM), .jani, .mtx or .dot.")
    ] = None,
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
        solution = solve_model(model, max_states=max_states, services=services, progress=progress)
        if export is not None:
            _export(solution, export)
        document = solve_document(solution, extras)
        progress.begin(WEIGHING)
        settings = Settings(seed, progress=progress)
        add_doubt(document, doubts, lambda: solved_spread(scenario, doubts, services or (), settings), None)
    deliver(document, as_json, out, scenario)


def _export(solution: "Solution", path: Path) -> None:
    """Beside hand-written chains, it is the one modelled service that is meant."""
    from analysis.exact.figure import Declined
    from analysis.exact.tables.export import check_export
    from analysis.exact.tables.generator import generator_matrix
    from des_model.model.chains import Chain

    check_export(path)
    names = solution.service_names
    names = [name for name in names if not isinstance(solution.model.service(name).logic, Chain)] or names
    if len(names) > 1:
        raise InputError(f"--export writes one service's chain; choose from {some(names)} with --service")
    try:
        chain = generator_matrix(solution, names[0])
    except Declined as refusal:
        raise InputError(f'--export: "{names[0]}" has no chain to write: {refusal}') from None
    chain.export(path)
    say(f"Wrote {path}: {len(chain.states):,} states of {names[0]}.")
