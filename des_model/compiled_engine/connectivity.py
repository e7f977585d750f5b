"""Dynamic connectivity: the islands (connected components), kept up by searching around each edge that changes."""

from des_model.compiled_engine.jit import Record, Sim, Table, compiled
from des_model.plan.events import NOBODY

MET = -1


@compiled
def set_edge(sim: Sim, index: int, up: bool, changed: int) -> int:
    """Adds the pair signals that this joins or parts to `sim.changed`, and returns that list's new length."""
    run = sim.run
    edge = sim.edges[index]
    sizes = sim.island_sizes
    near = sim.vertices[edge.near].island
    far = sim.vertices[edge.far].island
    if up and near != far:
        start, old, new = (edge.near, near, far) if sizes[near] < sizes[far] else (edge.far, far, near)
        changed = relabel(sim, sim.near_side, gather(sim, start), new, changed)
        sim.free_islands[run.free_islands] = old
        run.free_islands += 1
    edge.up = up
    return changed if up else split(sim, edge.near, edge.far, changed)


@compiled
def split(sim: Sim, near: int, far: int, changed: int) -> int:
    """Search from both ends in turn, until they meet or one side is found to stand alone."""
    run = sim.run
    side = sim.near_side
    other = sim.far_side
    mark = start_search(sim, side, near)
    other_mark = start_search(sim, other, far)
    length = other_length = 1
    turn = 0
    while turn // 2 < length:
        length = widen(sim, side, turn // 2, length, mark, other_mark)
        if length == MET:
            return changed
        side, other, length, other_length, mark, other_mark = other, side, other_length, length, other_mark, mark
        turn += 1
    run.free_islands -= 1
    return relabel(sim, side, length, sim.free_islands[run.free_islands], changed)


@compiled
def gather(sim: Sim, start: int) -> int:
    """List a vertex's island in `sim.near_side`, and return its size."""
    mark = start_search(sim, sim.near_side, start)
    step = 0
    length = 1
    while step < length:
        length = widen(sim, sim.near_side, step, length, mark, NOBODY)
        step += 1
    return length


@compiled
def start_search(sim: Sim, side: Table, start: int) -> int:
    """Begin a breadth-first search in the list `side`, and return the mark that it leaves on vertices."""
    sim.run.search += 1
    side[0] = start
    sim.vertices[start].seen = sim.run.search
    return sim.run.search


@compiled
def widen(sim: Sim, side: Table, step: int, length: int, mark: int, other_mark: int) -> int:
    """Add the neighbours of one vertex to a search, and return its new length; or MET, at the other search's mark."""
    vertex = sim.vertices[side[step]]
    for place in range(vertex.first_neighbour, vertex.last_neighbour):
        neighbour = sim.neighbours[place]
        far = sim.vertices[neighbour.far]
        if sim.edges[neighbour.edge].up and far.seen != mark:
            if far.seen == other_mark:
                return MET
            far.seen = mark
            side[length] = neighbour.far
            length += 1
    return length


@compiled
def relabel(sim: Sim, side: Table, length: int, new: int, changed: int) -> int:
    """Move the listed vertices to island `new`, and add the pair signals that this changes to `sim.changed`."""
    sim.island_sizes[sim.vertices[side[0]].island] -= length
    sim.island_sizes[new] += length
    for step in range(length):
        sim.vertices[side[step]].island = new
    for step in range(length):
        vertex = sim.vertices[side[step]]
        for place in range(vertex.first_pair, vertex.last_pair):
            pair = sim.pairs[place]
            joined = sim.vertices[pair.far].island == new
            if joined != sim.signals[pair.signal].up:
                sim.signals[pair.signal].up = joined
                sim.changed[changed] = pair.signal
                changed += 1
    return changed


@compiled
def smaller_first(sim: Sim, pair: Record) -> tuple[int, int]:
    """A pair's vertices, with that on the smaller island first."""
    if sim.island_sizes[sim.vertices[pair.near].island] <= sim.island_sizes[sim.vertices[pair.far].island]:
        return pair.near, pair.far
    return pair.far, pair.near
