"""What a crew does with a job: travel, work, drive back. Crews are alike, so a pool only counts those that are free."""

from des_model.compiled_engine.clock import expect_delivery, note, set_clock, start_work_clock, stop_clock
from des_model.compiled_engine.draws import STREAMS_EACH, draw_time
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined
from des_model.compiled_engine.jobs import NOT_YET, join_queue
from des_model.compiled_engine.lists import remove
from des_model.compiled_engine.on_site import drive_from_site
from des_model.compiled_engine.rosters import duty_of, end_with_rests, rostered_between
from des_model.compiled_engine.states import become
from des_model.compiled_engine.tables import NO_JOB, QUEUED, TRAVELLING, WORKING
from des_model.compiled_engine.totals import count_busy
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import UNDER_MAINTENANCE
from des_model.random_streams import MAINTENANCE, REPAIR, TRAVEL


@inlined
def on_duty(sim: Sim, pool: Record) -> bool:
    """Whether the pool is on a shift now."""
    if sim.run.now >= pool.duty_until:
        read_roster(sim, pool)
    return pool.duty != 0


@compiled
def read_roster(sim: Sim, pool: Record) -> None:
    """A pool that is asked off duty calls the dispatcher when its next shift starts."""
    pool.duty, pool.duty_until = duty_of(sim, pool, sim.run.now)
    if not pool.duty:
        set_clock(sim, pool.shift_clock, pool.duty_until)


@inlined
def end_of(sim: Sim, pool: Record, duration: int) -> int:
    """When `duration` ticks of work that begin now will end, given the pool's rests."""
    return end_with_rests(sim, pool, duration) if pool.rests else sim.run.now + duration


@inlined
def set_out(sim: Sim, member: int, drive: Record) -> None:
    """A crew takes the member's job and starts its drive."""
    run = sim.run
    job = sim.units[member]
    pool = sim.pools[drive.pool]
    job.stage = TRAVELLING
    job.pool = drive.pool
    job.drive = drive.time
    job.taken_at = job.left_base_at = job.arrives_at = run.now
    if pool.preempts:
        sim.held[run.held] = member
        run.held += 1
    if pool.hands_over:
        await_handover(sim, pool)
    journey = drive_from_site(sim, member) if run.on_site else NOBODY
    if journey == NOBODY:
        journey = drive.time
        if pool.travel != NOBODY:
            journey += draw_time(sim, member * STREAMS_EACH + TRAVEL, pool.travel, 0.0)
    # Maintenance takes a unit out of service, so even with no journey it waits for the instant's next round.
    if journey or job.rank == MAINTENANCE_RANK:
        start_work_clock(sim, sim.specs[member].work_clock, end_of(sim, pool, journey))
    else:
        start_work(sim, member)


@inlined
def start_work(sim: Sim, member: int) -> None:
    """The crew begins the job, or resumes what is left of it."""
    job = sim.units[member]
    spec = sim.specs[member]
    job.stage = WORKING
    job.working_since = sim.run.now
    if job.work_left == NOT_YET:
        if job.rank == MAINTENANCE_RANK:
            start_maintenance(sim, member)
        else:
            job.work_left = draw_time(sim, member * STREAMS_EACH + REPAIR, spec.repair, 0.0)
    start_work_clock(sim, spec.work_clock, end_of(sim, sim.pools[job.pool], job.work_left))


@compiled
def start_maintenance(sim: Sim, member: int) -> None:
    """Take the member out of service for its visit, and draw the visit's length."""
    unit = sim.units[member]
    unit.work_left = draw_time(sim, member * STREAMS_EACH + MAINTENANCE, sim.specs[member].duration, 0.0)
    unit.maintenance_due = sim.groups[sim.specs[member].group].upset = False
    become(sim, member, UNDER_MAINTENANCE)


@inlined
def leave(sim: Sim, member: int, drive_back: int) -> None:
    """The crew leaves this job, and is free once it is back at its base."""
    run = sim.run
    job = sim.units[member]
    pool = sim.pools[job.pool]
    job.stage = NO_JOB
    if pool.preempts:
        run.held = remove(sim.held, run.held, member)
    back = run.now
    if drive_back:
        back = end_of(sim, pool, drive_back)
        expect_delivery(sim, back, job.pool)
    else:
        take_back(sim, job.pool)
    if pool.logged_as != NOBODY:
        count_busy(sim, job.pool, job.taken_at, back)


@inlined
def take_back(sim: Sim, pool: int) -> None:
    """A crew is free again."""
    sim.pools[pool].free += 1
    sim.run.dispatch_due = True


@compiled
def call_off(sim: Sim, member: int) -> None:
    """Cancel the member's job. A crew that has taken it goes back."""
    run = sim.run
    job = sim.units[member]
    if job.stage == QUEUED:
        note(sim, events.JOB_CALLED_OFF, member, NOBODY)
        run.queued = remove(sim.queue, run.queued, member)
        job.stage = NO_JOB
    else:
        note(sim, events.JOB_CALLED_OFF, member, sim.pools[job.pool].logged_as)
        stop_clock(sim, sim.specs[member].work_clock)
        leave(sim, member, way_back(sim, job))


@compiled
def way_back(sim: Sim, job: Record) -> int:
    """A crew that turns back drives as far as it had come. Between two sites, it goes by the shorter way."""
    now = sim.run.now
    return min(now - job.left_base_at, max(0, job.arrives_at - now) + job.drive)


@compiled
def await_handover(sim: Sim, pool: Record) -> None:
    """Set the pool's clock for the end of its shift."""
    set_clock(sim, pool.handover_clock, pool.duty_until)


@compiled
def pause(sim: Sim, member: int, drive_back: int) -> None:
    """Take the crew away. The job waits again, with its request time and what is left of its work."""
    now = sim.run.now
    job = sim.units[member]
    if job.stage == WORKING:
        pool = sim.pools[job.pool]
        job.work_left -= rostered_between(sim, pool, job.working_since, now) if pool.rests else now - job.working_since
    stop_clock(sim, sim.specs[member].work_clock)
    leave(sim, member, drive_back)
    join_queue(sim, member)
