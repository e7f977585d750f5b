"""One replication: the processes, and the settling of each instant."""

from des_model.plan.plan import Plan
from des_model.simpy_engine.clock import Clock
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
        self.unsettled: set[int] = set()
        self.services, self.dispatcher, self.spares = Services(self), Dispatcher(self), Spares(self)
        self.groups: list[Group] = []
        self.units: list[Unit] = []
        for index, spec in enumerate(plan.model.groups):
            self.groups.append(Group(self, index, spec, first_member=len(self.units)))
            self.units += self.groups[-1].members
        for index in range(len(plan.model.shocks)):
            self.clock.process(strike(self, index))

    def run_until(self, until: int) -> None:
        """Each round: what is due happens, and the instant settles. Services are read once no zero delay remains."""
        peek, step = self.clock.peek, self.clock.step
        while (now := peek()) < until:
            step()
            if peek() == now:
                continue
            self.settle()
            if self.services.touched and peek() > now:
                self.services.read()
        self.clock.run(until)

    def settle(self) -> None:
        """Fill places, hand out parts, and send out crews."""
        for index in sorted(self.unsettled):
            self.groups[index].settle()
        self.unsettled.clear()
        while self.dispatcher.turning_back:
            self.clock.step()  # a crew that was just called off hears of it first
        if self.spares.due:
            self.spares.hand_out()
        if self.dispatcher.queue:
            self.dispatcher.dispatch()

    def freeze(self, frozen: bool) -> None:
        self.frozen = frozen
        for unit in self.units:
            unit.set_pace()
