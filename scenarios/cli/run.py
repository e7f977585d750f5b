"""`repairnet run`."""

from scenarios.cli import options
from scenarios.cli.doubt import add_doubt
from scenarios.cli.output import check_out, deliver


def run(
    source: options.Source,
    replications: options.Replications = None,
    seed: options.Seed = 1,
    precision: options.Precision = None,
    sets: options.Sets = None,
    variants: options.Variants = None,
    service: options.ServiceName = None,
    method: options.Method = None,
    engine: options.Engine = "auto",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Simulate it: availability, outages, MTBF and crew load."""
    scenario = options.open_scenario(source, variants, sets)
    model = scenario.model
    wanted = options.read_share(precision, "--precision")
    sized = replications is None and wanted is None
    if service is not None:
        model.service(service)
    check_out(out)

    from analysis.answers.run import run_document
    from analysis.estimates.runs import Runs
    from analysis.estimates.sizing import finished, spent_warning
    from scenarios.reading.doubts import Doubts
    from scenarios.studies.uncertainty import simulated_spread

    doubts = Doubts([scenario])
    with options.run_settings(seed, engine, jobs, scheduler, method, sized) as settings:
        runs = Runs([model], settings)
        summary = finished(runs, replications, wanted, fewest=1)[0]
        document = run_document(summary, service, for_folder=out is not None, replay=not runs.interrupted)
        document.warnings += runs.notes
        if sized and settings.engine != "simpy" and not runs.interrupted:
            document.warnings += spent_warning(summary)
        document.json["interrupted"] = runs.interrupted
        services = list(dict.fromkeys([service or summary.worst_first[0], *summary.worst_first]))
        weighing = options.for_doubt(settings, method)
        add_doubt(document, doubts, lambda: simulated_spread(scenario, doubts, services, weighing), service)
    deliver(document, as_json, out, scenario)
