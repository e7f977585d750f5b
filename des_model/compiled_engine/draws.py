"""Draws from the random streams. A member's streams lie side by side, in the order of their purposes."""

from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.model.distributions import exponential
from des_model.plan.events import NOBODY
from des_model.plan.ticks import ticks
from des_model.plan.variates import EXPONENTIAL, FIXED, variate
from des_model.random_streams import PURPOSES, child, uniform

STREAMS_EACH = len(PURPOSES)
PLANTED = -2  # as a stream's `ready`: a branch has put the next draw's uniform number in `ahead`
_UNIFORM_BITS = 52


@inlined
def draw_time(sim: Sim, stream: int, law: int, age: float) -> int:
    """The stream's next draw from a distribution, in ticks. For a life, it is what remains beyond `age`."""
    entry = sim.laws[law]
    state = sim.streams[stream]
    number = state.drawn
    state.drawn = number + 1
    if entry.kind != EXPONENTIAL:
        return entry.fixed if entry.kind == FIXED else other_time(sim, stream, number, law, age)
    if state.ready != number:
        return first_exponential(sim, stream, number, entry.mean)
    # Each is worked out one draw early, so that the processor need not wait for its logarithm.
    standard = state.ahead
    state.ready = number + 1
    state.ahead = exponential.draw(1.0, child(state.own_key, number + 1))
    return ticks(entry.mean * standard)


@compiled
def first_exponential(sim: Sim, stream: int, number: int, mean: float) -> int:
    """Many streams are drawn from only once, so working ahead starts with the second draw."""
    state = sim.streams[stream]
    standard = exponential.draw(1.0, bits_of(sim, stream, number))
    if number:
        state.own_key = child(state.key, sim.run.replication)
        state.ready = number + 1
        state.ahead = exponential.draw(1.0, child(state.own_key, number + 1))
    return ticks(mean * standard)


@compiled
def other_time(sim: Sim, stream: int, number: int, law: int, age: float) -> int:
    """Draw `number` of the stream, from a distribution that is neither exponential nor fixed."""
    entry = sim.laws[law]
    return ticks(variate(entry.kind, sim.parameters[entry.first : entry.last], bits_of(sim, stream, number), age))


@compiled
def draw_chance(sim: Sim, stream: int, probability: float) -> bool:
    """Whether the stream's next draw falls within `probability`."""
    sim.streams[stream].drawn += 1
    return uniform(bits_of(sim, stream, sim.streams[stream].drawn - 1)) < probability


@inlined
def bits_of(sim: Sim, stream: int, number: int) -> int:
    """The random bits of draw `number` in this replication, with any planted uniform put in their place."""
    state = sim.streams[stream]
    bits = child(child(state.key, sim.run.replication), number)
    if state.ready == PLANTED:
        state.ready = NOBODY
        return bits >> _UNIFORM_BITS << _UNIFORM_BITS | int(state.ahead * (2.0**_UNIFORM_BITS - 1))
    return bits
