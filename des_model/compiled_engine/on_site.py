"""Crews that have just ended a job, and go straight to the next. They count as free until the jobs are given out."""

from des_model.compiled_engine.clock import expect_delivery
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.rosters import end_with_rests
from des_model.compiled_engine.totals import count_busy
from des_model.plan.events import NOBODY
from des_model.plan.ticks import NEVER, ticks


@compiled
def stay_on_site(sim: Sim, member: int) -> None:
    """Keep the crew where it finished, so that it can go straight to its next job."""
    crew = sim.on_site[sim.run.on_site]
    crew.member = member
    crew.pool = sim.units[member].pool
    crew.drive = sim.units[member].drive
    sim.run.on_site += 1


@compiled
def drive_from_site(sim: Sim, member: int) -> int:
    """Give the member's job to its pool's nearest crew on site, and return that drive; or NOBODY if there is none."""
    job = sim.units[member]
    nearest = NOBODY
    shortest = NEVER + 1
    for place in range(sim.run.on_site):
        drive = drive_to(sim, sim.on_site[place], member) if sim.on_site[place].pool == job.pool else shortest
        if drive < shortest:
            nearest = place
            shortest = drive
    if nearest == NOBODY:
        return NOBODY
    sim.on_site[nearest].pool = NOBODY
    job.left_base_at -= sim.on_site[nearest].drive
    job.arrives_at += shortest
    return shortest


@compiled
def drive_to(sim: Sim, crew: Record, member: int) -> int:
    """A member that is outside the network is at the base."""
    speed = sim.pools[crew.pool].speed
    here = sim.specs[crew.member].place
    there = sim.specs[member].place
    if speed and here != NOBODY and there != NOBODY:
        return ticks(sim.km[here * sim.run.places + there] / speed)
    return crew.drive + sim.units[member].drive


@compiled
def send_home(sim: Sim) -> None:
    """Those that found no next job."""
    run = sim.run
    for place in range(run.on_site):
        crew = sim.on_site[place]
        if crew.pool != NOBODY and crew.drive:
            pool = sim.pools[crew.pool]
            back = end_with_rests(sim, pool, crew.drive) if pool.rests else run.now + crew.drive
            pool.free -= 1
            expect_delivery(sim, back, crew.pool)
            count_busy(sim, crew.pool, run.now, back)
    run.on_site = 0
