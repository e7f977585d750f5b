"""A small Markov chain, drawn."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from scipy.sparse.csgraph import shortest_path

from analysis.exact.tables.generator import MOST_DRAWN, GeneratorMatrix
from analysis.plots.style import GREY, RED, axes, label, styled
from analysis.text.numbers import number
from des_model.errors import InputError

_MOST_RATES_SHOWN = 30
_SHORT_NAME = 5
_BEND = 0.22


@styled
def state_diagram(chain: GeneratorMatrix, ax: Axes | None = None) -> Axes:
    """States in columns by their distance from the start, with the rates per hour. Those that are down are red.

    A state shows its name if all are short, and otherwise its number.
    """
    if len(chain.states) > MOST_DRAWN:
        raise InputError(f"a diagram shows up to {MOST_DRAWN} states, not {len(chain.states):,}; export it as .dot")
    ax = axes(ax)
    places = _places(chain)
    is_named = max(map(len, chain.states)) <= _SHORT_NAME
    widths = np.where(np.arange(len(places)) == chain.start, 2.5, 1.0)
    for words, its, fill, edge in (("up", chain.up, "white", GREY), ("down", ~chain.up, "#f6d4d4", RED)):
        x, y = places[its].T
        ax.scatter(x, y, 900, facecolors=fill, edgecolors=edge, linewidths=widths[its].tolist(), zorder=3, label=words)
    ax.legend(
        title="rates per hour; the start has a thick edge",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        markerscale=0.4,
        frameon=False,
    )
    for state, (x, y) in enumerate(places):
        words = label(chain.states[state]) if is_named else str(state)
        ax.text(x, y, words, ha="center", va="center", fontsize=9, zorder=4)
    moves = chain.rates.tocoo()
    for source, target, rate in zip(moves.row, moves.col, moves.data, strict=True):
        start, end = places[[source, target]]
        bend = f"arc3,rad={-_BEND}"
        ax.add_patch(
            FancyArrowPatch(
                start,
                end,
                arrowstyle="-|>",
                connectionstyle=bend,
                mutation_scale=13,
                color=GREY,
                shrinkA=16,
                shrinkB=16,
            )
        )
        if moves.nnz <= _MOST_RATES_SHOWN:
            along = 0.5 if start[1] == end[1] else 0.33  # slanted arrows cross in their middles
            aside = 2 * along * (1 - along) * _BEND * np.array([start[1] - end[1], end[0] - start[0]])
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.8}
            x, y = start + along * (end - start) + aside
            ax.text(x, y, number(rate, 3), ha="center", va="center", fontsize=8, bbox=backing)
    ax.set_aspect("equal", "datalim")
    ax.margins(0.12)
    ax.axis("off")
    return ax


def _places(chain: GeneratorMatrix) -> np.ndarray:
    """Each state stands a column after the last that leads to it, leaving out moves back, and level with those."""
    linked = chain.rates.toarray() > 0
    steps = shortest_path(linked.astype(float), indices=chain.start)
    order = np.lexsort([~chain.up, steps])
    columns = np.zeros(len(steps), int)
    for place, state in enumerate(order):
        columns[state] = max(
            (columns[other] + 1 for other in order[:place] if linked[other, state]), default=place and 1
        )
    heights = np.zeros(len(steps))
    for column in range(columns.max() + 1):
        states = np.flatnonzero(columns == column)
        pulls = [heights[linked[:, state] & (columns < column)].sum() for state in states]
        heights[states[np.argsort(pulls, kind="stable")]] = np.arange(len(states)) - (len(states) - 1) / 2
    return np.column_stack([columns * max(1.3, 1.6 * np.ptp(heights) / max(1, columns.max())), heights])
