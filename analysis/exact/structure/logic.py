"""Service logic over items: what it reads, whether it holds, and its decision diagram."""

from collections.abc import Collection, Mapping, Sequence

from analysis.exact.budget import DIAGRAM_STEPS, Budget
from analysis.exact.figure import TooLarge
from analysis.exact.structure import frontier
from analysis.exact.structure.diagram import DOWN, UP, Diagram
from analysis.exact.structure.layers import Layers
from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.network import Link
from des_model.model.services import AtLeast, Connect, Logic, series


class Structure:
    """`items` numbers what can fail, and `groups` gives the logic of groups whose members are items of their own.

    Any other unit, and a node without equipment, is always up.
    """

    def __init__(self, model: Model, items: Mapping[str, int], groups: Mapping[str, Logic], budget: Budget) -> None:
        self.items = dict(items)
        self.budget = budget
        self.links = model.links
        self.meaning: dict[str, Logic] = dict(groups)
        self.meaning |= {name: series(*needed) for name, needed in model.needed_by_node.items() if needed}
        self.meaning |= {s.name: s.logic for s in model.services if not isinstance(s.logic, Chain)}
        for group in model.groups:
            if group.requires:
                itself = f"\0{group.name}"  # no name in a file starts so
                if group.name in self.items:
                    self.items[itself] = self.items.pop(group.name)
                self.meaning[group.name] = series(self.meaning.get(group.name, itself), group.requires)
        self._orders: dict[tuple[str, ...] | None, list[str] | TooLarge] = {}
        self._reads: dict[Logic, tuple[int, ...]] = {}
        self._layers: dict[tuple[str, tuple[int, ...]], Layers | TooLarge] = {}

    def reads(self, logic: Logic) -> tuple[int, ...]:
        """The items that some logic reads, in an order that keeps its diagram small."""
        if isinstance(logic, str) and logic not in self.meaning:
            return (self.items[logic],) if logic in self.items else ()
        if logic not in self._reads:
            inputs: Sequence[Logic]
            if isinstance(logic, Connect):
                inputs = self._swept_names(logic)
            else:
                inputs = logic.of if isinstance(logic, AtLeast) else [self.meaning[logic]]
            self.budget.spend(3 * len(inputs))
            self._reads[logic] = tuple(dict.fromkeys(item for part in inputs for item in self.reads(part)))
        return self._reads[logic]

    def layers(self, name: str, order: tuple[int, ...]) -> Layers:
        """The diagram of a service, node or group, with its items in the given order."""
        if (name, order) not in self._layers:
            diagram = Diagram(int(DIAGRAM_STEPS * self.budget.effort))
            try:
                root = self._build(name, diagram, {item: depth for depth, item in enumerate(order)}, {})
                self._layers[name, order] = Layers.of(diagram, root, order)
            except TooLarge as refusal:
                self._layers[name, order] = TooLarge(*refusal.args)  # without the traceback, which holds the diagram
            self.budget.spend(4 * diagram.steps + 30 * len(order))
        found = self._layers[name, order]
        if isinstance(found, TooLarge):
            raise TooLarge(*found.args)
        return found

    def _build(self, logic: Logic, diagram: Diagram, level: dict[int, int], built: dict[str | Connect, int]) -> int:
        if isinstance(logic, AtLeast):
            return diagram.at_least(logic.need, [self._build(part, diagram, level, built) for part in logic.of])
        if logic in built:
            return built[logic]
        if isinstance(logic, Connect):
            below = [DOWN, UP]
            links = self._links(logic.via)
            order = self._order(logic.via)
            for step in reversed(frontier.sweep(order, links, dict.fromkeys(logic.nodes), self.meaning, self.budget)):
                test = self._build(step.name, diagram, level, built)
                pairs = zip(step.low, step.high, strict=True)
                below = [DOWN, UP, *(diagram.choose(test, below[high], below[low]) for low, high in pairs)]
            built[logic] = below[2]
        elif logic in self.meaning:
            built[logic] = self._build(self.meaning[logic], diagram, level, built)
        else:
            built[logic] = diagram.node(level[self.items[logic]], DOWN, UP) if logic in self.items else UP
        return built[logic]

    def _links(self, via: Collection[str] | None) -> Sequence[Link]:
        if via is None:
            return self.links
        allowed = set(via)
        return [link for link in self.links if link.name in allowed]

    def _order(self, via: tuple[str, ...] | None) -> list[str]:
        if via not in self._orders:
            links = self._links(via)
            self.budget.spend(10 * min(len(links) ** 2, frontier.ORDERING_WORK))
            try:
                self._orders[via] = frontier.sweep_order(links)
            except TooLarge as refusal:
                self._orders[via] = refusal
        found = self._orders[via]
        if isinstance(found, TooLarge):
            raise TooLarge(*found.args)
        return found

    def _swept_names(self, logic: Connect) -> list[str]:
        place = {node: index for index, node in enumerate(self._order(logic.via))}
        when = {node: (index, -1) for node, index in place.items()}
        for link in self._links(logic.via):
            first, last = sorted(place[end] for end in link.ends)
            when[link.name] = (last, first)
        return [*sorted(when, key=when.__getitem__), *logic.nodes]
