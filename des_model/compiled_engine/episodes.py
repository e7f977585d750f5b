"""Why each unit is out, noted as it happens, and whether a target holds. Only runs with branches keep these notes."""

from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.states import FAILED, IN_SERVICE, RESTORED, UNDER_MAINTENANCE
from des_model.rare.targets import (
    DISPLACED,
    DUE,
    EMPTIED,
    FIRST_SHORT,
    GROUP_DOWN,
    HIT,
    LATER_SHORT,
    OWN,
    REFUSED,
    UNFORCED,
    VISITED,
)


@compiled
def note_failure(sim: Sim, member: int, event: int, shock: int) -> None:
    """Record what caused the member's failure."""
    if event == events.FAILS:
        sim.episodes[member].cause = own_cause(sim, member)
    else:
        sim.episodes[member].cause = REFUSED if event == events.FAILS_ON_DEMAND else HIT + shock


@compiled
def own_cause(sim: Sim, member: int) -> int:
    """What it would be out for, if it failed now.

    A failure is FIRST_SHORT only if a branch could have forced all those that emptied the store.
    """
    store = sim.specs[member].store
    if store == NOBODY or not sim.sources[member].prompt or sim.orders[store].open < sim.orders[store].stock:
        return sim.sources[member].own_cause
    return FIRST_SHORT if sim.orders[store].served >= sim.orders[store].stock else LATER_SHORT


@compiled
def note_order(sim: Sim, member: int) -> None:
    """`served` counts the latest run of own failures that took a part at once."""
    orders = sim.orders[sim.specs[member].store]
    forceable = sim.sources[member].prompt and sim.episodes[member].cause == OWN and sim.run.now >= sim.aim.since
    orders.served = orders.served + 1 if forceable else 0
    if not orders.open:
        orders.struck_by = 0
    if sim.episodes[member].cause >= HIT and sim.units[member].failed_at == sim.run.now:
        orders.struck_by = sim.episodes[member].cause
        orders.struck_at = sim.run.now
    orders.open += 1
    orders.placed += 1


@compiled
def note_move(sim: Sim, member: int, state: int) -> None:
    """A member that goes on standby after its own failure is displaced until it next serves."""
    episode = sim.episodes[member]
    restored = sim.units[member].state == RESTORED
    if state == IN_SERVICE:
        episode.displaced_at = NOBODY
    elif restored and episode.cause <= LATER_SHORT:
        episode.displaced_at = sim.units[member].failed_at
    if restored:
        episode.cause = UNFORCED


@compiled
def fits(cause: int, wanted: int) -> bool:
    """Whether a cause is the one wanted. `OWN` stands for every kind of failure by the unit's own ageing."""
    return cause == wanted or (wanted == OWN and cause <= LATER_SHORT)


@compiled
def is_out(sim: Sim, slot: Record) -> bool:
    """Whether a member is out for the slot's cause, and since a time at which a branch could have started."""
    unit = sim.units[slot.member]
    episode = sim.episodes[slot.member]
    if slot.cause == DISPLACED:
        return episode.displaced_at >= sim.aim.since
    if slot.cause == VISITED:
        return unit.state == UNDER_MAINTENANCE
    return unit.state == FAILED and unit.failed_at >= sim.aim.since and fits(episode.cause, slot.cause)


@compiled
def count_out(sim: Sim, target: Record, term: Record) -> int:
    """Of a term's members. One that is not about members has its whole count, or none."""
    if term.cause == GROUP_DOWN:
        return 0 if sim.signals[term.subject].up else 1
    if term.cause == DUE:
        return 1 if next_due(target, sim.run.now) - target.visit_every > max(sim.aim.since, target.visit_due - 1) else 0
    if term.cause == EMPTIED:
        return term.count if emptying_strike(sim, term) >= sim.aim.since else 0
    out = 0
    for place in range(term.first, term.last):
        out += is_out(sim, sim.slots[place])
    return out


@compiled
def next_due(target: Record, time: int) -> int:
    """The first date of the target's visits after some time, were there no first."""
    return time + target.visit_every - (time - target.visit_due) % target.visit_every


@compiled
def emptying_strike(sim: Sim, term: Record) -> int:
    """The time of the last strike that took a part from the term's store, if it was this shock's and is still felt."""
    orders = sim.orders[sim.specs[sim.slots[term.first].member].store]
    return orders.struck_at if orders.open and orders.struck_by == HIT + term.subject else NOBODY


@compiled
def ways_held(sim: Sim, target: Record) -> float:
    """The number of sets of failures that a branch could have forced to make a target hold; 0 if it does not."""
    ways = 1.0
    for number in range(target.first_term, target.last_term):
        term = sim.terms[number]
        out = count_out(sim, target, term)
        if out < term.count:
            return 0.0
        for chosen in range(term.count if term.steps and term.cause < DUE else 0):
            ways *= (out - chosen) / (chosen + 1)
    return ways
