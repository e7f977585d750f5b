"""What happened in one replication, event by event."""

from typing import TYPE_CHECKING

import numpy as np

from des_model import limits
from des_model.errors import InternalError
from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.ranges import whole
from des_model.plan import events
from des_model.plan.events import NOBODY
from des_model.plan.ticks import HOUR_TICKS
from des_model.running.results import Results
from des_model.running.simulate import Settings, Simulation
from des_model.running.workers import Worker

if TYPE_CHECKING:
    import pandas as pd

# The parts of the model that an event's subject and its other party belong to, where they are not a member and a pool.
_PARTIES = {
    events.FAILS_BY_SHOCK: ("members", "shocks"),
    events.TAKES_PART: ("members", "spares"),
    events.CREW_BACK: ("crews", ""),
    events.PART_DELIVERED: ("spares", ""),
    events.SHOCK_STRIKES: ("shocks", ""),
    events.BATTERY_FLAT: ("groups", ""),
    events.SERVICE_DOWN: ("services", ""),
    events.SERVICE_UP: ("services", ""),
    events.CHAIN_MOVES: ("services", ""),
}


def trace(model: Model, replication: int = 0, seed: int = 1, *, engine: str = "simpy") -> "pd.DataFrame":
    """A row for each event: `time_h`, `event`, `subject`, and a pool, store, shock or state as `detail`."""
    whole(replication, 0, limits.REPLICATIONS - 1, "replication")
    plan = Simulation(model, Settings(seed, engine)).plan
    return _named(model, Worker(plan, engine).batch(replication, 1, keep_history=True).history)


def replay_worst(results: Results) -> "pd.DataFrame":
    """The worst replication's trace from SimPy. After a compiled run, it also checks that the two engines agree."""
    number = results.worst_replication
    history = trace(results.model, number, results.seed)
    if results.engine == "compiled" and not history.equals(
        trace(results.model, number, results.seed, engine="compiled")
    ):
        raise InternalError(
            f"the two engines disagree on replication {number} of seed {results.seed}, so no figures are given. "
            "This is a fault in repairnet: please report it with the scenario, and meanwhile use --engine simpy"
        )
    return history


def _named(model: Model, history: np.ndarray) -> "pd.DataFrame":
    import pandas as pd

    rows = []
    for time, event, subject, other in history.tolist():
        subjects, others = _PARTIES.get(event, ("members", "crews"))
        owner = getattr(model, subjects)[subject]
        if event == events.CHAIN_MOVES and isinstance(owner.logic, Chain):
            detail = owner.logic.states[other]
        else:
            detail = "" if other == NOBODY else getattr(model, others)[other].name
        rows.append((time / HOUR_TICKS, events.NAMES[event], owner.name, detail))
    return pd.DataFrame(rows, columns=["time_h", "event", "subject", "detail"])
