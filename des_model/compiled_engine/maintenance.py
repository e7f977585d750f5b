"""Planned maintenance of a group's members."""

from des_model.compiled_engine.clock import note, set_clock
from des_model.compiled_engine.crews import call_off
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.jobs import request
from des_model.compiled_engine.states import unsettle
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE


@compiled
def fall_due(sim: Sim, member: int) -> None:
    unit = sim.units[member]
    spec = sim.specs[member]
    if unit.state >= UNDER_MAINTENANCE or unit.maintenance_due:
        note(sim, events.MAINTENANCE_DROPPED, member, NOBODY)
    else:
        note(sim, events.MAINTENANCE_DUE, member, NOBODY)
        unit.maintenance_due = True
        unsettle(sim, spec.group)
    set_clock(sim, spec.maintenance_clock, sim.run.now + spec.every)


@compiled
def request_next(sim: Sim, group: Record) -> None:
    """Members go one at a time, each only while the others are healthy."""
    if group.visiting == NOBODY and not group.failed:
        for member in range(group.first, group.last):
            if sim.units[member].maintenance_due:
                group.visiting = member
                request(sim, member, MAINTENANCE_RANK)
                return


@compiled
def member_failed(sim: Sim, member: int) -> None:
    unit = sim.units[member]
    group = sim.groups[sim.specs[member].group]
    if unit.maintenance_due:
        note(sim, events.MAINTENANCE_DROPPED, member, NOBODY)
        unit.maintenance_due = False
    if group.visiting != NOBODY and sim.units[group.visiting].state != UNDER_MAINTENANCE:
        call_off(sim, group.visiting)
        group.visiting = NOBODY
