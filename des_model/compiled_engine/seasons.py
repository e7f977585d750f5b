"""The look-ups for ageing by the season. `seasons` is where the factors begin among the parameters, or NOBODY."""

from des_model.compiled_engine.jit import Sim, Table, compiled, inlined
from des_model.model.times import MONTH_NAMES
from des_model.plan.events import NOBODY
from des_model.plan.seasons import aged_between, factor_at, time_when_aged

_MONTHS = len(MONTH_NAMES)


@inlined
def aged(sim: Sim, seasons: int, start: int, end: int) -> int:
    """The ticks of ageing from `start` to `end`, with the seasons' factors."""
    return end - start if seasons == NOBODY else aged_between(factors_of(sim, seasons), start, end)


@inlined
def aged_until(sim: Sim, seasons: int, amount: int) -> int:
    """When so much ageing will have passed, from now."""
    now = sim.run.now
    return now + amount if seasons == NOBODY else time_when_aged(factors_of(sim, seasons), now, amount)


@compiled
def season_factor(sim: Sim, seasons: int, time: int) -> float:
    """The factor on ageing at `time`."""
    return 1.0 if seasons == NOBODY else factor_at(factors_of(sim, seasons), time)


@inlined
def factors_of(sim: Sim, seasons: int) -> Table:
    """The factors of the twelve months."""
    return sim.parameters[seasons : seasons + _MONTHS]
