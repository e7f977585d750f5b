"""The way in to the exact solver."""

from collections.abc import Sequence

from analysis.exact.budget import MOST_STATES, Budget
from analysis.exact.parts.method_selection import Methods
from analysis.exact.solution import Solution
from analysis.exact.structure.system import System
from des_model.errors import InputError, expect
from des_model.model.model import Model


def solve(
    model: Model, *, max_states: int | None = None, services: Sequence[str] | None = None, chain_only: bool = False
) -> Solution:
    """Solve a model exactly. Nothing is worked out until a figure is asked for.

    A chain of more than `max_states` states is truncated to that many. `services` limits the tables and the JSON.
    `chain_only` sends every part through its generated chain, as a check on the cheaper methods.
    """
    expect(model, Model, "scenarios.load(...)")
    if max_states is not None and not 1 <= max_states <= MOST_STATES:
        raise InputError(f"the state limit must lie between 1 and {MOST_STATES:,}, not {max_states:,}")
    budget = Budget() if max_states is None else Budget(max_states, first_states=max_states)
    return Solution(Methods(System(model, budget), shortcuts=not chain_only), services)
