"""A service's state for every choice of suspects to mend, 64 choices to a word.

In row r of the table, suspect n is mended if bit n of r is set. The search in causes.py lists what is down.
"""

from des_model.compiled_engine.connectivity import smaller_first
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.plan.events import NOBODY

_ALWAYS = -1
_IN_A_WORD = 6  # suspects whose choices fill 64 rows


@compiled
def keep_deciding(sim: Sim) -> None:
    """Keep in `sim.suspects` those on which the truth table depends."""
    search = sim.search
    words = 1 << max(0, search.suspects - _IN_A_WORD)
    for word in range(words):
        sim.truth_table[word] = service_rows(sim, word)
    kept = 0
    for place in range(search.suspects):
        decides = 0
        for word in range(words):
            rows = sim.truth_table[word]
            unmended = rows << (1 << place) if place < _IN_A_WORD else sim.truth_table[word ^ 1 << place - _IN_A_WORD]
            decides |= (rows ^ unmended) & mended_rows(place, word)
        if decides:
            sim.suspects[kept] = sim.suspects[place]
            kept += 1
    search.suspects = kept


@compiled
def mended_rows(place: int, word: int) -> int:
    """The rows of one word in which a suspect is mended."""
    if place >= _IN_A_WORD:
        return -(word >> place - _IN_A_WORD & 1)
    rows = _ALWAYS << 32
    for finer in range(_IN_A_WORD - 2, place - 1, -1):
        rows ^= (rows >> (1 << finer)) & ~(_ALWAYS << 64 - (1 << finer))
    return rows


@compiled
def service_rows(sim: Sim, word: int) -> int:
    """The rows of one word in which the service is up. Rows only ever rise, so passes repeat until none does."""
    search = sim.search
    for step in range(search.signals):
        sim.signals[sim.down_signals[step]].rows = 0
    for place in range(search.suspects):
        sim.signals[sim.suspects[place]].rows = mended_rows(place, word)
    rising = True
    while rising:
        rising = False
        for step in range(search.signals - 1, -1, -1):
            signal = sim.signals[sim.down_signals[step]]
            if sim.down_signals[step] >= sim.run.sources:
                rows = at_least(sim, signal) if signal.near == NOBODY else joined(sim, signal)
                rising |= rows != signal.rows
                signal.rows = rows
    return sim.signals[sim.down_signals[0]].rows


@compiled
def at_least(sim: Sim, gate: Record) -> int:
    """The rows in which a gate is up."""
    lacking = -gate.slack
    mended = sim.mended_counts  # the rows in which at least so many inputs are
    for count in range(lacking + 1):
        mended[count] = 0 if count else _ALWAYS
    for place in range(gate.first_input, gate.last_input):
        signal = sim.signals[sim.inputs[place]]
        for count in range(0 if signal.up else lacking, 0, -1):
            mended[count] |= mended[count - 1] & signal.rows
    return mended[lacking]


@compiled
def joined(sim: Sim, pair: Record) -> int:
    """The rows in which a pair is joined. After a narrow search, any way off the smaller island counts."""
    search = sim.search
    near, far = smaller_first(sim, pair)
    if not search.wide:
        return ways_off(sim, sim.vertices[near].island)
    for step in range(search.islands):
        island_of(sim, sim.reached_islands[step]).island_rows = 0
    island_of(sim, near).island_rows = _ALWAYS
    spreading = True
    while spreading:
        spreading = False
        for step in range(search.edges):
            edge = sim.edges[sim.broken_edges[step]]
            here = island_of(sim, edge.near)
            there = island_of(sim, edge.far)
            gained = (here.island_rows ^ there.island_rows) & sim.signals[edge.signal].rows
            here.island_rows |= gained
            there.island_rows |= gained
            spreading |= gained != 0
    return island_of(sim, far).island_rows


@compiled
def ways_off(sim: Sim, island: int) -> int:
    """The rows in which some edge around an island is mended."""
    rows = 0
    for step in range(sim.search.edges):
        edge = sim.edges[sim.broken_edges[step]]
        if sim.vertices[edge.near].island == island or sim.vertices[edge.far].island == island:
            rows |= sim.signals[edge.signal].rows
    return rows


@compiled
def island_of(sim: Sim, vertex: int) -> Record:
    """An island's marks are kept in the vertex that has the island's number."""
    return sim.vertices[sim.vertices[vertex].island]
