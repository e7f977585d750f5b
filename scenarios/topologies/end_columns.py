"""Which two columns of a table give the ends of its links: by their headings, and by the network that they make."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from des_model.errors import InputError
from scenarios.tables.table import Table, leaf, words
from scenarios.topologies.draft import Draft
from scenarios.topologies.options import spelled

_MARKS = [
    *product(("source", "src", "origin"), ("target", "destination", "dest", "dst")),
    *[("from", "to"), ("a", "z"), ("a", "b"), ("1", "2"), ("u", "v"), ("start", "end"), ("near", "far")],
    *[("local", "remote"), ("von", "nach"), ("von", "bis"), ("de", "à"), ("de", "vers"), ("origen", "destino")],
    *[("local", "neighbor"), ("local", "neighbour"), ("local", "peer")],
]
_OF_A_SITE = {"node", "site", "station", "city", "bus", "end", "endpoint", "side", "id", "name", "location", "pop"}
_OF_A_DEVICE = {"device", "host", "hostname", "router", "switch", "system", "sysname", "ne", "equipment", "element"}
_OF_A_PORT = {"port", "interface", "intf", "if", "int", "termination", "terminations"}
_THINGS = _OF_A_SITE | _OF_A_DEVICE | _OF_A_PORT
_OF_A_PATH = {"spans", "links", "edges", "0", "object", "display", "code", "point"}
_PORT = re.compile(
    r"[A-Za-z-]*\d+(/\d+)+([.:]\d+)?|(eth|ether|ethernet|en[ops]|swp|port|ge|gi|xe|te|fa|po)[ -]?\d+\w*", re.I
)
_MOST_LOOPS = 1 / 3  # of the links


class Pair(NamedTuple):
    """Two columns whose headings differ only in the `marks` of the two ends. `about` holds their other words."""

    a: int
    b: int
    marks: tuple[str, str]
    about: frozenset[str]

    @property
    def is_of_ports(self) -> bool:
        """By the headings."""
        return bool(self.about & _OF_A_PORT and not self.about & _OF_A_DEVICE)


def marks_an_end(heading: str) -> bool:
    """Whether it could be one of a pair."""
    return len(heading) > 1 and any(_about(heading, mark) is not None for marks in _MARKS for mark in marks)


def end_pairs(header: Sequence[str]) -> list[Pair]:
    """Those that could give the ends: sites before devices, and devices before ports."""
    found = [Pair(a, b, marks, about) for marks in _MARKS for a, b, about in _paired(header, marks)]
    return sorted(found, key=lambda pair: (pair.is_of_ports, _vagueness(pair.about)))


def _vagueness(about: frozenset[str]) -> int:
    """Beside a device, the bare name of a side is that of its port."""
    if about & _OF_A_DEVICE:
        return 2 if "id" in about else 1
    return 3 if about & {"name", "id"} and about <= {"side", "end", "name", "id"} else 0


def choose_ends(table: Table, draft: Draft) -> Pair:
    """The first pair whose cells make a network. Any other that makes a different one is named."""
    pairs = end_pairs(table.header)
    links = {pair: [ends for ends in zip(*map(table.texts, pair[:2]), strict=True) if all(ends)] for pair in pairs}
    named = [pair for pair in pairs if links[pair] and not pair.is_of_ports and not _are_ports(links[pair])]
    fullest = max((len(links[pair]) for pair in named), default=0)
    sound = [pair for pair in named if len(links[pair]) == fullest and not _collapses(links[pair])]
    if not (named or [pair for pair in pairs if not links[pair] and not pair.is_of_ports]):
        named = [pair for pair in pairs if all(":" in end for ends in links[pair] for end in ends)]
        if not named:
            raise InputError(
                f"{table.source}: {_spell(table, pairs[0])} hold ports, not nodes; export the devices at both ends "
                f"too, or name the columns with {spelled('end_columns')}. The columns are: {table.listed_columns}"
            )
    chosen, *others = sound or sorted(named, key=lambda pair: -len(links[pair])) or pairs
    for other in others if sound else ():
        if _is_coarser(links[chosen], links[other]) and _is_coarser(links[other], links[chosen]):
            continue
        both = f"{_spell(table, chosen)} give {_count(links[chosen]):,} nodes"
        both += f", and {_spell(table, other)} give {_count(links[other]):,}"
        if not (_is_coarser(links[chosen], links[other]) or _is_coarser(links[other], links[chosen])) and _is_as_likely(
            chosen, other
        ):
            raise InputError(f"{table.source}: {both}, joined in other ways; choose with {spelled('end_columns')}")
        draft.note(f"{both}. The first pair was taken; choose with {spelled('end_columns')}.")
    return chosen


def without_ports(ends: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """`sw1:Gi0/1` is a port of the node `sw1`, if every end is written so."""
    split = [[re.split(r" ?[:>] ?| (?=\S+$)", end, maxsplit=1) for end in pair] for pair in ends]
    parts = [end for pair in split for end in pair]
    if all(len(end) == 2 and _PORT.fullmatch(end[1]) for end in parts) and len({tuple(end) for end in parts}) > len(
        {end[0] for end in parts}
    ):
        return [(a[0], b[0]) for a, b in split]
    return ends


def _words(heading: str) -> list[str]:
    """`NodeA`, `node1` and `aend` are two words."""
    parts: list[str] = []
    for word in words(heading):
        cuts = [(word[:-1], word[-1])] if word[:-1] in _THINGS else []
        cuts += [
            (word[:n], word[n:]) for n in (1, 2, 4) if word[:n] in ("a", "z", "to", "from") and word[n:] in _THINGS
        ]
        parts += cuts[0] if cuts and word not in _THINGS else [word]
    return parts


def _about(heading: str, mark: str) -> frozenset[str] | None:
    """The heading's other words, if it has the mark and they all suit an end."""
    for parts in (_words(heading), _words(leaf(heading))):
        others = set(parts) - {mark}
        if mark in parts and others <= _THINGS | _OF_A_PATH:
            return frozenset(others - _OF_A_PATH)
    return None


def _paired(header: Sequence[str], marks: tuple[str, str]) -> Iterator[tuple[int, int, frozenset[str]]]:
    """Like is paired with like. Failing that, as with `Site A` and `B end`, the first two that name the same kind."""
    firsts, seconds = (
        {n: about for n, text in enumerate(header) if (about := _about(text, mark)) is not None} for mark in marks
    )
    for same in (lambda about: about, lambda about: (bool(about & _OF_A_DEVICE), bool(about & _OF_A_PORT))):
        for a, about in list(firsts.items()):
            if (b := next((n for n in seconds if n != a and same(seconds[n]) == same(about)), None)) is not None:
                yield a, b, firsts.pop(a) | seconds.pop(b)


def _are_ports(links: list[tuple[str, ...]]) -> bool:
    ends = Counter(end for pair in links for end in pair)
    return 2 * sum(count for end, count in ends.items() if _PORT.fullmatch(end)) > ends.total()


def _collapses(links: list[tuple[str, ...]]) -> bool:
    return sum(a == b for a, b in links) >= _MOST_LOOPS * len(links)


def _is_coarser(one: list[tuple[str, ...]], other: list[tuple[str, ...]]) -> bool:
    """Whether each node of the other lies within one node of the first, as devices do in sites."""
    pairs = {pair for ends in zip(one, other, strict=True) for pair in zip(*ends, strict=True)}
    return len(pairs) == _count(other)


def _is_as_likely(one: Pair, other: Pair) -> bool:
    """Bare `start` and `end`, or an `id`, may be of something else."""
    return bool(other.about) and "id" not in other.about and (one.about | other.about) <= _OF_A_SITE


def _count(links: list[tuple[str, ...]]) -> int:
    return len({end for ends in links for end in ends})


def _spell(table: Table, pair: Pair) -> str:
    return f'"{table.header[pair.a]}" and "{table.header[pair.b]}"'
