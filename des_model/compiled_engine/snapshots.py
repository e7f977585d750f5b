"""Copies of a replication's whole state, to which it can go back."""

from des_model.compiled_engine.jit import Sim, Table, compiled, inlined

ORDINARY, FORCED = range(2)  # the two that are kept: before a branch, and after its latest forced failure
_WORDS_AN_EVENT = 200  # that can be copied in the time that one takes


@inlined
def copy_words(source: Table, copy: Table, count: int) -> None:
    """Copy the first `count` words."""
    for word in range(count):
        copy[word] = source[word]


@compiled
def keep(sim: Sim, which: int) -> None:
    """Save the replication's state as snapshot `which`."""
    size = len(sim.snapshots) // 2
    copy = sim.snapshots[which * size : (which + 1) * size]
    copy_words(sim.state, copy, len(sim.state))
    copy_lists(sim, copy[len(sim.state) : size], True)


@compiled
def go_back(sim: Sim, which: int) -> None:
    """The events since then, and the copying, count as the branches' work."""
    size = len(sim.snapshots) // 2
    copy = sim.snapshots[which * size : (which + 1) * size]
    events = sim.run.events
    copy_words(copy, sim.state, len(sim.state))
    copy_lists(sim, copy[len(sim.state) : size], False)
    sim.batch.branch_work += events - sim.run.events + 2 * len(sim.state) // _WORDS_AN_EVENT + 4


@compiled
def copy_lists(sim: Sim, copy: Table, keeping: bool) -> None:
    """The lists that outlast an instant lie outside the state, since so little of them is ever in use."""
    run = sim.run
    place = copy_list(sim.queue, run.queued, copy, 0, keeping)
    place = copy_list(sim.held, run.held, copy, place, keeping)
    place = copy_list(sim.wanting, run.wanting, copy, place, keeping)
    place = copy_list(sim.down, run.down, copy, place, keeping)
    copy_list(sim.delivery_words, 2 * run.deliveries, copy, place, keeping)


@inlined
def copy_list(items: Table, count: int, copy: Table, place: int, keeping: bool) -> int:
    """Copy a list to a snapshot if `keeping`, or else back from it. Give the next place in the snapshot."""
    for item in range(count):
        if keeping:
            copy[place + item] = items[item]
        else:
            items[item] = copy[place + item]
    return place + count
