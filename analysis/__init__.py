"""What the numbers mean: estimates, exact solutions, validation, fitting and plots."""

from des_model.lazy import exports

__all__, __getattr__, __dir__ = exports(
    __name__,
    {
        "estimates.precision": "simulate_to_precision",
        "estimates.summary": "summarize",
        "exact.solve": "solve",
        "validation.validate": "validate",
    },
)
