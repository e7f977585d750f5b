"""One replication: its processes, and the settling of each instant."""

from des_model.plan import phases
from des_model.plan.plan import Plan
from des_model.simpy_engine.batteries import Battery
from des_model.simpy_engine.dispatch import Dispatcher
from des_model.simpy_engine.environment import Environment, OrderedEvent, Process
from des_model.simpy_engine.groups import Group
from des_model.simpy_engine.own_code import start_processes
from des_model.simpy_engine.services import Services
from des_model.simpy_engine.shocks import strike
from des_model.simpy_engine.spares import Spares
from des_model.simpy_engine.units import Unit


class Replication:
    """All that happens in one history. `env.run()` plays it to the window's end."""

    def __init__(self, plan: Plan, number: int, keep_history: bool = False) -> None:
        self.plan = plan
        self.number = number
        self.env = Environment(plan.start, plan.end, keep_history)
        self.frozen = False
        self.unsettled: set[int] = set()
        self.held_back: set[int] = set()
        self.stirred = OrderedEvent(self.env, phases.SETTLE)
        self.is_stirred = False
        self.services = Services(self)
        self.dispatcher = Dispatcher(self)
        self.spares = Spares(self)
        self.batteries = [(wiring, Battery(self, wiring.group, wiring.real)) for wiring in plan.circuit.batteries]
        self.groups: list[Group] = []
        self.units: list[Unit] = []
        for index, spec in enumerate(plan.model.groups):
            self.groups.append(Group(self, index, spec, first_member=len(self.units)))
            self.units += self.groups[-1].members
        for group in self.groups if plan.circuit.bare else ():
            if group.maintenance.planned:
                group.maintenance.stops_alone = group.maintenance.down_during_visit()
        for index in range(len(plan.model.shocks)):
            self.env.process(strike(self, index))
        self.env.process(self.settle())
        start_processes(self)

    def settle(self) -> Process:
        """Once all that was due has happened: fill places, hand out parts, and send out crews; and again."""
        env = self.env
        while True:
            yield self.stirred
            if self.unsettled or self.batteries:
                self.settle_groups()
            for index in sorted(self.held_back) if self.held_back else ():
                self.groups[index].maintenance.review_visit()
            if env.peek() == env.now:
                yield env.after_reactions()
            if self.spares.due:
                self.spares.hand_out()
                if env.peek() == env.now:
                    yield env.after_reactions()
            if self.dispatcher.queue or self.dispatcher.on_site:
                self.dispatcher.dispatch()
            self.stirred = OrderedEvent(env, phases.SETTLE)
            self.is_stirred = False

    def settle_groups(self) -> None:
        """Those that have changed; then the batteries behind what groups require; then the bare layer."""
        for index in sorted(self.unsettled):
            self.groups[index].settle()
        for wiring, battery in self.batteries:
            self.services.set_charge(wiring.gate, battery.with_battery(self.services.up[wiring.feed]))
        if self.plan.circuit.bare:
            self.refresh_bare()
        self.unsettled.clear()

    def refresh_bare(self) -> None:
        """Bring the bare layer up to date with the groups that have changed in this round."""
        for index in sorted(self.unsettled):
            self.services.set_signal(self.plan.circuit.bare + index, self.groups[index].has_enough_healthy)

    def stir(self) -> None:
        """Have this instant settled."""
        if not self.is_stirred:
            self.is_stirred = True
            self.stirred.succeed()

    def unsettle(self, group: int) -> None:
        """Have this group looked at when the instant settles."""
        self.unsettled.add(group)
        self.stir()

    def freeze(self, frozen: bool) -> None:
        """Stop or restart all ageing."""
        self.frozen = frozen
        for unit in self.units:
            unit.set_pace()
