"""Whether `optimize` finds the best design, and whether the spread of a doubt is right; and how long each takes.

python benchmarks/decisions.py [large|simulated|spread|times]...
"""

import sys
import time
from pathlib import Path

import numpy as np
from measuring import FAULTS, Targets, processor, repairnet

from analysis import solve
from scenarios import load, optimize, uncertainty

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.support.decision_problems import doubted_pairs, series_of_groups, shared_crew_problem

LARGE_SPACES = 3
SIMULATED_PROBLEMS = 40


def large(targets: Targets) -> None:
    """Eight groups of one to four independent units, against the best of all 65,536 by formula."""
    times = []
    found = []
    for seed in range(LARGE_SPACES):
        scenario, budget, best = series_of_groups(seed, 8, 4)
        started = time.perf_counter()
        found.append(optimize(scenario, budget=budget, minimize="downtime").best == best)
        times.append(time.perf_counter() - started)
    targets.at_least("65,536 designs: share with the true best", float(np.mean(found)), 1)
    targets.at_most("  the slowest, in seconds", max(times), 60)


def simulated(targets: Targets) -> None:
    """Searched by simulation alone; the choice and the solver's own are then both solved."""
    excess = []
    for seed in range(SIMULATED_PROBLEMS):
        scenario = shared_crew_problem(seed)
        goal = {"minimize": "downtime", "budget": _middle_price(scenario)} if seed % 2 else {}
        solved = optimize(scenario, **goal)
        assert solved.is_whole
        assert solved.table["solved"].all()
        chosen, best = (
            _exact(scenario, found.best, goal) for found in (optimize(scenario, solver=False, **goal), solved)
        )
        excess.append(chosen / best - 1)
    share = float(np.mean(np.array(excess) <= 0.02))
    targets.at_least("by simulation: share within 2% of the best", share, 0.95, f"worst {max(excess):.2%}")


def _middle_price(scenario: dict) -> float:
    return 1.6 * sum(choice["price"] for choice in scenario["choices"].values())


def _exact(scenario: dict, design: dict, goal: dict) -> float:
    choices = scenario["choices"]
    model = load(scenario, {choices[name]["path"]: value for name, value in design.items()})
    down = solve(model).figure("plant", "horizon.unavailability").value * model.horizon
    price = sum(choices[name]["price"] * value for name, value in design.items())
    return down if goal else price + down * model.services[0].down_cost


def spread(targets: Targets) -> None:
    """From 2 to 12 doubts, some of them on no failure at all, against two million plain draws of a formula."""
    errors = []
    for seed, pairs in enumerate([1, 1, 1, 2, 2, 2, 3, 3, 4, 6]):
        scenario, draws = doubted_pairs(seed, pairs)
        row = uncertainty(scenario).table.loc["plant"]
        truth = [draws.mean(), *np.percentile(draws, [5, 50, 95])]
        errors.append(np.abs(row[["unavailability", "p05", "p50", "p95"]].to_numpy() / truth - 1))
        print(f"  {2 * pairs:2} doubts: mean and percentiles off by", *(f"{error:.1%}" for error in errors[-1]))
    targets.at_most("spread: the worst error of a mean or a percentile", float(np.max(errors)), 0.05)


def times(targets: Targets) -> None:
    """Whole commands, as a user runs them."""
    took = repairnet("optimize", FAULTS / "what-to-buy.yaml")[0]
    targets.at_most("448 designs of crews, rosters and spares, in seconds", took, 60)
    took = repairnet("run", FAULTS / "five-nines-in-doubt.yaml")[0]
    targets.at_most("the spread of five nines with shifts, in seconds", took, 60)


def main() -> None:
    print(processor())
    targets = Targets()
    parts = {part.__name__: part for part in (large, simulated, spread, times)}
    for name in sys.argv[1:] or parts:
        parts[name](targets)
    targets.finish()


if __name__ == "__main__":
    main()
