"""Draws from the random streams. A member's streams lie side by side, in the order of their purposes."""

from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.model.distributions import exponential
from des_model.plan.ticks import ticks
from des_model.plan.variates import EXPONENTIAL, FIXED, variate
from des_model.random_streams import PURPOSES, child, uniform

STREAMS_EACH = len(PURPOSES)


@inlined
def draw_time(sim: Sim, stream: int, law: int, age: float) -> int:
    entry = sim.laws[law]
    state = sim.streams[stream]
    number = state.drawn
    state.drawn = number + 1
    if entry.kind == EXPONENTIAL:
        # Each is worked out one draw early, so that the processor need not wait for its logarithm.
        standard = state.ahead if state.ready == number else standard_exponential(sim, stream, number)
        state.ready = number + 1
        state.ahead = standard_exponential(sim, stream, number + 1)
        return ticks(entry.mean * standard)
    return entry.fixed if entry.kind == FIXED else other_time(sim, stream, number, law, age)


@compiled
def standard_exponential(sim: Sim, stream: int, number: int) -> float:
    return exponential.draw(1.0, bits_of(sim, stream, number))


@compiled
def other_time(sim: Sim, stream: int, number: int, law: int, age: float) -> int:
    entry = sim.laws[law]
    return ticks(variate(entry.kind, sim.parameters[entry.first : entry.last], bits_of(sim, stream, number), age))


@compiled
def draw_chance(sim: Sim, stream: int, probability: float) -> bool:
    sim.streams[stream].drawn += 1
    return uniform(bits_of(sim, stream, sim.streams[stream].drawn - 1)) < probability


@inlined
def bits_of(sim: Sim, stream: int, number: int) -> int:
    return child(child(sim.streams[stream].key, sim.run.replication), number)
