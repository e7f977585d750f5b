"""Who gets a crew, once an instant has settled."""

from des_model.compiled_engine.bare_layer import causes_an_outage
from des_model.compiled_engine.clock import note
from des_model.compiled_engine.crews import await_handover, on_duty, pause, set_out, way_back
from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.compiled_engine.jobs import comes_before
from des_model.compiled_engine.lists import remove
from des_model.compiled_engine.on_site import send_home
from des_model.compiled_engine.services import restored_by
from des_model.compiled_engine.tables import TRAVELLING
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE


@inlined
def dispatch(sim: Sim) -> None:
    """Give the waiting jobs, in order, to crews that are free or can be pre-empted."""
    run = sim.run
    place = 0
    while place < run.queued:
        member = sim.queue[place]
        drive = first_free_pool(sim, member)
        if drive == NOBODY:
            drive = take_from_less_urgent(sim, member) if run.held else NOBODY
        elif sim.pools[sim.drives[drive].pool].by_impact and run.queued > 1:
            member = choose(sim, sim.drives[drive].pool)
            drive = first_free_pool(sim, member)
        if drive == NOBODY:
            place += 1
        else:
            assign(sim, member, drive)
    run.dispatch_due = False
    if run.on_site:
        send_home(sim)


@inlined
def assign(sim: Sim, member: int, drive: int) -> None:
    """Take the job out of the queue for a crew of the drive's pool, and count its wait."""
    run = sim.run
    job = sim.units[member]
    index = sim.drives[drive].pool
    run.queued = remove(sim.queue, run.queued, member)
    sim.pools[index].free -= 1
    note(sim, events.JOB_TAKEN, member, sim.pools[index].logged_as)
    if run.now >= run.start:
        sim.pools[index].callouts += 1
        if not job.taken_before:
            sim.pools[index].jobs += 1
            sim.pools[index].wait += run.now - job.requested
    job.taken_before = True
    set_out(sim, member, sim.drives[drive])


@inlined
def first_free_pool(sim: Sim, member: int) -> int:
    """The number, in `drives`, of the first pool in the member's list that can come now."""
    for drive in range(sim.specs[member].first_drive, sim.specs[member].last_drive):
        pool = sim.pools[sim.drives[drive].pool]
        if on_duty(sim, pool) and pool.free and comes_for(sim, drive, member):
            return drive
    return NOBODY


@inlined
def comes_for(sim: Sim, drive: int, member: int) -> bool:
    """A pool that is only for outages takes no maintenance, and no repair that can wait."""
    only_outages = sim.pools[sim.drives[drive].pool].only_outages
    if sim.units[member].rank == MAINTENANCE_RANK:
        return not only_outages and sim.drives[drive].takes_visits != 0
    return not only_outages or causes_an_outage(sim, sim.specs[member].group)


@compiled
def hand_over(sim: Sim, index: int) -> None:
    """At the end of the shift, the pool's jobs go back to the queue."""
    if on_duty(sim, sim.pools[index]):  # only the week has turned
        await_handover(sim, sim.pools[index])
        return
    for member in range(len(sim.units)):
        job = sim.units[member]
        if job.stage >= TRAVELLING and job.pool == index:
            note(sim, events.JOB_HANDED_OVER, member, index)
            pause(sim, member, way_back(sim, job))


@compiled
def choose(sim: Sim, pool: int) -> int:
    """The waiting job for this pool that restores the most services. Ties go by the queue's order."""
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
    """How many services the member's repair alone would restore."""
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
        is_less_urgent = least != NOBODY and sim.units[least].rank > sim.units[member].rank
        if is_less_urgent and comes_for(sim, drive, member):
            note(sim, events.JOB_PREEMPTED, least, pool)
            pause(sim, least, 0)
            return drive
    return NOBODY
