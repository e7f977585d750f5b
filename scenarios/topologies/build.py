"""From a draft to a topology: every node and link gets a name of its own, and every change gets a note."""

from collections import Counter, defaultdict

from des_model.errors import InputError, some, unknown
from des_model.model.network import Link, Node
from scenarios.tables.table import key
from scenarios.topologies.draft import Draft, DraftLink, check_count
from scenarios.topologies.geography import lengths_km, settle_coordinates
from scenarios.topologies.topology import Topology, cut_off

_FEWEST_FOR_SENSE = 3


class _Names:
    """Hands out each name once, adding #2, #3 and so on after that."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._asked: Counter[str] = Counter()

    def take(self, wanted: str) -> str:
        while True:
            self._asked[wanted] += 1
            name = wanted if self._asked[wanted] == 1 else f"{wanted}#{self._asked[wanted]}"
            if name not in self._taken:
                self._taken.add(name)
                return name


def build_topology(draft: Draft) -> Topology:
    """Check a draft, name its nodes and links, and settle its directions, coordinates and lengths."""
    _check_references(draft)
    names = _Names()
    named = _name_nodes(draft, names)
    for mark in dict.fromkeys(link.idle_by for link in draft.links if link.idle_by is not None):
        idle = some(link.place for link in draft.links if link.idle_by == mark)
        draft.note(f'"{mark}" marks some links as not in service ({idle}), yet all were kept.')
    _drop_self_loops(draft, named)
    _join_directions(draft)
    if not draft.links:
        raise InputError(f"{draft.source}: holds no link between two nodes; check that it is the right file")
    link_names = _name_links(draft, named, names)
    settle_coordinates(draft)
    nodes = tuple(Node(named[node.id], lat=node.lat, lon=node.lon) for node in draft.nodes)
    if any(node.lat is not None for node in nodes):
        _note_list(draft, "Nodes with no coordinates", [node.name for node in nodes if node.lat is None])
    links = tuple(
        Link(name, (named[link.ends[0]], named[link.ends[1]]), length)
        for name, link, length in zip(link_names, draft.links, lengths_km(draft, link_names), strict=True)
    )
    _note_list(draft, "Nodes that no route joins to the main part of the network", cut_off(nodes, links))
    settings = {name: link.settings for name, link in zip(link_names, draft.links, strict=True) if link.settings}
    return Topology(nodes, links, _demands(draft, named), tuple(draft.notes), settings)


def _note_list(draft: Draft, text: str, names: list[str]) -> None:
    if names:
        draft.note(f"{text}: {len(names):,} ({some(names)}).")


def _check_references(draft: Draft) -> None:
    check_count(max(len(draft.nodes), len(draft.links)), draft.source)
    places: dict[str, str] = {}
    for node in draft.nodes:
        if not node.id:
            raise draft.error(node.place, "this node has no id; give it one")
        if node.id in places:
            raise draft.error(node.place, f'"{node.id}" is already a node ({places[node.id]}); list each node once')
        places[node.id] = node.place
    for place, ends in [(link.place, link.ends) for link in draft.links] + [("demands", d) for d in draft.demands]:
        for end in ends:
            if end not in places:
                raise draft.error(place, unknown("node", end, places))


def _name_nodes(draft: Draft, names: _Names) -> dict[str, str]:
    labels = Counter(node.label for node in draft.nodes)
    wanted = {
        node.id: f"{node.label}_{node.id}" if node.label and labels[node.label] > 1 else node.label or node.id
        for node in draft.nodes
    }
    # A node whose label is its own keeps it, whatever names the others are given.
    in_turn = sorted(draft.nodes, key=lambda node: wanted[node.id] != node.label)
    named = {node.id: names.take(wanted[node.id].replace("*", "_")) for node in in_turn}
    repeated = [named[node.id] for node in draft.nodes if node.label and labels[node.label] > 1]
    _note_list(draft, "Nodes that share a label, told apart by their id", repeated)
    if any(labels):
        _note_list(draft, "Nodes with no label, named by their id", [named[n.id] for n in draft.nodes if not n.label])
    _note_list(draft, 'Nodes with "_" put in place of "*"', [named[i] for i, name in wanted.items() if "*" in name])
    spellings = Counter(key(name) for name in named.values())
    alike = sorted((name for name in named.values() if spellings[key(name)] > 1), key=key)
    _note_list(draft, "Nodes whose names differ only in case or punctuation, kept as separate nodes", alike)
    return named


def _drop_self_loops(draft: Draft, named: dict[str, str]) -> None:
    loops = [f"at {named[link.ends[0]]}" for link in draft.links if link.ends[0] == link.ends[1]]
    _note_list(draft, "Self-loops dropped, as they join nothing", loops)
    draft.links = [link for link in draft.links if link.ends[0] != link.ends[1]]


def _join_directions(draft: Draft) -> None:
    unpaired: dict[tuple[str, str], list[DraftLink]] = defaultdict(list)
    kept = []
    for link in draft.links:
        if link.directed and (opposite := unpaired[link.ends[::-1]]):
            first = opposite.pop(0)
            if first.length is None:
                first.length = link.length
                first.unit_km = link.unit_km
            elif link.length not in (None, first.length):
                draft.note("Where the two directions of a link differ in length, the first was used.")
            continue
        kept.append(link)
        if link.directed:
            unpaired[link.ends].append(link)
    if joined := len(draft.links) - len(kept):
        draft.note(f"Pairs of opposite directions, each read as one two-way link: {joined:,}.")
    if one_way := sum(map(len, unpaired.values())):
        draft.note(f"Directed links with no opposite, each read as two-way: {one_way:,}.")
    draft.links = kept


def _name_links(draft: Draft, named: dict[str, str], names: _Names) -> list[str]:
    """A parallel link is named after the first between the same nodes, whichever way round it is written."""
    first: dict[frozenset[str], str] = {}
    given = []
    parallel = []
    clashing = []
    for link in draft.links:
        pair = frozenset(link.ends)
        is_parallel = pair in first
        wanted = first.setdefault(pair, "-".join(named[end] for end in link.ends))
        given.append(names.take(wanted))
        if is_parallel:
            parallel.append(given[-1])
        elif given[-1] != wanted:
            clashing.append(given[-1])
    _note_list(draft, "Parallel links, kept as links that fail separately", parallel)
    if len(given) >= _FEWEST_FOR_SENSE and len(first) == 1:
        draft.note(f"All {len(given):,} links join the same two nodes; check that the right columns give their ends.")
    elif len(first) >= _FEWEST_FOR_SENSE and len(set().union(*first)) == 2 * len(first):
        draft.note("No two links share a node, so their ends may be ports; check that the right columns give them.")
    _note_list(draft, "Links numbered because their name was taken", clashing)
    return given


def _demands(draft: Draft, named: dict[str, str]) -> tuple[tuple[str, str], ...]:
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for a, b in draft.demands:
        if a != b:
            pairs.setdefault(frozenset((a, b)), (named[a], named[b]))
    if len(pairs) < len(draft.demands):
        draft.note(f"The {len(draft.demands):,} demands join {len(pairs):,} distinct pairs of nodes; each counts once.")
    return tuple(pairs.values())
