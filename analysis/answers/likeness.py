"""A hand-written chain that is not like its service: both curves, and the transitions that differ."""

from analysis.report.document import Document, Plot, Table, plots_later
from analysis.text.numbers import counted
from analysis.validation.chain_match import Difference
from analysis.validation.claims import Finding

_MOST_ROWS = 30


def on_transitions(finding: Finding) -> str:
    """A sentence, or nothing where the claim is not of a chain."""
    if finding.solution is None:
        return ""
    if (match := finding.match) and (match.start or match.down):
        slips = [f"start: {match.start}"] if match.start else []
        slips += [f"down: [{', '.join(match.down)}]"] if match.down else []
        return f" The transitions of {finding.claim.like} are right, but the model has {' and '.join(slips)}."
    if not (finding.match and finding.match.differences):
        return f" The states of {finding.claim.like} could not be matched with the model's; solve --states lists both."
    first, *others = finding.match.differences
    more = f"; the rates differ on {counted(len(others), 'more transition')}" if others else ""
    return f" {finding.claim.like} {_in_words(first)}{more}."


def add_likeness(document: Document, finding: Finding, place: int) -> None:
    """For a refuted `like` claim. Its plots lead."""
    solution = finding.solution
    names = [finding.claim.service, finding.claim.like or ""]
    if solution is None:
        return
    if finding.match:
        rows = [[one.source, one.target, _rate(one.written), _rate(one.modelled)] for one in finding.match.differences]
        header = ["from", "to", f"rate in {names[1]} (/h)", "in the model (/h)"]
        meanings = [list(pair) for pair in finding.match.meanings.items()]
        tables = [
            Table(f"differences-{place}", f"Where {names[1]} differs from {names[0]}", header, rows[:_MOST_ROWS]),
            Table(f"matched-{place}", "How the states were matched", [names[1], "in the model"], meanings),
        ]
        document.tables[:0] = [table for table in tables if table.rows]
    for figure in ("reliability", "unavailability"):
        title = f"{figure.capitalize()} of {names[0]}, and by the chain {names[1]}"
        document.plots.insert(
            0, Plot(f"like-{figure}-{place}", title, plots_later("both_curves", solution, names, figure))
        )


def _rate(rate: float) -> str:
    return f"{rate:.6g}" if rate else "none"


def _in_words(one: Difference) -> str:
    move = f"from {one.source} to {one.target}"
    if not one.written:
        return f"lacks a transition {move}, at {_rate(one.modelled)} /h"
    if not one.modelled:
        return f"has a transition {move} that the model lacks"
    return f"goes {move} at {_rate(one.written)} /h, and the model at {_rate(one.modelled)} /h"
