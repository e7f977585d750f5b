"""The distance along the links between any two places: nodes, and the midpoints of links."""

import numpy as np

from des_model.model.model import Model
from des_model.plan.events import NOBODY

_NO_LENGTH_KM = 1e-300  # SciPy takes a length of 0 for no road


class Places:
    """`of_group` numbers each group's place, or is NOBODY outside the network. `km` is a matrix by those numbers."""

    def __init__(self, model: Model) -> None:
        from scipy.sparse import csgraph, csr_array  # slow to import

        number = {place.name: index for index, place in enumerate((*model.nodes, *model.links))}  # type: ignore[attr-defined]
        count = len(number)
        roads = [
            (number[link.name], number[end], link.length_km / 2 or _NO_LENGTH_KM)
            for link in model.links
            for end in link.ends
            if link.length_km is not None
        ]
        starts, ends, lengths = np.array(roads, float).reshape(-1, 3).T
        graph = csr_array((lengths, (starts.astype(np.int32), ends.astype(np.int32))), (count, count))
        self.km = csgraph.dijkstra(graph, directed=False)
        number |= {piece: number[node.name] for node in model.nodes for piece in node.equipment}
        self.of_group = [number.get(group.name, NOBODY) for group in model.groups]
