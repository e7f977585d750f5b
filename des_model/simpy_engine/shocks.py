"""Common causes of failure."""

from typing import TYPE_CHECKING

from des_model.plan import events, phases
from des_model.plan.seasons import time_when_aged
from des_model.plan.states import UNDER_MAINTENANCE
from des_model.random_streams import SHOCK_HITS, SHOCK_TIMES
from des_model.simpy_engine.draws import Streams
from des_model.simpy_engine.environment import Process

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


def strike(world: "Replication", index: int) -> Process:
    """A shock's process: wait, fail each healthy member that it hits with its probability; and again."""
    env = world.env
    shock = world.plan.model.shocks[index]
    streams = Streams(tuple(world.plan.shock_keys[index]), world.number)
    while True:
        gap = max(1, streams[SHOCK_TIMES].time(shock.occurs))
        time = time_when_aged(shock.seasons, env.now, gap) if shock.seasons else env.now + gap
        yield env.until(time, phases.SHOCK, index)
        env.note(events.SHOCK_STRIKES, index)
        for member in world.plan.hits[index]:
            # The chance is drawn for failed units too, so that variants stay on the same draws.
            if streams[SHOCK_HITS].chance(shock.probability) and world.units[member].state < UNDER_MAINTENANCE:
                world.units[member].fail(events.FAILS_BY_SHOCK, index)
