"""Exact solutions. They share the model with the engines, and nothing else."""

from typing import TYPE_CHECKING

from des_model.lazy import on_first_use

if TYPE_CHECKING:
    from analysis.exact.figure import Declined
    from analysis.exact.tables.cut_sets import cut_sets
    from analysis.exact.tables.event_space import event_space
    from analysis.exact.tables.generator import GeneratorMatrix, generator_matrix
    from analysis.exact.tables.importance import importance
    from analysis.exact.tables.ramd import ramd, ramd_in_time
    from analysis.exact.tables.snapshots import snapshots
    from analysis.exact.tables.states import chain_listing
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Declined",
    "GeneratorMatrix",
    "chain_listing",
    "cut_sets",
    "event_space",
    "generator_matrix",
    "importance",
    "ramd",
    "ramd_in_time",
    "snapshots",
]
