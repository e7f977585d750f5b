"""The causes of an outage: the groups that belong to a minimal cut among those that are down.

A search from the service through what is down finds the suspects. A suspect is in a minimal cut exactly if, for some
choice of the others to mend, mending it too makes the difference, which a truth table shows.
"""

from des_model.compiled_engine.connectivity import gather, smaller_first
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined
from des_model.compiled_engine.truth_tables import island_of, keep_deciding
from des_model.plan.circuit import MOST_SUSPECTS
from des_model.plan.events import NOBODY


@compiled
def find_causes(sim: Sim, output: int) -> int:
    """List the causes of a signal that is down in `sim.suspects`, and return their number."""
    search = sim.search
    search.wide = True
    find_suspects(sim, output)
    if search.suspects > MOST_SUSPECTS and search.islands:
        search.wide = False
        find_suspects(sim, output)
    if search.tangled and 1 < search.suspects <= MOST_SUSPECTS:
        keep_deciding(sim)
    return search.suspects


@compiled
def find_suspects(sim: Sim, output: int) -> None:
    """List all that is down under a signal. Unless that is `tangled`, it is a tree, and every suspect is a cause."""
    search = sim.search
    search.mark += 1
    search.signals = search.suspects = search.edges = search.islands = search.tangled = 0
    visit(sim, output)
    step = 0
    while step < search.signals and not (search.wide and search.islands and search.suspects > MOST_SUSPECTS):
        index = sim.down_signals[step]
        step += 1
        if index < sim.run.sources:
            sim.suspects[search.suspects] = index
            search.suspects += 1
        elif sim.signals[index].near != NOBODY:
            visit_between(sim, sim.signals[index])
        else:
            visit_inputs(sim, sim.signals[index])


@inlined
def visit_inputs(sim: Sim, gate: Record) -> None:
    """`down_inputs` is the exclusive-or of those that are down, so the last of them needs no search."""
    last = gate.down_inputs
    place = gate.first_input
    for _ in range(gate.full_slack - gate.slack - 1):
        while sim.signals[sim.inputs[place]].up:
            place += 1
        visit(sim, sim.inputs[place])
        last ^= sim.inputs[place]
        place += 1
    visit(sim, last)


@inlined
def visit(sim: Sim, index: int) -> None:
    """Add a signal that is down to the search."""
    search = sim.search
    if sim.signals[index].seen == search.mark:
        search.tangled = True
    else:
        sim.signals[index].seen = search.mark
        sim.down_signals[search.signals] = index
        search.signals += 1


@compiled
def visit_between(sim: Sim, pair: Record) -> None:
    """Visit the broken edges that may lie between a pair's vertices.

    A wide search follows them from island to island. A narrow one stops at those around the smaller side.
    """
    search = sim.search
    search.tangled = True
    near, far = smaller_first(sim, pair)
    if search.wide and not search.islands:
        reach_island(sim, far)  # and pass over it, since any one island's edges are met from their other ends
    step = search.islands
    reach_island(sim, near)
    if search.wide:
        reach_island(sim, far)
    while step < search.islands:
        visit_boundary(sim, sim.reached_islands[step])
        step += 1


@compiled
def reach_island(sim: Sim, vertex: int) -> None:
    """Add a vertex's island to the search, unless it is there already."""
    search = sim.search
    island = island_of(sim, vertex)
    if island.island_seen != search.mark:
        island.island_seen = search.mark
        sim.reached_islands[search.islands] = vertex
        search.islands += 1


@compiled
def visit_boundary(sim: Sim, start: int) -> None:
    """Visit the edges that part a vertex's island from the rest."""
    search = sim.search
    for step in range(gather(sim, start)):
        vertex = sim.vertices[sim.near_side[step]]
        for place in range(vertex.first_neighbour, vertex.last_neighbour):
            neighbour = sim.neighbours[place]
            edge = sim.edges[neighbour.edge]
            if sim.vertices[neighbour.far].island != vertex.island and edge.seen != search.mark:
                edge.seen = search.mark
                sim.broken_edges[search.edges] = neighbour.edge
                search.edges += 1
                visit(sim, edge.signal)
                if search.wide:
                    reach_island(sim, neighbour.far)
