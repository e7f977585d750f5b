"""The further tables and plots that `solve` gives for one service."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Declined
from analysis.exact.solution import Solution
from analysis.exact.tables.cut_sets import cut_sets
from analysis.exact.tables.event_space import event_space
from analysis.exact.tables.generator import MOST_DRAWN, generator_matrix
from analysis.exact.tables.importance import importance
from analysis.exact.tables.ramd import ramd, ramd_in_time
from analysis.exact.tables.snapshots import snapshots
from analysis.exact.tables.states import chain_listing
from analysis.report.document import Document, Plot, Table, plots_later
from analysis.text.numbers import MISSING, counted, number, percent
from des_model.model.times import spell

MOST_ROWS = 130
DIGITS = 6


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


def show_figure(key: str, value: float | None, digits: int = DIGITS) -> str:
    """A figure as text: in per cent if `key` names a share near one, and otherwise as a number."""
    near_one = key.endswith((".availability", "reliability", "utilisation", "d_min", "maintainability"))
    return percent(value, digits) if near_one and (value or 0) > 1e-4 else number(value, digits)


def left_out(rows: int) -> str:
    """A sentence for a table of so many rows, if it is shown cut short."""
    return f" The first {MOST_ROWS} of {rows:,} rows are shown; --json and --out give all." if rows > MOST_ROWS else ""


@dataclass
class Section:
    """Adds one service's further tables to a document. File names carry a number, since a name may hold anything."""

    solution: Solution
    service: str
    document: Document
    suffix: str

    def add(self, extras: Extras) -> None:
        """Add each table that was asked for."""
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
                reason = re.sub(f"(;|, or) {SIMULATE}", "", str(refusal))  # a run gives no such table
                self.document.json["services"][self.service][key] = {"value": None, "reason": reason}
                self.document.warnings.append(f'No table of {key.replace("_", " ")} for "{self.service}": {reason}.')

    def _table(self, key: str, title: str, data: pd.DataFrame, shown: dict[str, Any], caption: str = "") -> None:
        """`shown` holds the columns that people read, under their headings."""
        rows = [list(map(str, row)) for row in zip(*shown.values(), strict=True)]
        records = data.astype(object).where(data.notna() & ~data.isin([math.inf]), None).to_dict("records")
        self.document.json["services"][self.service][key] = json.loads(json.dumps(records, default=lambda x: x.item()))
        flat = data.map(lambda cell: ", ".join(cell) if isinstance(cell, tuple) else cell)
        name = key.replace("_", "-") + self.suffix
        caption = (caption + left_out(len(rows))).strip()
        self.document.tables.append(
            Table(name, f"{self.service}: {title}", list(shown), rows[:MOST_ROWS], flat, caption)
        )

    def _plot(self, name: str, title: str, function: str, data: pd.DataFrame) -> None:
        self.document.plots.append(Plot(name + self.suffix, f"{self.service}: {title}", plots_later(function, data)))

    def curves(self, asked: bool) -> None:
        """Add availability, reliability, density and hazard through time."""
        curves = self.solution.curves(self.service)
        if curves.drop(columns="time_h").isna().all(axis=None):
            if asked:
                self.document.warnings.append(f'No exact method gives the curves of "{self.service}".')
            return
        every = curves.iloc[:: len(curves) // 10]
        columns = ("availability", "unavailability", "reliability", "density", "hazard")
        shown = {"time (h)": map(number, every["time_h"])}
        shown |= {column: map(partial(show_figure, f".{column}", digits=4), every[column]) for column in columns}
        self._table("curves", "course in time", curves, shown, "Density and hazard are per hour.")
        if not asked:
            self.document.tables[-1].in_terminal = False
            del self.document.json["services"][self.service]["curves"]
        for name in ("availability", "reliability", "density", "hazard"):
            if curves["reliability_low" if name == "reliability" else name].notna().any():
                self._plot(name, name, f"{name}_curve", curves)

    def event_space(self) -> None:
        """Add each combination of units up and down, with its probability."""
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
        """Add the minimal cut sets of up to `order` units."""
        cuts = cut_sets(self.solution, self.service, order)
        shown = {"order": cuts["order"], "down together": [", ".join(names) or "nothing" for names in cuts["units"]]}
        self._table("cut_sets", f"minimal cut sets up to order {order}", cuts, shown, f"{counted(len(cuts), 'set')}.")

    def importance(self) -> None:
        """Add each unit's importance measures."""
        ranks = importance(self.solution, self.service)
        headings = {"birnbaum": "Birnbaum", "fussell_vesely": "Fussell-Vesely", "raw": "RAW", "rrw": "RRW"}
        shown = {"unit": ranks.index} | {headings.get(column, column): map(number, ranks[column]) for column in ranks}
        caption = (
            "Birnbaum: the chance that the unit's state decides the service's. "
            "Criticality: the share of the down time that repairing this unit alone would end. "
            "Fussell-Vesely: the share in which a minimal cut set that holds it is down. "
            "Risk achievement worth (RAW) and risk reduction worth (RRW): the factors on the down time, "
            "were it always down, or never, with the other units as they are (so no crew is freed)."
        )
        if ranks["fussell_vesely"].isna().all() and ranks["criticality"].notna().any():
            caption += " There are too many cut sets for Fussell-Vesely."
        self._table("importance", f"importance {ranks.attrs['when']}", ranks.reset_index(), shown, caption)
        if ranks["criticality"].notna().any():
            self._plot("importance", "most critical units", "importance_bars", ranks)

    def ramd(self) -> None:
        """Add the reliability, availability, maintainability and dependability (RAMD) indices."""
        indices = ramd(self.solution, self.service).reset_index()
        headings = {"mtbf_h": "MTBF (h)", "mttr_h": "MTTR (h)", "d_min": "D_min"}
        shown = {"level": indices["level"], "name": indices["name"] + indices["exact"].map({True: "", False: " ~"})}
        for column in ("mtbf_h", "mttr_h", "unavailability", "d", "d_min"):
            shown[headings.get(column, column)] = [show_figure(column, value, 5) for value in indices[column]]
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
        """Add the snapshot Monte Carlo estimates, and the plot of their convergence."""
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
        """Add the chain's states and transitions, and its diagram if it is small."""
        states, moves = chain_listing(self.solution, self.service)
        shown = {"state": states["state"], "meaning": states["description"]}
        shown |= {"service": states["up"].map({True: "up", False: "down"})}
        shown |= {"long-run share": [number(share, DIGITS) for share in states["probability"]]}
        self._table("states", "states of its chain", states, shown)
        rates = [MISSING if math.isnan(rate) else f"{rate:.{DIGITS}g}" for rate in moves["rate_per_h"]]
        rates = [curve or rate for curve, rate in zip(moves.get("curve", rates), rates, strict=True)]
        names = states["description" if "curve" in moves else "state"]  # a hand-written chain has short names
        ends = {end: moves[end].map(names) for end in ("from", "to")}
        self._table("transitions", "transitions", moves, ends | {"rate (/h)": rates})
        if len(states) <= MOST_DRAWN and not any(moves.get("curve", ())):
            chain = generator_matrix(self.solution, self.service)
            caption = "The table of states gives their meanings."
            title = f"{self.service}: state diagram"
            self.document.plots.append(
                Plot(f"state-diagram{self.suffix}", title, plots_later("state_diagram", chain), caption, 5)
            )
