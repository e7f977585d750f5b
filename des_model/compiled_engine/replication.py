"""One replication: what is due happens, the instant settles, and services are read."""

from des_model.compiled_engine.bare_layer import refresh_bare
from des_model.compiled_engine.batteries import review_batteries
from des_model.compiled_engine.branch_times import schedule_branches
from des_model.compiled_engine.branches import DONE, steer
from des_model.compiled_engine.clock import next_time, note, take_delivery, take_next_clock
from des_model.compiled_engine.crews import leave, on_duty, start_work, take_back
from des_model.compiled_engine.dispatch import dispatch, hand_over
from des_model.compiled_engine.down_time import share_down_time
from des_model.compiled_engine.draws import STREAMS_EACH
from des_model.compiled_engine.groups import move, settle_group
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined, prefetch, spliced
from des_model.compiled_engine.jobs import NOT_YET
from des_model.compiled_engine.maintenance import down_during_visit, fall_due, may_begin, review_visit, turn_away
from des_model.compiled_engine.on_site import stay_on_site
from des_model.compiled_engine.services import close_services, read_services
from des_model.compiled_engine.shocks import await_strike, strike
from des_model.compiled_engine.spares import deliver, hand_out
from des_model.compiled_engine.states import draw_life, set_pace, unsettle
from des_model.compiled_engine.tables import RUNNING, TOO_MANY_EVENTS, TRAVELLING
from des_model.compiled_engine.totals import add_for_crew, count_busy, count_crews, count_units
from des_model.compiled_engine.units import be_detected, be_found, fail, restore
from des_model.plan import events, phases
from des_model.plan.batch import QUEUED_AT_END, QUEUED_MIDWAY
from des_model.plan.events import NOBODY
from des_model.plan.plan import MAINTENANCE_RANK
from des_model.plan.states import IN_SERVICE
from des_model.random_streams import REPAIR

_LEAVES_IN_CACHE = 2048


@spliced
def replicate(sim: Sim, number: int) -> None:
    """Play one replication, and count the queues at its middle and its end."""
    run = sim.run
    begin(sim, number)
    for column in range(QUEUED_MIDWAY, QUEUED_AT_END + 1):
        until = run.midway if column == QUEUED_MIDWAY else run.end
        stop = steer(sim, until) if sim.aim.branching else until
        while stop != DONE:
            while next_time(sim) < stop and sim.batch.status == RUNNING:
                play_round(sim)
            stop = steer(sim, until) if sim.aim.branching and sim.batch.status == RUNNING else DONE
        for place in range(run.queued if sim.batch.status == RUNNING else 0):  # or it may have stopped in a branch
            add_for_crew(sim, sim.drives[sim.specs[sim.queue[place]].first_drive].pool, column, 1.0)
    if sim.batch.status == RUNNING:
        finish(sim)


@compiled
def begin(sim: Sim, number: int) -> None:
    """Reset the state, and set the first clocks of replication `number`."""
    state = sim.state
    fresh = sim.fresh_state
    for word in range(len(state)):
        state[word] = fresh[word]
    sim.run.replication = number
    for member in range(len(sim.units)):
        draw_life(sim, member)
        set_pace(sim, member)
    for shock in range(len(sim.shocks)):
        await_strike(sim, shock)
    for group in range(len(sim.groups) if sim.run.bare else 0):
        if sim.groups[group].maintained:
            sim.groups[group].stops_alone = down_during_visit(sim, group)
    if sim.aim.branching:
        schedule_branches(sim, number)


@spliced
def play_round(sim: Sim) -> None:
    """Zero delays that start in this round end in the next, at the same instant."""
    run = sim.run
    run.now = next_time(sim)
    if run.down:
        share_down_time(sim)
    while next_time(sim) == run.now:
        clock = sim.clocks[take_next_clock(sim)]
        if run.leaves > _LEAVES_IN_CACHE:
            fetch_ahead(sim, sim.clocks[sim.tree[1].clock])
        if clock.phase == phases.FAILURE:
            fail(sim, clock.subject, events.FAILS, NOBODY)
        elif clock.phase == phases.WORK:
            work_due(sim, clock.subject)
        else:
            other_due(sim, clock.phase, clock.subject)
    for place in range(run.unsettled):
        settle_group(sim, sim.unsettled[place])
    if run.reviews:
        review(sim)
    run.unsettled = 0
    if run.parts_due:
        hand_out(sim)
    if run.dispatch_due:
        dispatch(sim)
    if run.touched and next_time(sim) > run.now:
        read_services(sim)
    if run.events > sim.batch.most_events:
        sim.batch.status = TOO_MANY_EVENTS


@compiled
def review(sim: Sim) -> None:
    """The rules that look beyond one group, once all have settled."""
    run = sim.run
    if run.batteries_due:
        review_batteries(sim)
    if run.bare:
        refresh_bare(sim)
        run.dispatch_due = True  # a job may have become urgent
    for group in range(len(sim.groups) if run.held_back else 0):
        if sim.groups[group].held_back:
            review_visit(sim, sim.groups[group])


@inlined
def fetch_ahead(sim: Sim, clock: Record) -> None:
    """A large model outgrows the processor's cache, so the next event's records are fetched during this one."""
    if clock.phase == phases.FAILURE:
        prefetch(sim.units[clock.subject])
        prefetch(sim.specs[clock.subject])
        prefetch(sim.streams[clock.subject * STREAMS_EACH + REPAIR])
        prefetch(sim.groups[clock.group])
        prefetch(sim.signals[clock.group])


@inlined
def work_due(sim: Sim, member: int) -> None:
    """The member's crew arrives, or finishes its work."""
    job = sim.units[member]
    pool = sim.pools[job.pool].logged_as
    if job.stage == TRAVELLING:
        arrive(sim, member, pool)
        return
    stays = sim.pools[job.pool].direct != 0 and on_duty(sim, sim.pools[job.pool])
    if stays:
        stay_on_site(sim, member)
    leave(sim, member, 0 if stays else job.drive)
    restore(sim, member, pool)


@compiled
def arrive(sim: Sim, member: int, pool: int) -> None:
    """The crew reaches the member and starts work, unless a visit may not begin now."""
    job = sim.units[member]
    if job.rank == MAINTENANCE_RANK and job.work_left == NOT_YET and not may_begin(sim, member):
        turn_away(sim, member)
    else:
        note(sim, events.WORK_STARTS, member, pool)
        start_work(sim, member)


@compiled
def other_due(sim: Sim, phase: int, subject: int) -> None:
    """Carry out an event of one of the less common phases."""
    if phase == phases.DELIVERY:
        target = take_delivery(sim)
        if target < len(sim.pools):
            note(sim, events.CREW_BACK, target, NOBODY)
            take_back(sim, target)
        else:
            deliver(sim, target - len(sim.pools))
    elif phase == phases.SWITCH_IN:
        move(sim, subject, IN_SERVICE)
    elif phase == phases.SHOCK:
        strike(sim, subject)
    elif phase == phases.INSPECTION:
        be_found(sim, subject)
    elif phase == phases.DETECTION:
        be_detected(sim, subject)
    elif phase == phases.HANDOVER:
        hand_over(sim, subject)
    elif phase == phases.MAINTENANCE:
        fall_due(sim, subject)
    elif phase == phases.BATTERY:
        note(sim, events.BATTERY_FLAT, subject, NOBODY)
        unsettle(sim, subject)
        sim.run.batteries_due = True
    elif phase == phases.PLANNED_BATTERY:
        sim.run.batteries_due = True
    else:
        sim.run.dispatch_due = True  # a shift starts, or the hours for maintenance open


@compiled
def finish(sim: Sim) -> None:
    """Close what is still open at the end of the run, and write the replication's totals."""
    run = sim.run
    run.now = run.end
    close_services(sim)
    for member in range(len(sim.units)):
        if sim.units[member].stage >= TRAVELLING:
            count_busy(sim, sim.units[member].pool, sim.units[member].taken_at, run.end)
    count_crews(sim)
    count_units(sim)
    sim.batch.events += run.events
