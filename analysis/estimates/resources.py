"""Figures for crews, stores and costs."""

import math
from collections.abc import Callable
from functools import reduce

import numpy as np
from scipy.special import pdtrc

from analysis.estimates.agreements import most_credits
from analysis.estimates.down_times import DownTimes, rostered_hours
from analysis.estimates.intervals import Estimate, Estimator
from des_model.model.distributions import Exponential
from des_model.model.model import Model
from des_model.model.resources import Pool
from des_model.model.services import Service
from des_model.plan import batch
from des_model.plan.ticks import HOUR_TICKS
from des_model.running.results import Results


def mean_waits(results: Results) -> dict[str, float]:
    """Each pool's mean wait for a crew, in hours for each job."""
    totals = results.rows["crews"].sum(axis=0)
    waits = totals[:, batch.WAIT] / HOUR_TICKS / np.maximum(totals[:, batch.JOBS], 1)
    return {pool.name: float(wait) for pool, wait in zip(results.model.crews, waits, strict=True)}


def shortages(results: Results) -> dict[str, float]:
    """For a store that never ran out, a generous count of how often a run of this size would see it do so.

    Parts on order are about Poisson where lives are exponential and nothing fails units together.
    """
    model = results.model
    found = {}
    for index, store in enumerate(model.spares):
        asked, served = results.rows["stores"][:, index].sum(axis=0)
        users = [group for group in model.groups if any(member.spare == store.name for member in group.members)]
        steady = all(isinstance(m.failure, Exponential) for g in users for m in g.members)
        apart = not model.shocks and not any(group.switch.failure_probability for group in users)
        if store.stock and asked == served and steady and apart and math.isfinite(store.lead_time.mean):
            demands = 2 * asked + 10
            on_order = demands / (results.replications * model.horizon) * store.lead_time.mean
            found[store.name] = demands * float(pdtrc(store.stock - 1, on_order))
    return found


def crew_values(results: Results, index: int) -> dict[str, np.ndarray]:
    """One pool's totals in each replication."""
    table = results.rows["crews"][:, index]
    return {
        "busy_on_duty_h": table[:, batch.BUSY_ON_DUTY] / HOUR_TICKS,
        "overtime_h": table[:, batch.OVERTIME] / HOUR_TICKS,
        "total_wait_h": table[:, batch.WAIT] / HOUR_TICKS,
        "jobs": table[:, batch.JOBS],
    }


def crew_figures(results: Results, index: int, estimator: Estimator, down_times: DownTimes) -> dict[str, Estimate]:
    """The estimates for the pool at `index`."""
    pool = results.model.crews[index]
    values = crew_values(results, index)
    job = down_times.job(pool)
    rostered = crew_hours(results.model, pool)
    on_duty = values["busy_on_duty_h"]
    overtime = values["overtime_h"]
    never_waits = pool.size is None and pool.hours is None
    return {
        "utilisation": estimator.mean(on_duty, job, rostered).times(1 / rostered) if rostered else Estimate(None),
        "busy_h": estimator.mean(on_duty + overtime, job),
        "overtime_h": estimator.mean(overtime, job if pool.overtime and pool.hours is not None else 0.0),
        "wait_h": estimator.time_each(
            values["total_wait_h"], values["jobs"], 0.0 if never_waits else job * down_times.burst
        ),
        "jobs": estimator.mean(values["jobs"], down_times.burst),
    }


def store_figures(results: Results, index: int, estimator: Estimator, burst: int) -> dict[str, Estimate]:
    """The parts asked of the store at `index`, and the share that it could not give at once."""
    asked, served = results.rows["stores"][:, index].T
    short = estimator.time_each(asked - served, asked, burst)
    high = None if short.high is None else min(1.0, short.high)
    return {"parts": estimator.mean(asked, burst), "stockout_share": Estimate(short.mean, short.se, short.low, high)}


def crew_hours(model: Model, pool: Pool) -> float:
    """Rostered crew-hours in the window. An unlimited pool has none."""
    return (pool.size or 0) * rostered_hours(pool, model.warmup, model.warmup + model.horizon)


def roster_cost(model: Model) -> float:
    """What the crews are paid in the window, whatever happens."""
    return sum(pool.cost * crew_hours(model, pool) for pool in model.crews)


def has_costs(model: Model) -> bool:
    """Whether anything in the model has a cost."""
    return has_other_costs(model) or any(pool.cost for pool in model.crews) or any(map(is_priced, model.services))


def has_other_costs(model: Model) -> bool:
    """Whether anything is charged besides rosters and the services' hours down."""
    return (
        any(pool.callout_cost or (pool.cost and pool.size is None) for pool in model.crews)
        or any(pool.overtime_cost or (pool.cost and pool.overtime and pool.hours is not None) for pool in model.crews)
        or any(member.maintenance and member.maintenance.cost for member in model.members)
        or any(member.down_cost or member.repair_cost for member in model.members)
        or any(service.sla and service.sla.credits for service in model.services)
    )


def is_priced(service: Service) -> bool:
    """Whether its down time costs anything."""
    return bool(service.down_cost or (service.sla and service.sla.credits))


class Costs:
    """Each replication's costs by kind, beside the rosters' fixed cost and the size of one event that may be missed."""

    def __init__(self, results: Results, down_times: DownTimes, unseen_hours: Callable[[str], float]) -> None:
        model = results.model
        self.rosters = roster_cost(model)
        units_down, repairs, maintenance = results.rows["costs"].T
        nothing = np.broadcast_to(0.0, results.replications)  # takes no memory
        self.varying = dict.fromkeys(("crews", "overtime", "services_down"), nothing)
        self.varying |= {"repairs": repairs, "units_down": units_down, "maintenance": maintenance}
        self.varying |= dict.fromkeys(("callouts", "credits"), nothing)
        self.unseen = dict.fromkeys(self.varying, 0.0)
        for index, pool in enumerate(model.crews):
            if pool.size is None and pool.cost:
                self._add("crews", pool.cost, crew_values(results, index)["busy_on_duty_h"], down_times.job(pool))
            if pool.overtime and pool.hours is not None and pool.overtime_price:
                self._add(
                    "overtime", pool.overtime_price, crew_values(results, index)["overtime_h"], down_times.job(pool)
                )
            if pool.callout_cost:
                self._add(
                    "callouts", pool.callout_cost, results.rows["crews"][:, index, batch.CALLOUTS], down_times.burst
                )
        for index, service in enumerate(model.services):
            if service.sla and service.sla.credits:
                unseen = most_credits(service.sla, unseen_hours(service.name), model.horizon)
                self._add("credits", 1.0, results.agreement_totals(index, "credits"), unseen)
            if service.down_cost:
                self._add("services_down", service.down_cost, results.totals(index)[0], unseen_hours(service.name))
        self.unseen["maintenance"] = max((m.maintenance.cost for m in model.members if m.maintenance), default=0.0)
        self.unseen["repairs"] = down_times.burst * max((member.repair_cost for member in model.members), default=0.0)
        dearest = (m.down_cost * min(down_times.member(m), model.horizon) for m in model.members if m.down_cost)
        self.unseen["units_down"] = down_times.burst * max(dearest, default=0.0)

    @property
    def total(self) -> np.ndarray:
        """Each replication's whole cost."""
        return self.rosters + reduce(np.add, self.varying.values())

    def total_without(self, left_out: str | None, estimator: Estimator) -> Estimate:
        """The mean of the total, less one kind of cost."""
        kinds = [kind for kind in self.varying if kind != left_out]
        values = reduce(np.add, (self.varying[kind] for kind in kinds))
        return estimator.mean(values, max(self.unseen[kind] for kind in kinds)).times(1, self.rosters)

    def figures(self, estimator: Estimator) -> dict[str, Estimate]:
        """The estimates of the total and of each kind of cost."""
        figures = {kind: estimator.mean(values, self.unseen[kind]) for kind, values in self.varying.items()}
        figures["crews"] = figures["crews"].times(1, self.rosters)
        return {"total": self.total_without(None, estimator)} | figures

    def _add(self, kind: str, price: float, hours: np.ndarray, unseen_hours: float) -> None:
        self.varying[kind] = self.varying[kind] + price * hours
        self.unseen[kind] = max(self.unseen[kind], price * unseen_hours)


def prices_down_time(model: Model) -> bool:
    """Whether it costs anything for a service or a unit to be down."""
    return any(map(is_priced, model.services)) or any(member.down_cost for member in model.members)
