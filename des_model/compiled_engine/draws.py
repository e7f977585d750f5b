"""Draws from the random streams. A member's streams lie side by side, in the order of their purposes."""

from des_model.compiled_engine.machinery import Sim, compiled, inlined
from des_model.draws.streams import PURPOSES, child, uniform
from des_model.draws.variates import EXPONENTIAL, FIXED, exponential, variate
from des_model.plan.ticks import ticks

STREAMS_EACH = len(PURPOSES)


@inlined
def draw_time(sim: Sim, stream: int, law: int, age: float) -> int:
    if sim.laws[law].kind == FIXED:
        sim.drawn[stream] += 1
        return sim.laws[law].fixed
    return draw_random_time(sim, stream, law, age)


@compiled
def draw_random_time(sim: Sim, stream: int, law: int, age: float) -> int:
    entry, bits = sim.laws[law], next_bits(sim, stream)
    if entry.kind == EXPONENTIAL:
        return ticks(exponential(entry.mean, bits))
    return ticks(variate(entry.kind, sim.parameters[entry.first : entry.last], bits, age))


@compiled
def draw_chance(sim: Sim, stream: int, probability: float) -> bool:
    return uniform(next_bits(sim, stream)) < probability


@inlined
def next_bits(sim: Sim, stream: int) -> int:
    sim.drawn[stream] += 1
    return child(child(sim.keys[stream], sim.run.replication), sim.drawn[stream] - 1)
