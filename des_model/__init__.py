"""What a network is, and how it behaves in time."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from des_model.errors import InputError
    from des_model.model.agreements import SLA, Credit
    from des_model.model.chains import Chain, Curve, Transition
    from des_model.model.distributions import (
        Distribution,
        Empirical,
        Exponential,
        Fixed,
        Gamma,
        Lognormal,
        MusaOkumoto,
        Never,
        Triangular,
        Uniform,
        Weibull,
    )
    from des_model.model.model import Claim, Model
    from des_model.model.network import Link, Node
    from des_model.model.resources import Pool, Shock, Store
    from des_model.model.services import AtLeast, Connect, Service, parallel, series
    from des_model.model.units import Group, Maintenance, Switch, Unit
    from des_model.running.history import trace
    from des_model.running.results import Results
    from des_model.running.saving import load_results, save_results
    from des_model.running.simulate import Interrupted, simulate
    from des_model.simpy_engine.own_code import WaitingJob, World
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "SLA",
    "AtLeast",
    "Chain",
    "Claim",
    "Connect",
    "Credit",
    "Curve",
    "Distribution",
    "Empirical",
    "Exponential",
    "Fixed",
    "Gamma",
    "Group",
    "InputError",
    "Interrupted",
    "Link",
    "Lognormal",
    "Maintenance",
    "Model",
    "MusaOkumoto",
    "Never",
    "Node",
    "Pool",
    "Results",
    "Service",
    "Shock",
    "Store",
    "Switch",
    "Transition",
    "Triangular",
    "Uniform",
    "Unit",
    "WaitingJob",
    "Weibull",
    "World",
    "load_results",
    "parallel",
    "save_results",
    "series",
    "simulate",
    "trace",
]
