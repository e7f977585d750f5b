"""Each replication's totals for crews, stores and costs. Its branches add nothing to them."""

from des_model.compiled_engine.clock import inside_window
from des_model.compiled_engine.jit import Sim, compiled, inlined, quotient
from des_model.compiled_engine.rosters import duty_of, rostered_between
from des_model.plan.batch import (
    BUSY_ON_DUTY,
    CALLOUTS,
    COST_COLUMNS,
    CREW_COLUMNS,
    HOURS_A_WEEK,
    JOBS,
    OVERDUE,
    OVERTIME,
    STORE_COLUMNS,
    WAIT,
)
from des_model.plan.states import FAILED
from des_model.plan.ticks import HOUR_TICKS, WEEK_TICKS

_CREW_WIDTH = len(CREW_COLUMNS)
_STORE_WIDTH = len(STORE_COLUMNS)
_COST_WIDTH = len(COST_COLUMNS)


@inlined
def row_of_replication(sim: Sim) -> int:
    """This replication's row in the batch's totals."""
    return sim.run.replication - sim.batch.first


@compiled
def add_for_crew(sim: Sim, pool: int, column: int, amount: float) -> None:
    """Add to one of the pool's totals."""
    sim.crew_totals[(row_of_replication(sim) * len(sim.pools) + pool) * _CREW_WIDTH + column] += amount


@compiled
def count_crews(sim: Sim) -> None:
    """Write each pool's totals for the replication."""
    for index in range(len(sim.pools)):
        pool = sim.pools[index]
        add_for_crew(sim, index, BUSY_ON_DUTY, pool.busy_on_duty)
        add_for_crew(sim, index, OVERTIME, pool.overtime)
        add_for_crew(sim, index, WAIT, pool.wait)
        add_for_crew(sim, index, JOBS, pool.jobs)
        add_for_crew(sim, index, CALLOUTS, pool.callouts)


@compiled
def count_for_store(sim: Sim, store: int, column: int) -> None:
    """Add one to a total of the store, inside the window and outside any branch."""
    if sim.run.now >= sim.run.start and not sim.run.in_branch:
        sim.store_totals[(row_of_replication(sim) * len(sim.stores) + store) * _STORE_WIDTH + column] += 1


@inlined
def count_busy(sim: Sim, pool: int, start: int, end: int) -> None:
    """Count the part of a crew's busy spell that lies in the window."""
    start = max(start, sim.run.start)
    end = min(end, sim.run.end)
    if start >= end or sim.run.in_branch:
        return
    if sim.pools[pool].rostered:
        count_rostered(sim, pool, start, end)
    else:
        sim.pools[pool].busy_on_duty += end - start
        mark_week(sim, pool, start, -1)
        mark_week(sim, pool, end, 1)


@compiled
def count_rostered(sim: Sim, pool: int, start: int, end: int) -> None:
    """Split a busy spell into time on shift and overtime, and mark it on the week."""
    rests = sim.pools[pool].rests
    on_duty = rostered_between(sim, sim.pools[pool], start, end)
    sim.pools[pool].busy_on_duty += on_duty
    sim.pools[pool].overtime += 0 if rests else end - start - on_duty
    while start < end:
        working, until = duty_of(sim, sim.pools[pool], start) if rests else (True, end)
        if working:
            mark_week(sim, pool, start, -1)
            mark_week(sim, pool, min(until, end), 1)
        start = until


@inlined
def mark_week(sim: Sim, pool: int, time: int, sign: int) -> None:
    """Note one end of a busy spell. The load in each hour of the week follows from these sums alone."""
    hours = quotient(time, HOUR_TICKS)
    weeks = quotient(time, WEEK_TICKS)
    entry = sim.week[(pool - weeks) * HOURS_A_WEEK + hours]
    entry.weeks += sign * weeks
    entry.passed += sign
    entry.part += sign * (time - hours * HOUR_TICKS)


@compiled
def count_units(sim: Sim) -> None:
    """Write the costs of the units' down time, repairs and visits, and count the visits that are overdue."""
    down = repairs = visits = 0.0
    for member in range(len(sim.units)):
        unit = sim.units[member]
        spec = sim.specs[member]
        if spec.down_cost:
            time_failed = unit.time_failed + (inside_window(sim, unit.failed_at) if unit.state == FAILED else 0)
            down += spec.down_cost * (time_failed / HOUR_TICKS)
        repairs += spec.repair_cost * unit.repairs
        visits += spec.visit_cost * unit.visits
        if spec.may_wait and unit.maintenance_due and sim.run.end - unit.due_since > OVERDUE:
            sim.overdue[member] += 1
    place = row_of_replication(sim) * _COST_WIDTH
    sim.cost_totals[place] = down
    sim.cost_totals[place + 1] = repairs
    sim.cost_totals[place + 2] = visits
