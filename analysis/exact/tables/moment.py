"""The moment that a table of states describes: the long run or, where nothing is repaired, the window's end."""

import numpy as np

from analysis.exact.figure import Array, Declined
from analysis.exact.figures.decomposition import Decomposition
from analysis.exact.figures.modelled import Modelled
from analysis.exact.solution import Solution
from analysis.exact.structure.features import repaired
from analysis.exact.structure.layers import Layers, all_of
from analysis.exact.structure.system import Items
from des_model.model.times import spell


def decomposition(solution: Solution, service: str) -> Decomposition:
    """The service's independent parts. A hand-written chain has none, and is declined."""
    subject = solution.subject(service)
    if not isinstance(subject, Modelled):
        raise Declined(f'"{service}" is a hand-written chain, which has no units; list its states with --states')
    return subject.decomposition


class Moment:
    """A service's units at one moment: in the long run or, if none is repaired, at the window's end."""

    def __init__(self, solution: Solution, service: str) -> None:
        own = decomposition(solution, service)
        self.service = own.with_logic(own.logic)
        self.system = solution.methods.system
        self.items = sorted(self.service.logic.deciding)
        self.names = [self.system.items[item].name for item in self.items]
        repairs = any(repaired(member) for item in self.items for member in self.system.items[item].members)
        self.time = None if repairs else solution.end

    @property
    def when(self) -> str:
        """The moment, in words."""
        return "in the long run" if self.time is None else f"at {spell(self.time)}"

    def chances(self, logic: Layers) -> Array:
        """That some logic over the service's parts holds, and that it does not."""
        self.system.budget.check()
        other = self.service.with_logic(logic)
        return other.long_run()[0][:2] if self.time is None else other.at(np.array([self.time]))[:2, 0]

    def chance_of(self, part: Items, up: dict[int, bool]) -> float:
        """That some items of one part are in the given states."""
        return float(self.chances(all_of(part, up))[0])

    def shares_down(self) -> Array:
        """Each item's chance of being down."""
        return np.array([self.chance_of(self.service.part_of[item], {item: False}) for item in self.items])

    def service_up(self, down: Array) -> Array:
        """For each row of `down`, which has a column to an item."""
        column = {item: place for place, item in enumerate(self.items)}
        nodes = np.full(len(down), self.service.logic.root)
        for layer in self.service.logic.layers:
            failed = down[:, column[layer.item]] if layer.item in column else False
            nodes = np.where(failed, layer.low[nodes], layer.high[nodes])
        return nodes == 1
