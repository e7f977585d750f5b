"""A rough idea, before a run, of how much work it is."""

import math

from des_model.model.calendars import mean_factor
from des_model.model.chains import Chain, Curve
from des_model.model.distributions import Weibull
from des_model.model.model import Model
from des_model.model.units import Unit
from des_model.plan.plan import Plan

# Work is counted in events of the compiled engine.
ALLOWANCE = 1.2e8  # for a run that sizes itself: about five seconds on two cores
FEWEST_REPLICATIONS = 1000
SIMPY_SLOWER = 200
_EVENTS_A_REPAIR = 3
_SIMPY_SECONDS_EACH = 1e-5  # for one event, or for setting up one member


def expected_events(model: Model) -> float:
    """In one replication."""
    span = model.warmup + model.horizon
    repairs = sum(
        _repairs(member, span * mean_factor(member.seasons) * (1 if place < group.need else member.standby), span)
        for group in model.groups
        for place, member in enumerate(group.members)
    )
    shocks = sum(span * mean_factor(shock.seasons) / shock.occurs.mean for shock in model.shocks)
    moves = sum(_moves(service.logic, span) for service in model.services if isinstance(service.logic, Chain))
    return _EVENTS_A_REPAIR * repairs + shocks + moves


def setting_up(model: Model) -> float:
    """The work of starting one replication, and of keeping its totals."""
    return len(model.members) + 3 * len(model.crews) + 5


def event_cost(plan: Plan) -> float:
    """Safe work and call-outs keep a second copy of the logic up to date, and try changes on it."""
    return 3.0 if plan.circuit.bare else 1.0


def chain_work(model: Model) -> float:
    """The work of one replication's hand-written chains, which always run in SimPy."""
    chains = [service.logic for service in model.services if isinstance(service.logic, Chain)]
    return SIMPY_SLOWER * sum(_moves(chain, model.warmup + model.horizon) + 3 for chain in chains)


def simpy_seconds(model: Model, replications: int) -> float:
    """A rough forecast of the run's time on the SimPy engine."""
    return replications * (expected_events(model) + len(model.members) + 15) * _SIMPY_SECONDS_EACH


def _repairs(member: Unit, hours_aged: float, span: float) -> float:
    life = member.failure
    failures = hours_aged / life.mean
    if isinstance(life, Weibull) and member.age_removed == 0 and hours_aged > 0:
        failures = math.exp(min(100, life.shape * math.log(hours_aged / life.scale)))
    visits = span / member.maintenance.every if member.maintenance else 0
    return min(failures, 1 + span / max(member.repair.mean, 1e-12)) + visits


def _moves(chain: Chain, span: float) -> float:
    """A chain spends most of its time in its slowest state, and comes and goes at about that state's rate."""
    leaving = dict.fromkeys(chain.states, 0.0)
    for move in chain.transitions:
        rate = move.rate
        if not isinstance(rate, Curve):
            leaving[move.source] += rate * span
        else:
            growth = math.exp(min(100, rate.beta * math.log(span / rate.unit)))
            leaving[move.source] += rate.lam * growth if rate.kind == "weibull" else 1
    return 2 * min(leaving.values())
