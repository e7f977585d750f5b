"""The roster look-ups, for a pool's own stretch of the table of shifts."""

from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.plan.roster import after_duty, duty_at, rostered_by


@compiled
def duty_of(sim: Sim, pool: Record, time: int) -> tuple[bool, int]:
    return duty_at(sim.rosters[pool.first_edge : pool.last_edge], time)


@compiled
def rostered_between(sim: Sim, pool: Record, start: int, end: int) -> int:
    edges = sim.rosters[pool.first_edge : pool.last_edge]
    return rostered_by(edges, end) - rostered_by(edges, start)


@compiled
def end_with_rests(sim: Sim, pool: Record, duration: int) -> int:
    return after_duty(sim.rosters[pool.first_edge : pool.last_edge], sim.run.now, duration)
