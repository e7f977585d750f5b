"""Where a hand-written chain differs from the chain of the service that it is claimed to be like.

The service's states are first merged where they behave alike (ordinary lumpability, by partition refinement). The two
sets of states are then matched so that the fewest transitions differ.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product

import numpy as np
from scipy.sparse.csgraph import shortest_path

from analysis.exact.figure import Array, Declined
from analysis.exact.solution import Solution
from analysis.exact.tables.generator import GeneratorMatrix, generator_matrix

_MOST_STATES = 40
_MOST_UNMERGED = 5000
_MOST_MATCHINGS = 20_000
_MOST_MISSING_STATES = 2
_SAME = 1e-6


@dataclass(frozen=True)
class Difference:
    """A transition, by the chain's own names: its rate per hour as `written` and as `modelled`. 0 stands for none."""

    source: str
    target: str
    written: float
    modelled: float


@dataclass(frozen=True)
class Match:
    """The `meanings` of the chain's states in the model, and the transitions that differ.

    Where none do, the slip may be in the chain's `start` or in what is `down`. These then hold the model's.
    """

    meanings: dict[str, str]
    differences: list[Difference]
    start: str | None = None
    down: list[str] | None = None


@dataclass(frozen=True)
class _Small:
    rates: Array
    names: list[str]
    roles: Array  # whether each state is up, and whether it is the start

    def padded(self, roles: list[int]) -> "_Small":
        return _Small(np.pad(self.rates, (0, len(roles))), self.names + [""] * len(roles), np.append(self.roles, roles))


def match_chains(solution: Solution, service: str, chain: str) -> Match | None:
    """None where either has no small chain, or where the two are too unlike for their states to be matched."""
    try:
        modelled, written = (generator_matrix(solution, name) for name in (service, chain))
    except Declined:
        return None
    if len(written.states) > _MOST_STATES or len(modelled.states) > _MOST_UNMERGED:
        return None
    own = _small(written, np.arange(len(written.states)))
    forms = (_alike_states(modelled), np.arange(len(modelled.states)))
    others = [_small(modelled, classes) for classes in forms if classes.max() < _MOST_STATES]
    matches = [way(own, other) for way in (_matched, _matched_by_rates) for other in others]
    return min(filter(None, matches), key=lambda match: len(match.differences), default=None)


def _alike_states(chain: GeneratorMatrix) -> Array:
    """A class for each state. Those of a class are all up or all down, with equal rates into each other class."""
    rates = chain.rates
    classes = np.unique(chain.up + 2 * (np.arange(len(chain.up)) == chain.start), return_inverse=True)[1]
    while classes.max() < _MOST_STATES:
        members = np.eye(classes.max() + 1)[classes]
        outward = (rates @ members) * (1 - members)
        signatures = np.column_stack([classes, np.log(outward + 1e-300).round(9)])
        finer = np.unique(signatures, axis=0, return_inverse=True)[1].ravel()
        if finer.max() == classes.max():
            break
        classes = finer
    return classes


def _small(chain: GeneratorMatrix, classes: Array) -> _Small:
    firsts = np.unique(classes, return_index=True)[1]
    rates = (chain.rates @ np.eye(len(firsts))[classes])[firsts]
    np.fill_diagonal(rates, 0)
    names = [
        chain.states[first] + (" (or the like)" if (classes == n).sum() > 1 else "") for n, first in enumerate(firsts)
    ]
    return _Small(rates, names, chain.up[firsts] + 2 * (firsts == chain.start))


def _matched(own: _Small, other: _Small) -> Match | None:
    surplus = {role: int((other.roles == role).sum() - (own.roles == role).sum()) for role in range(4)}
    if sum(map(abs, surplus.values())) > _MOST_MISSING_STATES or surplus[2]:
        return None
    own = own.padded([role for role, count in surplus.items() for _ in range(count)])
    other = other.padded([role for role, count in surplus.items() for _ in range(-count)])
    order = _best_order(own, other)
    rates = other.rates[np.ix_(order, order)]
    if ((own.rates > 0) != (rates > 0)).sum() > max(2, np.count_nonzero(own.rates + rates) / 2):
        return None
    names = [name or f"[{other.names[place]}]" for name, place in zip(own.names, order, strict=True)]
    differing = np.argwhere(~np.isclose(own.rates, rates, _SAME, 0))
    differences = [Difference(names[a], names[b], float(own.rates[a, b]), float(rates[a, b])) for a, b in differing]
    differences.sort(key=lambda one: (bool(one.written), bool(one.modelled)))
    meanings = {name: other.names[place] or "none" for name, place in zip(names, order, strict=True)}
    return Match(meanings, differences)


def _matched_by_rates(own: _Small, other: _Small) -> Match | None:
    """For a chain whose transitions are all right, whatever it says of its start and of what is down."""
    if len(own.names) != len(other.names):
        return None
    searched = _best_order(replace(own, roles=0 * own.roles), replace(other, roles=0 * other.roles))
    orders = (_by_own_rates(other)[np.argsort(_by_own_rates(own))], searched)
    order = next((one for one in orders if np.allclose(own.rates, other.rates[np.ix_(one, one)], _SAME, 0)), None)
    if order is None:
        return None
    roles = other.roles[order]
    start = own.names[roles.argmax()] if roles.argmax() != own.roles.argmax() else None
    down = [name for name, role in zip(own.names, roles, strict=True) if role % 2 == 0]
    meanings = {name: other.names[place] for name, place in zip(own.names, order, strict=True)}
    return Match(meanings, [], start, down if ((roles - own.roles) % 2).any() else None)


def _by_own_rates(chain: _Small) -> Array:
    """The states, sorted by the rates into and out of each."""
    rates = np.hstack([np.sort(chain.rates), np.sort(chain.rates.T)])
    return np.lexsort(np.log(rates + 1e-300).round(7).T)


def _best_order(own: _Small, other: _Small) -> Array:
    """For each of one chain's states, the other's. Few are all tried; many are swapped while that helps."""

    def misfit(order: Array) -> float:
        rates = other.rates[np.ix_(order, order)]
        both = (own.rates > 0) & (rates > 0)
        gaps = np.abs(np.log(own.rates[both] / rates[both]))
        return (
            2 * float(((own.rates > 0) != (rates > 0)).sum())
            + float((gaps > _SAME).sum() + gaps.clip(0, 5).sum() / 5) / 2
        )

    places, partners = ([_by_depth(chain, role) for role in range(4)] for chain in (own, other))
    back = np.argsort([place for group in places for place in group])
    if math.prod(math.factorial(len(group)) for group in partners) <= _MOST_MATCHINGS:
        orders = (np.array(sum(parts, ()))[back] for parts in product(*map(permutations, partners)))
        return min(orders, key=misfit)
    order = np.array([place for group in partners for place in group])[back]
    while True:
        swapped = []
        for a, b in (pair for group in places for pair in combinations(group, 2)):
            swapped.append(order.copy())
            swapped[-1][[a, b]] = order[[b, a]]
        if misfit(better := min(swapped, key=misfit)) >= misfit(order):
            return order
        order = better


def _by_depth(chain: _Small, role: int) -> list[int]:
    """The states of a role, the nearest to the start first."""
    depths = shortest_path((chain.rates > 0).astype(float), indices=int(chain.roles.argmax()))
    return sorted(np.flatnonzero(chain.roles == role).tolist(), key=lambda n: (depths[n], chain.rates[n].sum()))
