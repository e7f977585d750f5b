"""Time to a given precision on one thread: the rare-outage estimator, plain simulation, and RePyability's best.

pip install repyability==0.15; python benchmarks/rare_gains.py
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from measuring import CASES, FAULTS, Targets, in_turns, processor, seconds

from analysis import simulate_enough, solve, summarize
from des_model import Exponential, Lognormal, Model, Weibull, simulate
from des_model.running.simulate import Settings, Simulation, simulations_of
from des_model.running.workload import expected_events
from scenarios import compare, load

GAINS = {"rare-ring": 30, "rare-mesh": 100, "rare-weibull": 1e3, "rare-quad": 1e6}
PRECISIONS = (0.05, 0.001)  # half the 95% interval. The targets are for the second, where planning hardly counts
REPLICATIONS = 30_000
PEER_SETTINGS = ({"control_variate": False, "conditional": False}, {"control_variate": True}, {"conditional": True})


def time_to(precision: float, relative_variance: float, seconds_each: float) -> float:
    return seconds_each * relative_variance * (1.96 / precision) ** 2


def ours(model: Model) -> list[tuple[float, float]]:
    """For each precision, the seconds that plain simulation takes, and those that branches take with their planning.

    Plain outages are a Poisson stream at the solved rate, or the estimated one. Their lengths double the variance where
    repairs are exponential. Otherwise they are taken to add nothing, which flatters plain simulation.
    """
    settings = Settings(engine="compiled", jobs=1, method="rare")
    (simulation,) = simulations_of([model], settings)
    figures = summarize(simulation.run_to(REPLICATIONS)).estimates["s"]
    count = int(5e6 / (expected_events(model) + 10))
    planning, plain, branched = in_turns(
        partial(simulations_of, [model], settings),
        partial(simulate, model, count, engine="compiled", jobs=1),
        lambda: Simulation(model, settings, simulation.branches).run_to(REPLICATIONS // 30),
        rounds=5,
    )
    outages = solve(model).figure("s", "horizon.outages").value or figures["outages"].mean
    plain_variance = (2 if all(isinstance(unit.repair, Exponential) for unit in model.members) else 1) / outages
    variance = REPLICATIONS * (figures["unavailability"].se / figures["unavailability"].mean) ** 2
    return [
        (time_to(p, plain_variance, plain / count), planning + time_to(p, variance, 30 * branched / REPLICATIONS))
        for p in PRECISIONS
    ]


def peer_diagram(name: str, model: Model) -> Any:
    """None for the mesh, whose links work both ways."""
    import surpyval
    from repyability import RepairableRBD

    def fitted(time: Any) -> Any:
        if isinstance(time, Weibull):
            return surpyval.Weibull.from_params([time.scale, time.shape])
        if isinstance(time, Lognormal):
            spread = math.log1p((time.sd / time.mean) ** 2)
            return surpyval.LogNormal.from_params([math.log(time.mean) - spread / 2, math.sqrt(spread)])
        return surpyval.Exponential.from_params([1 / time.mean])

    if name == "rare-mesh":
        return None
    names = [unit.name for unit in model.members]
    routes = [names[:6], names[6:]] if name == "rare-ring" else [[one] for one in names]
    edges = [edge for route in routes for edge in pairwise(["in", *route, "out"])]
    parts = {u.name: {"reliability": fitted(u.failure), "repairability": fitted(u.repair)} for u in model.members}
    return RepairableRBD(edges, parts, repair_crews=model.crews[0].size if model.crews else None)


def peer_answers(diagram: Any, model: Model) -> Iterator[tuple[float, str]]:
    """The seconds to 5% of each setting that gives an answer, from 2,000 replications or more. It has no warm-up."""
    end = model.warmup + model.horizon
    try:
        value = diagram.mission_unavailability(end)
        yield seconds(partial(diagram.mission_unavailability, end)), f"solved, {value:.3g} from time 0"
    except NotImplementedError:
        pass
    for options in PEER_SETTINGS:
        run = partial(diagram.availability, end, mc_samples=2000, seed=1, **options)
        try:
            found = run().mean_availability_interval()
        except (NotImplementedError, ValueError):
            continue
        if found.standard_error and found.estimate < 1:
            variance = 2000 * (found.standard_error / (1 - found.estimate)) ** 2
            took = seconds(run)
            needed = max(took, time_to(PRECISIONS[0], variance, took / 2000))
            yield needed, f"{1 - found.estimate:.3g} from time 0, with {options}"


def unsettled_upgrades() -> int:
    """Of the changes in a five-nines network that `compare` sizes itself for: those neither precise nor slight."""
    comparison = compare(FAULTS / "isp.yaml", replications=None)
    down = comparison.first.estimates[comparison.service]["unavailability"].mean
    changes = [its[comparison.service]["unavailability"] for its in comparison.changes.values()]
    return sum(change.precision > 0.2 and max(-change.low, change.high) >= 0.01 * down for change in changes)


def main() -> None:
    print(processor())
    targets = Targets()
    for name, target in GAINS.items():
        model = load(CASES / f"{name}.yaml")
        times = ours(model)
        said = "; ".join(f"to {p:.1%}: {b:.2g} s against {a:.2g}" for p, (a, b) in zip(PRECISIONS, times, strict=True))
        targets.at_least(f"{name}: times less than plain simulation", times[1][0] / times[1][1], target, said)
        diagram = peer_diagram(name, model)
        best = diagram and min(peer_answers(diagram, model), default=None)
        print("  RePyability:", f"{best[0]:.2g} s, {best[1]}" if best else "no answer")
    railway = load("railway")
    auto, plain = in_turns(*(partial(simulate_enough, railway, method=m, jobs=1) for m in ("auto", "plain")), rounds=21)
    targets.at_most("railway: times as long as plain simulation", auto / plain, 1.1, f"{auto:.3f} s")
    targets.at_most("upgrades known neither to 20% nor to be under 1%", unsettled_upgrades(), 0)
    targets.finish()


if __name__ == "__main__":
    main()
