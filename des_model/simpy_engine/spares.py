"""Stores of spare parts."""

from bisect import insort
from typing import TYPE_CHECKING

import simpy

from des_model.plan import events, phases
from des_model.random_streams import LEAD_TIME
from des_model.simpy_engine.environment import Process
from des_model.simpy_engine.units import Unit

if TYPE_CHECKING:
    from des_model.simpy_engine.replication import Replication


class Spares:
    """All the stores, and the `queue` of units that wait for a part."""

    def __init__(self, world: "Replication") -> None:
        self.world = world
        self.env = world.env
        self.stores = world.plan.model.spares
        self.stock = [store.stock for store in self.stores]
        self.asked = [0] * len(self.stores)
        self.served_at_once = [0] * len(self.stores)
        self.queue: list[tuple[int, int, simpy.Event]] = []
        self.due = False

    def request(self, unit: Unit) -> simpy.Event:
        """Ask for a part, and order another in its place."""
        store = unit.plan.store
        now = self.env.now
        part = self.env.event()
        insort(self.queue, (now, unit.index, part))
        self.asked[store] += now >= self.env.start
        self.env.process(self.deliver(store, now + unit.streams[LEAD_TIME].time(self.stores[store].lead_time)))
        self.due = True
        self.world.stir()
        return part

    def deliver(self, store: int, time: int) -> Process:
        """A part on order comes after its lead time."""
        yield self.env.until(time, phases.DELIVERY, len(self.world.plan.pools) + store)
        self.env.note(events.PART_DELIVERED, store)
        self.stock[store] += 1
        self.due = True
        self.world.stir()

    def hand_out(self) -> None:
        """First come, first served."""
        self.due = False
        waiting = self.queue
        self.queue = []
        for asked_at, member, part in waiting:
            store = self.world.units[member].plan.store
            if self.stock[store]:
                self.stock[store] -= 1
                self.served_at_once[store] += asked_at == self.env.now >= self.env.start
                self.env.note(events.TAKES_PART, member, store)
                part.succeed()
            else:
                self.queue.append((asked_at, member, part))
