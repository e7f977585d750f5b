"""How many branches each target gets, and how far it is then oversampled.

Targets are known by the names in them, so variants of a model give like targets the same branches and the same draws.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from hashlib import blake2b
from typing import Any

import numpy as np

from des_model.model.distributions.base import Array
from des_model.plan.plan import Plan
from des_model.plan.ticks import HOUR_TICKS
from des_model.rare.listing import Listing
from des_model.rare.targets import EMPTIED, FIRST_SHORT, GROUP_DOWN, HIT, Target, Term, Terms

# Shares of the branches that go by each power of a target's rough importance. Low powers guard against a poor guess.
_PILOT_POWERS = {1.0: 0.4, 0.5: 0.3, 0.2: 0.3}
_POWERS = {1.0: 0.15, 0.5: 0.15, 0.2: 0.04}
_MEASURED_SHARE = 0.66
_CATCH_ALL_SHARE = 0.03
_OFTEN_SEEN = 0.02  # outages in a replication
_LEAST_OVERSAMPLING = 2
# Of a target over the ordinary replication, lest a rough rate that is too high hand outages to that.
_PRECEDENCE = 100
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Aimed:
    """A `target` gets so many branches in a replication, on average. `key` stands for its name."""

    target: Target
    key: int
    count: float
    oversampling: float


@dataclass
class Measured:
    """What a pilot run found, by each target's key: the `spread` of its scores, and its `outages` in a replication."""

    spread: dict[int, float] = field(default_factory=dict)
    outages: dict[int, float] = field(default_factory=dict)


def keys_of(listing: Listing) -> dict[Terms, int]:
    """Of its targets and catch-alls."""
    name_of = cache(lambda term: _name(listing.plan, term))
    every = (*listing.targets, *(target.terms for target in listing.catch_alls()))
    return {terms: _digest(sorted(map(name_of, terms))) for terms in every}


def shares_of(listing: Listing, keys: Mapping[Terms, int], measured: Measured | None = None) -> dict[int, float]:
    """Each target's share of the branches, by its key. The least variance has it go with the spread of its score."""
    importance = listing.importance()
    weights = np.array(list(importance.values()))
    powers = _POWERS if measured else _PILOT_POWERS
    rough = sum(share * weights**power / (weights**power).sum() for power, share in powers.items())
    shares = defaultdict(float, zip((keys[terms] for terms in importance), np.atleast_1d(rough).tolist(), strict=False))
    catch_alls = [keys[target.terms] for target in listing.catch_alls()]
    for key in catch_alls:
        shares[key] += _CATCH_ALL_SHARE / len(catch_alls)
    spreads = {key: spread for key, spread in measured.spread.items() if key in shares} if measured else {}
    for key, spread in spreads.items():
        shares[key] += _MEASURED_SHARE * spread / (sum(spreads.values()) or 1)
    return dict(shares)


def aimed_targets(
    listing: Listing, keys: Mapping[Terms, int], counts: Mapping[int, float], measured: Measured, hours: float
) -> Iterator[Aimed]:
    """Over so many `hours`. What the ordinary replication often sees is left to it, unless branches see it more."""
    targets = {target.terms: target for target in listing.catch_alls()} | listing.targets
    for terms, target in targets.items():
        key = keys[terms]
        if not (count := counts.get(key, 0.0)):
            continue
        count = round(count) if count > 1 else count  # a whole number adds no noise
        oversampling = min(1e100, count / max(target.rate * hours, 1e-200))
        if target.catch_all and oversampling >= _LEAST_OVERSAMPLING:
            yield Aimed(target, key, count, oversampling)
        elif not target.catch_all and measured.outages.get(key, 0.0) < max(_OFTEN_SEEN, count):
            yield Aimed(target, key, count, max(1.0, oversampling) * _PRECEDENCE)


def room_of(listing: Listing, aimed: Sequence[Aimed]) -> Array:
    """What the branches cannot vouch for, by service, first in hours down and then in outages.

    Each has three figures: what the search left out of one replication; what comes about only by itself in one; and
    the size of one such event.
    """
    horizon = (listing.plan.end - listing.plan.start) / HOUR_TICKS
    down, outages = listing.totals()
    by_terms = {one.target.terms: one for one in aimed}
    room = np.zeros((len(down), 2, 3))
    room[:, 0, 0] = listing.left_out()
    room[:, 1, 0] = room[:, 0, 0] * np.where(down > 0, outages / np.maximum(down, 1e-300), 1.0)
    for needing, finds in listing.finds():
        for find in finds:
            services = needing[~listing.excludes_planned[needing]] if find.planned else needing
            one = by_terms.get(find.terms) if find.terms else None
            amounts = np.array([find.share, find.rate])
            event = np.array([find.long_hours, 1.0])
            if one and find.natural < 1:
                spell = max(term.hours for term in one.target.terms)
                event = amounts * horizon / max(find.natural * min(horizon / spell, one.count), 1e-200)
            elif one:
                # It may need a state that no replication was in, such as other roles. One that was would score this.
                room[services, :, 2] = np.maximum(room[services, :, 2], np.minimum(event, amounts * horizon))
                room[services, :, 1] += amounts
                continue
            slight = (find.share < _NEGLIGIBLE * down[services]) & (find.rate < _NEGLIGIBLE * outages[services])
            room[services[slight], :, 0] += amounts
            room[services[~slight], :, 1] += amounts
            room[services[~slight], :, 2] = np.maximum(room[services[~slight], :, 2], event)
    room[:, :, :2] *= horizon
    return room


def _name(plan: Plan, term: Term) -> str:
    model = plan.model
    subjects: Sequence[Any] | None = {
        HIT: model.shocks,
        EMPTIED: model.shocks,
        FIRST_SHORT: model.spares,
        GROUP_DOWN: model.groups,
    }.get(term.cause)
    names = [model.members[member].name for member in term.members]
    stores = sorted(model.spares[store].name for store in term.short)
    return repr((term.cause, term.count, term.steps, subjects[term.subject].name if subjects else "", stores, names))


def _digest(names: list[str]) -> int:
    digest = blake2b("\0".join(names).encode(errors="backslashreplace"), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def memory_of(listing: Listing) -> float:
    """The hours before the window in which a failure may still bear on it."""
    return 30 * max((term.hours for terms in listing.targets for term in terms), default=0.0) or math.inf
