"""Whether approximate bounds are honest: seeded random models, each against a long simulation.

python benchmarks/bounds.py [FIRST_SEED LAST_SEED]
"""

import math
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measuring import Targets, processor
from scipy import stats

from analysis import solve, summarize
from des_model import simulate
from des_model.running.workload import expected_events

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.support.ordinary_models import ordinary_model

EVENTS = 15_000_000
FAR = 3.0  # standard errors
FEWEST_OUTAGES = 200  # with fewer, a standard error says too little


def trial(seed: int) -> dict:
    model = ordinary_model(seed)
    started = time.perf_counter()
    solution = solve(model)
    figures = {name: solution.figure("s", f"horizon.{name}") for name in ("unavailability", "outages")}
    figures["utilisation"] = solution.crew_figure("day", "horizon.utilisation")
    down = figures["unavailability"]
    found = {"seed": seed, "seconds": time.perf_counter() - started, "figure": down, "errors": {}}
    if down.value is None:
        return found
    count = int(min(2_000_000, EVENTS / (expected_events(model) + 15)))
    summary = summarize(simulate(model, count, seed, engine="compiled", jobs=1))
    simulated = summary.estimates["s"] | summary.crew_estimates["day"]
    for name, figure in figures.items():
        estimate = simulated[name]
        enough = name == "utilisation" or simulated["outages"].mean * count >= FEWEST_OUTAGES
        if figure.value and estimate.se and enough:
            outside = estimate.mean - min(max(estimate.mean, figure.low), figure.high)
            found["errors"][name] = (
                outside / estimate.se,
                estimate.mean / figure.value - 1,
                estimate.se / figure.value,
            )
    return found


def reach(figure) -> float:
    """How far the bounds lie from the value, as a share of it."""
    if figure.value is None:
        return math.inf
    return max(figure.high - figure.value, figure.value - figure.low) / figure.value if figure.value else 0.0


def main() -> None:
    first, last = map(int, sys.argv[1:] or (6000, 6239))
    results = []
    with ProcessPoolExecutor() as executor:
        for found in executor.map(trial, range(first, last + 1)):
            results.append(found)
            figure = found["figure"]
            errors = "  ".join(f"{off:+.2%} ({z:+.1f} s.e.)" for z, off, _ in found["errors"].values())
            outcome = figure.reason if figure.value is None else f"{figure.kind} within {reach(figure):.2%}: {errors}"
            print(f"{found['seed']:4} {found['seconds']:5.1f} s  {outcome}", flush=True)
    errors = [error for found in results for error in found["errors"].values()]
    allowed = stats.binom.ppf(0.99, len(errors), 2 * stats.norm.sf(FAR))
    print(f"{processor()}; {len(results)} models; median s.e. {sorted(e[2] for e in errors)[len(errors) // 2]:.2%}")
    targets = Targets()
    close = sum(reach(found["figure"]) <= 0.03 for found in results)
    targets.at_least("share answered, with bounds within 3%", close / len(results), 0.8)
    far = sum(abs(z) > FAR for z, _, _ in errors)
    targets.at_most(f"figures over {FAR:g} s.e. outside their bounds", far, allowed, f"of {len(errors)}")
    targets.at_most("slowest model, in seconds", max(found["seconds"] for found in results), 30)
    targets.finish()


if __name__ == "__main__":
    main()
