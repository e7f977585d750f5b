"""Whether each service is up, and its outages."""

from collections import Counter
from typing import TYPE_CHECKING

from des_model.plan import events, phases
from des_model.simpy_engine.causes import find_causes
from des_model.simpy_engine.connectivity import Islands
from des_model.simpy_engine.environment import OrderedEvent, Process

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Services:
    """The state of the circuit, each service's `outages`, and the outages `started` and time `caused` by each group."""

    def __init__(self, world: "Replication") -> None:
        self.world = world
        self.env = world.env
        self.circuit = world.plan.circuit
        self.up = [True] * len(self.circuit.signals)
        self.slack = [len(signal.inputs) - signal.need for signal in self.circuit.signals]
        self.islands = Islands(self.circuit)
        self.group_down_at = [0] * len(world.plan.model.groups)
        self.touched: set[int] = set()
        self.changed = OrderedEvent(self.env, phases.READ)
        self.down_since: dict[int, int] = {}
        self.outages: list[tuple[int, int, int]] = []
        self.started: Counter[tuple[int, int]] = Counter()
        self.caused: Counter[tuple[int, int]] = Counter()
        self.shared_until = 0
        self.env.process(self.watch())

    def watch(self) -> Process:
        """Services are read only at the very end of an instant, so a break of no length is no outage."""
        while True:
            yield self.changed
            self.changed = OrderedEvent(self.env, phases.READ)
            self.read_services()

    def read_services(self) -> None:
        """Start and end the outages of the services that a change has reached."""
        for service in sorted(self.touched):
            up = self.up[self.circuit.outputs[service]]
            if up != (service in self.down_since):
                continue
            if up:
                self.end_outage(service)
            else:
                self.start_outage(service)
            if service == self.world.plan.freezing_service:
                self.world.freeze(not up)
        self.touched.clear()

    def start_outage(self, service: int) -> None:
        """Of its causes, the one that went down last started it."""
        self.env.note(events.SERVICE_DOWN, service)
        self.down_since[service] = self.env.now
        if self.env.now >= self.env.start:
            self.started[service, max(sorted(self.causes(service)), key=self.group_down_at.__getitem__)] += 1

    def end_outage(self, service: int) -> None:
        """The service is back."""
        self.env.note(events.SERVICE_UP, service)
        self.outages.append((service, self.down_since.pop(service), self.env.now))

    def close(self) -> None:
        """Count the outages that are under way at the window's end."""
        self.share_down_time()
        self.outages += [(service, since, self.env.now) for service, since in sorted(self.down_since.items())]

    def set_group(self, group: int, up: bool) -> None:
        """A group goes up or down."""
        if up != self.up[group]:
            if self.down_since:
                self.share_down_time()
            self.shared_until = self.group_down_at[group] = self.env.now
            if self.drive(group, up) and not self.changed.triggered:
                self.changed.succeed()

    def restored_by(self, group: int) -> int:
        """How many services would come back if this group did."""
        if self.up[group]:
            return 0
        restored = self.drive(group, True)
        self.drive(group, False)
        return restored

    def drive(self, group: int, up: bool) -> int:
        """Carry a change through the circuit, and count the services that it reaches."""
        changed = [group]
        step = 1 if up else -1
        reached = 0
        for index in changed:
            self.up[index] = up
            signal = self.circuit.signals[index]
            for gate in signal.gates:
                self.slack[gate] += step
                if self.slack[gate] == (0 if up else -1):
                    changed.append(gate)
            for edge in signal.edges:
                changed += self.islands.set_edge(edge, up)
            if signal.services:
                reached += len(signal.services)
                self.touched.update(signal.services)
        return reached

    def share_down_time(self) -> None:
        """Share the down time since the last change equally among the causes of each service's outage."""
        if stretch := self.env.inside_window(self.shared_until):
            for service in self.down_since:
                causes = self.causes(service)
                for group in causes:
                    self.caused[service, group] += stretch // len(causes)

    def causes(self, service: int) -> list[int]:
        """The groups that belong to a minimal cut among those that are down."""
        return find_causes(self.circuit, self.up, self.islands, self.circuit.outputs[service])
