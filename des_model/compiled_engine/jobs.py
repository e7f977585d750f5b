"""The queue of jobs. A member has at most one job at a time, so the job is kept in its record."""

from des_model.compiled_engine.jit import Sim, inlined
from des_model.compiled_engine.tables import QUEUED

NOT_YET = -1


@inlined
def request(sim: Sim, member: int, rank: int) -> None:
    """Open a job for the member, at this rank of urgency."""
    job = sim.units[member]
    job.rank = rank
    job.requested = sim.run.now
    job.taken_before = False
    job.work_left = NOT_YET
    join_queue(sim, member)


@inlined
def join_queue(sim: Sim, member: int) -> None:
    """Put the member's job in its place in the queue."""
    run = sim.run
    queue = sim.queue
    place = run.queued
    while place > 0 and comes_before(sim, member, queue[place - 1]):
        queue[place] = queue[place - 1]
        place -= 1
    queue[place] = member
    sim.units[member].stage = QUEUED
    run.queued += 1
    run.dispatch_due = True


@inlined
def comes_before(sim: Sim, member: int, other: int) -> bool:
    """The queue's order: by rank, then by the time of the request, then by the order of the members."""
    job = sim.units[member]
    rival = sim.units[other]
    if job.rank != rival.rank:
        return job.rank < rival.rank
    return job.requested < rival.requested or (job.requested == rival.requested and member < other)
