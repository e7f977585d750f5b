"""The roster look-ups, for a pool's own stretch of the table of shifts."""

from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.plan.roster import after_duty, duty_at, rostered_by


@compiled
def duty_of(sim: Sim, pool: Record, time: int) -> tuple[bool, int]:
    """Whether the pool is on a shift at `time`, and until when that holds."""
    return duty_at(sim.rosters[pool.first_edge : pool.last_edge], time)


@compiled
def rostered_until(sim: Sim, pool: Record, time: int) -> int:
    """The pool's ticks on shift from the start until `time`."""
    return rostered_by(sim.rosters[pool.first_edge : pool.last_edge], time)


@compiled
def rostered_between(sim: Sim, pool: Record, start: int, end: int) -> int:
    """The pool's ticks on shift from `start` to `end`."""
    return rostered_until(sim, pool, end) - rostered_until(sim, pool, start)


@compiled
def end_with_rests(sim: Sim, pool: Record, duration: int) -> int:
    """When `duration` ticks of work will end, if it is done on shift alone."""
    return after_duty(sim.rosters[pool.first_edge : pool.last_edge], sim.run.now, duration)


@compiled
def work_hours_of(sim: Sim, member: int) -> tuple[bool, int]:
    """Whether its maintenance may begin now, and until when that is sure to hold."""
    spec = sim.specs[member]
    return duty_at(sim.rosters[spec.first_edge : spec.last_edge], sim.run.now)
