"""What the analytic models say, as a document."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from analysis.exact.figure import Declined, Figure
from analysis.exact.solution import Solution
from analysis.exact.tables.cut_sets import cut_sets
from analysis.exact.tables.event_space import event_space
from analysis.exact.tables.importance import importance
from analysis.exact.tables.ramd import ramd, ramd_in_time
from analysis.exact.tables.snapshots import snapshots
from analysis.exact.tables.states import chain_listing
from analysis.report.document import Document, Plot, Table
from analysis.report.numbers import MISSING, counted, number, percent
from des_model.errors import some
from des_model.model.times import spell

DETAILED_SERVICES = 8  # with more than this, each gets one row, and only the worst get curves
CURVED_SERVICES = 3
MOST_ROWS = 130
DIGITS = 6
LABELS = {
    "steady.availability": "long-run availability",
    "steady.unavailability": "long-run unavailability",
    "steady.outages_per_year": "outages a year",
    "steady.mtbf_h": "MTBF (h)",
    "steady.mttr_h": "MTTR (h)",
    "horizon.availability": "window availability",
    "horizon.unavailability": "window unavailability",
    "horizon.outages": "outages in the window",
    "horizon.reliability": "window reliability",
    "mttf_h": "MTTF (h)",
    "steady.utilisation": "long-run utilisation",
    "steady.wait_h": "mean wait (h)",
    "horizon.utilisation": "window utilisation",
}
Figures = dict[str, dict[str, Figure]]


@dataclass(frozen=True)
class Extras:
    """The further tables that are wanted, for each service. `cut_sets` is an order, and `snapshots` a count."""

    event_space: bool = False
    cut_sets: int | None = None
    importance: bool = False
    ramd: bool = False
    snapshots: int | None = None
    seed: int = 1
    states: bool = False
    curves: bool = False
    for_folder: bool = False  # a report gets the curves even if they were not asked for


def solve_document(solution: Solution, extras: Extras | None = None) -> Document:
    services, crews = solution.all_figures()
    ranked = sorted(services, key=lambda name: -_share_down(services[name]))
    document = Document(
        f"{solution.model.name}: exact solution", _answer(solution, ranked, services), solution.to_json()
    )
    if len(services) <= DETAILED_SERVICES:
        document.tables.append(_figure_table("service", services, solution.services))
    else:
        document.tables.append(_overview({name: services[name] for name in ranked}, solution.services))
    if crews:
        document.tables.append(_figure_table("crew", crews, solution.crews))
    document.tables += _declined(services | {f"crew {name}": figures for name, figures in crews.items()})
    document.assumptions += [
        f"The window runs from {spell(solution.start)} to {spell(solution.end)}; all units start healthy at 0 h.",
        *solution.model.notes,
    ]
    extras = extras or Extras()
    for place, name in enumerate(ranked, start=1):
        section = _Section(solution, name, document, suffix=f"-{place}" if len(ranked) > 1 else "")
        if extras.curves or (extras.for_folder and (len(ranked) <= DETAILED_SERVICES or place <= CURVED_SERVICES)):
            section.curves(asked=extras.curves)
        section.add(extras)
    document.json["warnings"] = document.warnings
    return document


def _share_down(figures: dict[str, Figure]) -> float:
    known = (figures[key].value for key in ("horizon.unavailability", "steady.unavailability"))
    return next((value for value in known if value is not None), -1.0)


def _answer(solution: Solution, ranked: list[str], services: Figures) -> str:
    name, figures, horizon = ranked[0], services[ranked[0]], spell(solution.model.horizon)
    said = {
        key: ("" if f.exact else "about ") + _show(key, f.value, 4) for key, f in figures.items() if f.value is not None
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
        return f'No exact method gives the availability of "{name}": {figures["steady.availability"].reason}.'
    solved = sum(_share_down(found) >= 0 for found in services.values())
    among = (
        f"{len(ranked):,} services" if solved == len(ranked) else f"the {solved:,} solved of {len(ranked):,} services"
    )
    subject = f'"{name}", the least available of {among},' if solved > 1 else f'"{name}"'
    return f"{subject} {', '.join(clauses[:-1])}{' and ' if len(clauses) > 1 else ''}{clauses[-1]}."


def _show(key: str, value: float | None, digits: int = DIGITS) -> str:
    near_one = key.endswith((".availability", "reliability", "utilisation", "d_min", "maintainability"))
    return percent(value, digits) if near_one and (value or 0) > 1e-4 else number(value, digits)


def _bounds(key: str, figure: Figure) -> str:
    if figure.exact:
        return "exact"
    low, high = (_show(key, bound, _digits(figure) + 1) for bound in (figure.low, figure.high))
    return f"{low} to {high}, {'proven' if figure.proven else 'estimated'}"


def _digits(figure: Figure) -> int:
    """As many as the bounds give reason to show."""
    width = 1 - figure.low / figure.high if figure.low and figure.high else 0.0
    return min(DIGITS, max(2, 1 - math.ceil(math.log10(width)))) if width else DIGITS


def _figure_table(kind: str, table: Figures, data: pd.DataFrame) -> Table:
    rows = []
    for name, figures in table.items():
        known = [(key, figure) for key, figure in figures.items() if figure.value is not None]
        for place, (key, figure) in enumerate(known):
            value = _show(key, figure.value, _digits(figure))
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
        return ("" if figure.exact or figure.value is None else "~") + _show(key, figure.value, 4)

    rows = [[name, *(cell(key, figures[key]) for key in keys)] for name, figures in services.items()]
    rows = [row for row in rows if set(row[1:]) != {MISSING}]
    caption = f"Least available first. ~ marks a figure that is not exact; --json has its bounds.{_left_out(len(rows))}"
    header = ["service", *(LABELS[key] for key in keys)] if rows else []
    return Table("services", "Services", header, rows[:MOST_ROWS], data.reset_index(), caption)


def _left_out(rows: int) -> str:
    return f" The first {MOST_ROWS} of {rows:,} rows are shown; --json and --out give all." if rows > MOST_ROWS else ""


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
        yield Table("not-solved", "Not solved", ["of", "figures", "why"], rows[:MOST_ROWS], None, _left_out(len(rows)))


@dataclass
class _Section:
    """Adds one service's further tables to a document. File names carry a number, since a name may hold anything."""

    solution: Solution
    service: str
    document: Document
    suffix: str

    def add(self, extras: Extras) -> None:
        wanted: dict[str, tuple[object, Callable[[], None]]] = {
            "event_space": (extras.event_space or None, self.event_space),
            "cut_sets": (extras.cut_sets, lambda: self.cut_sets(extras.cut_sets or 0)),
            "importance": (extras.importance or None, self.importance),
            "ramd": (extras.ramd or None, self.ramd),
            "snapshots": (extras.snapshots, lambda: self.snapshots(extras.snapshots or 0, extras.seed)),
            "states": (extras.states or None, self.states),
        }
        for key, (setting, add) in wanted.items():
            try:
                if setting is not None:
                    add()
            except Declined as refusal:
                self.document.json["services"][self.service][key] = {"value": None, "reason": str(refusal)}
                self.document.warnings.append(f'No table of {key.replace("_", " ")} for "{self.service}": {refusal}.')

    def _table(self, key: str, title: str, data: pd.DataFrame, shown: dict[str, Any], caption: str = "") -> None:
        """`shown` holds the columns that people read, under their headings."""
        rows = [list(map(str, row)) for row in zip(*shown.values(), strict=True)]
        records = data.astype(object).where(data.notna(), None).to_dict("records")
        self.document.json["services"][self.service][key] = json.loads(json.dumps(records, default=lambda x: x.item()))
        flat = data.map(lambda cell: ", ".join(cell) if isinstance(cell, tuple) else cell)
        name, caption = key.replace("_", "-") + self.suffix, (caption + _left_out(len(rows))).strip()
        self.document.tables.append(
            Table(name, f"{self.service}: {title}", list(shown), rows[:MOST_ROWS], flat, caption)
        )

    def _plot(self, name: str, title: str, function: str, data: pd.DataFrame) -> None:
        def draw(ax: object) -> None:
            from analysis.plots import exact  # Matplotlib is slow to import, and only a report needs it

            getattr(exact, function)(data, ax)

        self.document.plots.append(Plot(name + self.suffix, f"{self.service}: {title}", draw))

    def curves(self, asked: bool) -> None:
        curves = self.solution.curves(self.service)
        if curves.drop(columns="time_h").isna().all(axis=None):
            self.document.warnings += [f'No exact method gives the curves of "{self.service}".'] * asked
            return
        every = curves.iloc[:: len(curves) // 10]
        columns = ("availability", "unavailability", "reliability", "density", "hazard")
        shown = {"time (h)": map(number, every["time_h"])}
        shown |= {column: map(partial(_show, f".{column}", digits=4), every[column]) for column in columns}
        self._table("curves", "course in time", curves, shown, "Density and hazard are per hour.")
        if not asked:
            self.document.tables[-1].in_terminal = False
            del self.document.json["services"][self.service]["curves"]
        for name in ("availability", "reliability", "density", "hazard"):
            if curves["reliability_low" if name == "reliability" else name].notna().any():
                self._plot(name, name, f"{name}_curve", curves)

    def event_space(self) -> None:
        events = event_space(self.solution, self.service)
        shown = {
            "down": [", ".join(names) or "none" for names in events["down"]],
            "probability": [number(chance, DIGITS) for chance in events["probability"]],
            "service": ["works" if works else "down" for works in events["works"]],
        }
        total = number(events.loc[events["works"], "probability"].sum(), 9)
        caption = f"The events in which it works add up to {total}."
        self._table("event_space", f"event space {events.attrs['when']}", events, shown, caption)

    def cut_sets(self, order: int) -> None:
        cuts = cut_sets(self.solution, self.service, order)
        shown = {"order": cuts["order"], "down together": [", ".join(names) or "nothing" for names in cuts["units"]]}
        self._table("cut_sets", f"minimal cut sets up to order {order}", cuts, shown, f"{counted(len(cuts), 'set')}.")

    def importance(self) -> None:
        ranks = importance(self.solution, self.service)
        shown = {"unit": ranks.index} | {column.replace("birn", "Birn"): map(number, ranks[column]) for column in ranks}
        caption = (
            "Birnbaum: the chance that the unit's state decides the service's. "
            "Criticality: the share of the service's down time that mending this unit alone would end."
        )
        self._table("importance", f"importance {ranks.attrs['when']}", ranks.reset_index(), shown, caption)
        if ranks["criticality"].notna().any():
            self._plot("importance", "most critical units", "importance_bars", ranks)

    def ramd(self) -> None:
        indices = ramd(self.solution, self.service).reset_index()
        headings = {"mtbf_h": "MTBF (h)", "mttr_h": "MTTR (h)", "d_min": "D_min"}
        shown = {"level": indices["level"], "name": indices["name"] + indices["exact"].map({True: "", False: " ~"})}
        for column in ("mtbf_h", "mttr_h", "unavailability", "d", "d_min"):
            shown[headings.get(column, column)] = [_show(column, value, 5) for value in indices[column]]
        caption = "A unit is taken alone, with its own repairer; d is MTBF / MTTR."
        caption += "" if indices["exact"].all() else " ~ marks the middles of bounds."
        self._table("ramd", "RAMD indices", indices, shown, caption)
        course = ramd_in_time(self.solution, self.service)
        for key, title in (("reliability", "R(t) from all-healthy"), ("maintainability", "M(t) = 1 - exp(-t / MTTR)")):
            shown = {"level": indices["level"], "name": indices["name"]}
            for time, rows in course.groupby("time_h"):
                shown[spell(time)] = [MISSING if pd.isna(value) else f"{value:.5f}" for value in rows[key]]
            caption = f"{MISSING} is not known exactly, or to within 1%." if course[key].isna().any() else ""
            self._table(f"ramd_{key}", title, course[["level", "name", "time_h", key]], shown, caption)
        self.document.tables[-1].in_terminal = False

    def snapshots(self, draws: int, seed: int) -> None:
        running = snapshots(self.solution, self.service, draws, seed)
        every = running.iloc[:: -max(1, len(running) // 12)].iloc[::-1]
        shown = {"draws": every["draws"]}
        for n in (1, 2):
            shown |= {f"down, sequence {n}": every[f"down_{n}"], f"share {n}": map(number, every[f"share_{n}"])}
        caption = (
            f"Both shares tend to {number(running['limit'].iloc[0])}. Units are drawn independently and with no clock, "
            "so snapshots count no outages, and miss any effect of shared crews or shocks on joint failures."
        )
        self._table("snapshots", f"snapshot Monte Carlo {running.attrs['when']}", running, shown, caption)
        self._plot("snapshots", "convergence of the snapshots", "snapshot_convergence", running)

    def states(self) -> None:
        states, moves = chain_listing(self.solution, self.service)
        shown = {"state": states["state"], "meaning": states["description"]}
        shown |= {"service": states["up"].map({True: "up", False: "down"})}
        shown |= {"long-run share": [number(share, DIGITS) for share in states["probability"]]}
        self._table("states", "states of its chain", states, shown)
        rates = [number(rate, DIGITS) for rate in moves["rate_per_h"]]
        rates = [curve or rate for curve, rate in zip(moves.get("curve", rates), rates, strict=True)]
        self._table("transitions", "transitions", moves, {"from": moves["from"], "to": moves["to"], "rate (/h)": rates})
