"""Models appraised at a few draws of their doubts, within an allowance of work. Surfaces give all the other draws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from analysis.appraisal import Appraisal, Appraiser
from analysis.estimates.intervals import Estimate
from analysis.uncertainty.doubts import Doubt, Draws, ModelAt
from analysis.uncertainty.surface import Surface
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.random_streams import stream_key
from des_model.running.simulate import Settings
from des_model.running.workload import expected_events

_MOST_DRAWS = 256
_FEWEST_MODELS = 8
_PROBE_REPLICATIONS = 200
_FEWEST_REPLICATIONS = 20
_MOST_REPLICATIONS = 50_000
_SHARP_ENOUGH = 0.04  # the precision of one draw's figure; the surface averages over many
_WANTS_BRANCHES = 0.12
_SOLVER_EFFORT = 1.0
_PATIENCE = 4  # allowances, for a solver that has no simulation to fall back on


class Unsolved(Exception):
    """The solver alone cannot give the figures at enough draws."""


@dataclass(frozen=True)
class Trials:
    """The `appraisals` of each model, at each of the `draws`."""

    draws: Draws
    appraisals: list[list[Appraisal]]

    def surface(self, model: int, figure: Callable[[Appraisal], Estimate]) -> Surface:
        """Of one model's figure."""
        found = [figure(appraisal) for appraisal in self.appraisals[model]]
        values, errors = np.array([(estimate.mean or 0.0, estimate.se or 0.0) for estimate in found]).T
        return Surface(self.draws, values.clip(0), errors)

    @property
    def worst_first(self) -> list[str]:
        """The first model's services, by their median down time."""
        appraisals = self.appraisals[0]
        names = appraisals[0].service_names
        return sorted(names, key=lambda name: -np.median([one.downtime(name).mean or 0 for one in appraisals]))

    @property
    def replications(self) -> int:
        """Over all the models and draws."""
        return sum(appraisal.replications for appraisals in self.appraisals for appraisal in appraisals)


def simulated_trials(
    models: Sequence[ModelAt], doubts: Sequence[Doubt], settings: Settings, allowance: float, costs: bool
) -> Trials:
    """Of as many of the first `models` as the allowance covers. The solver is used where it is quick.

    At one draw, all models share their random numbers. Each draw has others, so the noise averages out over the draws.
    """
    appraiser = Appraiser(settings)
    fewest = _fewest_draws(doubts)
    least_trials = fewest * min(len(models), _FEWEST_MODELS)
    probes = [model_at({}) for model_at in models[:2]]
    appraiser.try_solver(probes, allowance / least_trials, _SOLVER_EFFORT)
    overhead, each, variance = _probe(appraiser, probes[0], costs)
    affordable = allowance / fewest / len(models) / max(each, 1.0)
    if (variance > _WANTS_BRANCHES**2 * affordable or settings.method == "rare") and appraiser.try_branches(probes):
        overhead, each, variance = _probe(appraiser, models[0]({}), costs)
    least_work = overhead + each * _FEWEST_REPLICATIONS
    models = models[: max(_FEWEST_MODELS, int(allowance / fewest / least_work))]
    share = allowance / len(models)
    count = int(np.clip(share / least_work / (2 if each else 1), fewest, _most_draws(doubts)))
    wanted = min(variance / _SHARP_ENOUGH**2, (share / count - overhead) / each) if each else 0.0
    draws = Draws.of(doubts, count, settings.seed)
    appraisals: list[list[Appraisal]] = [[] for _ in models]
    usual_events = expected_events(probes[0]) + 1
    for number, factors in enumerate(_by_path(doubts, draws)):
        seed = stream_key(settings.seed, str(number), "doubt") % 2**63
        drawn = [model_at(factors) for model_at in models]
        busier = max(1.0, expected_events(drawn[0]) / usual_events)
        replications = int(np.clip((wanted or _PROBE_REPLICATIONS) / busier, _FEWEST_REPLICATIONS, _MOST_REPLICATIONS))
        for found, model in zip(appraisals, drawn, strict=True):
            try:
                found.append(appraiser.appraise(model, replications, seed, costs))
            except InputError as error:
                raise InputError(
                    f'at one sample of the uncertain inputs, {error}; or narrow the "uncertainty"'
                ) from None
        if settings.progress:
            settings.progress(number + 1, len(draws.weights))
    return Trials(draws, appraisals)


def solved_trials(model_at: ModelAt, doubts: Sequence[Doubt], settings: Settings, allowance: float) -> Trials:
    """From the solver alone. A few far draws that it declines are left to the surface."""
    appraiser = Appraiser(settings)
    fewest = _fewest_draws(doubts)
    if not appraiser.try_solver([model_at({})], _PATIENCE * allowance / fewest, _PATIENCE * _SOLVER_EFFORT):
        raise Unsolved
    draws = Draws.of(doubts, int(np.clip(allowance / appraiser.work, fewest, _most_draws(doubts))), settings.seed)
    appraisals = []
    for number, factors in enumerate(_by_path(doubts, draws)):
        model = model_at(factors)
        appraisals.append(Appraisal(model, appraiser.solve(model)))
        if settings.progress:
            settings.progress(number + 1, len(draws.weights))
        if sum(not appraisal.solved for appraisal in appraisals) > len(draws.weights) / 10:
            raise Unsolved
    kept = np.array([appraisal.solved is not None for appraisal in appraisals])
    draws = Draws(draws.scores[kept], draws.factors[kept], draws.weights[kept])
    return Trials(draws, [list(compress(appraisals, kept))])


def _probe(appraiser: Appraiser, model: Model, costs: bool) -> tuple[float, float, float]:
    """The work of one appraisal, and of each of its replications; and the squared precision of one replication."""
    before = appraiser.work
    count = _FEWEST_REPLICATIONS if appraiser.settings.engine == "simpy" else _PROBE_REPLICATIONS
    appraisal = appraiser.appraise(model, count, costs=costs)
    each = appraiser.work_each(appraisal)
    precision = appraisal.summary.precision if appraisal.summary and not appraisal.solved else _SHARP_ENOUGH
    return appraiser.work - before - each * count, each, min(precision, 1e3) ** 2 * count


def _fewest_draws(doubts: Sequence[Doubt]) -> int:
    return 2 * len(doubts) + 14


def _most_draws(doubts: Sequence[Doubt]) -> int:
    return max(2 * _fewest_draws(doubts), min(_MOST_DRAWS, 2 ** (4 + math.ceil(len(doubts) ** 0.8))))


def _by_path(doubts: Sequence[Doubt], draws: Draws) -> list[dict[str, float]]:
    return [dict(zip((doubt.path for doubt in doubts), row, strict=True)) for row in draws.factors.tolist()]
