"""Common causes of failure."""

from des_model.compiled_engine.clock import note, set_clock
from des_model.compiled_engine.draws import draw_chance, draw_time
from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.compiled_engine.seasons import aged_until
from des_model.compiled_engine.units import fail
from des_model.compiled_engine.urging import draw_urged
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.states import UNDER_MAINTENANCE
from des_model.random_streams import SHOCK_HITS, SHOCK_TIMES


@compiled
def await_strike(sim: Sim, index: int) -> None:
    """Draw the time of the shock's next strike."""
    shock = sim.shocks[index]
    gap = draw_time(sim, shock.stream + SHOCK_TIMES, shock.occurs, 0.0)
    set_clock(sim, shock.clock, aged_until(sim, shock.seasons, max(1, gap)))


@compiled
def strike(sim: Sim, index: int) -> None:
    """The shock fails each member that it hits, unless that is already out."""
    shock = sim.shocks[index]
    note(sim, events.SHOCK_STRIKES, index, NOBODY)
    for hit in range(shock.first_hit, shock.last_hit):
        member = sim.hits[hit]
        # The chance is drawn for failed units too, so that variants stay on the same draws.
        if is_hit(sim, index, member) and sim.units[member].state < UNDER_MAINTENANCE:
            fail(sim, member, events.FAILS_BY_SHOCK, index)
    if sim.aim.branching:
        sim.strikes[index] = sim.run.now
    await_strike(sim, index)


@inlined
def is_hit(sim: Sim, index: int, member: int) -> bool:
    """Draw whether this strike hits the member."""
    shock = sim.shocks[index]
    if sim.run.in_branch and sim.episodes[member].urged_by == index + 1:
        sim.episodes[member].urged_by = 0
        return draw_urged(sim, shock.stream + SHOCK_HITS, member, shock.probability, sim.episodes[member].urged)
    return draw_chance(sim, shock.stream + SHOCK_HITS, shock.probability)
