"""A sweep, as a document."""

from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.check import assumptions
from analysis.answers.run import INTERVALS, run_title
from analysis.decisions.sweep import Sweep
from analysis.estimates.resources import has_costs
from analysis.report.document import Document, Plot, Table
from analysis.text.numbers import percent


def sweep_document(study: Sweep, for_folder: bool = False) -> Document:
    figures = {label: summary.estimates[study.service] for label, summary in study.summaries.items()}
    best, *_, worst = sorted(
        [*figures, next(iter(figures))], key=lambda label: figures[label]["unavailability"].mean or 0
    )
    least, most = (cells.mean(figures[label]["availability"], percent) for label in (worst, best))
    answer = f"{study.service} is up from {least} of the time ({worst}) to {most} ({best})."
    if least == most:
        answer = f"{study.service} is up {most} of the time at every point."
    document = Document(run_title(study.first.results, "sweep, "), answer, study.to_json(), warnings=study.warnings)
    lasts = any((found["reliability"].mean or 0) > 0.01 for found in figures.values())
    document.tables.append(_points(study, lasts))
    if for_folder:
        long_run = " Markov values are those of the long run." if study.exact_period == "steady" else ""
        document.plots.append(
            Plot("sweep", f"Unavailability of {study.service}", partial(plots.sweep, study), INTERVALS + long_run)
        )
        document.plots += [
            Plot("reliability", "Chance of no outage so far", partial(plots.sweep_reliability, study))
        ] * lasts
        document.assumptions += [
            f"These are for the first point, {next(iter(figures))}.",
            *assumptions(study.first.results.model),
        ]
    return document


def _points(study: Sweep, lasts: bool) -> Table:
    rows = []
    for label, summary in study.summaries.items():
        figures = summary.estimates[study.service]
        reliability = study.exact[label][study.service]["horizon.reliability"]
        row = study.points[label] | {"availability": cells.mean(figures["availability"], percent)}
        row |= {"unavailability": cells.both(figures["unavailability"])}
        row |= {cells.solved_heading(study.exact_period): cells.exact(study.best_exact(label))}
        row |= {"outages\na year": cells.mean(figures["outages_per_year"])}
        if lasts:
            row |= {
                "reliability": cells.mean(figures["reliability"], percent),
                "Markov\nreliability": cells.exact(reliability, percent),
            }
        row |= {"cost\na year": cells.mean(summary.yearly_cost) if has_costs(summary.results.model) else cells.MISSING}
        rows.append(row)
    return Table(
        "sweep", study.service, *cells.filled_columns(rows), study.table, f"{INTERVALS} All points share their draws."
    )
