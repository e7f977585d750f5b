"""What a user asks: scenario files, outage logs, and what-if, sweep and staffing studies."""

from des_model.lazy import exports

__all__, __getattr__, __dir__ = exports(
    __name__,
    {
        "logs.fit": "fit_log",
        "reading.scenario": "load",
        "studies.comparing": "compare",
        "studies.sensitivities": "sensitivity",
        "studies.staffing": "staff",
        "studies.sweeping": "sweep",
    },
)
