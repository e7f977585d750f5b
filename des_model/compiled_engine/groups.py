"""Standby groups: who is in service, and who is called. A lone unit is a group of one."""

from des_model.compiled_engine.batteries import with_battery
from des_model.compiled_engine.clock import note, set_clock
from des_model.compiled_engine.draws import STREAMS_EACH, draw_chance, draw_time
from des_model.compiled_engine.episodes import note_move
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined
from des_model.compiled_engine.maintenance import mark_planned, request_next
from des_model.compiled_engine.services import set_group
from des_model.compiled_engine.states import become
from des_model.compiled_engine.units import be_found, fail
from des_model.compiled_engine.urging import draw_refusal
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.states import IN_SERVICE, RESTORED, STANDBY, SWITCHING
from des_model.random_streams import SWITCH_DELAY, SWITCH_FAILURE


@inlined
def has_vacancy(group: Record) -> bool:
    """Whether the group needs more members than are in service or switching in."""
    return group.in_service + group.switching < group.need


@inlined
def settle_group(sim: Sim, index: int) -> None:
    """Fill the group's places, set its signal, and ask for any visit that is due."""
    group = sim.groups[index]
    if not group.lone:
        fill_places(sim, group)
    working = group.in_service >= group.need
    set_group(sim, index, with_battery(sim, group, working) if group.own_battery else working)
    if group.maintained:
        request_next(sim, group)
        mark_planned(sim, index, working)
    group.unsettled = False


@compiled
def fill_places(sim: Sim, group: Record) -> None:
    """Place the restored members, then call standbys in order until no place is vacant."""
    for member in range(group.first, group.last):
        if sim.units[member].state == RESTORED:
            place(sim, group, member)
    member = group.first
    while member < group.last and has_vacancy(group):
        if sim.units[member].state == STANDBY:
            call(sim, group, member)
        elif sim.units[member].found_by_call:
            be_found(sim, member)
        member += 1


@compiled
def place(sim: Sim, group: Record, restored: int) -> None:
    """Put a restored member in service or on standby. With `revert` it displaces a less preferred one."""
    if group.revert and not has_vacancy(group):
        last = group.last - 1
        while sim.units[last].state > SWITCHING:
            last -= 1
        if last > restored:
            move(sim, last, STANDBY)
    move(sim, restored, IN_SERVICE if has_vacancy(group) else STANDBY)


@compiled
def call(sim: Sim, group: Record, member: int) -> None:
    """Call a standby. It fails on demand, or takes over after the switch delay."""
    if group.failure_probability and refuses(sim, group, member):
        fail(sim, member, events.FAILS_ON_DEMAND, NOBODY)
        return
    delay = draw_time(sim, member * STREAMS_EACH + SWITCH_DELAY, group.delay, 0.0)
    if delay:
        note(sim, events.CALLED, member, NOBODY)
        become(sim, member, SWITCHING)
        set_clock(sim, sim.specs[member].switch_clock, sim.run.now + delay)
    else:
        move(sim, member, IN_SERVICE)


@inlined
def refuses(sim: Sim, group: Record, member: int) -> bool:
    """Draw whether the member fails on demand."""
    stream = member * STREAMS_EACH + SWITCH_FAILURE
    if sim.run.in_branch:
        return draw_refusal(sim, stream, member)
    return draw_chance(sim, stream, group.failure_probability)


@compiled
def move(sim: Sim, member: int, state: int) -> None:
    """Put the member in service or on standby."""
    note(sim, events.ENTERS_SERVICE if state == IN_SERVICE else events.GOES_ON_STANDBY, member, NOBODY)
    if sim.aim.branching:
        note_move(sim, member, state)
    become(sim, member, state)
