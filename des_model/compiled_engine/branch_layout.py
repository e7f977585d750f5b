"""Lays the targets of the rare-outage estimator out as rows of the compiled engine's tables."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from des_model.compiled_engine import tables
from des_model.compiled_engine.layout import as_array
from des_model.model.distributions import Distribution, Exponential, Weibull
from des_model.plan.events import NOBODY
from des_model.plan.plan import interval
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.random_streams import child, stream_key
from des_model.rare.allocation import Aimed
from des_model.rare.hazards import fails_early, hazard_steps
from des_model.rare.spells import Spells, bands
from des_model.rare.targets import (
    DISPLACED,
    DUE,
    EMPTIED,
    FIRST_SHORT,
    GROUP_DOWN,
    HIT,
    LATER_SHORT,
    OWN,
    UNFORCED,
    VISITED,
    Term,
)
from des_model.rare.tilts import POWERS, tilts

_WEAR_POWER = 2.0  # a standby that is called as new is likelier to fail the longer it must last


def lay_out_branches(spells: Spells, aimed: Sequence[Aimed], since: int) -> dict[str, np.ndarray]:
    """Branches start from the tick `since` on."""
    layout = _Layout(spells)
    for one in aimed:
        layout.add_target(one)
    layout.add_sources()
    layout.rows["aim"] = [{"since": since, "branching": True}]
    return {name: as_array(rows, tables.TABLES[name]) for name, rows in layout.rows.items()}


class _Layout:
    def __init__(self, spells: Spells) -> None:
        self.spells = spells
        self.plan = spells.plan
        self.key = stream_key(self.plan.seed, "", "branches")
        self.rows: dict[str, list[Any]] = {name: [] for name in tables.BRANCH_TABLES}
        self.led_by: dict[int, list[int]] = defaultdict(list)
        self.known: dict[object, Any] = {}

    def span(self, table: str, items: Sequence[Any], name: str = "") -> dict[str, int]:
        first = len(self.rows[table])
        self.rows[table] += items
        return {f"first{name}": first, f"last{name}": len(self.rows[table])}

    def add_target(self, aimed: Aimed) -> None:
        terms = sorted(aimed.target.terms, key=lambda t: (len(t.members), t.cause, *self.names(t), t.subject, t.count))
        forced = [self.plan.members[m].unit for t in terms if t.steps and t.cause < EMPTIED for m in t.members]
        lives = {unit.failure for unit in forced}
        lives |= {self.plan.model.shocks[t.subject].occurs for t in terms if t.steps and t.cause >= EMPTIED}
        key = child(self.key, aimed.key)
        row = {
            "key": key - 2**64 * (key >> 63),
            "steps": aimed.target.steps,
            "count": aimed.count,
            "oversampling": aimed.oversampling,
            "early": any(map(fails_early, lives)),
            "wear": _WEAR_POWER * any(not (u.standby or isinstance(u.failure, Exponential)) for u in forced),
            "crews": self.crews(terms),
            **self.span("terms", [self.term(term) for term in terms], "_term"),
        }
        for term in terms:
            if term.cause == VISITED and (visits := self.plan.members[term.members[0]].unit.maintenance):
                due = {"visit_due": ticks(visits.first_due), "visit_every": interval(visits.every)}
                row |= due | {"visit_hours": term.hours}
        lead = next(term for term in terms if term.cause not in (DISPLACED, GROUP_DOWN, DUE, EMPTIED))
        for member in lead.members:
            self.led_by[member].append(len(self.rows["targets"]))
        self.rows["targets"].append(row)

    def names(self, term: Term) -> list[str]:
        """Terms are put in order by name, which other variants of the model share."""
        return [self.plan.members[member].unit.name for member in term.members[:1]] or [""]

    def crews(self, terms: Sequence[Term]) -> int:
        """How many of the forced failures can be in repair at once."""
        jobs: dict[int, int] = defaultdict(int)
        for term in terms:
            if term.cause == OWN:
                jobs[self.spells[term.members[0]].pool] += term.count
        sizes = {pool: self.plan.pools[pool].size or math.inf for pool in jobs}
        return max(1, int(sum(min(count, sizes[pool]) for pool, count in jobs.items())))

    def term(self, term: Term) -> dict[str, Any]:
        row: dict[str, Any] = {"cause": term.cause, "count": term.count, "steps": term.steps, "subject": term.subject}
        row |= {"hours": term.hours, "delay": term.delay} | self.slots(term)
        if term.cause == FIRST_SHORT:
            users = tuple(filter(self.spells.is_prompt, self.spells.users_of_store(term.subject)))
            row |= {f"{end}_user": place for end, place in self.slots(Term(OWN, users, 1)).items()}
            row["tilt"] = self.tilt((bands(self.plan.model.spares[term.subject].lead_time),), 0, 0.0)
        return row

    def slots(self, term: Term) -> dict[str, int]:
        """Each member, with the cause for which it must be out."""
        cause = HIT + term.subject if term.cause == HIT else term.cause
        key = (cause, term.members, term.short)
        if key not in self.known:
            short = {m for m in term.members if self.plan.members[m].store in term.short and self.spells.is_prompt(m)}
            rows = [{"member": m, "cause": LATER_SHORT if m in short else cause} for m in term.members]
            self.known[key] = self.span("slots", rows)
        return self.known[key]

    def add_sources(self) -> None:
        """The members, and then the shocks."""
        plan = self.plan
        for number, member in enumerate(plan.members):
            spell = self.spells[number]
            holdup = self.spells.holdups[plan.group_of[number]]
            places = enumerate(spell.purposes if holdup else spell.purposes[:1])
            drawn = [{"purpose": purpose, "tilt": self.tilt(spell.parts, place, holdup)} for place, purpose in places]
            row = {
                "own_cause": OWN if self.spells.forceable[number] else UNFORCED,
                "prompt": self.spells.is_prompt(number),
                "behind_battery": holdup > 0,
                **self.span("drawn", drawn, "_drawn"),
                "hours": spell.hours,
                "hidden_hours": spell.hidden,
            }
            row |= self.hazard(member.unit.failure, member.unit.age) | self.span("leads", self.led_by[number], "_lead")
            self.rows["sources"].append(row)
            self.rows["episodes"].append({"cause": UNFORCED, "displaced_at": NOBODY})
        self.rows["sources"] += [self.hazard(shock.occurs, 0.0) for shock in plan.model.shocks]
        self.rows["strikes"] = [0] * len(plan.model.shocks)
        self.rows["orders"] = [{"stock": store.stock} for store in plan.model.spares]

    def hazard(self, life: Distribution, age: float) -> dict[str, Any]:
        if life.atoms:
            return {"shape": 1.0, "scale": math.inf}
        if isinstance(life, Exponential | Weibull):
            return (
                {"shape": life.shape, "scale": life.scale}
                if isinstance(life, Weibull)
                else {"shape": 1.0, "scale": life.mean}
            )
        if (life, age) not in self.known:
            ages, rates = hazard_steps(life, age + self.plan.end / HOUR_TICKS)
            self.known[life, age] = self.span(
                "hazards", [{"age": a, "rate": r} for a, r in zip(ages, rates, strict=True)], "_step"
            )
        return self.known[life, age]

    def tilt(self, parts: tuple[np.ndarray, ...], place: int, holdup: float) -> int:
        """The number of its first row, or NOBODY for a time that does not vary."""
        key = (*map(id, parts), place, holdup)
        if key not in self.known:
            table = tilts(parts, place, holdup).ravel().tolist() if np.ptp(parts[place]) else []
            first = self.span("tilts", table)["first"]
            self.known[key] = (first // (len(table) // len(POWERS)) if table else NOBODY), parts
        return self.known[key][0]
