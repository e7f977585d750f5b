"""A unit's state, and the pace at which it ages in it."""

from des_model.compiled_engine.clock import set_clock, stop_clock
from des_model.compiled_engine.draws import STREAMS_EACH, draw_time
from des_model.compiled_engine.jit import Record, Sim, inlined
from des_model.compiled_engine.lists import insert_sorted
from des_model.compiled_engine.seasons import aged, aged_until
from des_model.plan.events import NOBODY
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, SWITCHING, UNDER_MAINTENANCE
from des_model.plan.ticks import NEVER, life_left, time_to_use
from des_model.random_streams import LIFE


@inlined
def draw_life(sim: Sim, member: int) -> None:
    """Draw what is left of the member's life at its present age. It is one tick at least."""
    unit = sim.units[member]
    life = draw_time(sim, member * STREAMS_EACH + LIFE, sim.specs[member].failure, unit.age)
    unit.life = unit.life_left = life if life > 0 else 1


@inlined
def become(sim: Sim, member: int, state: int) -> None:
    """Change the member's state, and its group's counts with it."""
    unit = sim.units[member]
    spec = sim.specs[member]
    group = sim.groups[spec.group]
    if unit.state == SWITCHING:
        stop_clock(sim, spec.switch_clock)
        group.switching -= 1
    group.in_service += (state == IN_SERVICE) - (unit.state == IN_SERVICE)
    group.switching += state == SWITCHING
    group.failed += (state == FAILED) - (unit.state == FAILED)
    unit.state = state
    unsettle(sim, spec.group)
    set_pace(sim, member)


@inlined
def set_pace(sim: Sim, member: int) -> None:
    """Life is used up at full pace in service, at the standby's pace on standby, and otherwise not at all."""
    run = sim.run
    unit = sim.units[member]
    spec = sim.specs[member]
    pace = 1.0 if unit.state == IN_SERVICE else spec.standby
    if unit.state >= RESTORED or run.frozen:
        pace = 0.0
    if pace != unit.pace:
        unit.life_left = life_left_at(sim, member, run.now)
        unit.pace = pace
        unit.pace_since = run.now
        end = aged_until(sim, spec.seasons, time_to_use(unit.life_left, pace)) if pace > 0 else NEVER
        set_clock(sim, spec.life_clock, end)


@inlined
def life_left_at(sim: Sim, member: int, time: int) -> int:
    """The life that the member will have left at `time`, at its present pace of ageing."""
    unit = sim.units[member]
    return life_left(unit.life_left, unit.pace, aged(sim, sim.specs[member].seasons, unit.pace_since, time))


@inlined
def unsettle(sim: Sim, group: int) -> None:
    """Mark the group to be settled in this round."""
    if not sim.groups[group].unsettled:
        sim.groups[group].unsettled = True
        sim.run.unsettled = insert_sorted(sim.unsettled, sim.run.unsettled, group)


@inlined
def is_visited(sim: Sim, group: Record) -> bool:
    """Whether one of its members is under maintenance."""
    return group.visiting != NOBODY and sim.units[group.visiting].state == UNDER_MAINTENANCE
