"""What a user asks: scenario files, outage logs, and studies of what to change and what to buy."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from analysis.decisions.compare import Comparison
    from analysis.decisions.sensitivity import Sensitivity
    from analysis.decisions.staff import Staffing
    from analysis.decisions.sweep import Sweep
    from analysis.fitting.result import LogFit
    from analysis.optimization.optimum import Optimum
    from analysis.uncertainty.spread import Spread
    from scenarios.logs.fit import fit_log
    from scenarios.reading.scenario import load
    from scenarios.studies.compare import compare
    from scenarios.studies.optimize import optimize
    from scenarios.studies.sensitivity import sensitivity
    from scenarios.studies.staff import staff
    from scenarios.studies.sweep import sweep
    from scenarios.studies.uncertainty import uncertainty
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Comparison",
    "LogFit",
    "Optimum",
    "Sensitivity",
    "Spread",
    "Staffing",
    "Sweep",
    "compare",
    "fit_log",
    "load",
    "optimize",
    "sensitivity",
    "staff",
    "sweep",
    "uncertainty",
]
