"""A tournament tree of clocks. They are numbered in the order of one instant, and the lower number wins a tie."""

from des_model.compiled_engine.jit import Sim, choose, compiled, inlined
from des_model.compiled_engine.tables import OUT_OF_ROOM
from des_model.plan.ticks import NEVER


@compiled
def set_clock(sim: Sim, clock: int, time: int) -> None:
    tree = sim.tree
    node = sim.run.leaves + clock
    if time >= sim.run.end:
        time = NEVER
    if tree[node].time == time:
        return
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
    sim.run.events += 1
    if sim.batch.keep_history:
        write_history(sim, event, subject, other)


@compiled
def write_history(sim: Sim, event: int, subject: int, other: int) -> None:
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
    run = sim.run
    run.deliveries -= 1
    if run.deliveries:
        set_clock(sim, run.delivery_clock, sim.deliveries[run.deliveries - 1].time)
    return sim.deliveries[run.deliveries].target
