"""A tournament tree of clocks. They are numbered in the order of one instant, and the lower number wins a tie.

Most work ends before the next begins, so one clock may stand aside from the tree, and is then set and read at no cost.
"""

from des_model.compiled_engine.jit import Sim, choose, compiled, inlined
from des_model.compiled_engine.tables import OUT_OF_ROOM
from des_model.plan.events import NOBODY
from des_model.plan.ticks import NEVER


@inlined
def next_time(sim: Sim) -> int:
    """The tick at which the earliest clock rings."""
    return min(sim.tree[1].time, sim.run.aside_time)


@inlined
def take_next_clock(sim: Sim) -> int:
    """Stop the first clock that is due now, and return its number."""
    run = sim.run
    top = sim.tree[1]
    clock = run.aside_clock
    if run.aside_time - (clock < top.clock) < top.time:
        run.aside_time = NEVER
        run.aside_clock = NOBODY
    else:
        clock = top.clock
        climb(sim, clock, NEVER)
    return clock


@inlined
def start_work_clock(sim: Sim, clock: int, time: int) -> None:
    """For a clock that is not running, and that `set_clock` never touches."""
    run = sim.run
    if time >= run.end:
        return
    if run.aside_clock == NOBODY:
        run.aside_clock = clock
        run.aside_time = time
    else:
        set_clock(sim, clock, time)


@compiled
def stop_clock(sim: Sim, clock: int) -> None:
    """Stop a clock, whether it is in the tree or kept aside."""
    if sim.run.aside_clock == clock:
        sim.run.aside_time = NEVER
        sim.run.aside_clock = NOBODY
    else:
        set_clock(sim, clock, NEVER)


@inlined
def set_clock(sim: Sim, clock: int, time: int) -> None:
    """Set a clock in the tree. A time past the end of the run stops it."""
    if time >= sim.run.end:
        time = NEVER
    if sim.tree[sim.run.leaves + clock].time != time:
        climb(sim, clock, time)


@inlined
def climb(sim: Sim, clock: int, time: int) -> None:
    """Give a leaf its time, and play its matches up to the root."""
    tree = sim.tree
    node = sim.run.leaves + clock
    tree[node].time = time
    while node > 1:
        rival = tree[node ^ 1]
        rival_wins = rival.time - (node & 1) < time
        time = choose(rival_wins, rival.time, time)
        clock = choose(rival_wins, rival.clock, clock)
        node >>= 1
        tree[node].time = time
        tree[node].clock = clock


@inlined
def note(sim: Sim, event: int, subject: int, other: int) -> None:
    """Count an event, and write it to the history if one is kept."""
    sim.run.events += 1
    if sim.batch.keep_history:
        write_history(sim, event, subject, other)


@compiled
def write_history(sim: Sim, event: int, subject: int, other: int) -> None:
    """Add a row to the history, or stop the batch if there is no room."""
    batch = sim.batch
    if batch.history == len(sim.history):
        batch.status = OUT_OF_ROOM
        return
    row = sim.history[batch.history]
    row.time = sim.run.now
    row.event = event
    row.subject = subject
    row.other = other
    batch.history += 1


@inlined
def inside_window(sim: Sim, since: int) -> int:
    """How much of the time from `since` until now lies in the window."""
    run = sim.run
    start = run.start if run.start > since else since
    return run.now - start if run.now > start else 0


@compiled
def expect_delivery(sim: Sim, time: int, target: int) -> None:
    """Any number of crews and parts may be on their way, so they share one clock and a sorted list, soonest last."""
    run = sim.run
    deliveries = sim.deliveries
    if run.deliveries == len(deliveries):
        sim.batch.status = OUT_OF_ROOM
        return
    place = run.deliveries
    run.deliveries += 1
    while place > 0:
        before = deliveries[place - 1]
        if before.time > time or (before.time == time and before.target >= target):
            break
        deliveries[place].time = before.time
        deliveries[place].target = before.target
        place -= 1
    deliveries[place].time = time
    deliveries[place].target = target
    set_clock(sim, run.delivery_clock, deliveries[run.deliveries - 1].time)


@compiled
def take_delivery(sim: Sim) -> int:
    """Remove the earliest delivery, and give the pool or store that it is for."""
    run = sim.run
    run.deliveries -= 1
    if run.deliveries:
        set_clock(sim, run.delivery_clock, sim.deliveries[run.deliveries - 1].time)
    return sim.deliveries[run.deliveries].target
