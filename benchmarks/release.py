"""The plain loop beside that of an earlier commit, on one thread, timed in turns. It needs a git clone.

python benchmarks/release.py [COMMIT]
"""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median

from measuring import CASES, Targets, checked_out, in_turns, processor

FIRST_RELEASE = "0d83cfd"
PROCESSES = 5  # one process may be a tenth faster than the next, by where its tables happen to lie in memory
ROOT = Path(__file__).parents[1]
# Each case's replications, and how many times as fast as the first release it must be.
RUNS = {
    "core-railway-lines": (10_000, 1.3),
    "core-railway": (10_000, 1.3),
    "rare-ring": (50_000, 1.0),
    "ordinary-hospital-power": (30_000, 1.0),
    "rare-mesh": (1_000, 1.0),
}


def serve() -> None:
    """Run each case that is named on standard input, and print its figures."""
    from analysis import summarize
    from des_model import simulate
    from scenarios import load

    models = {name: load(CASES / f"{name}.yaml") for name in RUNS}
    for name in map(str.strip, sys.stdin):
        figures = summarize(simulate(models[name], RUNS[name][0], engine="compiled", jobs=1)).services
        print(*figures[["unavailability", "outages"]].iloc[0], flush=True)


def start(checkout: Path | str) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    pipe = subprocess.PIPE
    return subprocess.Popen([sys.executable, __file__, "--serve"], env=environment, stdin=pipe, stdout=pipe, text=True)


def ask(side: subprocess.Popen, name: str) -> str:
    print(name, file=side.stdin, flush=True)
    return side.stdout.readline().strip() or sys.exit(f"{name} failed")


def main() -> None:
    commit = sys.argv[1] if sys.argv[1:] else FIRST_RELEASE
    print(processor())
    targets = Targets()
    with checked_out(commit) as folder:
        times: dict[str, list[list[float]]] = {name: [] for name in RUNS}
        for _ in range(PROCESSES):
            with start(folder) as old, start(ROOT) as new:
                for name in RUNS:
                    if ask(old, name) != ask(new, name):
                        sys.exit(f"{name}: the figures differ from those of {commit}")
                    times[name].append(in_turns(partial(ask, old, name), partial(ask, new, name), rounds=5))
    for name, (count, target) in RUNS.items():
        ratios = sorted(before / now for before, now in times[name])
        detail = (
            f"from {ratios[0]:.2f} to {ratios[-1]:.2f}; {count / median(now for _, now in times[name]):,.0f} a second"
        )
        least = target if commit == FIRST_RELEASE else 0.97
        targets.at_least(f"{name}: times the speed of {commit}", median(ratios), least, detail)
    targets.finish()


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
