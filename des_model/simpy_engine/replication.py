"""One replication: the processes, and the settling of each instant."""

from des_model.plan.events import Phase
from des_model.plan.plan import Plan
from des_model.simpy_engine.clock import Bell, Clock, Process
from des_model.simpy_engine.dispatch import Dispatcher
from des_model.simpy_engine.groups import Group
from des_model.simpy_engine.services import Services
from des_model.simpy_engine.shocks import strike
from des_model.simpy_engine.spares import Spares
from des_model.simpy_engine.units import Unit


class Replication:
    def __init__(self, plan: Plan, number: int, keep_history: bool = False) -> None:
        self.plan, self.number = plan, number
        self.clock = Clock(plan.start, plan.end, keep_history)
        self.frozen = False
        self.settling = Bell(self.clock, Phase.SETTLE)
        self.unsettled: set[int] = set()
        self.services, self.dispatcher, self.spares = Services(self), Dispatcher(self), Spares(self)
        self.groups: list[Group] = []
        self.units: list[Unit] = []
        for index, spec in enumerate(plan.model.groups):
            self.groups.append(Group(self, index, spec, first_member=len(self.units)))
            self.units += self.groups[-1].members
        for index in range(len(plan.model.shocks)):
            self.clock.process(strike(self, index))
        self.clock.process(self.settle())

    def settle(self) -> Process:
        """Once all that was due has happened: fill places, hand out parts, and send out crews."""
        clock = self.clock
        while True:
            yield self.settling.wait()
            for index in sorted(self.unsettled):
                self.groups[index].settle()
            self.unsettled.clear()
            if clock.peek() == clock.now:
                yield clock.timeout(0)  # members that just failed on demand ask for their repairs
            if self.spares.due:
                self.spares.hand_out()
                yield clock.timeout(0)  # units that now have a part ask for a crew
            if self.dispatcher.due:
                self.dispatcher.dispatch()

    def unsettle(self, group: Group) -> None:
        self.unsettled.add(group.index)
        self.settling.ring()

    def freeze(self, frozen: bool) -> None:
        self.frozen = frozen
        for unit in self.units:
            unit.set_pace()
