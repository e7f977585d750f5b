"""What the numbers mean: estimates, exact solutions, validation, fitting and plots."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from analysis.estimates.precision import simulate_to_precision
    from analysis.estimates.sizing import simulate_enough
    from analysis.estimates.summary import Summary, summarize
    from analysis.exact.figure import Figure
    from analysis.exact.solution import Solution
    from analysis.exact.solve import solve
    from analysis.validation.validate import Validation, validate
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Figure",
    "Solution",
    "Summary",
    "Validation",
    "simulate_enough",
    "simulate_to_precision",
    "solve",
    "summarize",
    "validate",
]
