"""The compiled inner loop of `stepping`: implicit steps in time, solved by Gauss-Seidel sweeps.

A step applies an L-stable rational approximation of order three to the matrix exponential, with one triple pole
(Norsett, 1974; Alexander, 1977). It may be far longer than the quickest move. It also gives the mean over the step,
which is right even for a spell far shorter than the step.
"""

import numpy as np
from numba import njit

from analysis.exact.figure import Array

_GAMMA = 0.4358665215084590
# The weights of the three repeated solutions in the step's end, and in its mean.
_END = np.linalg.solve([[1, 1, 1], [1, 2, 3], [1, 3, 6]], [1, 1 / _GAMMA, 0.5 / _GAMMA**2])
_MEAN = _GAMMA * np.cumsum(_END[::-1])[::-1]
_TOLERANCE = 1e-4
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}

Rows = tuple[Array, Array, Array]  # of a sparse matrix: where each row starts, and the columns and values


def _compiled(function):  # type: ignore[no-untyped-def]
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # there is nowhere to keep it
        return njit(**_OPTIONS)(function)


@_compiled
def march(
    inflows: Rows,
    leaving: Array,
    slow_rate: float,
    jumps: Rows,
    rewards: Rows,
    cells: Array,
    shares: Array,
    means: Array,
    most_work: float,
) -> float:
    """Carry `shares` through some cells, and fill a row of `means` for each. Returns the array elements touched.

    A row of `cells` holds its hours, the number of the jump at its start or -1, and the range of states then in use.
    `inflows` has a row for each state, and `jumps` one for each jump and state. `slow_rate` is the fastest rate of
    moves against the order of the states.
    """
    size = len(shares)
    stage = np.empty(size)
    known = np.empty(size)
    mean = np.empty(size)
    staying = np.empty(size)
    work = 0.0
    for cell in range(len(cells)):
        hours = _GAMMA * cells[cell, 0]
        jump = int(cells[cell, 1])
        first = int(cells[cell, 2])
        last = int(cells[cell, 3])
        for state in range(size):
            stage[state] = shares[state] if jump < 0 else _row_times(jumps, jump * size + state, shares)
        for state in range(size):
            shares[state] = 0.0
            mean[state] = 0.0
        for state in range(first, last):
            staying[state] = 1 / (1 + hours * leaving[state])
        for repeat in range(3):
            for state in range(first, last):
                known[state] = stage[state]
            change = np.inf if hours else 0.0
            backwards = False
            while change * (1 + slow_rate * hours) > _TOLERANCE and work < most_work:
                change = _sweep(inflows, staying, hours, first, last, backwards, known, stage)
                backwards = not backwards
                work += float(inflows[0][last] - inflows[0][first]) + 6 * (last - first)
            for state in range(first, last):
                shares[state] += _END[repeat] * stage[state]
                mean[state] += _MEAN[repeat] * stage[state]
        for row in range(means.shape[1]):
            means[cell, row] = _row_times(rewards, row, mean)
        work += len(rewards[1]) + 6 * size
    return work


@_compiled
def _sweep(
    inflows: Rows, staying: Array, hours: float, first: int, last: int, backwards: bool, known: Array, stage: Array
) -> float:
    """One sweep towards stage * (I - hours * Q) = known, which keeps the total. Returns the largest relative change.

    A sweep forwards follows every recovery, and one backwards follows a run of failures.
    """
    change = total = wanted = 0.0
    for place in range(first, last):
        state = np.uint64(first + last - 1 - place if backwards else place)
        value = (known[state] + hours * _row_times(inflows, state, stage)) * staying[state]
        moved = abs(value - stage[state])
        size = abs(value) + abs(known[state]) * staying[state] + 1e-30
        if moved > change * size:
            change = moved / size
        stage[state] = value
        total += value
        wanted += known[state]
    factor = wanted / total if total else 1.0
    for place in range(first, last):
        stage[place] *= factor
    return change


@njit(inline="always")
def _row_times(matrix: Rows, row: "int | np.uint64", vector: Array) -> float:
    """The indexes are unsigned, which spares Numba a test for each."""
    starts, columns, values = matrix
    total = 0.0
    for place in range(starts[np.uint64(row)], starts[np.uint64(row) + np.uint64(1)]):
        total += values[place] * vector[columns[place]]
    return total
