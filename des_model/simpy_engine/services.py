"""Whether each service is up, and its outages."""

from collections import Counter
from typing import TYPE_CHECKING

import simpy

from des_model.plan import events, phases
from des_model.plan.events import NOBODY
from des_model.plan.stages import PLANNED, share_of
from des_model.simpy_engine.causes import find_causes
from des_model.simpy_engine.connectivity import Islands
from des_model.simpy_engine.environment import OrderedEvent, Process
from des_model.simpy_engine.stages import share_stages

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Services:
    """The state of the circuit, each service's `outages`, and the outages `started` and time `caused` by each group."""

    def __init__(self, world: "Replication") -> None:
        self.world = world
        self.env = world.env
        self.circuit = world.plan.circuit
        self.up = [True] * len(self.circuit.signals)
        self.slack = [signal.slack for signal in self.circuit.signals]
        self.flat: set[int] = set()
        self.bare_down = 0
        self.islands = Islands(self.circuit)
        self.group_down_at = [0] * len(world.plan.model.groups)
        self.touched: set[int] = set()
        self.changed = OrderedEvent(self.env, phases.READ)
        self.down_since: dict[int, int] = {}
        self.outages: list[tuple[int, int, int]] = []
        self.planned_since: dict[int, int] = {}
        self.planned: list[tuple[int, int, int, int]] = []
        self.started: Counter[tuple[int, int]] = Counter()
        self.caused: Counter[tuple[int, int]] = Counter()
        self.shared_until = 0
        self.watchers: dict[int, list[simpy.Event]] = {}  # those of the user's own processes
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
            if self.world.plan.model.services[service].excludes_planned:
                self.follow_planned(service, not up and self.is_planned(service))
            if up != (service in self.down_since):
                continue
            if up:
                self.end_outage(service)
            else:
                self.start_outage(service)
            for event in self.watchers.pop(service, ()):
                event.succeed(up)
            if service == self.world.plan.freezing_service:
                self.world.freeze(not up)
        self.touched.clear()

    def is_planned(self, service: int) -> bool:
        """Whether the work under way would stop it with no unit failed."""
        return bool(self.circuit.planned) and not self.up[self.circuit.planned_outputs[service]]

    def follow_planned(self, service: int, planned: bool) -> None:
        """Keep each spell of planned down time, with the start of its outage."""
        if planned:
            self.planned_since.setdefault(service, self.env.now)
        elif service in self.planned_since:
            self.planned.append((service, self.down_since[service], self.planned_since.pop(service), self.env.now))

    def start_outage(self, service: int) -> None:
        """Of its causes, the one that went down last started it."""
        self.env.note(events.SERVICE_DOWN, service)
        self.down_since[service] = self.shared_until = self.env.now
        self.env.before_change = self.share_down_time
        if self.env.now >= self.env.start:
            self.started[service, max(sorted(self.causes(service)), key=self.group_down_at.__getitem__)] += 1

    def end_outage(self, service: int) -> None:
        """The service is back."""
        self.env.note(events.SERVICE_UP, service)
        self.outages.append((service, self.down_since.pop(service), self.env.now))
        if not self.down_since:
            self.env.before_change = None

    def close(self) -> None:
        """Count the outages that are under way at the window's end."""
        self.share_down_time()
        for service in sorted(self.planned_since):
            self.follow_planned(service, False)
        self.outages += [(service, since, self.env.now) for service, since in sorted(self.down_since.items())]

    def set_group(self, group: int, up: bool) -> None:
        """A group goes up or down."""
        if up != self.up[group]:
            self.group_down_at[group] = self.env.now
            self.set_signal(group, up)

    def set_signal(self, index: int, up: bool) -> None:
        """That of a group in any layer, or of a battery."""
        if up != self.up[index] and self.drive(index, up) and not self.changed.triggered:
            self.changed.succeed()

    def set_charge(self, gate: int, charged: bool) -> None:
        """A battery's charge counts as one more input of its gate."""
        if charged == (gate in self.flat):
            self.flat ^= {gate}
            self.slack[gate] += 1 if charged else -1
            self.set_signal(gate, self.slack[gate] >= 0)

    def bare_down_without(self, group: int) -> int:
        """How many services would be down in the bare layer if this group, which is up, were not."""
        self.drive(self.circuit.bare + group, False)
        count = self.bare_down
        self.drive(self.circuit.bare + group, True)
        return count

    def causes_an_outage(self, group: int) -> bool:
        """In the bare layer."""
        signal = self.circuit.bare + group
        down = (output for output in self.circuit.bare_outputs if output != NOBODY and not self.up[output])
        return not self.up[signal] and any(signal in find_causes(self.circuit, self.up, self.islands, o) for o in down)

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
            self.bare_down -= step * signal.bare_services
            if signal.services:
                reached += len(signal.services)
                self.touched.update(signal.services)
        return reached

    def share_down_time(self) -> None:
        """Share the down time since the last change equally among the causes of each service's outage."""
        now = self.env.now
        since = now - self.env.inside_window(self.shared_until)
        self.shared_until = now
        for service in self.down_since if since < now else ():
            causes = self.causes(service)
            for group in causes:
                self.caused[service, group] += share_of(since, now, len(causes))
            groups = [self.world.groups[group] for group in causes]
            for stage, ticks in (
                [(PLANNED, now - since)] if self.is_planned(service) else share_stages(groups, since, now)
            ):
                self.caused[service, self.circuit.group_count + stage] += ticks

    def causes(self, service: int) -> list[int]:
        """The groups that belong to a minimal cut among those that are down."""
        return find_causes(self.circuit, self.up, self.islands, self.circuit.outputs[service])
