"""What the analytic models say, as a document."""

import math
from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from analysis.answers.assumptions import add_assumptions
from analysis.answers.solve_extras import DIGITS, MOST_ROWS, Extras, Section, left_out, show_figure
from analysis.estimates.intervals import Estimate
from analysis.estimates.pitfalls import pitfalls
from analysis.estimates.targets import MEETS, MISSES, TOO_CLOSE, solved_standing, worst_standing
from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from analysis.report.document import Document, Plot, Table, plots_later, rows_height, verdict_of
from analysis.text.numbers import MISSING
from des_model.errors import some
from des_model.model.times import spell

DETAILED_SERVICES = 8  # with more than this, each gets one row, and only the worst get curves
CURVED_SERVICES = 3
_MOST_BARS = 12
LABELS = {
    "steady.availability": "long-run availability",
    "steady.unavailability": "long-run unavailability",
    "steady.outages_per_year": "outages a year",
    "steady.mtbf_h": "MTBF (h)",
    "steady.mttr_h": "mean down time, MDT (h)",
    "horizon.availability": "window availability",
    "horizon.unavailability": "window unavailability",
    "horizon.outages": "outages in the window",
    "horizon.mtbf_h": "window MTBF (h)",
    "horizon.mttr_h": "window MDT (h)",
    "horizon.reliability": "window reliability",
    "mttf_h": "MTTF (h)",
    "steady.utilisation": "long-run utilisation",
    "steady.wait_h": "mean wait (h)",
    "horizon.utilisation": "window utilisation",
}
Figures = dict[str, dict[str, Figure]]


def solve_document(solution: Solution, extras: Extras | None = None) -> Document:
    """The answer of `solve`."""
    services, crews = solution.all_figures()
    ranked = sorted(services, key=lambda name: -_share_down(services[name]))
    answer = _on_targets(solution, ranked, services) + _answer(solution, ranked, services)
    document = Document(f"{solution.model.name}: Markov solution", answer, solution.to_json())
    if len(services) <= DETAILED_SERVICES:
        document.tables.append(_figure_table("service", services, solution.services))
    else:
        document.tables.append(_overview({name: services[name] for name in ranked}, solution.services))
    if crews:
        document.tables.append(_figure_table("crew", crews, solution.crews))
    document.tables += _declined(services | {f"crew {name}": figures for name, figures in crews.items()})
    add_assumptions(document, solution.model)
    document.verdict = verdict_of(worst_standing(_standings(solution, ranked, services).values()))
    if any(services[name][key].value for name in ranked for key in ("horizon.unavailability", "steady.unavailability")):
        draw = plots_later("solved_downtime", solution, ranked[:_MOST_BARS])
        document.plots.append(
            Plot("downtime", "Down time", draw, height_in=0.5 + rows_height(len(ranked[:_MOST_BARS])))
        )
    document.warnings += pitfalls(solution.model)
    extras = extras or Extras()
    for place, name in enumerate(ranked, start=1):
        section = Section(solution, name, document, suffix=f"-{place}" if len(ranked) > 1 else "")
        if extras.curves or (extras.for_folder and (len(ranked) <= DETAILED_SERVICES or place <= CURVED_SERVICES)):
            section.curves(asked=extras.curves)
        section.add(extras)
    document.json["warnings"] = document.warnings
    return document


def _share_down(figures: dict[str, Figure]) -> float:
    """Over the period that the answer speaks of: the long run, if outages go on in it."""
    periods = ("steady", "horizon") if figures["steady.outages_per_year"].value else ("horizon", "steady")
    known = (figures[f"{period}.unavailability"].value for period in periods)
    return next((value for value in known if value is not None), -1.0)


def _standings(solution: Solution, ranked: list[str], services: Figures) -> dict[str, str]:
    """A target is for the window."""
    return {
        name: solved_standing(service, Estimate.solved(services[name]["horizon.availability"]))
        for name in ranked
        if (service := solution.model.service(name)).target is not None
    }


def _on_targets(solution: Solution, ranked: list[str], services: Figures) -> str:
    standings = defaultdict(list)
    for name, standing in _standings(solution, ranked, services).items():
        standings[standing].append(f'"{name}"')
    window = f"over {spell(solution.model.horizon)}"
    if missing := standings[MISSES]:
        return f"The mean {window} misses the target for {some(missing, 3)}. "
    if close := standings[TOO_CLOSE]:
        said = f"Cannot tell whether the mean {window} meets the target for {some(close, 3)}. "
        if any(service.sla and not service.sla.counts_all for service in solution.model.services):
            said += "The solver counts every outage, and an SLA does not; use repairnet run. "
        return said
    return f"The mean {window} meets the target for {some(standings[MEETS], 3)}. " if standings[MEETS] else ""


def _answer(solution: Solution, ranked: list[str], services: Figures) -> str:
    name = ranked[0]
    figures = services[ranked[0]]
    horizon = spell(solution.model.horizon)
    said = {
        key: ("" if f.exact else "about ") + show_figure(key, f.value, min(4, _digits(f)))
        for key, f in figures.items()
        if f.value is not None
    }
    clauses = []
    if figures["steady.outages_per_year"].value:
        if "steady.availability" in said:
            clauses.append(f"is up {said['steady.availability']} of the time in the long run")
        clauses.append(f"has {said['steady.outages_per_year']} outages a year")
    else:
        if "horizon.availability" in said:
            clauses.append(f"is up {said['horizon.availability']} of the {horizon} window")
        elif "steady.availability" in said:
            clauses.append(f"is up {said['steady.availability']} of the time in the long run")
        if "horizon.reliability" in said:
            clauses.append(f"has a reliability of {said['horizon.reliability']} over {horizon}")
        if "mttf_h" in said:
            clauses.append(f"has an MTTF of {said['mttf_h']} h")
    if not clauses:
        return f'No method gives the availability of "{name}": {figures["steady.availability"].reason}.'
    solved = sum(_share_down(found) >= 0 for found in services.values())
    among = (
        f"{len(ranked):,} services" if solved == len(ranked) else f"the {solved:,} solved of {len(ranked):,} services"
    )
    subject = f'"{name}", the least available of {among},' if solved > 1 else f'"{name}"'
    return f"{subject} {', '.join(clauses[:-1])}{' and ' if len(clauses) > 1 else ''}{clauses[-1]}."


def _bounds(key: str, figure: Figure) -> str:
    if figure.exact:
        return "exact"
    low, high = (show_figure(key, bound, _digits(figure)) for bound in (figure.low, figure.high))
    return f"{low} to {high}, {figure.kind}"


def _digits(figure: Figure) -> int:
    """As many as the bounds give reason to show. Those of a chance near 1 count from the last nine."""
    width = 1 - figure.low / figure.high if figure.low and figure.high else 0.0
    if figure.low and figure.high and 0.9 < figure.low < figure.high <= 1:
        width = (figure.high - figure.low) / (1 - figure.low)
    return min(DIGITS, max(2, 1 - math.ceil(math.log10(width)))) if width else DIGITS


def _figure_table(kind: str, table: Figures, data: pd.DataFrame) -> Table:
    rows = []
    for name, figures in table.items():
        known = [(key, figure) for key, figure in figures.items() if figure.value is not None]
        for place, (key, figure) in enumerate(known):
            value = show_figure(key, figure.value, _digits(figure))
            rows.append(["" if place else name, LABELS[key], value, _bounds(key, figure), str(figure.method)])
    header = [kind, "figure", "value", "bounds", "method"] if rows else []
    return Table(f"{kind}s", f"{kind.capitalize()}s", header, rows, data.reset_index())


def _overview(services: Figures, data: pd.DataFrame) -> Table:
    keys = (
        "steady.unavailability",
        "steady.outages_per_year",
        "horizon.unavailability",
        "horizon.reliability",
        "mttf_h",
    )

    def cell(key: str, figure: Figure) -> str:
        return ("" if figure.exact or figure.value is None else "~") + show_figure(key, figure.value, 4)

    rows = [[name, *(cell(key, figures[key]) for key in keys)] for name, figures in services.items()]
    rows = [row for row in rows if set(row[1:]) != {MISSING}]
    caption = f"Least available first. ~ marks a figure that is not exact; --json has its bounds.{left_out(len(rows))}"
    header = ["service", *(LABELS[key] for key in keys)] if rows else []
    return Table("services", "Services", header, rows[:MOST_ROWS], data.reset_index(), caption)


def _declined(table: Figures) -> Iterator[Table]:
    names: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, figures in table.items():
        keys = defaultdict(list)
        for key, figure in figures.items():
            if figure.reason is not None:
                keys[figure.reason].append(LABELS[key])
        for reason, labels in keys.items():
            names["all" if len(labels) == len(figures) else ", ".join(labels), reason].append(name)
    if rows := [[some(these, 3), labels, reason] for (labels, reason), these in names.items()]:
        yield Table("not-solved", "Not solved", ["of", "figures", "why"], rows[:MOST_ROWS], None, left_out(len(rows)))
