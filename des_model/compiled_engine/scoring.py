"""The weight of each outage, by multiple importance sampling with the balance heuristic (Veach and Guibas, 1995).

When an outage starts, it is shared among the ordinary replication and every target that then holds, in proportion to
their oversampling. Each scores only its own share, so the outage counts once in all, whatever the targets are.
"""

from des_model.compiled_engine.episodes import count_out, emptying_strike, is_out, next_due, ways_held
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.tables import OUT_OF_ROOM
from des_model.plan.events import NOBODY
from des_model.plan.states import FAILED, UNDER_MAINTENANCE
from des_model.rare.targets import DISPLACED, DUE, EMPTIED, FIRST_SHORT, HIT


@compiled
def share_of_outage(sim: Sim) -> float:
    """This history's share of an outage that starts now."""
    branch = sim.branch
    if branch.shared_at != sim.run.now:
        branch.shared_at = sim.run.now
        own = own_oversampling(sim) if sim.run.in_branch else 1.0
        branch.share = own / all_oversampling(sim) if own else 0.0
    return branch.share


@compiled
def own_oversampling(sim: Sim) -> float:
    """That of the branch's target, if it holds through the very failures that were forced."""
    cursor = sim.cursor
    target = sim.targets[cursor.target]
    if cursor.step < target.steps or not forced_are_out(sim):
        return 0.0
    for step in range(target.steps):
        forced = sim.forced[step]
        cause = sim.terms[forced.term].cause
        if cause == DISPLACED and sim.episodes[forced.member].displaced_at != forced.time:
            return 0.0
        if cause == DUE and sim.run.now < next_due(target, forced.time):
            return 0.0
        # Of several strikes whose victims are out, the latest stands for all.
        if cause == HIT and latest_victim(sim, sim.terms[forced.term].subject, sim.run.now) != forced.time:
            return 0.0
    ways = ways_held(sim, target)
    return target.oversampling / ways if ways else 0.0


@compiled
def all_oversampling(sim: Sim) -> float:
    """The ordinary replication's 1, and that of each target that holds."""
    cursor = sim.cursor
    cursor.mark += 1
    total = 1.0
    for member in range(len(sim.units)):
        if sim.units[member].state >= UNDER_MAINTENANCE:
            for place in range(sim.sources[member].first_lead, sim.sources[member].last_lead):
                number = sim.leads[place]
                if sim.target_marks[number] != cursor.mark and ways_held(sim, sim.targets[number]):
                    total += sim.targets[number].oversampling
                sim.target_marks[number] = cursor.mark
    return total


@compiled
def forced_are_out(sim: Sim) -> bool:
    """Whether all that the branch has forced so far is still in effect."""
    for step in range(sim.cursor.step):
        if not is_in_effect(sim, sim.forced[step]):
            return False
    return True


@compiled
def is_in_effect(sim: Sim, forced: Record) -> bool:
    """Whether a forced step still holds now."""
    term = sim.terms[forced.term]
    target = sim.targets[sim.cursor.target]
    if term.cause == HIT:
        enough = count_out(sim, target, term) >= term.count
        return enough and latest_victim(sim, term.subject, forced.time) == forced.time
    if term.cause == EMPTIED:
        return emptying_strike(sim, term) == forced.time
    if term.cause == DUE:
        return sim.run.now < next_due(target, forced.time) + target.visit_every
    done = sim.steps_done[forced.term]
    if term.cause == FIRST_SHORT and forced.rank < term.steps - 1:
        # Parts taken to empty a store count until it is empty, while nobody else takes one and enough are on order.
        orders = sim.orders[term.subject]
        return done == term.steps or (orders.placed == forced.placed + done - forced.rank and orders.open >= done)
    unit = sim.units[forced.member]
    if term.cause == DISPLACED and sim.episodes[forced.member].displaced_at == forced.time:
        return True
    return unit.state == FAILED and unit.failed_at == forced.time


@compiled
def latest_victim(sim: Sim, shock: int, until: int) -> int:
    """The time of the last strike, up to some time, that has a victim still out among the target's."""
    target = sim.targets[sim.cursor.target]
    latest = NOBODY
    for number in range(target.first_term, target.last_term):
        term = sim.terms[number]
        for place in range(term.first, term.last if term.cause == HIT and term.subject == shock else 0):
            time = sim.units[sim.slots[place].member].failed_at
            if latest < time <= until and is_out(sim, sim.slots[place]):
                latest = time
    return latest


@compiled
def score_outage(sim: Sim, index: int) -> None:
    """Of one that ends now. Draws that were urged on during it are in its weight too."""
    batch = sim.batch
    service = sim.services[index]
    if service.share and batch.weighted == len(sim.weighted):
        batch.status = OUT_OF_ROOM
    elif service.share:
        row = sim.weighted[batch.weighted]
        row.replication = sim.cursor.replication
        row.history = sim.run.replication
        row.service = index
        row.start = service.down_since
        row.end = sim.run.now
        row.first = not service.has_been_down
        row.target = sim.cursor.target if sim.run.in_branch else NOBODY
        row.weight = service.share * sim.branch.weight
        batch.weighted += 1
    service.has_been_down = True
