"""Whether the rare-outage estimator's intervals are honest: seeded random models, each against the solver.

python benchmarks/rare_coverage.py [FIRST_SEED [MODELS]]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from pathlib import Path
from statistics import median

from measuring import Targets, processor

from analysis import simulate_enough, summarize
from analysis.exact.solve import solve_quickly

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.support.rare_models import COMMONEST, RAREST, rare_model

SOLVER_EFFORT = 8.0
WIDEST_BOUNDS = 0.03


def trial(seed: int) -> dict | None:
    """None for a model that the solver does not have closely, or that is not rare enough."""
    model = rare_model(seed)
    solution = solve_quickly(model, SOLVER_EFFORT)
    exact = {name: solution.figure("s", f"horizon.{name}") for name in ("unavailability", "outages")}
    down = exact["unavailability"]
    if not (down.value and RAREST <= down.value <= COMMONEST and down.high - down.low <= WIDEST_BOUNDS * down.value):
        return None
    summary = summarize(simulate_enough(model, seed, jobs=1))
    found = {"seed": seed, "value": down.value, "kind": down.kind, "precision": summary.precision}
    for name, figure in exact.items():
        estimate = summary.estimates["s"][name]
        miss = max(1.0, estimate.low / figure.high, figure.low / estimate.high)
        found[name] = {"miss": miss, "ratio": estimate.mean / figure.value}
    return found | {"warned": any("branch" in text or "forced" in text for text in summary.warnings)}


def main() -> None:
    first, wanted = (*map(int, sys.argv[1:]), *(20_000, 300)[len(sys.argv) - 1 :])
    results = []
    seeds = count(first)
    with ProcessPoolExecutor() as executor:
        while len(results) < wanted:
            for found in filter(None, executor.map(trial, islice(seeds, wanted - len(results)))):
                results.append(found)
                figures = "  ".join(
                    f"{found[name]['ratio']:.3f}{' MISS' * (found[name]['miss'] > 1)}"
                    for name in ("unavailability", "outages")
                )
                state = f"{found['value']:.1e} {found['kind']:11} within {found['precision']:.1%}"
                print(f"{found['seed']:5} {state}  {figures}{'  warned' * found['warned']}", flush=True)
    tried = next(seeds) - first
    print(f"{processor()}; {len(results)} models of {tried} drawn")
    precisions = [found["precision"] for found in results]
    print(f"median precision {median(precisions):.1%}; {sum(p <= 0.1 for p in precisions)} within 10%")
    targets = Targets()
    for name in ("unavailability", "outages"):
        misses = [found[name]["miss"] for found in results]
        targets.at_least(f"share of intervals that cover, {name}", misses.count(1.0) / len(misses), 0.92)
        targets.at_most(f"largest miss, as a factor, {name}", max(misses), 1.5)
    targets.finish()


if __name__ == "__main__":
    main()
