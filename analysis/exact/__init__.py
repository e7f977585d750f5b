"""Exact solutions. They share the model with the engines, and nothing else."""

from des_model.lazy import exports

__all__, __getattr__, __dir__ = exports(
    __name__,
    {
        "figure": "Declined",
        "tables.cut_sets": "cut_sets",
        "tables.event_space": "event_space",
        "tables.importance": "importance",
        "tables.ramd": "ramd ramd_in_time",
        "tables.snapshots": "snapshots",
        "tables.states": "chain_listing",
    },
)
