"""A run's figures, as a document."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from analysis import plots
from analysis.answers import cells
from analysis.answers.agreements import everything_counted, on_agreement
from analysis.answers.assumptions import add_assumptions
from analysis.answers.run_tables import LISTED_IN_FULL, detail_tables, resource_tables, service_tables
from analysis.answers.trace import timeline_plot
from analysis.estimates.intervals import Estimate
from analysis.estimates.summary import Summary
from analysis.estimates.targets import MISSES, TOO_CLOSE, worst_standing
from analysis.exact.figure import Figure
from analysis.exact.quick import quick_figures
from analysis.exact.solve import solve_quickly
from analysis.report.document import Document, Plot, Table, rows_height, verdict_of
from analysis.text.numbers import counted, number, percent, yearly_scale
from des_model.errors import some
from des_model.model.chains import Chain
from des_model.model.times import YEAR, spell
from des_model.running import saving
from des_model.running.history import replay_worst
from des_model.running.results import Results

_MOST_REPLAYED_EVENTS = 500_000
_DISAGREEMENT_TAIL = 1e-4
_CURVE_EFFORT = 4.0
_SOLVED = [f"horizon.{name}" for name in ("unavailability", "availability", "outages", "mtbf_h", "mttr_h")]


def run_document(
    summary: Summary, service: str | None = None, for_folder: bool = False, replay: bool = True
) -> Document:
    """The answer of `run`. It leads with `service`, or else with the worst one."""
    results = summary.results
    lead = service or summary.worst_first[0]
    model = results.model
    in_full = list(dict.fromkeys([lead, *summary.worst_first])) if len(model.services) <= LISTED_IN_FULL else [lead]
    # Reliability costs the most to solve, and is of no use beside a run in which nothing lasted.
    lasts = any(summary.estimates[name]["reliability"].mean for name in in_full)
    solved = quick_figures(model, in_full, [*_SOLVED, "horizon.reliability"] if lasts else _SOLVED)
    answer = _answer(summary, lead, chosen=bool(service)) + _on_markov(
        solved[lead]["horizon.unavailability"], summary, lead
    )
    document = Document(f"{model.name}: availability over {spell(model.horizon)}", answer, summary.to_json())
    document.verdict = verdict_of(
        worst_standing(summary.standing(name) for name in ([lead] if service else summary.estimates))
    )
    document.how = how_run(results)
    document.json["exact"] = {name: {key: f.to_json() for key, f in found.items()} for name, found in solved.items()}
    document.warnings += summary.warnings
    document.warnings += _disagreements(summary, solved)
    document.tables += [
        *service_tables(summary, lead, solved),
        *detail_tables(summary, lead),
        *resource_tables(summary),
    ]
    history = None
    if replay and (for_folder or results.engine == "compiled"):
        if results.events / results.replications <= _MOST_REPLAYED_EVENTS:
            history = replay_worst(results)
        else:
            document.warnings.append("A replication is too long to replay in SimPy, so that check was left out.")
    if for_folder:
        document.tables.append(Table("replications", "", [], [], summary.replications()))
        document.tables.append(Table("curves", "", [], [], summary.curves(lead)))
        document.plots += _plots(summary, lead, history)
        add_assumptions(document, model)
        document.files[saving.FILE_NAME] = saving.packed(results)
    return document


def how_run(results: Results) -> str:
    """For the foot of an answer."""
    runs = f"{counted(results.replications, 'replication')} of {spell(results.model.horizon)}"
    runs += f" with {results.branches:,} rare-outage branches" if results.branches else ""
    return f"From {runs}, seed {results.seed}, {results.engine} engine."


def _answer(summary: Summary, lead: str, chosen: bool) -> str:
    verdict = _on_targets(summary, [lead] if chosen else summary.worst_first)
    return f"{verdict} {_on_figures(summary, lead, chosen)}".strip()


def _on_targets(summary: Summary, names: list[str]) -> str:
    """A target is for the mean. A service may meet it in most years, and still miss it for a few long outages."""
    targets = {name: summary.results.model.service(name).target for name in names}
    standings = {name: summary.standing(name) for name, target in targets.items() if target is not None}
    missing = [name for name in standings if standings[name] == MISSES]
    close = [name for name in standings if standings[name] == TOO_CLOSE]
    if len(standings) == 1:
        (name,) = standings
        target = f"its {percent(targets[name], 4)} target"
        if not close:
            return f"{name} {standings[name]} {target}."
        availability = summary.judged(name)["availability"]
        mean = "the run's mean " + ("misses it" if (availability.mean or 0) < (targets[name] or 0) else "is above it")
        doubt = "one replication gives no interval" if availability.low is None else "the interval reaches both sides"
        return f"Cannot tell whether {name} meets {target}: {mean}, but {doubt}."
    if missing:
        undecided = f" Cannot tell for {some(close, 3)}." if close else ""
        count = f"{len(missing):,} of {len(standings):,} services"
        first = missing[0]
        up = cells.mean(summary.judged(first)["availability"], percent)
        short = "" if first == names[0] else f" {first} is up {up} of the time, against {percent(targets[first], 4)}."
        return f"The mean misses the target for {count}: {some(missing, 3)}.{short}{undecided}"
    if close:
        short_of = [n for n in close if (summary.judged(n)["availability"].mean or 0) < (targets[n] or 0)]
        mean = f"; the run's mean misses it for {some(short_of, 3)}" if short_of else ""
        return f"Cannot tell whether the target is met for {len(close):,} of {len(standings):,} services{mean}."
    return f"All {len(standings):,} services with a target meet it." if standings else ""


def _on_figures(summary: Summary, lead: str, chosen: bool) -> str:
    figures = summary.estimates[lead]
    model = summary.results.model
    kind = isinstance(model.service(lead).logic, Chain)
    count = sum(isinstance(service.logic, Chain) == kind for service in model.services)
    among_others = count > 1 and not chosen
    if not figures["unavailability"].mean:
        bound = figures["availability"].low
        sure = f"; with 95% confidence it is up at least {percent(bound, 2)} of the time" if bound and bound < 1 else ""
        return f"{lead} was never down{sure}.{' Nor was any other service.' if among_others else ''}"
    subject = f"{lead}, {_rank(summary, lead)} of {count:,} services," if among_others else lead
    said = f"{subject} is up {_in_brief(figures, model.horizon)}."
    if sla := model.service(lead).sla:
        if summary.sla_estimates[lead]["availability"].mean is None:
            said = f"The SLA of {lead} counts no hour of this window. With every outage counted, {said}"
        elif sla.counts_all:
            said += on_agreement(summary, lead)
        else:
            counted_so = _in_brief(summary.sla_estimates[lead], model.horizon)
            said = f"As its SLA counts, {subject} is up {counted_so}.{on_agreement(summary, lead)}"
            said += f" With every outage counted, it is up {_in_brief(figures, model.horizon)}."
    elif "target_met" in figures:
        yearly = figures["target_met_yearly"].mean
        chance, period = (figures["target_met"].mean, "runs") if yearly is None else (yearly, "single years")
        said += f" It reaches {percent(model.service(lead).target, 4)} in {percent(chance, 2)} of {period}."
    judged = summary.judged(lead)["unavailability"]
    precision = max(figures["unavailability"].precision, judged.precision if judged.mean else 0.0)
    if precision > 0.5:
        said += " This run is too short for these figures to be more than rough."
    elif precision:
        said += f" The down time is known to within {cells.plain_percent(precision, 2)}."
    return said


def _in_brief(figures: dict[str, Estimate], horizon: float) -> str:
    hours = figures["downtime_h_per_year"].mean or 0
    unit, factor = yearly_scale(hours)
    outages = number(figures["outages"].mean, 3)
    return (
        f"{cells.mean(figures['availability'], percent)} of the time: about {number(hours * factor, 3)} {unit} down a "
        f"year, with {outages} {'outage' if outages == '1' else 'outages'} in {spell(horizon)}"
    )


def _rank(summary: Summary, lead: str) -> str:
    """The lead is only one of the worst if the next may be as bad."""
    second = summary.worst_first[1]
    down, next_down = (summary.of(name).judged_hours() for name in (lead, second))
    gap = summary.estimator.difference(down - next_down, 0.0)
    return "the least available" if (gap.low or 0) > 0 else "among the least available"


def _disagreements(summary: Summary, solved: dict[str, dict[str, Figure]]) -> Iterator[str]:
    for name, figures in solved.items():
        exact = figures["horizon.unavailability"]
        simulated = summary.at_tail(_DISAGREEMENT_TAIL).of(name).estimates()["unavailability"]
        if exact.low is None or exact.high is None or simulated.low is None or simulated.high is None:
            continue
        if simulated.high < 0.999 * exact.low or exact.high < 0.999 * simulated.low:
            yield (
                f"The simulated down time of {name} and its Markov solution differ by more than chance allows. "
                "Go by the higher of the two, and please report the scenario."
            )


def _on_markov(figure: Figure, summary: Summary, lead: str) -> str:
    if not figure.value:
        return ""
    simulated = summary.estimates[lead]["downtime_h_per_year"].mean
    unit, factor = yearly_scale(simulated or figure.value * YEAR)
    about = "" if figure.exact else "about "
    return f" Its Markov solution gives {about}{number(figure.value * YEAR * factor, 3)} {unit} down a year."


def _plots(summary: Summary, lead: str, history: pd.DataFrame | None) -> list[Plot]:
    model = summary.results.model
    exact = solve_quickly(model, _CURVE_EFFORT).curves(lead)
    against = "The band is the simulation's 95% interval; the dashed line, where there is one, is solved."
    against += everything_counted(summary, lead)
    found = []
    if summary.estimates[lead]["unavailability"].mean:
        caption = "The black bar is the 95% interval of the mean."
        found.append(
            Plot("downtime", f"Down time of {lead}, and why", partial(plots.breakdown, summary, lead), caption)
        )
    if not isinstance(model.service(lead).logic, Chain):
        draw = partial(plots.diagram, summary, lead)
        height = 5.5 if len(model.nodes) > 20 else 3.6
        found.append(Plot("diagram", f"Where the down time of {lead} comes from", draw, height_in=height))
    if count := len(summary.causes(lead)):
        found.append(
            Plot(
                "causes",
                "Down time by cause",
                partial(plots.causes, summary, lead),
                everything_counted(summary, lead),
                height_in=rows_height(min(count, 12)),
            )
        )
    if summary.stages(lead).any() and len(model.services) > 1:
        rows = min(6, len(model.services))
        draw = partial(plots.stages, summary, lead)
        found.append(Plot("stages", "What the down time waited for", draw, height_in=0.4 + rows_height(rows)))
    if summary.of(lead).whole_years and len(summary.results.down_rows(summary.of(lead).index)):
        found.append(Plot("yearly-downtime", "Down time in a year", partial(plots.yearly_downtime, summary, lead)))
    if history is not None and len(summary.results.rows["down"]):
        found.append(
            timeline_plot(model, history, f"The worst replication, number {summary.results.worst_replication}")
        )
    found += [
        Plot(
            "availability", "Availability over time", lambda ax: plots.availability(summary, lead, exact, ax), against
        ),
        Plot(
            "reliability", "Chance of no outage so far", lambda ax: plots.reliability(summary, lead, exact, ax), against
        ),
        Plot("convergence", "How the estimate settles", partial(plots.convergence, summary, lead)),
    ]
    if model.crews:
        found.append(Plot("crew-week", "Crew load by hour of the week", partial(plots.crew_week, summary)))
    return found
