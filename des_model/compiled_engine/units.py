"""The life of a unit: it fails, waits to be noticed, asks for a part and a crew, and is restored."""

from des_model.compiled_engine.clock import inside_window, note, set_clock
from des_model.compiled_engine.draws import STREAMS_EACH, draw_time
from des_model.compiled_engine.episodes import note_failure
from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.compiled_engine.jobs import request
from des_model.compiled_engine.maintenance import member_failed
from des_model.compiled_engine.spares import request_part
from des_model.compiled_engine.states import become, draw_life
from des_model.compiled_engine.tables import HIDES_ALWAYS, HIDES_ON_STANDBY
from des_model.plan import events, stages
from des_model.plan.events import NOBODY
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, STANDBY
from des_model.plan.ticks import HOUR_TICKS, NEVER, next_date
from des_model.random_streams import DETECTION


@inlined
def fail(sim: Sim, member: int, cause: int, shock: int) -> None:
    """The member fails. `cause` is the event to note, and `shock` the one that struck it, if any."""
    now = sim.run.now
    unit = sim.units[member]
    spec = sim.specs[member]
    note(sim, cause, member, shock)
    was_idle = unit.state == STANDBY
    unit.found_by_call = spec.hides == HIDES_ON_STANDBY and was_idle and cause != events.FAILS_ON_DEMAND
    unit.failed_at = now
    if sim.aim.branching:
        note_failure(sim, member, cause, shock)
    become(sim, member, FAILED)
    if sim.groups[spec.group].maintained:
        member_failed(sim, member, was_idle)
    if unit.found_by_call or spec.hides == HIDES_ALWAYS:
        unit.waiting_for = stages.UNDETECTED
        set_clock(sim, spec.inspection_clock, next_date(now, spec.first_inspection, spec.inspection))
    else:
        come_to_light(sim, member)


@compiled
def be_found(sim: Sim, member: int) -> None:
    """A hidden failure is found, by an inspection or a call."""
    note(sim, events.FAILURE_FOUND, member, NOBODY)
    sim.units[member].found_by_call = False
    set_clock(sim, sim.specs[member].inspection_clock, NEVER)
    come_to_light(sim, member)


@inlined
def come_to_light(sim: Sim, member: int) -> None:
    """The failure is no longer hidden. Repair is asked for, after any time to detect it."""
    if not sim.specs[member].repairable:
        sim.units[member].waiting_for = stages.REPAIR
    elif sim.specs[member].detection == NOBODY or not go_unnoticed(sim, member):
        ask_for_repair(sim, member)


@compiled
def go_unnoticed(sim: Sim, member: int) -> bool:
    """Start the detection delay. Returns whether it takes any time."""
    spec = sim.specs[member]
    delay = draw_time(sim, member * STREAMS_EACH + DETECTION, spec.detection, 0.0)
    if delay:
        sim.units[member].waiting_for = stages.UNDETECTED
        set_clock(sim, spec.detection_clock, sim.run.now + delay)
    return delay > 0


@compiled
def be_detected(sim: Sim, member: int) -> None:
    """The time to detect the failure has passed."""
    note(sim, events.FAILURE_DETECTED, member, NOBODY)
    ask_for_repair(sim, member)


@inlined
def ask_for_repair(sim: Sim, member: int) -> None:
    """Ask for a part if the member needs one, and otherwise for a crew."""
    spec = sim.specs[member]
    if spec.store == NOBODY:
        request(sim, member, spec.rank)
    else:
        request_part(sim, member)


@inlined
def restore(sim: Sim, member: int, pool: int) -> None:
    """The repair or the visit is over, and the member starts a new life."""
    run = sim.run
    unit = sim.units[member]
    spec = sim.specs[member]
    if unit.state == FAILED:
        note(sim, events.REPAIRED, member, pool)
        unit.time_failed += inside_window(sim, unit.failed_at)
        unit.repairs += run.now >= run.start
        unit.age = spec.age_kept * (unit.age + (unit.life - unit.life_left) / HOUR_TICKS) if spec.age_kept else 0.0
    else:
        note(sim, events.MAINTAINED, member, pool)
        sim.groups[spec.group].visiting = NOBODY
        unit.visits += run.now >= run.start
        unit.age = 0.0
    draw_life(sim, member)
    become(sim, member, IN_SERVICE if sim.groups[spec.group].lone else RESTORED)
