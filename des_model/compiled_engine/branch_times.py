"""When a branch forces each failure. Times are drawn where they tell the most, and weighted by their density."""

import math

from des_model.compiled_engine.episodes import next_due
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.urging import branch_uniform
from des_model.plan.ticks import HOUR_TICKS
from des_model.random_streams import child, uniform

_GOLDEN_SECTION = (math.sqrt(5) - 1) / 2
_EVEN = 0.2  # the share of times that are spread evenly, which bounds a weight
_STAYS_SHORTEST = 8  # a window under this many of the coming spells is likely to end before they do


@compiled
def schedule_branches(sim: Sim, replication: int) -> None:
    """List one replication's branches in order of time. Each target's are spread by the golden section."""
    cursor = sim.cursor
    cursor.replication = replication
    cursor.next = cursor.scheduled = 0
    for number in range(len(sim.targets)):
        target = sim.targets[number]
        key = child(target.key, replication)
        for place in range(int(target.count + uniform(key))):
            entry = sim.schedule[cursor.scheduled]
            cursor.scheduled += 1
            entry.target = number
            entry.key = child(key, place + 1)
            spread = (uniform(child(key, 0)) + place * _GOLDEN_SECTION) % 1
            time, hours = pick_time(target, sim.aim.since, sim.run.end, 0.0, uniform(entry.key), spread)
            entry.time = time
            entry.weight = hours / target.count
    sort_schedule(sim)


@compiled
def sort_schedule(sim: Sim) -> None:
    """Shell's sort, of the entries' numbers."""
    order = sim.schedule_order
    count = sim.cursor.scheduled
    for place in range(count):
        order[place] = place
    gap = count
    while gap > 1:
        gap = gap // 3 + 1
        for start in range(gap, count):
            entry = order[start]
            place = start
            while place >= gap and sim.schedule[order[place - gap]].time > sim.schedule[entry].time:
                order[place] = order[place - gap]
                place -= gap
            order[place] = entry


@compiled
def pick_next_time(sim: Sim, start: int, end: int) -> int:
    """Within the window in which the failures so far stay in effect. An early one leaves room for those to come."""
    cursor = sim.cursor
    target = sim.targets[cursor.target]
    shortest = math.inf
    for number in range(target.first_term, target.last_term):
        if sim.steps_done[number] < sim.terms[number].steps:
            shortest = min(shortest, sim.terms[number].hours)
    haste = 0.0
    if (end - start) / HOUR_TICKS < _STAYS_SHORTEST * shortest and not target.wear:
        haste = (target.steps - cursor.step - 0.5) / math.sqrt(target.crews)
    time, hours = pick_time(target, start, end, haste, branch_uniform(sim), branch_uniform(sim))
    sim.branch.weight *= hours
    return time


@compiled
def pick_time(target: Record, start: int, end: int, haste: float, choice: float, spread: float) -> tuple[int, float]:
    """A tick from `start` to just before `end`, and the hours that it stands for, from two uniform numbers.

    Its place in the window is even; or has a density that falls as the power `haste` of what is left; or, where some
    life is riskiest when new, is the fourth power of an even one.
    """
    early = 0.4 if target.early else 0.0
    if choice < early:
        place = spread**4
    elif choice < early + _EVEN or not haste:
        place = spread
    else:
        place = 1 - (1 - spread) ** (1 / (haste + 1))
    density = _EVEN + (1 - early - _EVEN) * ((haste + 1) * (1 - place) ** haste if haste else 1.0)
    if early:
        density += early / 4 * max(place, 1e-30) ** -0.75
    time = start + place * (end - start)
    ticks = float(end - start)
    if target.visit_every:
        first = periods_until(target, start)
        periods = periods_until(target, end) - first
        time, ticks_a_period = time_after(target, first + place * periods)
        ticks = periods * ticks_a_period
    return max(start, min(end - 1, int(time))), ticks / density / HOUR_TICKS


@compiled
def hazard_before_due(target: Record, since: int, time: int) -> float:
    """Of a made-up event that comes once, on average, in the half period before each due date, and changes nothing."""
    due = next_due(target, time)
    opens = max(since, due - target.visit_every // 2)
    if due < target.visit_due or time < opens:
        return 0.0
    periods = periods_until(target, due) - periods_until(target, opens)
    return HOUR_TICKS / time_after(target, periods_until(target, time))[1] / periods


@compiled
def periods_until(target: Record, time: int) -> float:
    """On a clock that runs as 1 / (a visit's length + the time to the nearest due date), and gains 1 between dates."""
    whole, rest = divmod(time - target.visit_due, target.visit_every)
    length = target.visit_hours * HOUR_TICKS
    near = math.log1p(min(rest, target.visit_every - rest) / length) / 2 / math.log1p(target.visit_every / 2 / length)
    return whole + (near if 2 * rest < target.visit_every else 1 - near)


@compiled
def time_after(target: Record, periods: float) -> tuple[float, float]:
    """The inverse of `periods_until`, and its slope."""
    nearest = math.floor(periods + 0.5)
    length = target.visit_hours * HOUR_TICKS
    scale = 2 * math.log1p(target.visit_every / 2 / length)
    away = length * math.expm1(abs(periods - nearest) * scale)
    due = target.visit_due + nearest * target.visit_every
    return due + (away if periods > nearest else -away), scale * (length + away)
