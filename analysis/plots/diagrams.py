"""The network, or the block diagram, coloured by each part's share of a service's down time."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from analysis.estimates.summary import Summary
from analysis.plots.node_places import node_places
from analysis.plots.style import GREY, axes, labels, styled
from des_model.model.model import Model
from des_model.model.services import AtLeast, Connect

_COLOURS = ListedColormap(np.vstack([[0.80, 0.83, 0.86, 1], colormaps["YlOrRd"](np.linspace(0.25, 0.95, 63))]))
_WIDEST = 8
_TALLEST = 10
_TILES_ACROSS = 6
_MOST_TILES = 48
_MOST_NODE_NAMES = 16

Shares = dict[str, float]
Colour = tuple[float, float, float, float]


@styled
def diagram(summary: Summary, service: str, ax: Axes | None = None) -> Axes:
    """The network where the service runs over one; else its block diagram, or tiles if that is too large to read."""
    ax = axes(ax)
    model = summary.results.model
    shares: Shares = defaultdict(float, summary.causes(service)["share_of_downtime"].items())
    shares |= {node.name: sum(shares[piece] for piece in node.equipment) for node in model.nodes}
    largest = max(shares.values(), default=0) or 1
    blocks = _Blocks(model)
    block = blocks.of(service)

    def colour(name: str) -> Colour:
        return _COLOURS(shares[name] / largest)

    if blocks.on_network and model.links:
        _network(ax, model, shares, colour)
    elif block.width <= _WIDEST and block.height <= _TALLEST:
        _frame(ax, block.width, block.height)
        texts = _box_texts(model, blocks.leaves, block.width)
        block.draw(ax, 0, 0, block.width, lambda name, x, y: _box(ax, texts.get(name, name), x, y, colour(name)))
    else:
        names = sorted(blocks.leaves, key=lambda name: -shares[name])[:_MOST_TILES]
        rows = math.ceil(len(names) / _TILES_ACROSS)
        _frame(ax, _TILES_ACROSS, rows)
        texts = _box_texts(model, names, _TILES_ACROSS)
        for place, name in enumerate(names):
            row, column = divmod(place, _TILES_ACROSS)
            _box(ax, texts[name], column + 0.5, (rows - 1) / 2 - row, colour(name))
        ax.set_title(f"{len(names)} of its {len(blocks.leaves):,} parts, the worst first", fontsize=10)
    ax.axis("off")
    scale = ScalarMappable(Normalize(0, largest), _COLOURS)
    ax.figure.colorbar(scale, ax=ax, shrink=0.8, label="share of down time", format=PercentFormatter(1))
    return ax


def _network(ax: Axes, model: Model, shares: Shares, colour: Callable[[str], Colour]) -> None:
    places = node_places(model)
    side_by_side = defaultdict(list)
    for link in model.links:
        side_by_side[tuple(sorted(link.ends))].append(link.name)
    along = np.linspace(0, 1, 13)[:, None]
    arcs = {}
    for (first, second), names in side_by_side.items():
        step = places[second] - places[first]
        for place, name in enumerate(names):
            bow = (place - (len(names) - 1) / 2) * 2.4 / len(names) * along * (1 - along)
            arcs[name] = places[first] + along * step + bow * np.array([-step[1], step[0]])
    thin = min(1.0, math.sqrt(40 / len(arcs)))
    order = sorted(arcs, key=shares.__getitem__)
    largest = shares[order[-1]]
    widths = [(1.5 + 2 * shares[name] / largest) * max(thin, 0.6) if shares[name] else 1.5 * thin for name in order]
    ax.add_collection(
        LineCollection([arcs[name] for name in order], colors=list(map(colour, order)), linewidths=widths)
    )
    xs, ys = np.transpose(list(places.values()))
    ax.scatter(xs, ys, s=60 * thin**2, c=list(map(colour, places)), edgecolors=GREY, linewidths=thin, zorder=3)
    ax.set_aspect("equal", "datalim")
    ax.margins(0.08)
    _name_nodes(ax, model, places, shares)


def _name_nodes(ax: Axes, model: Model, places: dict[str, np.ndarray], shares: Shares) -> None:
    """Name the nodes that matter most, leaving out any whose name would run into another."""
    weight = {name: shares[name] for name in places}
    for link in model.links:
        for end in link.ends:
            weight[end] += shares[link.name]
    width, height = np.ptp(list(places.values()), axis=0)
    letter = (
        max(width, height * ax.bbox.width / ax.bbox.height) / 62
    )  # about one letter's width, in the units of the map
    texts = dict(zip(places, labels(places, 16), strict=True))
    named: dict[tuple[float, float], int] = {}
    for name in sorted(places, key=lambda name: -weight[name]):
        text = texts[name]
        x, y = places[name]
        for side in (1, -1):  # above the node, or else below it
            level = y + 1.8 * side * letter
            is_clear = all(
                abs(x - a) > letter * (len(text) + size + 1) / 2 or abs(level - b) > 2.4 * letter
                for (a, b), size in named.items()
            )
            if is_clear and len(named) < _MOST_NODE_NAMES:
                named[x, level] = len(text)
                backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
                looks: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 9, "bbox": backing}
                ax.annotate(text, (x, y), (0, 11 * side), textcoords="offset points", **looks)
                break


@dataclass
class _Block:
    """A name, or parts in series or side by side. Sizes are in boxes."""

    name: str = ""
    parts: tuple["_Block", ...] = ()
    need: int = 0
    width: float = 1
    height: float = 1

    def draw(self, ax: Axes, left: float, middle: float, room: float, box: Callable[[str, float, float], None]) -> None:
        start = left + (room - self.width) / 2
        end = left + (room + self.width) / 2
        if not self.parts:
            _wire(ax, [left, left + room], [middle, middle])
            box(self.name, start + 0.5, middle)
            return
        if self.need == len(self.parts):
            for part in self.parts:
                part.draw(ax, left, middle, part.width * room / self.width, box)
                left += part.width * room / self.width
            return
        top = middle + self.height / 2
        rails = (start + 0.1, end - 0.1)
        for part in self.parts:
            part.draw(ax, rails[0], top - part.height / 2, self.width - 0.2, box)
            for outer, rail in zip((left, left + room), rails, strict=True):
                _wire(ax, [outer, rail, rail], [middle, middle, top - part.height / 2])
            top -= part.height
        if self.need > 1:
            ax.text(
                rails[1], middle + self.height / 2 - 0.2, f"{self.need} of {len(self.parts)}", ha="center", fontsize=8
            )


class _Blocks:
    def __init__(self, model: Model) -> None:
        self.logic = {service.name: service.logic for service in model.services}
        self.placed = {node.name for node in model.nodes} | {link.name for link in model.links}
        self.named: dict[str, _Block] = {}
        self.leaves: list[str] = []
        self.on_network = False

    def of(self, logic: object) -> _Block:
        if isinstance(logic, AtLeast):
            parts = tuple(map(self.of, logic.of))
            widths = [part.width for part in parts]
            heights = [part.height for part in parts]
            size = (sum(widths), max(heights)) if logic.need == len(parts) else (max(widths) + 0.2, sum(heights))
            return _Block("", parts, logic.need, *size)
        self.on_network |= isinstance(logic, Connect) or logic in self.placed
        if not isinstance(logic, str):
            return _Block("network" if isinstance(logic, Connect) else "chain")
        if logic not in self.named:
            self.named[logic] = self.of(self.logic[logic]) if logic in self.logic else _Block(logic)
            if logic not in self.logic:
                self.leaves.append(logic)
        return self.named[logic]


def _frame(ax: Axes, width: float, height: float) -> None:
    spare = max(0.1, (3 - width) / 2)
    reach = max(height, 5) / 2
    ax.set(xlim=(-spare, width + spare), ylim=(-reach, reach))


def _wire(ax: Axes, xs: list[float], ys: list[float]) -> None:
    ax.plot(xs, ys, color=GREY, linewidth=1.2, zorder=1)


def _box_texts(model: Model, names: list[str], across: float) -> dict[str, str]:
    """A group shows its k of n."""
    sizes = {group.name: f"\n{group.need} of {len(group.members)}" for group in model.groups if len(group.members) > 1}
    short = labels(names, int(72 / max(across, 3)))
    return {name: text + sizes.get(name, "") for name, text in zip(names, short, strict=True)}


def _box(ax: Axes, text: str, x: float, y: float, colour: Colour) -> None:
    ax.add_patch(Rectangle((x - 0.42, y - 0.4), 0.84, 0.8, facecolor=colour, edgecolor=GREY, zorder=2))
    ink = "white" if colour[1] < 0.45 else "black"
    ax.text(x, y, text, ha="center", va="center", fontsize=9, color=ink, zorder=3)
