"""Speed and memory of the exact solver, against its targets. Each case runs in a fresh process.

python benchmarks/exact.py        # germany50 needs the topohub extra
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from measuring import CASES as CASE_FILES
from measuring import FAULTS, processor

from analysis.exact.solution import Solution
from analysis.exact.solve import solve
from analysis.exact.structure.symmetry import Scope
from des_model.model.distributions import Exponential, Lognormal
from des_model.model.model import Model
from des_model.model.network import Link, Node
from des_model.model.resources import Pool
from des_model.model.services import AtLeast, Connect, Service
from des_model.model.units import Group, Unit
from scenarios import load

RAILWAY = CASE_FILES / "core-railway.yaml"
MEMORY_MB = 2_000


def railway(overrides: dict[str, object]) -> Model:
    return load(RAILWAY, overrides=overrides)


def queue(singles: int, pairs: int, crews: int, spread: float | None = None) -> Model:
    """Unlike repair times behind shared crews, so that the order of the queue is part of the state."""
    means = [5.0 + n for n in range(singles + pairs)]
    repairs = [Lognormal(mean, spread * mean) if spread else Exponential(mean) for mean in means]
    plain = [Unit(f"u{n}", Exponential(100.0 + 10 * n), repair, ("c",)) for n, repair in enumerate(repairs)]
    units = [*plain[:singles], *(Group.of(unit, 2) for unit in plain[singles:])]
    logic = AtLeast(len(units) - 2, tuple(unit.name for unit in units))
    return Model(tuple(units), (Service("s", logic),), (Pool("c", crews),))


def grid(size: int) -> Model:
    nodes = tuple(Node(f"{row},{column}") for row in range(size) for column in range(size))
    ends = [(f"{a},{b}", f"{a},{b + 1}") for a in range(size) for b in range(size - 1)]
    ends += [(f"{b},{a}", f"{b + 1},{a}") for a in range(size) for b in range(size - 1)]
    links = tuple(Link("-".join(pair), pair) for pair in ends)
    units = tuple(Unit(link.name, Exponential(90.0), Exponential(10.0)) for link in links)
    return Model(units, (Service("s", Connect((nodes[0].name, nodes[-1].name))),), nodes=nodes, links=links)


def germany50(terminals: str) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "germany50.yaml")
        path.write_text(
            "network: {file: 'topohub:sndlib/germany50', link: {failure: 2 per 1000 km per y, repair: 12 h}}\n"
            f"services: {{s: {{connect: {terminals}}}}}\n"
        )
        return load(path)


def long_run(solution: Solution, key: str = "steady.unavailability") -> str:
    figure = solution.figure(solution.service_names[0], key)
    if figure.value is None:
        return f"declined: {figure.reason}"
    return f"{figure.value:.9g}" if figure.exact else f"{figure.low:.5g} to {figure.high:.5g}"


def whole_chain(solution: Solution) -> str:
    answer = long_run(solution)
    space = solution.methods.whole_space(Scope.whole(tuple(range(len(solution.model.units)))))
    return f"{answer} from {len(space.states):,} states"


def every_figure(solution: Solution) -> str:
    return f"{solution.services['value'].count()} of {len(solution.services)} figures"


class Case(NamedTuple):
    model: Callable[[], Model]
    ask: Callable[[Solution], str]
    target_s: float
    max_states: int | None = None


CASES = {
    **{
        f"railway, long run, crews: {crews}": Case(partial(railway, {"crews.field.size": crews}), long_run, 1)
        for crews in (1, 2, 3, 10, 50, 101, "unlimited")
    },
    "railway, every figure": Case(partial(railway, {}), every_figure, 5),
    "railway, 8 h station repairs": Case(partial(railway, {"types.pair.repair": "8 h"}), long_run, 30),
    "chain of over 200,000 states": Case(partial(queue, 5, 2, 1), whole_chain, 30, max_states=300_000),
    "twelve services, every figure": Case(partial(load, FAULTS / "twelve-services.yaml"), every_figure, 3),
    "6 x 6 grid, availability": Case(partial(grid, 6), partial(long_run, key="steady.availability"), 5),
    "germany50, two-terminal": Case(partial(germany50, "[Aachen, Berlin]"), long_run, 60),
    "germany50, all-terminal": Case(partial(germany50, "all"), long_run, 60),
    "past the limit: overloaded queue": Case(partial(queue, 60, 0, 3), every_figure, 30),
    "past the limit: lognormal queue": Case(partial(queue, 60, 0, 3, spread=2), every_figure, 30),
    "past the limit: 12 x 12 grid": Case(partial(grid, 12), every_figure, 30),
    "past the limit: 50 x 50 grid": Case(partial(grid, 50), every_figure, 30),
}


def measure(name: str) -> tuple[str, float, float]:
    model = CASES[name].model()
    began = time.perf_counter()
    answer = CASES[name].ask(solve(model, max_states=CASES[name].max_states))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return answer, time.perf_counter() - began, peak


def main() -> int:
    print(processor())
    missed = 0
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for (name, case), (answer, seconds, peak) in zip(CASES.items(), pool.imap(measure, CASES), strict=True):
            met = seconds < case.target_s and peak < MEMORY_MB
            missed += not met
            verdict = f"{'within' if met else 'MISSES'} {case.target_s:g} s"
            print(f"{name:38}{seconds:7.2f} s{peak:6.0f} MB  {verdict:13}{answer}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
