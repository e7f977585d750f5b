"""A service's Markov chain as its generator matrix."""

import os
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from analysis.exact.figure import Array, Declined, TooLarge
from analysis.exact.solution import Solution
from analysis.exact.tables.export import export_chain
from analysis.exact.tables.states import chain_listing
from des_model.model.chains import Chain
from des_model.notebook import as_html

MOST_DRAWN = 30
_MOST_DENSE = 2000


@dataclass(frozen=True, repr=False, eq=False)
class GeneratorMatrix:
    """The continuous-time Markov chain (CTMC) of a `service`.

    `matrix` is the sparse generator Q, per hour: row i holds the rates out of state i, and adds up to zero. `states`
    names each state, `up` says whether the service is up in it, and `start` is the number of the first.
    """

    service: str
    matrix: sparse.csr_array
    states: list[str]
    up: Array
    start: int

    def __repr__(self) -> str:
        return f"<GeneratorMatrix of {self.service}: {len(self.states):,} states; see .matrix, .states and .table>"

    def _repr_html_(self) -> str:
        return as_html(self, self.table if len(self.states) <= MOST_DRAWN else {"state": self.states, "up": self.up})

    @property
    def table(self) -> pd.DataFrame:
        """The matrix in full, with the states' names."""
        if len(self.states) > _MOST_DENSE:
            raise TooLarge(f"a table holds up to {_MOST_DENSE:,} states, not {len(self.states):,}; use .matrix")
        return pd.DataFrame(self.matrix.toarray(), pd.Index(self.states, name="from"), self.states)

    @property
    def rates(self) -> sparse.csr_array:
        """The matrix without its diagonal."""
        rates = sparse.csr_array(self.matrix - sparse.diags_array(self.matrix.diagonal()))
        rates.eliminate_zeros()
        return rates

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write it by the file's ending: .sm (the PRISM language), .jani, .mtx (Matrix Market) or .dot (Graphviz)."""
        export_chain(self, path)


def generator_matrix(solution: Solution, service: str) -> GeneratorMatrix:
    """Of a modelled service with exponential times, or of a hand-written chain with constant rates."""
    states, moves = chain_listing(solution, service, with_shares=False)
    if moves["rate_per_h"].isna().any():
        raise Declined("its rates vary in time, so it has no one generator matrix")
    names = states["description"].tolist()
    places = (moves["from"].to_numpy(int), moves["to"].to_numpy(int))
    rates = sparse.csr_array((moves["rate_per_h"].to_numpy(float), places), shape=(len(names),) * 2)
    matrix = sparse.csr_array(rates - sparse.diags_array(np.asarray(rates.sum(axis=1))))
    logic = next((one.logic for one in solution.model.services if one.name == service), None)
    start = names.index(logic.start) if isinstance(logic, Chain) else 0
    return GeneratorMatrix(service, matrix, names, states["up"].to_numpy(bool), start)
