"""What a network is, and how it behaves in time."""

from des_model.lazy import exports

__all__, __getattr__, __dir__ = exports(
    __name__,
    {
        "errors": "InputError",
        "model.chains": "Chain Curve Transition",
        "model.laws": "Empirical Exponential Fixed Gamma Lognormal MusaOkumoto Never Triangular Uniform Weibull",
        "model.model": "Model",
        "model.network": "Link Node",
        "model.resources": "Pool Shock Store",
        "model.services": "AtLeast Connect Service parallel series",
        "model.units": "Group Maintenance Switch Unit",
        "running.history": "trace",
        "running.results": "Results",
        "running.saving": "load_results save_results",
        "running.simulate": "Interrupted simulate",
    },
)
