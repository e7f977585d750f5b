"""Matplotlib plots. Each takes its data and, if you like, the axes to draw on, and returns the axes."""

from des_model.lazy import exports

__all__, __getattr__, __dir__ = exports(
    __name__,
    {
        "diagrams": "diagram",
        "exact": "availability_curve density_curve hazard_curve importance_bars reliability_curve snapshot_convergence",
        "fits": "failure_rates failures_by_age probability_plot",
        "runs": "availability causes convergence crew_week reliability yearly_downtime",
        "studies": "differences sensitivity staffing staffing_cost sweep sweep_reliability",
        "timelines": "timeline",
    },
)
