"""What is likely a slip in a model, and can be seen without running it."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice

from analysis.estimates.down_times import rostered_hours
from des_model.errors import some
from des_model.model.calendars import WeeklyHours
from des_model.model.chains import Chain
from des_model.model.distributions import Tabulated
from des_model.model.model import Model
from des_model.model.network import distances_km, islands_of, usable_links
from des_model.model.resources import Pool
from des_model.model.services import AtLeast, Connect, Logic
from des_model.model.times import WEEK
from des_model.model.units import Group, Maintenance, Unit
from des_model.plan.roster import after_duty, can_arrive_within, duty_at, shift_edges
from des_model.plan.ticks import ticks

_LEAST_CUT = 1e-3
_MOST_VISITS = 200  # of one group
_MOST_WORK = 300_000  # units and services looked at, over all the sets of visits that are tried


def pitfalls(model: Model) -> list[str]:
    """Warnings about the model itself, with the notes from reading it."""
    kinds = (
        _own_code,
        _work_never_begun,
        _clashing_maintenance,
        _long_shifts,
        _stray_states,
        _cut_distributions,
        _idle_settings,
    )
    return [*(warning for kind in kinds for warning in kind(model)), *model.notes]


def _own_code(model: Model) -> Iterator[str]:
    if model.own_code:
        yield (
            f"These figures depend on your own code ({some(model.own_code)}), which repairnet cannot check. "
            "The intervals may miss rare outages that it causes."
        )


def _long_shifts(model: Model) -> Iterator[str]:
    """9:00-5:00 runs until the next morning."""
    for pool in model.crews:
        shifts = [(start % 24, start % 24 + end - start - 24) for start, end in pool.hours or ()]
        if any(3 <= next_day < start <= 12 for start, next_day in shifts):
            yield f"A shift of {pool.name} runs from the morning until the next day. For 5 pm, write 17:00."


def _stray_states(model: Model) -> Iterator[str]:
    """A misspelt name makes a new state, with no way in or no way out."""
    for service in model.services:
        if isinstance(chain := service.logic, Chain):
            entered = {chain.start, *(move.target for move in chain.transitions)}
            accounted_for = {*chain.down, *(move.source for move in chain.transitions)}
            if never := [state for state in chain.states if state not in entered]:
                yield f"In the chain {service.name}, nothing leads to {some(never)}. Check the spelling."
            if stuck := [state for state in chain.states if state not in accounted_for]:
                yield f"In the chain {service.name}, nothing leaves {some(stuck)}, where it is up. Check the spelling."


def _cut_distributions(model: Model) -> Iterator[str]:
    for time in dict.fromkeys(time for time in model.distributions if isinstance(time, Tabulated)):
        if time.cut > _LEAST_CUT:
            names = [member.name for member in model.members if time in (member.failure, member.repair)]
            whose = f" of {some(names, 3)}" if names else ""
            yield f"{time.cut:.1%} of a distribution{whose} lies below zero, and is left out. It is now {time}."


def _idle_settings(model: Model) -> Iterator[str]:
    for pool in model.crews:
        always = rostered_hours(pool, 0, WEEK) == WEEK
        if pool.overtime_cost and always:
            yield f'The overtime_cost of {pool.name} does nothing, as it works round the clock; give it "hours".'
        elif pool.overtime_cost and not pool.overtime:
            yield f'The overtime_cost of {pool.name} does nothing, as it has "overtime: false".'
        if always and pool.hands_over:
            yield f'"overtime: handover" does nothing in {pool.name}, as it works round the clock; give it "hours".'
        if always and not pool.overtime:
            yield f'"overtime: false" does nothing in {pool.name}, as it works round the clock; give it "hours".'
    if names := [group.name for group in model.groups if any(m.priority and not m.crew for m in group.members)]:
        yield f'The priority of {some(names)} does nothing: with no "crew", a repair never waits.'


def _work_never_begun(model: Model) -> Iterator[str]:
    pools = {pool.name: pool for pool in model.crews}
    distances = cache(lambda base: distances_km(base, model.nodes, model.links))

    def journey(pool: Pool, group: str) -> float:
        return pool.travel.mean + (distances(pool.base).get(group, 0.0) / pool.speed_kmh if pool.speed_kmh else 0.0)

    def may_begin(unit: Unit, visits: Maintenance, group: str) -> bool:
        takers = [pools[name] for name in unit.crew if not pools[name].only_for]
        if not unit.crew or visits.hours is None:
            return bool(takers) == bool(unit.crew) and visits.hours != ()
        return any(_arrives_in_time(pool, journey(pool, group), visits.hours) for pool in takers)

    visited = ((unit, unit.maintenance, group.name) for group in model.groups for unit in group.members)
    if names := [unit.name for unit, visits, group in visited if visits and not may_begin(unit, visits, group)]:
        yield (
            f"The maintenance of {some(names, 3)} is held back for ever: no crew that takes maintenance can arrive "
            'within its "hours". Widen those hours, or give it a crew that is on duty then.'
        )


@lru_cache(maxsize=256)
def _arrives_in_time(pool: Pool, journey: float, hours: WeeklyHours) -> bool:
    """A visit is asked for when its hours open, and is taken once a crew is on duty."""
    window = shift_edges(hours)
    roster = shift_edges(pool.hours)
    if pool.travel.variance:
        return can_arrive_within(roster, ticks(journey), window)
    for opens in window[::2] if roster else ():
        on_duty, until = duty_at(roster, opens)
        taken = opens if on_duty else until
        arrival = taken + ticks(journey) if pool.overtime else after_duty(roster, taken, ticks(journey))
        if duty_at(window, arrival)[0]:
            return True
    return False


def _clashing_maintenance(model: Model) -> Iterator[str]:
    if clash := maintenance_clash(model):
        service, groups = clash
        crews = " That happens whenever enough crews are free." if model.crews else ""
        yield (
            f"The maintenance of {some(groups)} falls due together, and {service} is down if all are out at once."
            f'{crews} Add "safe: true", or stagger the visits with "first".'
        )


def maintenance_clash(model: Model) -> tuple[str, list[str]] | None:
    """A service that outlives each of some visits but not all at once, with their groups; if crews never run short."""
    tries = max(10, _MOST_WORK // (len(model.groups) + len(model.services)))

    @cache
    def stopped(down: frozenset[str]) -> set[str]:
        return _services_down(model, down)

    for together in _overlapping_visits(model):
        together = together[: tries // 2]
        alone = {group: stopped(frozenset([group])) for group in together}
        for service in sorted(stopped(frozenset(together))):
            spared = [group for group in together if service not in alone[group]]
            if service in stopped(frozenset(spared)):
                return service, spared
            if stopped.cache_info().misses > tries:
                break
        if stopped.cache_info().misses > tries:
            break
    return None


def _overlapping_visits(model: Model) -> Iterator[list[str]]:
    """Each largest set of groups that are out for maintenance at one moment."""
    end = model.warmup + model.horizon
    changes = []
    for place, group in enumerate(model.groups):
        for start, finish in islice(_spells_out(group, end), _MOST_VISITS):
            changes += [(start, 1, place), (finish, -1, place)]
    out: dict[int, int] = {}
    growing = False
    for _, step, place in sorted(changes):
        if growing and step < 0 and len(out) > 1:
            yield [model.groups[number].name for number in sorted(out)]
        growing = step > 0
        out[place] = out.get(place, 0) + step
        if not out[place]:
            del out[place]


def _spells_out(group: Group, end: float) -> Iterator[tuple[float, float]]:
    """Members go one at a time, so a group with a standby is never out."""
    plans = [member.maintenance for member in group.members if member.maintenance]
    length = sum(plan.duration.mean for plan in plans)
    if plans and group.need == len(group.members) and length > group.holdup and not all(plan.safe for plan in plans):
        for visit in range(math.ceil((end - plans[0].first_due) / plans[0].every)):
            due = plans[0].first_due + visit * plans[0].every
            yield due + group.holdup, due + length


def _services_down(model: Model, down: frozenset[str]) -> set[str]:
    known = {group.name: group.name not in down for group in model.groups if not group.requires}
    requires = {group.name: group.requires for group in model.groups if group.requires}

    @cache
    def islands(via: tuple[str, ...] | None) -> dict[str, str]:
        links = [link for link in usable_links(model.links, via) if all(map(is_up, (link.name, *link.ends)))]
        return islands_of(model.nodes, links)

    def is_up(logic: Logic | Chain) -> bool:
        if isinstance(logic, Chain):
            return True
        if isinstance(logic, AtLeast):
            return sum(map(is_up, logic.of)) >= logic.need
        if isinstance(logic, Connect):
            return len({islands(logic.via)[node] for node in logic.nodes}) == 1
        if logic in known:
            return known[logic]
        if logic in requires:
            known[logic] = logic not in down and is_up(requires[logic])
        elif logic in model.needed_by_node:
            known[logic] = all(map(is_up, model.needed_by_node[logic]))
        else:
            known[logic] = is_up(model.service(logic).logic)
        return known[logic]

    return {service.name for service in model.services if not is_up(service.name)}
