"""The course of the branches that leave one replication.

The replication is paused and kept. A branch forces its target's failures one by one. Before each but the first, it
looks ahead to see how long those so far stay in effect, goes back, and picks a time in that window. After the last it
runs on while it can score. Then the replication is put back as it was.

The event loop is not called from here. It asks `steer` how far to run, so that it is compiled only once.
"""

import math

from des_model.compiled_engine.branch_times import pick_next_time
from des_model.compiled_engine.clock import next_time
from des_model.compiled_engine.forcing import force_next
from des_model.compiled_engine.jit import Sim, compiled
from des_model.compiled_engine.scoring import forced_are_out
from des_model.compiled_engine.services import close_services
from des_model.compiled_engine.snapshots import FORCED, ORDINARY, go_back, keep
from des_model.compiled_engine.urging import UNURGED, branch_uniform
from des_model.plan.events import NOBODY
from des_model.rare.targets import REFUSED

# What the event loop has just been doing.
BEGINNING, REACHING_BRANCH, FORCING, LOOKING_AHEAD, REACHING_FAILURE, SCORING, FINISHING = range(7)
DONE = -1


@compiled
def steer(sim: Sim, until: int) -> int:
    """The time before which events are to be played next; or DONE, once the replication itself has reached `until`."""
    cursor = sim.cursor
    if cursor.doing == FINISHING:
        cursor.doing = BEGINNING
        return DONE
    if cursor.doing == REACHING_BRANCH:
        open_branch(sim)
    stop = steer_branch(sim) if sim.run.in_branch else DONE
    if stop != DONE:
        return stop
    if sim.run.in_branch:
        go_back(sim, ORDINARY)
    stop = sim.schedule[sim.schedule_order[cursor.next]].time if cursor.next < cursor.scheduled else until
    cursor.doing = REACHING_BRANCH if stop < until else FINISHING
    return min(stop, until)


@compiled
def steer_branch(sim: Sim) -> int:
    """The same, within a branch; DONE at its end."""
    cursor = sim.cursor
    run = sim.run
    if cursor.doing == REACHING_FAILURE:
        cursor.doing = FORCING
        return cursor.time + 1 if force_next(sim, cursor.time) else DONE
    in_effect = forced_are_out(sim)
    upcoming = next_time(sim)
    if cursor.doing == FORCING and cursor.step < sim.targets[cursor.target].steps:
        if not in_effect:
            return DONE
        keep(sim, FORCED)
        cursor.doing = LOOKING_AHEAD
    if cursor.doing != LOOKING_AHEAD:
        cursor.doing = SCORING
        going_on = in_effect or is_scoring(sim)
        if going_on and upcoming >= run.end:
            run.now = run.end
            close_services(sim)
        return upcoming + 1 if going_on and upcoming < run.end else DONE
    if in_effect and upcoming < run.end:
        return upcoming + 1
    end = run.end if in_effect else run.now
    go_back(sim, FORCED)
    if end <= cursor.time + 1:
        return DONE
    cursor.doing = REACHING_FAILURE
    cursor.time = pick_next_time(sim, cursor.time + 1, end)
    return cursor.time


@compiled
def open_branch(sim: Sim) -> None:
    """It keeps the lives that were drawn, and has new draws of its own for all else."""
    cursor = sim.cursor
    run = sim.run
    entry = sim.schedule[sim.schedule_order[cursor.next]]
    keep(sim, ORDINARY)
    cursor.next += 1
    cursor.doing = REACHING_FAILURE
    cursor.target = entry.target
    cursor.time = entry.time
    cursor.step = cursor.in_repair = 0
    cursor.shortest = math.inf
    sim.batch.branches += 1
    run.in_branch = True
    run.replication = entry.key
    sim.branch.weight = entry.weight
    sim.branch.urging = 1.0
    sim.branch.unurged = branch_uniform(sim) < UNURGED
    for stream in range(len(sim.streams)):
        sim.streams[stream].drawn = 0
        sim.streams[stream].ready = NOBODY
    for place in range(run.down):
        sim.services[sim.down[place]].share = 0.0
    for number in range(sim.targets[entry.target].first_term, sim.targets[entry.target].last_term):
        term = sim.terms[number]
        sim.steps_done[number] = 0
        if term.cause == REFUSED:
            sim.episodes[sim.groups[term.subject].first].refusals = term.count


@compiled
def is_scoring(sim: Sim) -> bool:
    """Whether an outage in which the branch has a share is still going on."""
    for place in range(sim.run.down):
        if sim.services[sim.down[place]].share:
            return True
    return False
