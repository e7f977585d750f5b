"""Forcing one failure or strike in a branch.

By the Campbell-Mecke formula, a sum over a process's events is the integral of its hazard, with an event added at each
time. So a branch adds one at a time of its choice, and is weighted by the hazard over the density of that choice.
"""

import math

from des_model.compiled_engine.branch_times import hazard_before_due
from des_model.compiled_engine.clock import set_clock
from des_model.compiled_engine.draws import STREAMS_EACH
from des_model.compiled_engine.episodes import fits, own_cause
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.seasons import aged, season_factor
from des_model.compiled_engine.states import life_left_at
from des_model.compiled_engine.urging import branch_uniform, lengthen, lengthen_spell
from des_model.plan.states import STANDBY
from des_model.plan.ticks import HOUR_TICKS
from des_model.random_streams import LEAD_TIME
from des_model.rare.targets import DISPLACED, DUE, EMPTIED, FIRST_SHORT, OWN

_MOST_URGED = 0.9
_MUCH_SHORTER = 0.3


@compiled
def force_next(sim: Sim, time: int) -> bool:
    """Returns whether anything could be. What stays out longest is likeliest to have begun first."""
    cursor = sim.cursor
    target = sim.targets[cursor.target]
    total = 0.0
    for number in range(target.first_term, target.last_term):
        term = sim.terms[number]
        left = term.steps - sim.steps_done[number]
        rate = term_hazard(sim, number, time, math.inf) if left else 0.0
        sim.term_rates[number] = rate
        total += left * term.hours if rate > 0 else 0.0
    rest = total * branch_uniform(sim)
    choice = branch_uniform(sim)
    for number in range(target.first_term, target.last_term):
        share = (sim.terms[number].steps - sim.steps_done[number]) * sim.terms[number].hours
        if sim.term_rates[number] > 0:
            rest -= share
            if rest <= 0:
                sim.branch.weight *= total / share
                force_term(sim, number, time, choice)
                return True
    return False


@compiled
def force_term(sim: Sim, number: int, time: int, choice: float) -> None:
    """Force one step of a term at `time`, and weigh the branch for it."""
    cursor = sim.cursor
    term = sim.terms[number]
    forced = sim.forced[cursor.step]
    forced.term = number
    forced.time = time
    forced.rank = sim.steps_done[number]
    if term.cause == DUE:
        sim.branch.weight *= sim.term_rates[number]
    elif term.cause >= EMPTIED:
        sim.branch.weight *= sim.term_rates[number]
        urge_hits(sim, term.subject, tilt_power(sim, term.hours, 0.0))
        set_clock(sim, sim.shocks[term.subject].clock, time)
    else:
        term_hazard(sim, number, time, choice * sim.term_rates[number])
        member = forced.member = cursor.chosen
        sim.branch.weight *= sim.term_rates[number] / preference(sim, number, member)
        if term.cause == FIRST_SHORT:
            forced.placed = sim.orders[term.subject].placed
            lengthen(sim, member * STREAMS_EACH + LEAD_TIME, term.tilt, 1.0)
        elif term.cause != DISPLACED:
            power = tilt_power(sim, hours_out(sim, member), term.delay)
            lengthen_spell(sim, member, 0.0 if must_queue(sim, member) else power)
        end_life(sim, member, time)
    sim.steps_done[number] += 1
    cursor.step += 1


@compiled
def term_hazard(sim: Sim, number: int, time: int, enough: float) -> float:
    """A shock's hazard; or the sum of hazard x preference over the members that could be the term's next.

    The sum stops once it is `enough`, and the last member in it is the cursor's `chosen` one.
    """
    term = sim.terms[number]
    if term.cause == DUE:
        return hazard_before_due(sim.targets[sim.cursor.target], sim.aim.since, time)
    if term.cause >= EMPTIED:
        seasons = sim.shocks[term.subject].seasons
        used = aged(sim, seasons, sim.strikes[term.subject], time)
        return season_factor(sim, seasons, time) * hazard(sim, sim.sources[len(sim.units) + term.subject], used, 0.0)
    emptying = term.cause == FIRST_SHORT and sim.steps_done[number] < term.steps - 1
    total = 0.0
    for place in range(term.first_user if emptying else term.first, term.last_user if emptying else term.last):
        slot = sim.slots[place]
        unit = sim.units[slot.member]
        if unit.pace > 0 and total < enough:
            cause = own_cause(sim, slot.member)
            if cause == OWN if emptying else term.cause == DISPLACED or fits(cause, slot.cause):
                used = unit.life - life_left_at(sim, slot.member, time)
                pace = unit.pace * season_factor(sim, sim.specs[slot.member].seasons, time)
                rate = pace * hazard(sim, sim.sources[slot.member], used, unit.age)
                total += rate * preference(sim, number, slot.member)
                sim.cursor.chosen = slot.member if rate > 0 else sim.cursor.chosen
    return total


@compiled
def hazard(sim: Sim, source: Record, used: int, age: float) -> float:
    """Per hour, of a life that began at an `age` and has `used` so many ticks."""
    if source.shape == 1:
        return 1 / source.scale
    age += max(1, used) / HOUR_TICKS
    if source.shape:
        return source.shape / source.scale * (age / source.scale) ** (source.shape - 1)
    low = source.first_step
    high = source.last_step
    while high - low > 1:
        middle = (low + high) // 2
        if sim.hazards[middle].age <= age:
            low = middle
        else:
            high = middle
    return sim.hazards[low].rate


@compiled
def preference(sim: Sim, number: int, member: int) -> float:
    """What stays out long is likelier to be part of an outage. But it takes a member in service to start one."""
    last = sim.steps_done[number] == sim.terms[number].steps - 1
    return sim.sources[member].hours if last else hours_out(sim, member)


@compiled
def hours_out(sim: Sim, member: int) -> float:
    """How long a failure of the member is expected to keep it out, with the time hidden if it is on standby."""
    source = sim.sources[member]
    return source.hours + (source.hidden_hours if sim.units[member].state == STANDBY else 0.0)


@compiled
def must_queue(sim: Sim, member: int) -> bool:
    """Then it stays out long with a short repair too, and such a draw must not be made to weigh more."""
    for drive in range(sim.specs[member].first_drive, sim.specs[member].last_drive):
        if sim.pools[sim.drives[drive].pool].free:
            return False
    return True


@compiled
def tilt_power(sim: Sim, hours: float, delay: float) -> float:
    """The power of this spell's length with which the down time grows.

    The failures that have a crew share the job of outlasting all the rest. One that is much shorter than those before
    it has that job alone.
    """
    cursor = sim.cursor
    target = sim.targets[cursor.target]
    left = target.steps - cursor.step
    power = 0.0
    if hours + delay < _MUCH_SHORTER * cursor.shortest:
        cursor.in_repair = 0
    if cursor.in_repair < target.crews and delay < hours:
        sharing = min(left, target.crews - cursor.in_repair)
        power = left / sharing + (0.5 if sharing > 1 and not cursor.in_repair else 0.0)
        power += target.wear if left > 1 else -0.5
    cursor.in_repair += 1
    cursor.shortest = min(cursor.shortest, hours + delay)
    return power


@compiled
def urge_hits(sim: Sim, shock: int, power: float) -> None:
    """Make the hits that the target needs likely, for the next strike."""
    target = sim.targets[sim.cursor.target]
    for number in range(target.first_term, target.last_term):
        term = sim.terms[number]
        for place in range(term.first, term.last if term.cause >= EMPTIED and term.subject == shock else 0):
            episode = sim.episodes[sim.slots[place].member]
            episode.urged_by = shock + 1
            episode.urged = min(_MOST_URGED, term.count / (term.last - term.first))
            episode.power = min(power, 1.0) if term.last - term.first <= 2 else 0.0


@compiled
def end_life(sim: Sim, member: int, time: int) -> None:
    """Cut the life that was drawn short."""
    unit = sim.units[member]
    unit.life -= life_left_at(sim, member, time)
    unit.life_left = 0
    unit.pace_since = time
    set_clock(sim, sim.specs[member].life_clock, time)
