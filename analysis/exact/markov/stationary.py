"""Where a chain spends its time in the long run. `rates[i, j]` leads from state i to state j, with no diagonal."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, gmres, splu

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, TooLarge

ELIMINATION_STATES = 1_000
ELIMINATION_AT_NEED = 3_000
ROUNDS = 12
SWEEPS = 25
SETTLED = 2e-14
NEGLIGIBLE = 1e-200


def rate_matrix(sources: object, targets: object, rates: object, size: int) -> sparse.csr_array:
    """Add up parallel transitions, and drop those that never happen or change nothing."""
    rows = np.asarray(sources, int)
    columns = np.asarray(targets, int)
    values = np.asarray(rates, float)
    real = (values > 0) & (rows != columns)
    return sparse.csr_array((values[real], (rows[real], columns[real])), shape=(size, size))


def long_run(rates: sparse.csr_array, start: Array) -> Array:
    """The limiting distribution from the distribution `start`, which matters if there are several closed classes."""
    label, closed = _classes(rates)
    shares: Array = np.ones(1)
    if len(closed) > 1:
        passing = np.flatnonzero(~np.isin(label, closed))
        arrived = start.copy()
        if start[passing].any():
            arrived += _time_spent(rates, passing, start, np.zeros(len(start))) @ rates[passing]
        shares = np.bincount(label, arrived)[closed]
    limit = np.zeros(len(start))
    order = np.argsort(label, kind="stable")
    edges = np.searchsorted(label[order], [closed, closed + 1]).T
    for share, (first, last) in zip(shares, edges, strict=True):
        states = order[first:last]
        limit[states] = share * (stationary(rates[states][:, states]) if len(states) > 1 else 1.0)
    return limit


def mean_time_to_leave(rates: sparse.csr_array, leak: Array, start: int = 0) -> float:
    """The mean time until the chain leaves by way of the rates `leak`; infinite if it may stay for ever."""
    reached = np.sort(sparse.csgraph.breadth_first_order(rates, start, return_predecessors=False))
    rates = rates[reached][:, reached]
    leak = leak[reached]
    label, closed = _classes(rates)
    if not np.bincount(label, leak)[closed].all():
        return np.inf
    return float(_time_spent(rates, np.arange(len(reached)), (reached == start).astype(float), leak).sum())


def _classes(rates: sparse.csr_array) -> tuple[Array, Array]:
    """Each state's communicating class, and the classes that cannot be left."""
    count, label = connected_components(rates, connection="strong")
    moves = rates.tocoo()
    leaving = label[moves.row] != label[moves.col]
    return label, np.setdiff1d(np.arange(count), label[moves.row[leaving]])


def _time_spent(rates: sparse.csr_array, inside: Array, start: Array, leak: Array) -> Array:
    """Mean hours in each of some states before leaving them.

    Restarting on every exit makes this a stationary problem, which can be solved without subtraction.
    """
    outside = np.ones(len(start))
    outside[inside] = 0
    rows = rates[inside]
    exits = sparse.csr_array((rows @ outside + leak[inside])[:, None])
    renewed = sparse.block_array([[None, sparse.csr_array(start[inside][None, :])], [exits, rows[:, inside]]]).tocsr()
    shares = long_run(renewed, np.eye(1, len(inside) + 1)[0])
    return shares[1:] / shares[0]


def stationary(rates: sparse.csr_array) -> Array:
    """The stationary distribution of an irreducible chain, with the smallest entries as accurate as the largest."""
    size = rates.shape[0]
    if size > ELIMINATION_STATES and (found := _iterate(rates)) is not None:
        return found
    if size > ELIMINATION_AT_NEED:
        raise TooLarge(f"the balance equations of its {size:,} states did not converge; {SIMULATE}")
    return _eliminate(rates.toarray())


def _eliminate(rates: Array) -> Array:
    """Grassmann, Taksar and Heyman's elimination, which never subtracts."""
    size = len(rates)
    out = np.ones(size)
    for last in range(size - 1, 0, -1):
        out[last] = rates[last, :last].sum()
        sources = np.flatnonzero(rates[:last, last])
        rates[sources, :last] += np.outer(rates[sources, last], rates[last, :last] / out[last])
    shares = np.zeros(size)
    shares[0] = 1
    for state in range(1, size):
        shares[state] = shares[:state] @ rates[:state, state] / out[state]
        shares[: state + 1] /= shares[: state + 1].sum()  # or an overloaded queue would overflow
    return shares


def _iterate(rates: sparse.csr_array) -> Array | None:
    """Symmetric Gauss-Seidel sweeps, with GMRES on the relative errors to remove those that sweeps shrink slowly."""
    size = rates.shape[0]
    out = sparse.diags_array(rates.sum(axis=1))
    below = sparse.tril(rates.T).tocsr()
    above = sparse.triu(rates.T).tocsr()
    forward, backward = (
        splu((out - half).tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
        for half in (below, above)
    )

    def sweep(shares: Array) -> Array:
        return backward.solve(below @ forward.solve(above @ shares))

    shares = np.full(size, 1 / size)
    for _ in range(ROUNDS):
        for _ in range(SWEEPS):
            before = shares
            shares = sweep(shares)
            shares /= shares.sum()
            if (np.abs(shares - before) <= SETTLED * shares + NEGLIGIBLE).all():
                return shares
        scale = shares + NEGLIGIBLE
        balance = LinearOperator((size, size), lambda x, s=scale: x - sweep(x * s) / s + s @ x, dtype=float)
        step, _ = gmres(balance, (sweep(shares) - shares) / scale, rtol=1e-10, restart=40, maxiter=1)
        shares = np.maximum(shares + step * scale, shares / 1000)
        shares /= shares.sum()
    return None
