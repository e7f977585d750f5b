"""Estimates as JSON, and as columns of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimates.intervals import Estimate
from des_model.running.results import Results
from des_model.version import JSON_FORMAT, VERSION


def json_header(results: Results) -> dict[str, Any]:
    """The keys that say which run an answer comes from."""
    return {
        "format": JSON_FORMAT,
        "scenario": results.model.name,
        "version": VERSION,
        "seed": results.seed,
        "replications": results.replications,
        "engine": results.engine,
        "method": results.method,
        "branches": results.branches,
    }


def as_json(value: Any) -> Any:
    """Plain maps, lists and numbers, with null for what is not a finite number."""
    if isinstance(value, Estimate):
        return as_json(value.to_json())
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not np.isfinite(value) else value


def figure_columns(figures: Mapping[str, Estimate]) -> dict[str, float]:
    """Each figure's mean under its own name, with _se, _low and _high beside it."""
    return {
        figure if part == "mean" else f"{figure}_{part}": np.nan if value is None else value
        for figure, estimate in figures.items()
        for part, value in estimate.to_json().items()
    }


def figure_table(rows: Mapping[Any, Mapping[str, Estimate]], index: str) -> pd.DataFrame:
    """A row of such columns for each name."""
    return pd.DataFrame([figure_columns(figures) for figures in rows.values()], pd.Index(list(rows), name=index))
