"""`repairnet validate`."""

from typing import Annotated

import typer

from scenarios.cli import options
from scenarios.cli.output import check_out, deliver
from scenarios.cli.terminal import SOLVING, progress_bar


def validate(
    source: options.Source,
    replications: Annotated[
        int | None,
        typer.Option(
            "-n", "--replications", metavar="N", help="By default, enough for the rarest figure within reach."
        ),
    ] = None,
    seed: options.Seed = 1,
    precision: options.Precision = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail also if a claim is refuted.")] = False,
    sets: options.Sets = None,
    variants: options.Variants = None,
    method: options.Method = None,
    engine: options.Engine = "auto",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Compare the simulation and any claims with the Markov solution."""
    scenario = options.open_scenario(source, variants, sets)
    model = scenario.model
    wanted = options.read_share(precision, "--precision")
    sized = replications is None and wanted is None
    check_out(out)

    from analysis.answers.validate import validate_document
    from analysis.estimates.runs import Runs
    from analysis.estimates.sizing import carry_out
    from analysis.exact.solve import solve
    from analysis.validation.claims import REFUTED
    from analysis.validation.pairs import pairs_of
    from analysis.validation.validate import run_validation

    with progress_bar(SOLVING) as progress:
        solution = solve(model, progress=progress)
        pairs_of(solution)
        solution.methods.budget.progress = None
    with options.run_settings(seed, engine, jobs, scheduler, method, sized) as settings:
        if wanted is None:
            validation = run_validation(model, solution, replications, settings)
            warnings = []
        else:
            runs = Runs([model], settings)
            carry_out(runs, replications, wanted)
            summary = runs.latest[0]
            validation = run_validation(model, solution, summary.results.replications, settings, summary.results)
            warnings = runs.notes
    document = validate_document(validation, for_folder=out is not None)
    document.warnings += warnings
    if strict and any(finding.verdict == REFUTED for finding in validation.findings):
        document.json["verdict"] = "fail"
        document.answer += " Under --strict, a refuted claim fails the validation."
    deliver(document, as_json, out, scenario)
    if document.json["verdict"] == "fail":
        raise typer.Exit(1)
