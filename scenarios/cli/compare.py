"""`repairnet compare`."""

from typing import Annotated

import typer

from scenarios.cli import options
from scenarios.cli.output import check_out, deliver


def compare(
    source: options.Source,
    others: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ALTERNATIVE]...", help='Variants, several joined by "+", or files. All variants by default.'
        ),
    ] = None,
    variants: Annotated[
        list[str] | None, typer.Option("--variant", metavar="NAME", help="An alternative. May be repeated.")
    ] = None,
    sets: options.Sets = None,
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
    """Rank variants, or other files, against a baseline."""
    from analysis.answers.compare import compare_document
    from scenarios.reading.resolved import resolved_files
    from scenarios.studies.compare import Alternatives

    scenario = options.open_scenario(source, None, sets)
    wanted = options.read_share(precision, "--precision")
    sized = replications is None and wanted is None
    alternatives = Alternatives(scenario, [*(others or ()), *(variants or ())])
    check_out(out)
    with options.run_settings(seed, engine, jobs, scheduler, method, sized) as settings:
        comparison = alternatives.compare(service, replications, wanted, settings)
        alternatives.weigh(comparison, options.for_doubt(settings, method))
    document = compare_document(comparison, for_folder=out is not None)
    for place, other in enumerate(alternatives.others.values(), 1):
        if out is not None and other.label != scenario.label:
            document.files |= resolved_files(other, f"alternative-{place}")
    deliver(document, as_json, out, scenario)
