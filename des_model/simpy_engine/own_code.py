"""What a user's own process or dispatch rule sees of a replication."""

import math
from collections import defaultdict
from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

import numpy as np
import simpy
from simpy.events import NORMAL, EventPriority

from des_model import limits
from des_model.errors import InputError, unknown
from des_model.model.chains import Chain
from des_model.model.own_code import OwnProcess, name_of
from des_model.plan import events, phases
from des_model.plan.batch import too_many_events
from des_model.plan.states import FAILED, UNDER_MAINTENANCE
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.random_streams import stream_key
from des_model.simpy_engine.environment import priority_of

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication
    from des_model.simpy_engine.units import Unit


@dataclass(frozen=True, eq=False)
class WaitingJob:
    """Work on a `unit` that was `requested` at some hour. It alone `restores` so many services.

    `priority` is the unit's, or None. `is_maintenance` is false for a repair.
    """

    unit: str
    requested: float
    priority: int | None
    is_maintenance: bool
    restores: int


class World(simpy.Environment):
    """A SimPy environment in hours, inside one `replication` of a `model`.

    `timeout`, `process`, `now` and SimPy's resources work as usual. Draw from `random`, so that the seed decides all.
    """

    def __init__(self, replication: "Replication", owner: str) -> None:
        super().__init__()
        self._world = replication
        self._owner = owner
        self.model = replication.plan.model
        self.replication = replication.number

    @property
    def now(self) -> float:
        """In hours since time 0, with any warm-up."""
        return self._world.env.now / HOUR_TICKS

    @cached_property
    def random(self) -> np.random.Generator:
        """A stream of its own, which depends only on the seed, the replication and the name of the code."""
        return np.random.default_rng([stream_key(self._world.plan.seed, self._owner, "own code"), self.replication])

    def fail(self, name: str) -> None:
        """Fail a unit now; or all of a group, or of a node's equipment. What is already out of service is left alone.

        The services follow once the process yields, even for no time.
        """
        for unit in self._units(name):
            if unit.state < UNDER_MAINTENANCE:
                unit.fail(events.FAILS_BY_PROCESS)

    def failed(self, name: str) -> int:
        """How many members of a unit, a group or a node are failed."""
        return sum(unit.state == FAILED for unit in self._units(name))

    def is_up(self, service: str) -> bool:
        """Whether a service is up."""
        return self._service(service) not in self._world.services.down_since

    def changed(self, service: str) -> simpy.Event:
        """An event for when a service next goes down or comes back. Its value says whether it is then up."""
        event = self.event()
        self._world.services.watchers.setdefault(self._service(service), []).append(event)
        return event

    def schedule(self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0) -> None:
        """Its events go into the replication's own queue, after all else in their instant."""
        env = self._world.env
        env.events += 1
        if env.events > limits.EVENTS:
            raise too_many_events()
        if math.isnan(delay):
            raise InputError(f'"{self._owner}" waits for a time that is not a number; check what it passes to timeout')
        if (wait := ticks(delay)) < env.end - env.now:
            env.schedule(event, priority_of(phases.OWN_CODE, priority), wait)

    def run(self, until: object = None) -> NoReturn:
        """The replication runs by itself."""
        raise InputError("a process cannot run its world; yield env.timeout(hours), and call simulate(model)")

    def start(self, process: OwnProcess) -> None:
        """Begin one of the model's processes."""
        generator = process(self)
        if not isinstance(generator, Generator):
            raise InputError(f'the process "{name_of(process)}" must be a generator; add a yield env.timeout(hours)')
        self.process(generator)

    @cached_property
    def _members(self) -> dict[str, "Unit"]:
        return {unit.spec.name: unit for unit in self._world.units}

    def _units(self, name: str) -> list["Unit"]:
        if name not in self.model.members_named:
            raise InputError(f'in "{self._owner}": {unknown("unit", name, self.model.members_named)}')
        return [self._members[member.name] for member in self.model.members_named[name]]

    @cached_property
    def _services(self) -> dict[str, int]:
        return {one.name: n for n, one in enumerate(self.model.services) if not isinstance(one.logic, Chain)}

    def _service(self, name: str) -> int:
        if name not in self._services:
            raise InputError(f'in "{self._owner}": {unknown("modelled service", name, self._services)}')
        return self._services[name]


def start_processes(replication: "Replication") -> None:
    """Each has a world of its own. Several of one name are numbered, so that their draws differ."""
    seen: dict[str, int] = defaultdict(int)
    for process in replication.plan.model.processes:
        name = name_of(process)
        World(replication, f"{name} {seen[name] + 1}" if seen[name] else name).start(process)
        seen[name] += 1
