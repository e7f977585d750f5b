"""A validation, as a document."""

from collections import Counter
from dataclasses import replace

import pandas as pd

from analysis import plots
from analysis.answers import cells
from analysis.answers.assumptions import add_assumptions
from analysis.answers.likeness import add_likeness, on_transitions
from analysis.answers.markov_assumption import effects_table, on_markov
from analysis.estimates.pitfalls import pitfalls
from analysis.estimates.summary import Summary
from analysis.exact.figure import Figure
from analysis.report.document import Document, Plot, Table, Verdict, plots_later, rows_height
from analysis.text.numbers import MISSING, counted, number, percent
from analysis.validation.claims import CONFIRMED, NEAR_ONE, REFUTED, UNDECIDED, Finding
from analysis.validation.pairs import is_sharp
from analysis.validation.validate import FALSE_ALARM, Validation
from analysis.validation.verdicts import AGREES, DIFFERS, NOT_TESTED, Row
from des_model.errors import some
from des_model.model.times import spell

_MOST_ROWS = 60
_VERDICTS = {"pass": Verdict("good", "Pass"), "fail": Verdict("bad", "Fail"), "undecided": Verdict("open", "Undecided")}


def validate_document(validation: Validation, for_folder: bool = False) -> Document:
    """The answer of `validate`."""
    model = validation.model
    seed = validation.trials.settings.seed
    document = Document(
        f"{model.name}: validation", _answer(validation), validation.to_json(), warnings=pitfalls(model)
    )
    is_refuted = any(finding.verdict == REFUTED for finding in validation.findings)
    document.verdict = Verdict("bad", "Claim refuted") if is_refuted else _VERDICTS[validation.verdict]
    document.how = f"From up to {counted(validation.replications, 'replication')}, seed {seed}."
    document.tables += [_figures(validation), *_not_tested(validation.rows)]
    if validation.plain.steps and validation.markov_rows:
        caption = "The excess is the simulation's over the plain chain's, with its 95% interval."
        title = "How far off is the Markov assumption?"
        document.tables.append(
            _excess("markov", title, "plain chain", validation.markov_rows, validation.markov, caption)
        )
    document.tables += effects_table(validation)
    if validation.twin_rows:
        caption = "The twin has the same means, with every time exponential. It keeps calendars, drives and batteries."
        twin = _excess("twin", "The exponential twin", "twin", validation.twin_rows, validation.twin, caption)
        document.tables.append(replace(twin, in_terminal=False))
    if validation.findings:
        document.tables.append(_claims(validation))
    if coarse := [str(place) for place, finding in enumerate(validation.findings, 1) if finding.is_coarse]:
        document.warnings.append(
            f"Claims {some(coarse, 12)} are confirmed only because they are rounded: they are over 20% off in what "
            'matters. Give more digits, or a "tolerance".'
        )
    if for_folder:
        if tested := [row for row in validation.rows if row.verdict != NOT_TESTED]:
            caption = "Each bar is a 95% interval. A figure differs only if it lies far outside."
            draw = plots_later("agreement", validation)
            document.plots.append(
                Plot("agreement", "Simulation against Markov solution", draw, caption, rows_height(len(tested)))
            )
        document.plots += _plots(validation)
        add_assumptions(document, model)
    for place, finding in reversed(list(enumerate(validation.findings, 1))):
        add_likeness(document, finding, place)
    return document


def _answer(validation: Validation) -> str:
    sentences = [_on_refuted(validation.findings), _on_agreement(validation), on_markov(validation)]
    if claims := Counter(finding.verdict for finding in validation.findings):
        counts = (f"{claims[verdict]} {verdict}" for verdict in (CONFIRMED, REFUTED, UNDECIDED) if claims[verdict])
        sentences.append(f"Claims: {', '.join(counts)}.")
    return " ".join(filter(None, sentences))


def _on_refuted(findings: list[Finding]) -> str:
    """The user came with the claim, so its fall is the news, however well the simulation agrees with the solver."""
    refuted = [finding for finding in findings if finding.verdict == REFUTED]
    if not refuted:
        return ""
    first = refuted[0]
    claim = first.claim
    found = first.simulated.mean if first.exact.value is None else first.exact.value
    style = _style(first.figure)
    source = f"the chain {claim.like} gives" if claim.like else "it is claimed to be"
    subject = claim.service + (f" ({claim.variant})" if claim.variant else "")
    said = f"{first.figure} of {subject} is {style(found, 4)}, but {source} {style(first.claimed, 4)}"
    if found and first.claimed and style is number and not 2 / 3 < found / first.claimed < 1.5:
        ratio = found / first.claimed
        said += f", {number(max(ratio, 1 / ratio), 2)} times too {'low' if ratio > 1 else 'high'}"
    opening = "Claim refuted" if len(refuted) == 1 else f"{len(refuted)} claims refuted; the first"
    return f"{opening}: {said}.{on_transitions(first)}"


def _on_agreement(validation: Validation) -> str:
    if validation.verdict == "undecided":
        if any(is_sharp(row.pair.exact) for row in validation.deciding_rows):
            return "Undecided: this run saw too few outages to test any service's down time."
        if any(row.verdict == AGREES for row in validation.rows):
            return "Undecided: no figure that involves a service's repairs could be tested."
        return "Undecided: this model has no Markov solution to test against."
    tally = Counter(row.verdict for row in validation.rows)
    rest = f"; {tally[NOT_TESTED]} could not be tested." if tally[NOT_TESTED] else "."
    if validation.verdict == "pass" and any(finding.verdict == REFUTED for finding in validation.findings):
        return f"Simulation and Markov solution agree on all {counted(tally[AGREES], 'figure')} tested{rest}"
    if validation.verdict == "fail":
        return f"Fail: simulation and Markov solution differ on {counted(tally[DIFFERS], 'figure')}{rest}"
    return f"Pass: simulation and Markov solution agree on all {counted(tally[AGREES], 'figure')} tested{rest}"


def _off_by(row: Row) -> str:
    return cells.both(row.off_by, cells.signed_percent)


def _name(row: Row) -> str:
    return f"crew {row.pair.subject}" if row.pair.of_crew else row.pair.subject


def _style(figure: str) -> cells.Shown:
    """In per cent, a value close to 1 keeps the digits that tell it from 1."""
    return percent if figure.endswith(NEAR_ONE) else number


def _exact(name: str, figure: Figure) -> str:
    if figure.value is None:
        return MISSING
    digits = 4 if _style(name) is percent else 6
    return _style(name)(figure.value, digits) if figure.exact else f"~{_style(name)(figure.value, 3)}"


def _side_by_side(row: Row) -> list[str]:
    name = row.pair.figure
    return [_name(row), name, cells.mean(row.simulated, _style(name)), _exact(name, row.pair.exact)]


def _shown(rows: list[Row]) -> list[Row]:
    return (
        rows
        if len(rows) <= _MOST_ROWS
        else sorted(rows, key=lambda row: (row.verdict != DIFFERS, row.verdict))[:_MOST_ROWS]
    )


def _figures(validation: Validation) -> Table:
    rows = [[*_side_by_side(row), _errors(row), row.verdict] for row in _shown(validation.rows)]
    caption = f"s.e.: the difference in standard errors. A correct model fails with a chance under {FALSE_ALARM:.1%}."
    if any(row.pair.long_run and row.replications for row in validation.rows):
        caption += f" Long-run (steady) figures follow a warm-up of {spell(validation.trials.warmup)}."
    if any("~" in row[3] for row in rows):
        caption += " ~ marks a value that is bounded or approximate, and s.e. then counts from its nearer bound."
    if len(validation.rows) > len(rows):
        caption += f" {len(rows)} of {len(validation.rows):,} rows; --json gives all."
    header = ["", "figure", "simulated", "solved", "s.e.", "verdict"]
    return Table("validation", "Simulation against Markov solution", header, rows, validation.figures, caption)


def _errors(row: Row) -> str:
    return MISSING if row.errors is None else f"{row.errors:+.1f}"


def _not_tested(rows: list[Row]) -> list[Table]:
    reasons: dict[str, list[str]] = {}
    for row in rows:
        if row.verdict == NOT_TESTED:
            reasons.setdefault(row.note, []).append(f"{_name(row)} {row.pair.figure}")
    listed = [[some(figures, 2), reason] for reason, figures in reasons.items()]
    return [Table("not-tested", "Not tested", ["figures", "why"], listed[: _MOST_ROWS // 3])] if listed else []


def _excess(name: str, title: str, other: str, rows: list[Row], data: pd.DataFrame, caption: str) -> Table:
    words = {AGREES: "within the noise", DIFFERS: "differs", NOT_TESTED: NOT_TESTED}
    shown = [[*_side_by_side(row), _off_by(row), words[row.verdict]] for row in _shown(rows)]
    return Table(name, title, ["", "figure", "simulated", other, "excess", "verdict"], shown, data, caption)


def _claims(validation: Validation) -> Table:
    header = ["", "service", "figure", "claimed", "solved", "simulated", "verdict"]
    rows = [[str(place), *_claim(finding)] for place, finding in enumerate(validation.findings, 1)]
    notes = [f"{place}: {f.claim.note.rstrip('.')}." for place, f in enumerate(validation.findings, 1) if f.claim.note]
    return Table("claims", "Claims", header, rows, validation.claims, " ".join(notes))


def _claim(finding: Finding) -> list[str]:
    claim = finding.claim
    style = _style(finding.figure)
    service = claim.service + (f" ({claim.variant})" if claim.variant else "")
    claimed = f"{style(finding.claimed, 6)} ± {style(claim.tolerance, 2)}"
    if claim.like:
        claimed = f"{number(finding.claimed, 4)} ({claim.like})"
    exact = _exact(finding.figure, finding.exact)
    simulated = cells.both(finding.simulated, style)
    return [service, finding.figure, claimed, exact, simulated, finding.verdict]


def _plots(validation: Validation) -> list[Plot]:
    windows = [summary for key, summary in validation.trials.done.items() if not key.warmed]
    if not windows:
        return []
    summary: Summary = min(windows, key=lambda summary: (not summary.results.model.units, summary.precision))
    lead = summary.worst_first[0]
    exact = validation.solution.curves(lead)
    caption = "The band is the simulation's 95% interval at each time."
    if validation.twin_solution and exact["reliability"].isna().all() and exact["availability"].isna().all():
        exact = validation.twin_solution.curves(lead)
        caption = caption + " The exact curve is the exponential twin's."
    return [
        Plot(
            "availability", f"Availability of {lead}", lambda ax: plots.availability(summary, lead, exact, ax), caption
        ),
        Plot("reliability", f"Reliability of {lead}", lambda ax: plots.reliability(summary, lead, exact, ax), caption),
        Plot("convergence", "How the estimate settles", lambda ax: plots.convergence(summary, lead, ax)),
    ]
