"""`repairnet run`."""

from scenarios.cli import options
from scenarios.cli.output import check_out, deliver


def run(
    source: options.Source,
    replications: options.Replications = None,
    seed: options.Seed = 1,
    precision: options.Precision = None,
    sets: options.Sets = None,
    variants: options.Variants = None,
    service: options.ServiceName = None,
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
    if service is not None:
        model.service(service)
    check_out(out)

    from analysis.answers.run import run_document
    from analysis.estimates.precision import run_until_precise, shortfall
    from analysis.estimates.summary import Summary
    from des_model.running.simulate import Interrupted, Simulation

    count = options.count_or_cap(replications, wanted)
    stopped = False
    with options.run_settings(seed, engine, jobs, scheduler) as settings:
        simulation = Simulation(model, settings)
        try:
            if wanted is None:
                summary = Summary(simulation.run_to(count))
            else:
                (summary,) = run_until_precise(lambda n: [Summary(simulation.run_to(n))], wanted, count)
        except Interrupted as interruption:
            if interruption.results is None:
                raise
            summary = Summary(interruption.results)
            stopped = True
    document = run_document(summary, service, for_folder=out is not None, replay=not stopped)
    done = summary.results.replications
    if stopped:
        document.warnings.append(f"Stopped early; these figures are from the first {done:,} replications.")
    document.warnings += shortfall([summary], wanted)
    document.json |= {"warnings": document.warnings, "interrupted": stopped}
    deliver(document, as_json, out, scenario)
