"""The causes of an outage: the groups that belong to a minimal cut among those that are down.

A search from the service through what is down finds the suspects. A suspect is in a minimal cut exactly if, for some
choice of the others to mend, mending it too makes the difference, which a truth table shows.
"""

from des_model.compiled_engine.clock import inside_window
from des_model.compiled_engine.connectivity import gather, smaller_first
from des_model.compiled_engine.jit import Record, Sim, compiled, inlined
from des_model.compiled_engine.tables import OUT_OF_ROOM
from des_model.compiled_engine.truth_tables import island_of, keep_deciding
from des_model.plan.bands import BANDS, band_of
from des_model.plan.circuit import MOST_SUSPECTS
from des_model.plan.events import NOBODY
from des_model.plan.ticks import HOUR_TICKS
from des_model.random_streams import child


@compiled
def count_start(sim: Sim, service: int) -> None:
    """Of an outage's causes, the one that went down last started it."""
    if not is_counted(sim, service):
        return
    latest = NOBODY
    for place in range(find_causes(sim, service)):
        group = sim.suspects[place]
        lead = 1 if latest == NOBODY else sim.groups[group].down_at - sim.groups[latest].down_at
        if lead > 0 or (lead == 0 and group < latest):
            latest = group
    if not sim.run.in_branch:
        cause_entry(sim, service, latest, 0).started += 1
    if sim.services[service].share:
        band, weight = band_of(sim.services[service].share * sim.branch.weight)
        cause_entry(sim, service, latest, band).started += weight


@inlined
def is_counted(sim: Sim, service: int) -> bool:
    return not sim.run.in_branch or sim.services[service].share > 0


@compiled
def share_down_time(sim: Sim) -> None:
    """Share the down time since the last change equally among the causes of each service's outage."""
    stretch = inside_window(sim, sim.run.shared_until)
    for place in range(sim.run.down if stretch else 0):
        service = sim.down[place]
        count = find_causes(sim, service) if is_counted(sim, service) else 0
        for cause in range(count):
            if not sim.run.in_branch:
                cause_entry(sim, service, sim.suspects[cause], 0).caused += stretch // count
            if sim.services[service].share:
                band, hours = band_of(sim.services[service].share * sim.branch.weight * stretch / count / HOUR_TICKS)
                cause_entry(sim, service, sim.suspects[cause], band).caused += hours


@compiled
def find_causes(sim: Sim, service: int) -> int:
    """List the causes in `sim.suspects`, and return their number."""
    search = sim.search
    search.wide = True
    find_suspects(sim, sim.services[service].output)
    if search.suspects > MOST_SUSPECTS and search.islands:
        search.wide = False
        find_suspects(sim, sim.services[service].output)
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
        if index < len(sim.groups):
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


@compiled
def cause_entry(sim: Sim, service: int, group: int, band: int) -> Record:
    """Few pairs of a service and a group ever occur, so they are kept in a hash table. Key 0 marks a free place.

    Band 0 holds the ordinary replications' own counts and ticks. The others hold weights.
    """
    batch = sim.batch
    table = sim.causes
    key = 1 + (service * len(sim.groups) + group) * BANDS + band
    mask = len(table) - 1
    place = child(key, 0) & mask
    while table[place].key != key:
        if table[place].key:
            place = (place + 1) & mask
        elif 2 * batch.causes > mask:
            batch.status = OUT_OF_ROOM
            break
        else:
            table[place].key = key
            batch.causes += 1
    return table[place]
