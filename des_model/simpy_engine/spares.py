"""Stores of spare parts."""

from bisect import insort
from typing import TYPE_CHECKING

from des_model.draws.streams import LEAD_TIME
from des_model.plan import events, phases
from des_model.simpy_engine.clock import Process, Signal
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Spares:
    def __init__(self, world: "Replication") -> None:
        self.world, self.clock, self.stores = world, world.clock, world.plan.model.spares
        self.stock = [store.stock for store in self.stores]
        self.asked, self.served_at_once = [0] * len(self.stores), [0] * len(self.stores)
        self.queue: list[tuple[int, int, Signal]] = []
        self.due = False

    def request(self, unit: Unit) -> Signal:
        """Ask for a part, and order another in its place."""
        store, now, part = unit.plan.store, self.clock.now, Signal(self.clock)
        insort(self.queue, (now, unit.index, part))
        self.asked[store] += now >= self.clock.start
        self.clock.process(self.deliver(store, now + unit.streams[LEAD_TIME].time(self.stores[store].lead_time)))
        self.due = True
        return part

    def deliver(self, store: int, time: int) -> Process:
        yield self.clock.at(time, phases.DELIVERY, len(self.world.plan.pools) + store)
        self.clock.note(events.PART_DELIVERED, store)
        self.stock[store] += 1
        self.due = True

    def hand_out(self) -> None:
        self.due = False
        waiting, self.queue = self.queue, []
        for asked_at, member, part in waiting:
            store = self.world.units[member].plan.store
            if self.stock[store]:
                self.stock[store] -= 1
                self.served_at_once[store] += asked_at == self.clock.now >= self.clock.start
                self.clock.note(events.TAKES_PART, member, store)
                part.give()
            else:
                self.queue.append((asked_at, member, part))
