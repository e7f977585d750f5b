"""A sensitivity study, as a document."""

from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.check import assumptions
from analysis.answers.run import INTERVALS, run_title
from analysis.decisions.sensitivity import Sensitivity
from analysis.report.document import Document, Plot, Table, rows_height
from analysis.text.numbers import number

_MOST_SENSITIVITIES = 30


def sensitivity_document(study: Sensitivity, for_folder: bool = False) -> Document:
    before = study.first.estimates[study.service]["downtime_h_per_year"].mean or 0
    (unit, factor) = cells.yearly_scale(before)
    change = f"{100 * study.change:g}%"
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
        title = f"What moves the down time of {study.service}"
        height = 0.6 + rows_height(len(rows))
        document.plots.append(Plot("sensitivity", title, partial(plots.sensitivity, study), INTERVALS, height))
        document.assumptions += assumptions(study.first.results.model)
    return document
