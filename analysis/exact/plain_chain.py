"""The plain Markov chain that an analyst would write, reached from the real model by one assumption at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from analysis.exact.plain_field_rules import no_seasons, own_batteries, plain_dispatch
from analysis.exact.rewriting import exponential, with_groups, with_members
from analysis.exact.structure.calendar import Calendar
from des_model.model.distributions import NO_DELAY, Distribution, Exponential, HazardDistribution, Never
from des_model.model.model import Model
from des_model.model.network import distances_km
from des_model.model.resources import Store
from des_model.model.times import WEEK
from des_model.model.units import Group, Unit

_BRIEFEST_H = 1e-6  # stands for a repair that takes no time
_NOT_INSPECTED: dict[str, Any] = {"inspection": None, "first_inspection": None, "hidden": None}


@dataclass(frozen=True)
class Step:
    """The `model` once an assumption is added to those before it. `replaced` says what that did."""

    assumption: str
    replaced: str
    model: Model
    exponential_batteries: bool = False


def steps_to_plain_chain(model: Model) -> list[Step]:
    """Each assumption that changes something. The last step's model is the plain chain; with none, the model is."""
    steps = []
    model = replace(model, claims=())
    for assumption, replaced, apply in _ASSUMPTIONS:
        if (simpler := apply(model)) != model:
            model = simpler
            steps.append(Step(assumption, replaced, model))
    if any(group.holdup for group in model.groups):
        steps.append(Step("batteries", "each holdup by an exponential time of the same mean", model, True))
    return steps


def steps_to_independence(model: Model, exponential_batteries: bool) -> Iterator[Step]:
    """What an analyst assumes next, where even a truncated plain chain is too large."""
    for assumption, replaced, apply in _LAST_RESORTS:
        if (simpler := apply(model)) != model:
            model = simpler
            yield Step(assumption, replaced, model, exponential_batteries)


def _no_ageing(model: Model) -> Model:
    def constant(life: Distribution) -> Distribution:
        if math.isinf(life.mean) and isinstance(life, HazardDistribution):
            return Exponential(1 / float(life.hazard(np.zeros(1))[0]))
        return exponential(life)

    def change(unit: Unit) -> Unit:
        if isinstance(unit.failure, Exponential | Never):
            return unit
        return replace(unit, failure=constant(unit.failure), age=0.0, restoration=None)

    return with_members(model, change, shocks=tuple(replace(s, occurs=constant(s.occurs)) for s in model.shocks))


def _exponential_repairs(model: Model) -> Model:
    def change(unit: Unit) -> Unit:
        return replace(unit, repair=exponential(unit.repair) if unit.repair.mean else Exponential(_BRIEFEST_H))

    return with_members(model, change)


def _travel_in_repair(model: Model) -> Model:
    pools = {pool.name: pool for pool in model.crews}
    distances = cache(lambda base: distances_km(base, model.nodes, model.links))

    def change(group: Group) -> Group:
        def journey(name: str) -> float:
            pool = pools[name]
            drive = distances(pool.base).get(group.name, 0.0) / pool.speed_kmh if pool.speed_kmh else 0.0
            return pool.travel.mean + drive

        members = []
        for unit in group.members:
            hours = sum(share * journey(name) for name, share in _first_on_duty(model, unit.crew).items() if share)
            members.append(_lengthened(unit, hours))
        return replace(group, members=tuple(members))

    crews = tuple(replace(pool, travel=NO_DELAY, base=None, speed_kmh=None) for pool in model.crews)
    return with_groups(model, change, crews=crews)


def _exponential_delays(model: Model) -> Model:
    def change(group: Group) -> Group:
        members = tuple(replace(unit, detection=exponential(unit.detection)) for unit in group.members)
        return replace(group, members=members, switch=replace(group.switch, delay=exponential(group.switch.delay)))

    spares = tuple(replace(store, lead_time=exponential(store.lead_time)) for store in model.spares)
    return with_groups(model, change, spares=spares)


def _no_shifts(model: Model) -> Model:
    calendar = Calendar([], model.crews)
    pools = {pool.name: pool for pool in model.crews}
    duty = {name: calendar.duty_hours(name, 0, WEEK) / WEEK for name in pools}

    def stretched(unit: Unit) -> Unit:
        shares = _first_on_duty(model, unit.crew)
        stretch = sum(share / (1 if pools[name].overtime else duty[name]) for name, share in shares.items() if share)
        return _lengthened(unit, unit.repair.mean * (stretch - 1)) if stretch > 1 + 1e-9 else unit

    def wait(unit: Unit) -> float:
        gaps = calendar.breaks(unit.crew)
        return sum(gap**2 for gap in gaps if gap < math.inf) / (2 * WEEK)

    crews = tuple(
        pool
        if pool.hours is None
        else replace(pool, hours=None, overtime=True, size=pool.size if duty[pool.name] else 0)
        for pool in model.crews
    )
    return _with_waits(with_members(model, stretched, crews=crews), wait)


def _no_inspections(model: Model) -> Model:
    def on_demand(group: Group) -> Group:
        hiding = [unit for unit in group.members if unit.hidden == "standby"]
        if not hiding:
            return group
        unready = sum(u.standby * (u.inspection or 0) / 2 / u.failure.mean for u in hiding) / len(hiding)
        chance = 1 - (1 - group.switch.failure_probability) / (1 + unready)
        members = (replace(u, standby=0.0, **_NOT_INSPECTED) if u in hiding else u for u in group.members)
        return replace(group, members=tuple(members), switch=replace(group.switch, failure_probability=chance))

    delayed = _with_waits(with_groups(model, on_demand), lambda unit: (unit.inspection or 0.0) / 2)
    return with_members(delayed, lambda unit: replace(unit, **_NOT_INSPECTED))


def _no_maintenance(model: Model) -> Model:
    def change(unit: Unit) -> Unit:
        visits = unit.maintenance
        if visits is None or not visits.duration.mean or (unit.repair == Never() and unit.failure != Never()):
            return replace(unit, maintenance=None)
        failures = 1 / unit.failure.mean
        rate = failures + 1 / visits.every
        hours = (failures * unit.repair.mean if failures else 0.0) + visits.duration.mean / visits.every
        return replace(unit, failure=Exponential(1 / rate), repair=_with_mean(hours / rate), maintenance=None)

    return with_members(model, change)


def _no_queues(model: Model) -> Model:
    stores = {store.name: store for store in model.spares}
    closed = {pool.name for pool in model.crews if pool.size == 0}

    def change(unit: Unit) -> Unit:
        store = stores.get(unit.spare or "")
        unit = _lengthened(unit, store.lead_time.mean if store and not store.stock else 0.0)
        stranded = unit.crew and closed.issuperset(unit.crew)
        return replace(unit, crew=(), priority=None, spare=None, repair=Never() if stranded else unit.repair)

    return with_members(model, change)


def _no_common_causes(model: Model) -> Model:
    rates: dict[str, float] = {}
    for shock in model.shocks:
        for member in model.hit_by(shock):
            rates[member.name] = rates.get(member.name, 0.0) + shock.probability / shock.occurs.mean

    def change(unit: Unit) -> Unit:
        if not rates.get(unit.name):
            return unit
        return replace(unit, failure=Exponential(1 / (1 / unit.failure.mean + rates[unit.name])))

    return with_members(model, change, shocks=(), freeze_while_down=None)


def _with_waits(model: Model, wait: Callable[[Unit], float]) -> Model:
    """Each failure first waits an exponential time, and holds no crew meanwhile: a store with no stock does that.

    Where a unit has a store already, the wait lengthens its repair.
    """
    stores = {store.name: store for store in model.spares}

    def change(group: Group) -> Group:
        members = []
        for unit in group.members:
            hours = wait(unit)
            if hours and (unit.spare is None or unit.spare.startswith("\0")):
                hours += stores[unit.spare].lead_time.mean if unit.spare else 0.0
                name = f"\0{group.name} {hours}"  # no name in a file starts so
                stores[name] = Store(name, 0, Exponential(hours))
                members.append(replace(unit, spare=name))
            else:
                members.append(_lengthened(unit, hours))
        return replace(group, members=tuple(members))

    changed = {group.name: change(group) for group in model.groups}
    return with_groups(model, lambda group: changed[group.name], spares=tuple(stores.values()))


def _first_on_duty(model: Model, names: tuple[str, ...]) -> dict[str, float]:
    """For each pool of a list, the share of the time with any on duty in which it is the first that is."""
    pools = [pool for pool in model.crews if pool.name in names]
    if all(pool.hours is None for pool in pools):
        return dict.fromkeys(names[:1], 1.0)
    calendar = Calendar([], pools)
    covered = [max(0.0, WEEK - sum(calendar.breaks(names[: place + 1]))) for place in range(len(names))]
    return dict(zip(names, np.diff([0, *covered]) / (covered[-1] or 1), strict=True))


def _lengthened(unit: Unit, hours: float) -> Unit:
    return replace(unit, repair=_with_mean(unit.repair.mean + hours)) if hours else unit


def _with_mean(hours: float) -> Distribution:
    return Exponential(float(hours)) if math.isfinite(hours) else Never()


_ASSUMPTIONS: list[tuple[str, str, Callable[[Model], Model]]] = [
    ("field rules", "call-out, handover, direct-drive and work-permit rules by plain dispatch", plain_dispatch),
    ("ageing", "each life by an exponential one of the same mean", _no_ageing),
    ("seasons", "seasons by their mean rate", no_seasons),
    ("repair times", "each repair time by an exponential one of the same mean", _exponential_repairs),
    ("travel", "travel and repair by one exponential time, with their means added", _travel_in_repair),
    ("delays", "detection, switch-over and lead times by exponential ones of the same mean", _exponential_delays),
    ("shifts", "shifts by crews round the clock, after the mean wait for the next shift", _no_shifts),
    ("inspections", "inspections by an exponential wait of half the interval", _no_inspections),
    ("maintenance", "maintenance by failures that come as often and last as long", _no_maintenance),
    ("shared batteries", "each shared or slowly filling battery by a full one behind each unit", own_batteries),
]
_LAST_RESORTS: list[tuple[str, str, Callable[[Model], Model]]] = [
    ("queues", "shared crews and stores by repair with no queue, as the chain is otherwise too large", _no_queues),
    ("common causes", "shocks by independent failures at the same rate, for the same reason", _no_common_causes),
]
