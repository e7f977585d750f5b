"""Runs that size themselves: which method to use, and how many replications each run gets.

The allowance counts work, not time, so the figures depend only on the models, the options and the seed.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from analysis.estimates.intervals import Estimate
from analysis.estimates.precision import DEFAULT_CAP, most_replications, run_until_precise, shortfall
from analysis.estimates.runs import Runs
from analysis.estimates.summary import Summary
from des_model.model.model import Model
from des_model.running.results import Results
from des_model.running.simulate import Progress, Settings
from des_model.running.workload import ALLOWANCE, FEWEST_REPLICATIONS

AIMED_PRECISION = 0.05
_NOT_WORTH_BRANCHES = 0.04  # of the allowance; planning them costs about as much
_MOST_GROWTH = 8.0
_LEAST_GROWTH = 1.1
_MOST_ALLOWANCES = 3  # for a study of many runs

# From the latest summaries, the replications that each run seems to need.
Wanted = Callable[[Mapping[int, Summary]], Mapping[int, float]]


def simulate_enough(
    model: Model,
    seed: int = 1,
    *,
    method: str = "auto",
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Results:
    """Simulate as `repairnet run` does with no -n: until unavailability is within 5%, or an allowance of work is spent.

    With the `method` "auto", rare outages are forced where that gains. The other options are those of `simulate`.
    """
    runs = Runs([model], Settings(seed, engine, jobs, client, progress, method))
    carry_out(runs, None, None)
    return runs.latest[0].results


def default_method(replications: int | None, precision: float | None) -> str:
    """It is "auto" for a run that sizes itself, and otherwise "plain"."""
    return "auto" if replications is None and precision is None else "plain"


def needed_for(estimate: Estimate, precision: float, count: int) -> float:
    """The replications that would bring an estimate from so many to this precision."""
    return count * min(1e100, estimate.precision / precision) ** 2


def precise_services(summaries: Mapping[int, Summary]) -> dict[int, float]:
    """Every run's every service."""
    return {n: s.results.replications * min(1e100, s.precision / AIMED_PRECISION) ** 2 for n, s in summaries.items()}


def carry_out(runs: Runs, count: int | None, precision: float | None, wanted: Wanted = precise_services) -> None:
    """To a `count` of replications; or to a `precision`, with the count as its cap; or, with neither, as `wanted`."""
    if count is None and precision is None and runs.settings.engine != "simpy":
        _choose_method(runs, wanted)
        grow(runs, wanted)
        return
    branched = runs.with_branches()
    if branched and (runs.settings.method == "rare" or any(s.gains for s in branched.simulations)):
        runs.adopt(branched)
    if precision is None:
        runs.advance(FEWEST_REPLICATIONS if count is None else count)
    else:
        runs.notes += shortfall(
            run_until_precise(runs.advance, precision, DEFAULT_CAP if count is None else count), precision
        )


def finished(
    runs: Runs, count: int | None, precision: float | None, fewest: int, wanted: Wanted = precise_services
) -> dict[int, Summary]:
    """As `carry_out`; but after Ctrl-C, the runs that have figures, if there are the `fewest` that say anything."""
    try:
        carry_out(runs, count, precision, wanted)
    except KeyboardInterrupt:
        runs.stop(fewest)
    return runs.latest


def grow(runs: Runs, wanted: Wanted) -> None:
    """Carry on the runs that want more, in step, until none does or the allowance is spent."""
    runs.advance(FEWEST_REPLICATIONS)
    while True:
        steps = {}
        for number, needed in wanted(runs.latest).items():
            done = runs.simulations[number].done
            most = min(DEFAULT_CAP, most_replications(runs.latest[number]), _MOST_GROWTH * done)
            if done < min(needed, most):
                steps[number] = min(most, _LEAST_GROWTH * needed) - done
        cost = sum(step * runs.simulations[n].work / runs.simulations[n].done for n, step in steps.items())
        left = allowance_of(runs) - runs.work
        if not steps or left < min(cost, (_LEAST_GROWTH - 1) * allowance_of(runs)):
            return
        share = min(1.0, left / cost)
        runs.advance_each({n: runs.simulations[n].done + math.ceil(share * step) for n, step in steps.items()})


def allowance_of(runs: Runs) -> float:
    """The work that they may take together."""
    return ALLOWANCE * min(_MOST_ALLOWANCES, math.sqrt(len(runs.simulations)))


def _choose_method(runs: Runs, wanted: Wanted) -> None:
    """Take a first look without branches. If much more is needed, take one with them, and go on with the cheaper."""
    plain_work = math.inf
    if runs.settings.method != "rare":
        runs.advance(FEWEST_REPLICATIONS)
        plain_work = _work_to_come(runs, wanted)
    if plain_work > _NOT_WORTH_BRANCHES * ALLOWANCE and (branched := runs.with_branches(plain_work)):
        if runs.settings.method != "rare":
            branched.advance(FEWEST_REPLICATIONS)
        if runs.settings.method == "rare" or _work_to_come(branched, wanted) < plain_work:
            runs.adopt(branched)


def _work_to_come(runs: Runs, wanted: Wanted) -> float:
    simulations = runs.simulations
    return sum(
        simulations[n].work * max(0.0, needed / simulations[n].done - 1) for n, needed in wanted(runs.latest).items()
    )


def spent_warning(summary: Summary) -> list[str]:
    """For a run that sized itself and is still rough."""
    if not AIMED_PRECISION < summary.precision < math.inf:
        return []
    return [
        f"At the work limit, unavailability is within {summary.precision:.0%}, not {AIMED_PRECISION:.0%}. "
        f"To go on, add: --precision {AIMED_PRECISION:.0%} --method {summary.results.method}"
    ]
