"""Planned maintenance of a group's members."""

from des_model.compiled_engine.bare_layer import bare_down_without, refresh_bare
from des_model.compiled_engine.clock import note, set_clock
from des_model.compiled_engine.crews import call_off
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.jobs import request
from des_model.compiled_engine.rosters import work_hours_of
from des_model.compiled_engine.services import set_signal
from des_model.compiled_engine.states import is_visited, unsettle
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE


@compiled
def fall_due(sim: Sim, member: int) -> None:
    """The member's visit falls due. It is dropped if the member is out, or the last visit still waits."""
    unit = sim.units[member]
    spec = sim.specs[member]
    if unit.state >= UNDER_MAINTENANCE or unit.maintenance_due:
        note(sim, events.MAINTENANCE_DROPPED, member, NOBODY)
    else:
        note(sim, events.MAINTENANCE_DUE, member, NOBODY)
        unit.maintenance_due = True
        unit.due_since = sim.run.now
        unsettle(sim, spec.group)
    set_clock(sim, spec.maintenance_clock, sim.run.now + spec.every)


@compiled
def next_member(sim: Sim, group: Record) -> int:
    """Members go one at a time, each only while the others are healthy."""
    if group.visiting == NOBODY and not group.failed:
        for member in range(group.first, group.last):
            if sim.units[member].maintenance_due:
                return member
    return NOBODY


@compiled
def request_next(sim: Sim, group: Record) -> None:
    """A visit that may have to wait is judged once every group has settled."""
    member = next_member(sim, group)
    if member != NOBODY and sim.specs[member].may_wait:
        sim.run.held_back += not group.held_back
        group.held_back = True
    elif member != NOBODY:
        request_visit(sim, group, member)


@compiled
def request_visit(sim: Sim, group: Record, member: int) -> None:
    """Open the member's maintenance job, the only one that its group has at a time."""
    group.visiting = member
    request(sim, member, MAINTENANCE_RANK)


@compiled
def review_visit(sim: Sim, group: Record) -> None:
    """Ask for a crew for the visit that is held back, if it may now begin."""
    member = next_member(sim, group)
    if member != NOBODY and not may_begin(sim, member):
        is_open, until = work_hours_of(sim, member)
        if not is_open:
            set_clock(sim, group.hours_clock, until)
        return
    sim.run.held_back -= 1
    group.held_back = False
    if member != NOBODY:
        request_visit(sim, group, member)


@compiled
def may_begin(sim: Sim, member: int) -> bool:
    """Within its hours; and if it is `safe`, only while no more services would be down than it stops alone."""
    spec = sim.specs[member]
    if not work_hours_of(sim, member)[0]:
        return False
    if not spec.safe:
        return True
    refresh_bare(sim)
    return down_during_visit(sim, spec.group) == sim.groups[spec.group].stops_alone


@compiled
def down_during_visit(sim: Sim, index: int) -> int:
    """How many services would be down, batteries apart, with one more member out."""
    group = sim.groups[index]
    return sim.run.bare_down if group.last - group.first > group.need else bare_down_without(sim, index)


@compiled
def turn_away(sim: Sim, member: int) -> None:
    """The visit is refused on arrival, and is due still."""
    call_off(sim, member)
    sim.groups[sim.specs[member].group].visiting = NOBODY
    unsettle(sim, sim.specs[member].group)


@compiled
def mark_planned(sim: Sim, index: int, working: bool) -> None:
    """Tell the planned layer whether the work under way would keep the group down with no member failed."""
    group = sim.groups[index]
    no_standby = group.last - group.first == group.need
    switching = group.switching > 0 and not group.upset
    stopped = not working and is_visited(sim, group) and (no_standby or switching)
    set_signal(sim, sim.run.planned + index, not stopped)


@compiled
def member_failed(sim: Sim, member: int, was_idle: bool) -> None:
    """Drop the failed member's due visit, and call off any visit to its group that has not begun."""
    unit = sim.units[member]
    group = sim.groups[sim.specs[member].group]
    group.upset |= not was_idle
    if unit.maintenance_due:
        note(sim, events.MAINTENANCE_DROPPED, member, NOBODY)
        unit.maintenance_due = False
    if group.visiting != NOBODY and sim.units[group.visiting].state != UNDER_MAINTENANCE:
        call_off(sim, group.visiting)
        group.visiting = NOBODY
