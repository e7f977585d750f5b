"""Hand-written chains as SimPy processes. They stand alone, so they run here whichever engine runs the rest."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from des_model.model.chains import Chain, Curve
from des_model.model.distributions import exponential
from des_model.model.distributions.base import LARGEST_EXPONENT
from des_model.plan import events, phases
from des_model.plan.batch import Batch
from des_model.plan.plan import Plan
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.random_streams import stream_key
from des_model.simpy_engine.draws import Stream
from des_model.simpy_engine.engine import rows
from des_model.simpy_engine.environment import Environment, Process

BEFORE_TIME = -1  # when an outage began, for a chain that starts down


def with_chains(batch: Batch, plan: Plan, first: int, count: int, keep_history: bool = False) -> Batch:
    """The batch, with the outages of the model's hand-written chains played and added."""
    chains = {n: service.logic for n, service in enumerate(plan.model.services) if isinstance(service.logic, Chain)}
    if not chains:
        return batch
    outages = []
    history = []
    count_of_events = batch.events
    for service, chain in chains.items():
        key = stream_key(plan.seed, plan.model.services[service].name, "chain")
        for number in range(first, first + count):
            env = Environment(plan.start, plan.end, keep_history)
            spells: list[list[int]] = []
            env.process(_wander(env, service, chain, Stream(key, number), spells))
            env.run(plan.end)
            outages += [(number, service, start, end) for start, end in spells if end > plan.start]
            history += env.history or []
            count_of_events += env.events
    merged = np.vstack([batch.history, rows(history)])
    in_order = merged[np.argsort(merged[:, 0], kind="stable")]
    return replace(batch, outages=np.vstack([batch.outages, rows(outages)]), events=count_of_events, history=in_order)


def _wander(env: Environment, service: int, chain: Chain, stream: Stream, outages: list[list[int]]) -> Process:
    """In each state, every way out draws its own time, and the earliest is taken."""
    ways_out = defaultdict(list)
    for move in chain.transitions:
        ways_out[move.source].append(move)
    state = chain.start
    numbers = {name: number for number, name in enumerate(chain.states)}
    if down := state in chain.down:
        env.note(events.SERVICE_DOWN, service)
        outages.append([BEFORE_TIME, env.end])
    while ways_out[state]:
        wait, state = min((_wait(move.rate, env.now / HOUR_TICKS, stream), move.target) for move in ways_out[state])
        yield env.until(env.now + max(1, ticks(wait)), phases.FAILURE)
        env.note(events.CHAIN_MOVES, service, numbers[state])
        if down != (down := state in chain.down):
            env.note(events.SERVICE_DOWN if down else events.SERVICE_UP, service)
            if down:
                outages.append([env.now, env.end])
            else:
                outages[-1][1] = env.now


def _wait(rate: float | Curve, now: float, stream: Stream) -> float:
    """Hours until the rate's integral from now has grown by a standard exponential amount."""
    hazard = exponential.draw(1.0, stream.bits())
    if not isinstance(rate, Curve):
        return hazard / rate if rate else math.inf
    time = now / rate.unit
    if rate.kind == "weibull":
        reached = hazard / rate.lam + (_bounded_exp(rate.beta * math.log(time)) if time else 0.0)
        return (_bounded_exp(math.log(reached) / rate.beta) - time) * rate.unit
    if rate.kind == "exponential":
        left = math.exp(-rate.lam * time) - hazard
        return (-math.log(left) / rate.lam - time) * rate.unit if left > 0 else math.inf
    return (_thinned_poisson(rate.lam, time, hazard, stream) - time) * rate.unit


def _thinned_poisson(lam: float, time: float, hazard: float, stream: Stream) -> float:
    """This curve's integral has no closed form, so candidates are drawn at a rate above it, and thinned."""
    ceiling = min(1.0, 1 / math.sqrt(lam))
    reach = 10 * math.sqrt(lam) + 30  # further from lam than this, the rate is below 1e-20
    time = max(time, lam - reach)
    while (time := time + hazard / ceiling) < lam + reach:
        if stream.chance(math.exp(time * math.log(lam) - lam - math.lgamma(time + 1)) / ceiling):
            return time
        hazard = exponential.draw(1.0, stream.bits())
    return math.inf


def _bounded_exp(exponent: float) -> float:
    return math.exp(min(exponent, LARGEST_EXPONENT))
