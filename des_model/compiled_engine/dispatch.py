"""Who gets a crew, once an instant has settled."""

from des_model.compiled_engine.clock import note
from des_model.compiled_engine.crews import on_duty, pause, set_out
from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.compiled_engine.jobs import comes_before, join_queue
from des_model.compiled_engine.lists import remove
from des_model.compiled_engine.services import restored_by
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE


@inlined
def dispatch(sim: Sim) -> None:
    run = sim.run
    place = 0
    while place < run.queued:
        member = sim.queue[place]
        drive = first_free_pool(sim, member)
        if drive == NOBODY:
            drive = take_from_less_urgent(sim, member) if run.held else NOBODY
        elif sim.pools[sim.drives[drive].pool].by_impact and run.queued > 1:
            member = most_restoring(sim, sim.drives[drive].pool)
            drive = first_free_pool(sim, member)
        if drive == NOBODY:
            place += 1
        else:
            assign(sim, member, drive)
    run.dispatch_due = False


@inlined
def assign(sim: Sim, member: int, drive: int) -> None:
    run = sim.run
    job = sim.units[member]
    index = sim.drives[drive].pool
    run.queued = remove(sim.queue, run.queued, member)
    sim.pools[index].free -= 1
    note(sim, events.JOB_TAKEN, member, sim.pools[index].logged_as)
    if not job.taken_before and run.now >= run.start:
        sim.pools[index].jobs += 1
        sim.pools[index].wait += run.now - job.requested
    job.taken_before = True
    set_out(sim, member, sim.drives[drive])


@inlined
def first_free_pool(sim: Sim, member: int) -> int:
    """The number, in `drives`, of the first pool in the member's list that can come now."""
    for drive in range(sim.specs[member].first_drive, sim.specs[member].last_drive):
        pool = sim.pools[sim.drives[drive].pool]
        if on_duty(sim, pool) and pool.free:
            return drive
    return NOBODY


@compiled
def most_restoring(sim: Sim, pool: int) -> int:
    best = NOBODY
    most = -1
    for place in range(sim.run.queued):
        member = sim.queue[place]
        drive = first_free_pool(sim, member)
        restored = impact(sim, member) if drive != NOBODY and sim.drives[drive].pool == pool else -1
        if restored > most:
            best = member
            most = restored
    return best


@compiled
def impact(sim: Sim, member: int) -> int:
    group = sim.groups[sim.specs[member].group]
    if sim.units[member].rank == MAINTENANCE_RANK or group.in_service + 1 != group.need or group.switching:
        return 0
    return restored_by(sim, sim.specs[member].group)


@compiled
def take_from_less_urgent(sim: Sim, member: int) -> int:
    """Maintenance that has begun is finished, since leaving it would keep a sound unit out of service."""
    for drive in range(sim.specs[member].first_drive, sim.specs[member].last_drive):
        pool = sim.drives[drive].pool
        least = NOBODY
        if not (sim.pools[pool].preempts and on_duty(sim, sim.pools[pool])):
            continue
        for place in range(sim.run.held):
            other = sim.held[place]
            may_give_way = sim.units[other].pool == pool and sim.units[other].state != UNDER_MAINTENANCE
            if may_give_way and (least == NOBODY or comes_before(sim, least, other)):
                least = other
        if least != NOBODY and sim.units[least].rank > sim.units[member].rank:
            note(sim, events.JOB_PREEMPTED, least, pool)
            pause(sim, least)
            join_queue(sim, least)
            return drive
    return NOBODY
