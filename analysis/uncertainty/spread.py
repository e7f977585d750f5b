"""How far the doubt in the inputs spreads each service's expected unavailability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimates.intervals import Estimate
from analysis.estimates.tables import as_json, figure_columns
from analysis.uncertainty.doubts import Doubt, Draws
from analysis.uncertainty.trials import Trials
from des_model.errors import some
from des_model.model.distributions.base import Array
from des_model.model.services import Service
from des_model.notebook import as_html

MOST_SERVICES = 100
_LEVELS = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
CURVE_LEVELS = np.linspace(0.005, 0.995, 199)
_BLOCKS = 8
_DRAWS_A_BLOCK = 2048
_AIMED_PRECISION = 0.05
_LEAST_ERROR = 1e-3  # of the mean, for the far tails, which the draws leave out
_REACH = 2.2  # standard errors; a little over the normal's 1.96, as they rest on few values


@dataclass(frozen=True)
class Doubted:
    """An expected unavailability: its `mean` over the doubt, `percentiles`, and a `curve` at each half per cent."""

    mean: Estimate
    percentiles: dict[str, float]
    curve: Array

    def to_json(self) -> dict[str, float | None]:
        """The mean's usual figure, with the percentiles."""
        return self.mean.to_json() | self.percentiles


@dataclass(frozen=True)
class ServiceSpread:
    """A service's `own` unavailability, and the one that is `judged`, which is its SLA's if that counts less.

    `target_met` is the chance that the judged one meets its target. `shares` is each input's part of its variance.
    """

    own: Doubted
    judged: Doubted
    target: float | None
    target_met: float | None
    shares: dict[str, float]


@dataclass(repr=False)
class Spread:
    """Each service's expected unavailability, over the doubt in the inputs. It is free of the noise of simulation.

    `table` has a row for each service, and `shares` each input's part of its variance. `to_json` gives what
    `repairnet run --json` prints under "uncertainty". `warnings` says what to beware of.
    """

    doubts: Sequence[Doubt]
    services: dict[str, ServiceSpread]
    evaluations: int
    replications: int
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Spread of {len(self.services):,} services over {len(self.doubts):,} doubts: see .table and .shares>"

    def _repr_html_(self) -> str:
        return as_html(self, self.table, self.shares)

    @property
    def table(self) -> pd.DataFrame:
        """The mean over the doubt with its interval, three percentiles, and the chance that the target holds."""
        rows = [
            figure_columns({"unavailability": spread.own.mean})
            | spread.own.percentiles
            | {"target_met": spread.target_met}
            for spread in self.services.values()
        ]
        return pd.DataFrame(rows, pd.Index(list(self.services), name="service"), dtype=float)

    @property
    def shares(self) -> pd.DataFrame:
        """A row for each input and a column for each service."""
        return pd.DataFrame({name: spread.shares for name, spread in self.services.items()}).rename_axis("input")

    def to_json(self) -> dict[str, Any]:
        """What the command line prints under "uncertainty"."""
        services = {
            name: {"unavailability": spread.own.to_json(), "target_met": spread.target_met, "shares": spread.shares}
            | ({"sla": {"unavailability": spread.judged.to_json()}} if spread.judged is not spread.own else {})
            for name, spread in self.services.items()
        }
        counts = {"evaluations": self.evaluations, "replications": self.replications}
        return as_json({"inputs": {doubt.path: doubt.words for doubt in self.doubts}, **counts, "services": services})


def spread_of(trials: Trials, doubts: Sequence[Doubt], services: Sequence[str], seed: int) -> Spread:
    """Of the first model of the trials."""
    draws = Draws.of(doubts, _DRAWS_A_BLOCK, seed + 1, _BLOCKS)
    model = trials.appraisals[0][0].model
    found = {name: _of_service(trials, doubts, draws, model.service(name)) for name in services[:MOST_SERVICES]}
    spread = Spread(doubts, found, len(trials.draws.weights), trials.replications)
    if len(services) > MOST_SERVICES:
        spread.warnings.append(f"The doubt is worked out for the {MOST_SERVICES} least available services alone.")
    if rough := [name for name, its in found.items() if its.judged.mean.precision > _AIMED_PRECISION]:
        worst = max(found[name].judged.mean.precision for name in rough)
        how = f"its mean is known only to within {worst:.0%}" if math.isfinite(worst) else "no outage was seen"
        spread.warnings.append(f"The range that the doubt gives for {some(rough, 3)} is rough: {how}.")
    return spread


def _of_service(trials: Trials, doubts: Sequence[Doubt], draws: Draws, service: Service) -> ServiceSpread:
    values, own = _doubted(trials, draws, service.name, "unavailability")
    judged = own
    if service.sla and not service.sla.counts_all:
        values, judged = _doubted(trials, draws, service.name, "judged")
    met = None
    if service.target is not None and (judged.mean.mean or (judged.mean.high or 0) <= 1 - service.target):
        met = draws.chance(values <= 1 - service.target)
    shares = dict(zip((doubt.path for doubt in doubts), draws.shares(values).tolist(), strict=True))
    return ServiceSpread(own, judged, service.target, met, dict(sorted(shares.items(), key=lambda item: -item[1])))


def _doubted(trials: Trials, draws: Draws, service: str, figure: str) -> tuple[Array, Doubted]:
    """The figure at each draw, and its summary.

    The mean's interval also keeps what no number of draws takes away: the solver's bounds, and a run's room for
    outages that it cannot see.
    """
    found = [getattr(appraisal, figure)(service) for appraisal in trials.appraisals[0]]
    values, error = trials.surface(0, lambda appraisal: getattr(appraisal, figure)(service)).with_error(draws)
    values = values.clip(0, 1)
    mean = float(draws.weights @ values)
    weights = draws.weights.reshape(_BLOCKS, -1)
    by_block = (weights * values.reshape(_BLOCKS, -1)).sum(axis=1) / weights.sum(axis=1)
    se = math.hypot(error, by_block.std(ddof=1) / math.sqrt(_BLOCKS), _LEAST_ERROR * mean * bool(np.ptp(values)))
    if trials.replications:
        room = np.median([(one.high or 0) - (one.mean or 0) - 2 * (one.se or 0) for one in found]) / len(found)
    else:
        room = 0.0
        se = math.hypot(se, mean * np.median([(one.se or 0) / (one.mean or 1) for one in found]))
    estimate = Estimate(mean, se, max(0.0, mean - _REACH * se), min(1.0, mean + _REACH * se + max(0.0, room)))
    percentiles = dict(zip(_LEVELS, draws.percentiles(values, list(_LEVELS.values())).tolist(), strict=True))
    return values, Doubted(estimate, percentiles, draws.percentiles(values, list(CURVE_LEVELS)))
