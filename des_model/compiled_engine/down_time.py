"""The accounts of down time: which causes it goes to, and what they were waiting for."""

from des_model.compiled_engine.causes import find_causes
from des_model.compiled_engine.clock import inside_window
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined
from des_model.compiled_engine.rosters import rostered_until
from des_model.compiled_engine.states import is_visited
from des_model.compiled_engine.tables import NO_JOB, OUT_OF_ROOM, QUEUED, TRAVELLING
from des_model.plan.bands import BANDS, band_of
from des_model.plan.events import NOBODY
from des_model.plan.stages import CREW, PLANNED, REPAIR, STAGES, SWITCH_OVER, TRAVEL, share_of
from des_model.plan.states import FAILED
from des_model.plan.ticks import HOUR_TICKS
from des_model.random_streams import child

_STAGE_COUNT = len(STAGES)


@compiled
def count_start(sim: Sim, service: int) -> None:
    """Of an outage's causes, the one that went down last started it."""
    if not is_counted(sim, service):
        return
    latest = NOBODY
    for place in range(find_causes(sim, sim.services[service].output)):
        group = sim.suspects[place]
        lead = 1 if latest == NOBODY else sim.groups[group].down_at - sim.groups[latest].down_at
        if lead > 0 or (lead == 0 and group < latest):
            latest = group
    if not sim.run.in_branch:
        cause_entry(sim, service, latest, 0).started += 1
    if sim.services[service].share:
        band, weight = band_of(sim.services[service].share * sim.branch.weight)
        cause_entry(sim, service, latest, band).started += weight


@inlined
def is_counted(sim: Sim, service: int) -> bool:
    """Whether the service's outage is counted. In a branch, only one that has a share of the weight is."""
    return not sim.run.in_branch or sim.services[service].share > 0


@inlined
def is_planned(sim: Sim, service: int) -> bool:
    """Whether the work under way would stop it with no unit failed."""
    return sim.run.planned > 0 and not sim.signals[sim.services[service].planned_output].up


@compiled
def share_down_time(sim: Sim) -> None:
    """Share the down time since the last round equally among the causes of each service's outage."""
    run = sim.run
    since = run.now - inside_window(sim, run.shared_until)
    run.shared_until = run.now
    for place in range(run.down if since < run.now else 0):
        service = sim.down[place]
        if is_counted(sim, service):
            count = find_causes(sim, sim.services[service].output)
            share = share_of(since, run.now, count)
            for cause in range(count):
                if not run.in_branch:
                    cause_entry(sim, service, sim.suspects[cause], 0).caused += share
                if sim.services[service].share:
                    add_weighted(sim, service, sim.suspects[cause], (run.now - since) / count)
            if is_planned(sim, service):
                add_stage(sim, service, PLANNED, run.now - since)
            else:
                share_stages(sim, service, count, since)


@inlined
def share_stages(sim: Sim, service: int, causes: int, since: int) -> None:
    """A cause that is only under maintenance passes its share to the others."""
    now = sim.run.now
    waiting = 0
    for cause in range(causes):
        waiting += is_waiting(sim, sim.groups[sim.suspects[cause]])
    if not waiting:
        add_stage(sim, service, REPAIR, now - since)  # the work is felt only because a failure has drained a battery
    for cause in range(causes):
        group = sim.groups[sim.suspects[cause]]
        if not is_waiting(sim, group):
            continue
        if group.in_service + group.switching >= group.need:
            add_stage(sim, service, SWITCH_OVER, share_of(since, now, waiting))
            continue
        for member in range(group.first, group.last):
            if sim.units[member].state == FAILED:
                share_wait(sim, service, sim.units[member], since, waiting * group.failed)


@inlined
def is_waiting(sim: Sim, group: Record) -> bool:
    """Whether the group's down time is anything but planned work alone."""
    return group.failed > 0 or not is_visited(sim, group)


@inlined
def share_wait(sim: Sim, service: int, job: Record, since: int, among: int) -> None:
    """A job that rests between shifts is then waiting for its crew."""
    now = sim.run.now
    whole = active = share_of(since, now, among)
    if job.stage <= QUEUED:
        add_stage(sim, service, job.waiting_for if job.stage == NO_JOB else CREW, whole)
        return
    pool = sim.pools[job.pool]
    if pool.rests:
        active = share_of(rostered_until(sim, pool, since), rostered_until(sim, pool, now), among)
        add_stage(sim, service, CREW, whole - active)
    add_stage(sim, service, TRAVEL if job.stage == TRAVELLING else REPAIR, active)


@inlined
def add_stage(sim: Sim, service: int, stage: int, ticks: int) -> None:
    """Add down time to one of the service's stages, plain and weighted."""
    if not sim.run.in_branch:
        sim.stage_totals[service * _STAGE_COUNT + stage] += ticks
    if sim.services[service].share and ticks > 0:
        add_weighted(sim, service, len(sim.groups) + stage, float(ticks))


@compiled
def add_weighted(sim: Sim, service: int, group: int, ticks: float) -> None:
    """Add down time to a cause or stage, times the weight of the outage."""
    band, hours = band_of(sim.services[service].share * sim.branch.weight * ticks / HOUR_TICKS)
    cause_entry(sim, service, group, band).caused += hours


@compiled
def cause_entry(sim: Sim, service: int, group: int, band: int) -> Record:
    """Few pairs of a service and a group ever occur, so they are kept in a hash table. Key 0 marks a free place.

    Band 0 holds the ordinary replications' own counts and ticks. The others hold weights.
    """
    batch = sim.batch
    table = sim.causes
    key = 1 + (service * (len(sim.groups) + _STAGE_COUNT) + group) * BANDS + band
    mask = len(table) - 1
    place = child(key, 0) & mask
    while table[place].key != key:
        if table[place].key:
            place = (place + 1) & mask
        elif 2 * batch.causes > mask:
            batch.status = OUT_OF_ROOM
            break
        else:
            table[place].key = key
            batch.causes += 1
    return table[place]
