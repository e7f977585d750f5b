"""Lays a plan out as the rows of the compiled engine's tables."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from des_model.compiled_engine import tables
from des_model.model.calendars import Seasons
from des_model.model.distributions import NO_DELAY, Distribution, Never
from des_model.model.units import Group
from des_model.plan import phases
from des_model.plan.events import NOBODY
from des_model.plan.plan import Plan, interval
from des_model.plan.states import IN_SERVICE, STANDBY
from des_model.plan.ticks import NEVER, ticks
from des_model.plan.variates import encode

_HIDES = {None: tables.HIDES_ALWAYS, "always": tables.HIDES_ALWAYS, "standby": tables.HIDES_ON_STANDBY}


def lay_out(plan: Plan) -> dict[str, np.ndarray]:
    """The fixed tables, and the state tables as they stand before a replication."""
    layout = _Layout(plan)
    return {name: as_array(layout.rows[name], tables.TABLES[name]) for name in layout.rows}


class _Layout:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rows: dict[str, list[Any]] = {name: [] for name in tables.FIXED_TABLES | tables.STATE_TABLES}
        self.laws: dict[Distribution, int] = {}
        self.known_seasons: dict[Seasons | None, int] = {None: NOBODY}
        self.clocks: list[tuple[int, int, dict[str, Any], str, int]] = []
        run = {"start": plan.start, "midway": plan.midway, "end": plan.end, "freezing_service": plan.freezing_service}
        run |= {"aside_time": NEVER, "aside_clock": NOBODY}
        circuit = plan.circuit
        may_wait = any(member.maintenance and member.maintenance.may_wait for member in plan.model.members)
        run |= {"sources": circuit.source_count, "bare": circuit.bare, "planned": circuit.planned}
        run["reviews"] = bool(may_wait or circuit.bare or circuit.batteries)
        self.rows["run"] = [run]
        self.rows["search"] = [{}]
        self.rows["branch"] = [{"weight": 1.0, "shared_at": NOBODY}]
        self.add_clock(phases.DELIVERY, 0, run, "delivery_clock")
        for group in plan.model.groups:
            self.add_group(group)
        self.add_resources()
        self.add_places()
        self.add_services()
        self.add_signals()
        self.add_graph()
        self.add_tree()

    def span(self, table: str, items: Iterable[Any], name: str) -> dict[str, int]:
        """Add rows to a table, and say where they lie."""
        first = len(self.rows[table])
        self.rows[table] += items
        return {f"first{name}": first, f"last{name}": len(self.rows[table])}

    def law(self, law: Distribution) -> int:
        if law not in self.laws:
            kind, parameters = encode(law)
            self.laws[law] = len(self.laws)
            row = {"kind": kind, "fixed": ticks(law.mean), "mean": law.mean}
            self.rows["laws"].append(row | self.span("parameters", parameters, ""))
        return self.laws[law]

    def seasons(self, factors: Seasons | None) -> int:
        """Where they begin among the parameters."""
        if factors not in self.known_seasons:
            self.known_seasons[factors] = self.span("parameters", factors or (), "")["first"]
        return self.known_seasons[factors]

    def add_clock(self, phase: int, subject: int, row: dict[str, Any], field: str, time: int = NEVER) -> None:
        self.clocks.append((phase, subject, row, field, time))

    def add_group(self, group: Group) -> None:
        first = len(self.rows["units"])
        index = len(self.rows["groups"])
        switch = group.switch
        row = {
            "first": first,
            "last": first + len(group.members),
            "lone": len(group.members) == 1,
            "need": group.need,
            "in_service": group.need,
            "revert": switch.revert,
            "delay": self.law(switch.delay),
            "failure_probability": switch.failure_probability,
            "own_battery": ticks(group.holdup) > 0 and not group.requires,
            "maintained": any(member.maintenance for member in group.members),
            "visiting": NOBODY,
            **_full_battery(group),
        }
        self.rows["groups"].append(row)
        if row["own_battery"]:
            self.add_clock(phases.BATTERY, index, row, "battery_clock")
        if any(member.maintenance and member.maintenance.may_wait for member in group.members):
            self.add_clock(phases.WORK_HOURS, index, row, "hours_clock")
        for place in range(len(group.members)):
            self.add_member(first + place, index, IN_SERVICE if place < group.need else STANDBY)
            if switch.delay != NO_DELAY:
                self.add_clock(phases.SWITCH_IN, first + place, self.rows["specs"][-1], "switch_clock")

    def add_member(self, index: int, group: int, state: int) -> None:
        member = self.plan.members[index]
        unit = member.unit
        drives = (
            {"pool": pool, "time": time, "takes_visits": self.plan.takes_visits(pool, member)}
            for pool, time in member.drives.items()
        )
        spec = {
            "group": group,
            "rank": member.rank,
            "failure": self.law(unit.failure),
            "repair": self.law(unit.repair),
            "repairable": not isinstance(unit.repair, Never),
            "store": member.store,
            "detection": NOBODY if unit.detection == NO_DELAY else self.law(unit.detection),
            "seasons": self.seasons(unit.seasons),
            "standby": unit.standby,
            "age_kept": 1 - unit.age_removed,
            "down_cost": unit.down_cost,
            "repair_cost": unit.repair_cost,
            **self.span("drives", drives, "_drive"),
        }
        self.add_clock(phases.WORK, index, spec, "work_clock")
        self.add_clock(phases.FAILURE, index, spec, "life_clock")
        if unit.inspection:
            spec |= {"hides": _HIDES[unit.hidden], "inspection": interval(unit.inspection)}
            spec["first_inspection"] = ticks(unit.first_inspection or 0.0)
            self.add_clock(phases.INSPECTION, index, spec, "inspection_clock")
        if unit.detection != NO_DELAY:
            self.add_clock(phases.DETECTION, index, spec, "detection_clock")
        if visits := unit.maintenance:
            spec |= {"every": interval(visits.every), "duration": self.law(visits.duration)}
            spec |= {"may_wait": visits.may_wait, "safe": visits.safe, "visit_cost": visits.cost}
            spec |= self.span("rosters", member.work_hours, "_edge")
            self.add_clock(phases.MAINTENANCE, index, spec, "maintenance_clock", ticks(visits.first_due))
        self.rows["specs"].append(spec)
        self.rows["units"].append({"state": state, "age": unit.age})
        self.add_keys(member.keys)

    def add_keys(self, keys: Iterable[int]) -> int:
        return self.span("streams", ({"key": key - 2**64 * (key >> 63), "ready": NOBODY} for key in keys), "")["first"]

    def add_resources(self) -> None:
        plan = self.plan
        model = self.plan.model
        for index, pool in enumerate(plan.pools):
            row = {
                "logged_as": index if index < len(model.crews) else NOBODY,
                "free": NEVER if pool.size is None else pool.size,
                "travel": NOBODY if pool.travel == NO_DELAY else self.law(pool.travel),
                "by_impact": pool.dispatch == "impact",
                "preempts": pool.preempt,
                "rests": not pool.overtime,
                "rostered": pool.hours is not None,
                "direct": pool.next_job is not None,
                "speed": pool.speed_kmh or 0.0,
                "only_outages": pool.only_for is not None,
                "hands_over": pool.hands_over,
                "duty": True,
                "duty_until": NEVER if pool.hours is None else 0,
                **self.span("rosters", plan.rosters[index], "_edge"),
            }
            self.rows["pools"].append(row)
            if pool.hours is not None:
                self.add_clock(phases.SHIFT, index, row, "shift_clock")
            if pool.hands_over:
                self.add_clock(phases.HANDOVER, index, row, "handover_clock")
        self.rows["stores"] = [{"stock": store.stock, "lead_time": self.law(store.lead_time)} for store in model.spares]
        for index, shock in enumerate(model.shocks):
            row = {"occurs": self.law(shock.occurs), "stream": self.add_keys(plan.shock_keys[index])}
            row |= {"probability": shock.probability, "seasons": self.seasons(shock.seasons)}
            row |= self.span("hits", plan.hits[index], "_hit")
            self.rows["shocks"].append(row)
            self.add_clock(phases.SHOCK, index, row, "clock")

    def add_places(self) -> None:
        if any(pool.next_job and pool.base for pool in self.plan.pools):
            places = self.plan.places
            self.rows["km"] = places.km.ravel()  # type: ignore[assignment]
            self.rows["run"][0]["places"] = len(places.km)
            for spec in self.rows["specs"]:
                spec["place"] = places.of_group[spec["group"]]

    def add_services(self) -> None:
        circuit = self.plan.circuit
        for index, service in enumerate(self.plan.model.services):
            row = {"output": circuit.outputs[index], "down_since": NOBODY, "planned_since": NOBODY}
            row["bare_output"] = circuit.bare_outputs[index] if circuit.bare else NOBODY
            row["planned_output"] = circuit.planned_outputs[index] if circuit.planned else NOBODY
            row["excludes_planned"] = service.excludes_planned
            self.rows["services"].append(row)

    def add_signals(self) -> None:
        circuit = self.plan.circuit
        for battery in circuit.batteries:
            self.rows["batteries"].append(vars(battery) | _full_battery(self.plan.model.groups[battery.group]))
            phase = phases.BATTERY if battery.real else phases.PLANNED_BATTERY
            self.add_clock(phase, battery.group, self.rows["batteries"][-1], "battery_clock")
        for signal in circuit.signals:
            leads = (
                (tables.TO_EDGE, signal.edges),
                (tables.TO_SERVICE, signal.services),
                (tables.TO_BARE_SERVICES, [signal.bare_services] if signal.bare_services else []),
                (tables.TO_BATTERY, [0] if signal.feeds_battery else []),
            )
            wires = ({"kind": kind, "target": target} for kind, targets in leads for target in targets)
            near, far = signal.pair or (NOBODY, NOBODY)
            row = {"up": True, "slack": signal.slack, "full_slack": signal.slack, "near": near, "far": far}
            row |= self.span("gates", signal.gates, "_gate")
            self.rows["signals"].append(
                row | self.span("wires", wires, "_wire") | self.span("inputs", signal.inputs, "_input")
            )

    def add_graph(self) -> None:
        circuit = self.plan.circuit
        self.rows["edges"] = [
            {"up": True, "near": e.ends[0], "far": e.ends[1], "signal": e.signal} for e in circuit.edges
        ]
        for vertex in circuit.vertices:
            neighbours = self.span(
                "neighbours", ({"edge": edge, "far": far} for edge, far in vertex.edges), "_neighbour"
            )
            pairs = self.span("pairs", ({"signal": signal, "far": far} for signal, far in vertex.pairs), "_pair")
            self.rows["vertices"].append({"island": vertex.island} | neighbours | pairs)
        sizes = Counter(vertex.island for vertex in circuit.vertices)
        labels = range(len(circuit.vertices))
        self.rows["island_sizes"] = [sizes[label] for label in labels]
        self.rows["free_islands"] = sorted(labels, key=sizes.__contains__)
        self.rows["run"][0]["free_islands"] = len(labels) - len(sizes)

    def add_tree(self) -> None:
        leaves = max(2, 1 << (len(self.clocks) - 1).bit_length())
        nodes = [(NEVER, number - leaves) for number in range(2 * leaves)]
        for number, (phase, subject, row, field, time) in enumerate(sorted(self.clocks, key=lambda clock: clock[:2])):
            self.rows["clocks"].append({"phase": phase, "subject": subject, "group": row.get("group", 0)})
            row[field] = number
            nodes[leaves + number] = (time, number)
        for node in range(leaves - 1, 0, -1):
            nodes[node] = min(nodes[2 * node : 2 * node + 2])
        self.rows["tree"] = [{"time": time, "clock": clock} for time, clock in nodes]
        self.rows["run"][0]["leaves"] = leaves


def _full_battery(group: Group) -> dict[str, int]:
    holdup = ticks(group.holdup)
    return {"holdup": holdup, "charge": holdup, "recharge": ticks(group.recharge), "working": True, "working_since": -1}


def as_array(rows: list[Any], dtype: np.dtype) -> np.ndarray:
    """A field that a row leaves out is 0."""
    if dtype.names is None:
        return np.array(rows, dtype)
    array = np.zeros(len(rows), dtype)
    for field in {field for row in rows for field in row}:
        array[field] = [row.get(field, 0) for row in rows]
    return array
