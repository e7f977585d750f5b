"""The frontier method: sweep a network, tracking only how the nodes on the sweep's boundary are joined."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from analysis.exact.budget import FRONTIER_STATES, SIMULATE, Budget
from analysis.exact.figure import TooLarge
from analysis.exact.structure.diagram import DOWN, UP
from des_model.model.network import Link

# One label to a boundary node: 0 if it is down, else its component, which is negative if that holds a terminal.
Labels = tuple[int, ...]

WIDEST_BOUNDARY = 16
ORDERING_WORK = 20_000  # links swept, over all the starting nodes that are tried


@dataclass(frozen=True)
class Step:
    """Decide on a node or link. `low` and `high` give each state's successor: DOWN, UP, or a state counted from 2."""

    name: str
    low: list[int]
    high: list[int]


def sweep_order(links: Sequence[Link]) -> list[str]:
    """An order of the nodes that keeps the boundary short: the best of greedy sweeps from several starts."""
    near: dict[str, dict[str, None]] = {}
    for link in links:
        for here, there in (link.ends, link.ends[::-1]):
            near.setdefault(here, {})[there] = None
    starts = sorted(near, key=lambda node: len(near[node]))[: max(1, ORDERING_WORK // (len(links) + 1))]
    sweeps = [found for start in starts if (found := _greedy_sweep(near, start))]
    if near and not sweeps:
        raise TooLarge(f"its network is too meshed to sweep with {WIDEST_BOUNDARY} boundary nodes; {SIMULATE}")
    return min(sweeps)[1] if sweeps else []


def _greedy_sweep(near: dict[str, dict[str, None]], start: str) -> tuple[float, list[str]] | None:
    unswept = {node: len(others) for node, others in near.items()}
    swept: dict[str, None] = {}
    boundary: list[str] = []
    candidates = {start: None}
    rest = iter(near)
    cost = 0.0

    def growth(node: str) -> tuple[int, int]:
        touching = [other for other in boundary if other in near[node]]
        return (unswept[node] > 0) - sum(unswept[other] == 1 for other in touching), -len(touching)

    while len(swept) < len(near):
        node = min(candidates, key=growth) if candidates else next(n for n in rest if n not in swept)
        candidates.pop(node, None)
        swept[node] = None
        for other in near[node]:
            unswept[other] -= 1
            if other not in swept:
                candidates[other] = None
        boundary = [other for other in (*boundary, node) if unswept[other]]
        if len(boundary) > WIDEST_BOUNDARY:
            return None
        cost += 3.0 ** len(boundary)
    return cost, list(swept)


def sweep(
    order: Sequence[str], links: Sequence[Link], terminals: Collection[str], fallible: Collection[str], budget: Budget
) -> list[Step]:
    """The decisions that settle whether the terminals are joined, from state 2 of the first. `fallible` names nodes."""
    place = {node: index for index, node in enumerate(order)}
    closing: dict[str, list[Link]] = {node: [] for node in order}
    links_left = Counter(end for link in links for end in link.ends)
    for link in sorted(links, key=lambda link: min(place[end] for end in link.ends)):
        closing[max(link.ends, key=place.__getitem__)].append(link)

    steps: list[Step] = []
    states: list[Labels] = [()]
    boundary: list[str] = []
    unseen = len(terminals)
    total = 0
    for node in order:
        boundary.append(node)
        unseen -= node in terminals
        following: dict[Labels, int] = {}
        label = -len(boundary) if node in terminals else len(boundary)
        high = [following.setdefault((*state, label), len(following) + 2) for state in states]
        if node in terminals:
            low = [DOWN] * len(states)
        elif node in fallible:
            low = [following.setdefault((*state, 0), len(following) + 2) for state in states]
        else:
            low = high
        steps.append(Step(node, low, high))
        states = list(following)
        for link in closing[node]:
            total += len(states)
            budget.spend(8 * len(states))
            if total > FRONTIER_STATES * budget.effort:
                raise TooLarge(f"sweeping its network is past the limit on states; {SIMULATE}")
            links_left.subtract(link.ends)
            staying = [index for index, other in enumerate(boundary) if links_left[other]]
            ends = boundary.index(link.ends[0]), boundary.index(link.ends[1])
            step, states = _cross(link.name, ends, states, staying, unseen == 0)
            steps.append(step)
            boundary = [boundary[index] for index in staying]
    return steps


def _cross(
    name: str, ends: tuple[int, int], states: list[Labels], staying: list[int], all_seen: bool
) -> tuple[Step, list[Labels]]:
    following: dict[Labels, int] = {}

    def settle(state: Sequence[int]) -> int:
        marked = {label for label in state if label < 0}
        if all_seen and len(marked) == 1:
            return UP
        renamed = {0: 0}
        labels = tuple(
            [renamed.setdefault(state[at], len(renamed) if state[at] > 0 else -len(renamed)) for at in staying]
        )
        if not marked <= renamed.keys():  # a terminal's component has no link left to join the others by
            return DOWN
        return following.setdefault(labels, len(following) + 2)

    low = []
    high = []
    for state in states:
        low.append(settle(state))
        kept, merged = sorted((state[ends[0]], state[ends[1]]))
        joins = kept and merged and kept != merged
        high.append(settle([kept if label == merged else label for label in state]) if joins else low[-1])
    return Step(name, low, high), list(following)
