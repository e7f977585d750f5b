"""Matplotlib plots. Each takes its data and, if you like, `ax` and Matplotlib's style keywords. It returns the axes."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from analysis.plots.chains import state_diagram
    from analysis.plots.decisions import front, spread, total_cost
    from analysis.plots.diagrams import diagram
    from analysis.plots.exact import (
        agreement,
        availability_curve,
        both_curves,
        density_curve,
        hazard_curve,
        importance_bars,
        reliability_curve,
        snapshot_convergence,
        solved_downtime,
    )
    from analysis.plots.fits import failure_rates, failures_by_age, mtbf_ranges, probability_plot
    from analysis.plots.runs import (
        availability,
        breakdown,
        causes,
        convergence,
        crew_week,
        reliability,
        stages,
        yearly_downtime,
    )
    from analysis.plots.studies import (
        alternatives,
        differences,
        sensitivity,
        staffing,
        staffing_cost,
        sweep,
        sweep_reliability,
    )
    from analysis.plots.timelines import timeline
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "agreement",
    "alternatives",
    "availability",
    "availability_curve",
    "both_curves",
    "breakdown",
    "causes",
    "convergence",
    "crew_week",
    "density_curve",
    "diagram",
    "differences",
    "failure_rates",
    "failures_by_age",
    "front",
    "hazard_curve",
    "importance_bars",
    "mtbf_ranges",
    "probability_plot",
    "reliability",
    "reliability_curve",
    "sensitivity",
    "snapshot_convergence",
    "solved_downtime",
    "spread",
    "staffing",
    "staffing_cost",
    "stages",
    "state_diagram",
    "sweep",
    "sweep_reliability",
    "timeline",
    "total_cost",
    "yearly_downtime",
]
