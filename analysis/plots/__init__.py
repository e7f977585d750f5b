"""Matplotlib plots. Each takes its data and, if you like, the axes to draw on, and returns the axes."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from analysis.plots.decisions import front, spread, total_cost
    from analysis.plots.diagrams import diagram
    from analysis.plots.exact import (
        availability_curve,
        density_curve,
        hazard_curve,
        importance_bars,
        reliability_curve,
        snapshot_convergence,
    )
    from analysis.plots.fits import failure_rates, failures_by_age, probability_plot
    from analysis.plots.runs import availability, causes, convergence, crew_week, reliability, stages, yearly_downtime
    from analysis.plots.studies import differences, sensitivity, staffing, staffing_cost, sweep, sweep_reliability
    from analysis.plots.timelines import timeline
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "availability",
    "availability_curve",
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
    "probability_plot",
    "reliability",
    "reliability_curve",
    "sensitivity",
    "snapshot_convergence",
    "spread",
    "staffing",
    "staffing_cost",
    "stages",
    "sweep",
    "sweep_reliability",
    "timeline",
    "total_cost",
    "yearly_downtime",
]
