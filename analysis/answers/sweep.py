"""A sweep, as a document."""

from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.agreements import target_cells
from analysis.answers.assumptions import add_assumptions
from analysis.answers.run import how_run
from analysis.answers.run_tables import INTERVALS
from analysis.decisions.sweep import Sweep
from analysis.estimates.resources import has_costs
from analysis.estimates.targets import MEETS, NO_TARGET, TOO_CLOSE
from analysis.report.document import Document, Plot, Table, verdict_of
from analysis.text.numbers import percent
from des_model.errors import some
from des_model.model.chains import Chain


def sweep_document(study: Sweep, for_folder: bool = False) -> Document:
    """The answer of `sweep`."""
    figures = {label: summary.judged(study.service) for label, summary in study.summaries.items()}
    best, *_, worst = sorted(
        [*figures, next(iter(figures))], key=lambda label: figures[label]["unavailability"].mean or 0
    )
    least, most = (cells.mean(figures[label]["availability"], percent) for label in (worst, best))
    answer = f"{study.service} is up from {least} of the time ({worst}) to {most} ({best})."
    if least == most:
        answer = f"{study.service} is up {most} of the time at every point."
    answer = f"{_on_target(study)} {answer}".strip()
    document = Document(
        f"{study.first.results.model.name}: {' and '.join(study.paths)} varied",
        answer,
        study.to_json(),
        warnings=study.warnings,
    )
    standings = {summary.standing(study.service) for summary in study.summaries.values()}
    document.verdict = verdict_of(standings.pop()) if len(standings) == 1 else None
    document.how = how_run(study.first.results)
    lasts = any((found["reliability"].mean or 0) > 0.01 for found in figures.values())
    document.tables.append(_points(study, lasts))
    if for_folder:
        long_run = " Markov values are those of the long run." if study.exact_period == "steady" else ""
        document.plots.append(
            Plot("sweep", f"Unavailability of {study.service}", partial(plots.sweep, study), INTERVALS + long_run)
        )
        if lasts:
            draw = partial(plots.sweep_reliability, study)
            document.plots.append(Plot("reliability", "Chance of no outage so far", draw))
        add_assumptions(document, study.first.results.model, f"These are for the first point, {next(iter(figures))}.")
    return document


def _on_target(study: Sweep) -> str:
    standings = {label: summary.standing(study.service) for label, summary in study.summaries.items()}
    meeting, close = ([label for label in standings if standings[label] == kind] for kind in (MEETS, TOO_CLOSE))
    if set(standings.values()) == {NO_TARGET}:
        return ""
    if len(meeting) == len(standings):
        return f"{study.service} meets its target at every point."
    if not meeting:
        misses = "; it misses at the other points" if len(close) < len(standings) else ""
        unsure = f"Cannot tell whether {study.service} meets its target at {some(close, 3)}{misses}."
        return unsure if close else f"{study.service} misses its target at every point."
    said = f"{study.service} meets its target at {len(meeting):,} of {len(standings):,} points: {some(meeting, 3)}."
    return f"{said} Cannot tell at {some(close, 3)}." if close else said


def _chains(study: Sweep) -> list[str]:
    """The hand-written ones beside the lead service, so that a reader can hold them against it."""
    solved = [name for name in study.first.estimates if all(name in found for found in study.exact.values())]
    model = study.first.results.model
    return [name for name in solved if name != study.service and isinstance(model.service(name).logic, Chain)][:3]


def _points(study: Sweep, lasts: bool) -> Table:
    rows = []
    for label, summary in study.summaries.items():
        figures = summary.estimates[study.service]
        reliability = study.exact[label][study.service]["horizon.reliability"]
        row = study.points[label] | {"availability": cells.mean(figures["availability"], percent)}
        under_sla = summary.sla_estimates.get(study.service)
        row |= {"under\nthe SLA": cells.mean(under_sla["availability"], percent) if under_sla else cells.MISSING}
        row |= {"unavailability": cells.both(figures["unavailability"])}
        row |= {cells.solved_heading(study.exact_period): cells.exact(study.best_exact(label))}
        for name in _chains(study):
            row[f"chain\n{name}"] = cells.exact(study.exact[label][name][f"{study.exact_period}.unavailability"])
        row |= {"outages\na year": cells.mean(figures["outages_per_year"])}
        if lasts:
            row |= {
                "reliability": cells.mean(figures["reliability"], percent),
                "Markov\nreliability": cells.exact(reliability, percent),
            }
        row |= {"cost\na year": cells.mean(summary.yearly_cost) if has_costs(summary.results.model) else cells.MISSING}
        rows.append(row | target_cells(summary, study.service))
    return Table(
        "sweep", study.service, *cells.filled_columns(rows), study.table, f"{INTERVALS} All points share their draws."
    )
