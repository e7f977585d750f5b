"""From one way for each group of a cut, under some conditions, to the targets that force it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from des_model.rare.conditions import Condition
from des_model.rare.spells import OFTEN, Spells
from des_model.rare.targets import EMPTIED, FIRST_SHORT, GROUP_DOWN, HIT, OWN, UNFORCED, VISITED, Term, Terms
from des_model.rare.ways import Way

_WORTH_FORCING = 2.5  # the factor by which a delay must raise a cut's down time
_TOLERABLE_VARIANCE = 4  # of a branch's score, from leaving a common delay to chance


def depends_on_all(way: Way, conditions: Sequence[Condition]) -> bool:
    """Whether each condition gives it victims, or a delay that matters. If not, it is listed under fewer."""
    delaying = [condition for condition in conditions if condition not in way.uses]
    members = [member for term in way.terms for member in term.members]
    if not all(any(not delay.members.isdisjoint(members) for delay in condition.delays) for condition in delaying):
        return False
    if not delaying:
        return True
    gain = way.share / max(way.undelayed, 1e-300)
    share = math.prod(condition.share for condition in delaying)
    natural_variance = share / (1 / gain + share) ** 2 if gain else 0.0
    worth = share <= OFTEN or natural_variance >= _TOLERABLE_VARIANCE
    return worth and gain >= _WORTH_FORCING ** sum(condition.depth for condition in delaying)


def is_planned(way: Way) -> bool:
    """Whether maintenance alone brings it about."""
    return all(term.cause in (VISITED, GROUP_DOWN) for term in way.terms)


def is_prevented(way: Way, spells: Spells) -> bool:
    """Whether it takes several visits at once, of which the last would be held back as not safe."""
    visited = [spells.plan.members[member].unit.maintenance for term in way.terms for member in term.members]
    return is_planned(way) and way.count > 1 and all(visits and visits.safe for visits in visited)


def left_to_chance(way: Way, conditions: Sequence[Condition]) -> list[Condition]:
    """Those that no branch brings about. A branch forces only one strike of each shock."""
    struck = {condition.term.subject for condition in way.uses if condition.term.cause == HIT}
    found = []
    for condition in conditions:
        again = (
            condition.term.cause in (HIT, EMPTIED) and condition not in way.uses and condition.term.subject in struck
        )
        if condition.is_natural or again or not _can_be_first_short(way, condition):
            found.append(condition)
        elif condition.term.cause in (HIT, EMPTIED):
            struck.add(condition.term.subject)
    return found


def _can_be_first_short(way: Way, condition: Condition) -> bool:
    """A store is emptied by force only for an own failure, and not for a shock's victims or a failure on demand."""
    own = (member for term in way.terms if term.cause == OWN for member in term.members)
    return condition.term.cause != FIRST_SHORT or not set(condition.term.members).isdisjoint(own)


def earlier_victims(way: Way) -> tuple[float, float]:
    """One of several victims may be left from an earlier strike, which is not forced.

    Returns the share that this adds to the way's down time, and the chance of finding such a victim.
    """
    for condition in way.uses:
        hits = sum(term.count for term in way.terms if term.cause == HIT and term.subject == condition.term.subject)
        if condition.term.cause == HIT and hits > 1:
            return hits * condition.share, hits * condition.share * max(condition.victims.values())
    return 0.0, 1.0


def in_step(way: Way, spells: Spells) -> float:
    """Lives that take set values may end together. Returns the most by which that can multiply the way's down time."""
    factors = []
    for term in way.terms:
        if term.cause == UNFORCED:
            between_failures = min(spells.span, 1 / max(spells.rates[member] for member in term.members))
            factors += [max(1.0, between_failures / term.hours)] * term.count
    return math.prod(sorted(factors)[1:])


def targets_of(way: Way, forced: Sequence[Condition]) -> Iterator[Terms]:
    """With an empty store, there is one for each group that may be the first to find it so."""
    delaying = [condition.term for condition in forced if condition not in way.uses]
    stores = [term for term in delaying if term.cause == FIRST_SHORT]
    others = [term for term in delaying if term.cause != FIRST_SHORT]
    short = frozenset(store.subject for store in stores)
    for terms in _with_first_short(list(way.terms), stores):
        if (whole := _with_distinct_failures([*terms, *others], short)) is not None:
            yield frozenset(whole)


def _with_first_short(terms: list[Term], stores: Sequence[Term]) -> Iterator[list[Term]]:
    """One of the cut's own failures becomes the first to find each store empty."""
    if not stores:
        yield terms
        return
    store, *others = stores
    for place, term in enumerate(terms):
        users = tuple(member for member in term.members if member in store.members)
        if term.cause == OWN and users:
            rest = [replace(term, count=term.count - 1, steps=term.count - 1)] if term.count > 1 else []
            first = replace(store, members=users)
            yield from _with_first_short([*terms[:place], first, *rest, *terms[place + 1 :]], others)


def _with_distinct_failures(terms: list[Term], short: frozenset[int]) -> list[Term] | None:
    """No failure may count for two terms, and one strike serves all the terms of its shock."""
    taken: set[int] = set()
    struck: set[int] = set()
    found = []
    for term in terms:
        if term.cause == OWN:
            term = replace(term, members=tuple(member for member in term.members if member not in taken), short=short)
            taken.update(term.members)
        elif term.cause == HIT:
            term = replace(term, steps=term.steps * (term.subject not in struck))
            struck.add(term.subject)
        if term.cause == OWN and len(term.members) < term.count:
            return None
        found.append(term)
    return found
