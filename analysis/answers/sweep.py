"""A sweep, or a sensitivity study, as a document."""

from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.check import assumptions
from analysis.answers.run import INTERVALS, run_title
from analysis.decisions.sweep import Sensitivity, Sweep
from analysis.estimates.resources import has_costs
from analysis.report.document import Document, Plot, Table, rows_height
from analysis.report.numbers import number, percent

_MOST_SENSITIVITIES = 30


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
        long_run = " Exact values are those of the long run." * (study.exact_period == "steady")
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
        figures, reliability = (
            summary.estimates[study.service],
            study.exact[label][study.service]["horizon.reliability"],
        )
        row = study.points[label] | {"availability": cells.mean(figures["availability"], percent)}
        row |= {"unavailability": cells.both(figures["unavailability"])}
        row |= {"exact" + ",\nlong run" * (study.exact_period == "steady"): cells.exact(study.best_exact(label))}
        row |= {"outages\na year": cells.mean(figures["outages_per_year"])}
        if lasts:
            row |= {
                "reliability": cells.mean(figures["reliability"], percent),
                "exact\nreliability": cells.exact(reliability, percent),
            }
        row |= {"cost\na year": cells.mean(summary.yearly_cost) if has_costs(summary.results.model) else cells.MISSING}
        rows.append(row)
    return Table(
        "sweep", study.service, *cells.filled_columns(rows), study.table, f"{INTERVALS} All points share their draws."
    )


def sensitivity_document(study: Sensitivity, for_folder: bool = False) -> Document:
    before = study.first.estimates[study.service]["downtime_h_per_year"].mean or 0
    (unit, factor), change = cells.yearly_scale(before), f"{100 * study.change:g}%"
    if top := next((row for row in study.rows if row["beyond_noise"]), None):
        side, time = ("longer", "life") if top["time"] == "failure" else ("shorter", "repair")
        answer = (
            f"{study.service} is most sensitive to the {time} of {top['type']}: {change} {side} "
            "changes its down time by "
            f"{cells.both(top[side].times(factor), cells.signed)} {unit} a year, from "
            f"{number(before * factor, 3)} {unit}."
        )
    else:
        answer = (
            f"No change of {change} moves the down time of {study.service} by more than the noise; run "
            "more replications."
        )
    rows = [
        [row["type"], "life" if row["time"] == "failure" else "repair"]
        + [cells.both(row[side].times(factor), cells.signed) for side in ("shorter", "longer")]
        + [number(row["elasticity"].mean, 2) if row["beyond_noise"] and "elasticity" in row else "within the noise"]
        for row in study.rows[:_MOST_SENSITIVITIES]
    ]
    caption = f"{INTERVALS} Elasticity is the per cent change in down time for a 1% longer time."
    caption += f" The first {len(rows)} of {len(study.rows)}; --json gives all." * (len(study.rows) > len(rows))
    header = ["type", "time", f"{change} shorter", f"{change} longer", "elasticity"]
    table = Table("sensitivity", f"Change in {unit} down a year", header, rows, study.table, caption)
    document = Document(
        run_title(study.first.results, "sensitivity, "), answer, study.to_json(), [table], warnings=study.warnings
    )
    if for_folder:
        title, height = f"What moves the down time of {study.service}", 0.6 + rows_height(len(rows))
        document.plots.append(Plot("sensitivity", title, partial(plots.sensitivity, study), INTERVALS, height))
        document.assumptions += assumptions(study.first.results.model)
    return document
