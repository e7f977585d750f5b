"""A sensitivity study, as a document."""

from functools import partial
from typing import Any

from analysis import plots
from analysis.answers import cells
from analysis.answers.assumptions import add_assumptions
from analysis.answers.run import how_run
from analysis.answers.run_tables import INTERVALS
from analysis.decisions.sensitivity import Sensitivity
from analysis.report.document import Document, Plot, Table, rows_height
from analysis.text.numbers import number, yearly_scale
from des_model.errors import some

_MOST_SENSITIVITIES = 30


def sensitivity_document(study: Sensitivity, for_folder: bool = False) -> Document:
    """With its plot, if it is `for_folder`."""
    before = study.first.judged(study.service)["downtime_h_per_year"].mean or 0
    (unit, factor) = yearly_scale(before)
    change = f"{100 * study.change:g}%"
    if top := next((row for row in study.rows if row["beyond_noise"]), None):
        side = "longer" if top["time"] == "failure" else "shorter"
        effect = (
            f"{change} {side} changes its down time by {cells.both(top[side].times(factor), cells.signed)} {unit} "
            f"a year, from {number(before * factor, 3)} {unit}."
        )
        answer = f"{study.service} is most sensitive to {_named(top)}: {effect}"
        if rivals := study.rivals(top):
            answer = (
                f"Cannot tell whether {study.service} is most sensitive to {_named(top)} or to "
                f"{some(map(_named, rivals), 2)}. For the first, {effect}"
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
    if len(study.rows) > len(rows):
        caption += f" The first {len(rows)} of {len(study.rows)}; --json gives all."
    header = ["type", "time", f"change if\n{change} shorter", f"change if\n{change} longer", "elasticity"]
    table = Table("sensitivity", f"Change in {unit} down a year", header, rows, study.table, caption)
    document = Document(
        f"{study.first.results.model.name}: what matters most",
        answer,
        study.to_json(),
        [table],
        warnings=study.warnings,
    )
    document.how = how_run(study.first.results)
    if for_folder:
        title = f"What moves the down time of {study.service}"
        height = 0.6 + rows_height(len(rows))
        document.plots.append(Plot("sensitivity", title, partial(plots.sensitivity, study), INTERVALS, height))
        add_assumptions(document, study.first.results.model)
    return document


def _named(row: dict[str, Any]) -> str:
    return f"the {'life' if row['time'] == 'failure' else 'repair'} of {row['type']}"
