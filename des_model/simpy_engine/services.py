"""Whether each service is up, its outages, and which groups are to blame for them."""

from collections import Counter
from typing import TYPE_CHECKING

from des_model.plan import events
from des_model.simpy_engine.islands import Islands

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Services:
    def __init__(self, world: "Replication") -> None:
        self.world, self.clock, self.circuit = world, world.clock, world.plan.circuit
        self.up = [True] * len(self.circuit.signals)
        self.slack = [len(signal.inputs) - signal.need for signal in self.circuit.signals]
        self.islands = Islands(self.circuit)
        self.group_down_at = [0] * len(world.plan.model.groups)
        self.touched: set[int] = set()
        self.down_since: dict[int, int] = {}
        self.outages: list[tuple[int, int, int]] = []
        self.started: Counter[tuple[int, int]] = Counter()
        self.caused: Counter[tuple[int, int]] = Counter()
        self.blamed_until = 0

    def read(self) -> None:
        """Services are read only at the very end of an instant, so a break of no length is no outage."""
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
        self.clock.note(events.SERVICE_DOWN, service)
        self.down_since[service] = self.clock.now
        if self.clock.now >= self.clock.start:
            self.started[service, max(sorted(self.culprits(service)), key=self.group_down_at.__getitem__)] += 1

    def end_outage(self, service: int) -> None:
        self.clock.note(events.SERVICE_UP, service)
        self.outages.append((service, self.down_since.pop(service), self.clock.now))

    def close(self) -> None:
        self.share_blame()
        self.outages += [(service, since, self.clock.now) for service, since in sorted(self.down_since.items())]

    def set_group(self, group: int, up: bool) -> None:
        if up != self.up[group]:
            if self.down_since:
                self.share_blame()
            self.blamed_until = self.group_down_at[group] = self.clock.now
            self.drive(group, up)

    def restored_by(self, group: int) -> int:
        """How many services would come back if this group did."""
        if self.up[group]:
            return 0
        restored = self.drive(group, True)
        self.drive(group, False)
        return restored

    def drive(self, group: int, up: bool) -> int:
        """Carry a change through the circuit, and count the services that it reaches."""
        changed, step, reached = [group], 1 if up else -1, 0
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

    def share_blame(self) -> None:
        """Share the down time since the last change equally among the groups that kept each service down."""
        if stretch := self.clock.inside_window(self.blamed_until):
            for service in self.down_since:
                culprits = self.culprits(service)
                for group in culprits:
                    self.caused[service, group] += stretch // len(culprits)

    def culprits(self, service: int) -> list[int]:
        """The groups that are reached from the service through signals that are all down."""
        seen, frontier = set(), [self.circuit.outputs[service]]
        while frontier:
            index = frontier.pop()
            if index not in seen and not self.up[index]:
                seen.add(index)
                signal = self.circuit.signals[index]
                frontier += self.islands.cut_around(signal.pair) if signal.pair else signal.inputs
        return [index for index in seen if index < len(self.group_down_at)]
