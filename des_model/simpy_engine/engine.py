"""Runs replications in SimPy and gathers their totals."""

from collections import Counter

import numpy as np

from des_model.garbage import collector_paused
from des_model.plan import batch
from des_model.plan.batch import HOURS_A_WEEK, Batch
from des_model.plan.plan import Plan
from des_model.plan.roster import duty_at, rostered_by
from des_model.plan.states import FAILED
from des_model.plan.ticks import HOUR_TICKS
from des_model.simpy_engine.crews import Pool
from des_model.simpy_engine.replication import Replication
from des_model.simpy_engine.units import Unit


class SimPyEngine:
    """Plays replications as SimPy processes."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def run(self, first: int, count: int, keep_history: bool = False) -> Batch:
        """Play `count` replications from number `first`."""
        totals = _Totals(self.plan, count)
        for row in range(count):
            with collector_paused():
                totals.play(row, Replication(self.plan, first + row, keep_history))
        return totals.as_batch()


class _Totals:
    def __init__(self, plan: Plan, count: int) -> None:
        self.plan = plan
        self.pools = len(plan.model.crews)
        self.crews = np.zeros((count, len(plan.pools), len(batch.CREW_COLUMNS)))
        self.stores = np.zeros((count, len(plan.model.spares), len(batch.STORE_COLUMNS)))
        self.costs = np.zeros((count, len(batch.COST_COLUMNS)))
        self.week = np.zeros((self.pools, HOURS_A_WEEK), np.int64)
        self.started: Counter[tuple[int, int]] = Counter()
        self.caused: Counter[tuple[int, int]] = Counter()
        self.outages: list[tuple[int, ...]] = []
        self.history: list[tuple[int, ...]] = []
        self.planned: list[tuple[int, ...]] = []
        self.overdue = np.zeros(len(plan.members), np.int64)
        self.events = 0

    def play(self, row: int, world: Replication) -> None:
        plan = self.plan
        crews = self.crews[row]
        for until, column in ((plan.midway, batch.QUEUED_MIDWAY), (plan.end, batch.QUEUED_AT_END)):
            world.env.run(until)
            for job in world.dispatcher.queue:
                crews[next(iter(job.unit.plan.drives)), column] += 1
        world.services.close()
        self.outages += [(world.number, *outage) for outage in world.services.outages if outage[-1] > plan.start]
        self.planned += [(world.number, *spell) for spell in world.services.planned if spell[-1] > plan.start]
        self.overdue[[unit.index for unit in world.units if _is_overdue(unit)]] += 1
        self.started.update(world.services.started)
        self.caused.update(world.services.caused)
        for pool in world.dispatcher.pools[: self.pools]:
            busy = _busy_spells(pool, plan)
            crews[pool.index, : batch.QUEUED_MIDWAY] = (*_split_by_duty(busy, pool), pool.wait, pool.jobs)
            crews[pool.index, batch.CALLOUTS] = pool.callouts
            self.week[pool.index] += _by_hour_of_week(busy)
        self.stores[row] = np.transpose([world.spares.asked, world.spares.served_at_once])
        self.costs[row] = _unit_costs(world)
        self.events += world.env.events
        self.history += world.env.history or []

    def as_batch(self) -> Batch:
        keys = self.started.keys() | self.caused.keys()
        causes = [(*key, self.started[key], self.caused[key]) for key in keys if self.started[key] or self.caused[key]]
        crews = self.crews[:, : self.pools]
        history = rows(self.history)
        totals = (crews, self.stores, self.costs, self.week, self.events)
        return Batch(rows(self.outages), rows(causes), *totals, history, rows(self.planned, 5), self.overdue)


def rows(listed: list, width: int = 4) -> np.ndarray:
    """Tuples as an array, which keeps its width if there are none."""
    return np.array(listed, np.int64).reshape(-1, width)


def _is_overdue(unit: Unit) -> bool:
    visits = unit.spec.maintenance
    return bool(visits and visits.may_wait and unit.maintenance_due and unit.env.end - unit.due_since > batch.OVERDUE)


def _busy_spells(pool: Pool, plan: Plan) -> np.ndarray:
    """Rows of (start, end) inside the window, less the time in which a crew with no overtime rests."""
    spells = pool.busy + [t for crew in pool.crews if crew.busy_since is not None for t in (crew.busy_since, plan.end)]
    if not pool.spec.overtime:
        held = spells
        spells = []
        for time, end in zip(held[::2], held[1::2], strict=True):
            while time < end:
                on_duty, until = duty_at(pool.roster, time)
                if on_duty:
                    spells += [time, min(until, end)]
                time = until
    return np.array(spells, np.int64).reshape(-1, 2).clip(plan.start, plan.end)


def _split_by_duty(spells: np.ndarray, pool: Pool) -> tuple[int, int]:
    total = sum((spells[:, 1] - spells[:, 0]).tolist())
    if pool.spec.hours is None:
        return total, 0
    on_duty = sum(rostered_by(pool.roster, end) - rostered_by(pool.roster, start) for start, end in spells.tolist())
    return on_duty, total - on_duty


def _by_hour_of_week(spells: np.ndarray) -> np.ndarray:
    """Time from 0 to each end, less time from 0 to each start, in every hour of the week."""
    hours, part = np.divmod(spells, HOUR_TICKS)
    weeks, hour = np.divmod(hours, HOURS_A_WEEK)
    sign = np.broadcast_to([-1, 1], spells.shape)
    passed, parts = np.zeros((2, HOURS_A_WEEK), np.int64)
    np.add.at(passed, hour, sign)
    np.add.at(parts, hour, sign * part)
    return ((sign * weeks).sum() - passed.cumsum()) * HOUR_TICKS + parts


def _unit_costs(world: Replication) -> tuple[float, float, float]:
    down = repairs = visits = 0.0
    for unit in world.units:
        time_failed = unit.time_failed + (world.env.inside_window(unit.failed_at) if unit.state == FAILED else 0)
        down += unit.spec.down_cost * (time_failed / HOUR_TICKS)
        repairs += unit.spec.repair_cost * unit.repairs
        visits += unit.spec.maintenance.cost * unit.visits if unit.spec.maintenance else 0.0
    return down, repairs, visits
