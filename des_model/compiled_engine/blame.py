"""Which groups keep a service down, and their shares of its outages and down time."""

from des_model.compiled_engine.clock import inside_window
from des_model.compiled_engine.islands import gather
from des_model.compiled_engine.machinery import Record, Sim, compiled, inlined
from des_model.compiled_engine.tables import OUT_OF_ROOM
from des_model.draws.streams import child
from des_model.plan.events import NOBODY


@compiled
def blame_start(sim: Sim, service: int) -> None:
    latest = NOBODY
    for place in range(find_culprits(sim, service)):
        group = sim.culprits[place]
        lead = 1 if latest == NOBODY else sim.groups[group].down_at - sim.groups[latest].down_at
        if lead > 0 or (lead == 0 and group < latest):
            latest = group
    blame_entry(sim, service, latest).started += 1


@compiled
def share_blame(sim: Sim) -> None:
    """Share the down time since the last change equally among the groups that kept each service down."""
    stretch = inside_window(sim, sim.run.blamed_until)
    for place in range(sim.run.down if stretch else 0):
        count = find_culprits(sim, sim.down[place])
        for culprit in range(count):
            blame_entry(sim, sim.down[place], sim.culprits[culprit]).caused += stretch // count


@compiled
def find_culprits(sim: Sim, service: int) -> int:
    """List in `sim.culprits` the groups that are reached from the service through signals that are all down."""
    sim.run.search += 1
    mark, frontier = sim.run.search, sim.culprits
    step, length, groups = 0, visit(sim, sim.services[service].output, mark, 0), 0
    while step < length:
        index = frontier[step]
        signal = sim.signals[index]
        step += 1
        if index < len(sim.groups):
            frontier[groups] = index  # over a place that has been read already
            groups += 1
        elif signal.near != NOBODY:
            length = visit_cut(sim, signal, mark, length)
        else:
            length = visit_inputs(sim, signal, mark, length)
    return groups


@inlined
def visit_inputs(sim: Sim, gate: Record, mark: int, length: int) -> int:
    """`down_inputs` is the exclusive-or of those that are down, so the last of them needs no search."""
    last, place = gate.down_inputs, gate.first_input
    for _ in range(gate.full_slack - gate.slack - 1):
        while sim.signals[sim.inputs[place]].up:
            place += 1
        length = visit(sim, sim.inputs[place], mark, length)
        last ^= sim.inputs[place]
        place += 1
    return visit(sim, last, mark, length)


@inlined
def visit(sim: Sim, index: int, mark: int, length: int) -> int:
    signal = sim.signals[index]
    if signal.up or signal.seen == mark:
        return length
    signal.seen, sim.culprits[length] = mark, index
    return length + 1


@compiled
def visit_cut(sim: Sim, pair: Record, mark: int, length: int) -> int:
    """Visit the edges that part the smaller of a pair's two islands from the rest."""
    vertices, sizes = sim.vertices, sim.island_sizes
    start = pair.near if sizes[vertices[pair.near].island] <= sizes[vertices[pair.far].island] else pair.far
    for step in range(gather(sim, start)):
        vertex = vertices[sim.near_side[step]]
        for place in range(vertex.first_neighbour, vertex.last_neighbour):
            neighbour = sim.neighbours[place]
            if vertices[neighbour.far].island != vertex.island:
                length = visit(sim, sim.edges[neighbour.edge].signal, mark, length)
    return length


@compiled
def blame_entry(sim: Sim, service: int, group: int) -> Record:
    """Few pairs of a service and a group ever occur, so they are kept in a hash table. Key 0 marks a free place."""
    batch, table = sim.batch, sim.blame
    key, mask = 1 + service * len(sim.groups) + group, len(table) - 1
    place = child(key, 0) & mask
    while table[place].key != key:
        if table[place].key:
            place = (place + 1) & mask
        elif 2 * batch.blamed > mask:
            batch.status = OUT_OF_ROOM
            break
        else:
            table[place].key = key
            batch.blamed += 1
    return table[place]
