"""Adding replications until the answer is tight enough."""

import math
from collections.abc import Callable
from typing import Any

from analysis.estimates.summary import Summary
from des_model import limits
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.model.ranges import whole
from des_model.running.results import Results
from des_model.running.simulate import ROWS_BY_SERVICE, Progress, Settings, simulations_of

DEFAULT_CAP = 1_000_000
_FIRST_LOOK = 200


def simulate_to_precision(
    model: Model,
    precision: float,
    cap: int = DEFAULT_CAP,
    seed: int = 1,
    *,
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    method: str = "plain",
) -> Results:
    """Simulate until every service's unavailability is known to within `precision` of itself, or `cap` is reached.

    The other options are those of `simulate`.
    """
    (simulation,) = simulations_of([model], Settings(seed, engine, jobs, client, progress, method))
    return run_until_precise(lambda count: [Summary(simulation.run_to(count))], precision, cap)[0].results


def run_until_precise(run: Callable[[int], list[Summary]], precision: float, cap: int) -> list[Summary]:
    """The steps depend on the figures alone, so the stopping point is the same for any engine and any workers."""
    if not 0 < precision < 1:
        raise InputError('the precision must lie between 0 and 100%, as in "--precision 1%"')
    whole(cap, 1, limits.REPLICATIONS, "replications")
    count = min(cap, _FIRST_LOOK)
    while True:
        summaries = run(count)
        reached = max(map(precision_of, summaries))
        most = min(cap, *map(most_replications, summaries))
        if reached <= precision or count >= most:
            return summaries
        count = min(most, math.ceil(count * min(10.0, 1.1 * (reached / precision) ** 2)))


def most_replications(summary: Summary) -> int:
    """Those whose results could be kept."""
    results = summary.results
    rows = sum(len(results.rows.get(name, ())) for name in ROWS_BY_SERVICE) / results.replications
    return int(limits.RESULT_ROWS / 2 / max(rows, len(results.model.crews) + len(results.model.spares), 1))


def precision_of(summary: Summary) -> float:
    """The relative precision of the least well known service's unavailability."""
    return max(figures["unavailability"].precision for figures in summary.estimates.values())


def shortfall(summaries: list[Summary], precision: float | None) -> list[str]:
    """A warning if the precision that was asked for was not reached."""
    if precision is None or (reached := max(map(precision_of, summaries))) <= precision:
        return []
    count = summaries[0].results.replications
    state = "a service had no down time" if math.isinf(reached) else f"it stands at {reached:.2%}"
    return [
        f"The precision of {100 * precision:g}% was not reached in {count:,} replications: {state}. -n sets the cap."
    ]
