"""The way in to the exact solver."""

from collections.abc import Callable, Sequence

from analysis.exact.budget import MOST_STATES, Budget
from analysis.exact.parts.method_selection import Methods
from analysis.exact.solution import Solution
from analysis.exact.structure.system import System
from des_model.errors import InputError, expect
from des_model.model.model import Model

_QUICK_STATES = 20_000
_FEWEST_STATES = 2_000
_QUICK_EFFORT = 0.07


def solve(
    model: Model,
    *,
    max_states: int | None = None,
    services: Sequence[str] | None = None,
    chain_only: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Solution:
    """Solve a model without simulating it. Nothing is worked out until a figure is asked for.

    A chain of more than `max_states` states is truncated to that many. `services` limits the tables and the JSON.
    `chain_only` sends every part through its generated chain, as a check on the cheaper methods. `progress` is called
    with the work done and the most that is allowed.
    """
    expect(model, Model, "scenarios.load(...)")
    if max_states is not None and not 1 <= max_states <= MOST_STATES:
        raise InputError(f"the state limit must lie between 1 and {MOST_STATES:,}, not {max_states:,}")
    budget = Budget() if max_states is None else Budget(max_states, first_states=max_states)
    budget.progress = progress
    return Solution(Methods(System(model, budget), shortcuts=not chain_only), services)


def solve_quickly(model: Model, effort: float = 1.0, exponential_batteries: bool = False) -> Solution:
    """As `solve`, with `effort` times the work of about a second. One figure may take nearly all of it."""
    states = int(_QUICK_STATES * effort)
    budget = Budget(max(states, _FEWEST_STATES), states // 2 + 1, effort=_QUICK_EFFORT * effort, refining=1.8)
    return Solution(Methods(System(model, budget, exponential_batteries)))
