"""Threads, memory, start-up, the cost of field operations, and the SimPy engine beside a bare SimPy script.

python benchmarks/engines.py
"""

# ruff: noqa: B023  # each replication's processes end before the next one starts

import random
from collections.abc import Generator
from functools import partial

import simpy
from measuring import CASES, Targets, in_turns, repairnet

from des_model import Model, simulate, trace
from scenarios import load


def bare_simpy(model: Model, replications: int) -> float:
    """The least that simulates the railway: lives, a shared crew, cold spares, and a count of what is down."""
    draw, end, down_time = random.Random(1).expovariate, model.warmup + model.horizon, 0.0
    for _ in range(replications):
        env = simpy.Environment()
        crews, failed, down_since = simpy.Resource(env, 2), {"L1": 0, "L2": 0, "station": 0}, [-1.0]

        def change(part: str, step: int) -> None:
            nonlocal down_time
            failed[part] += step
            down = failed["station"] or (failed["L1"] and failed["L2"])
            if down and down_since[0] < 0:
                down_since[0] = env.now
            elif not down and down_since[0] >= 0:
                down_time, down_since[0] = down_time + env.now - down_since[0], -1.0

        def span(line: str, rate: float, mend: float) -> Generator:
            while True:
                yield env.timeout(draw(rate))
                change(line, 1)
                with crews.request() as turn:
                    yield turn
                    yield env.timeout(draw(mend))
                change(line, -1)

        def member(place: simpy.Resource, broken: list[int], rate: float, mend: float) -> Generator:
            while True:
                with place.request() as in_service:
                    yield in_service
                    yield env.timeout(draw(rate))
                broken[0] += 1
                change("station", broken[0] == 2)
                with crews.request() as turn:
                    yield turn
                    yield env.timeout(draw(mend))
                change("station", -(broken[0] == 2))
                broken[0] -= 1

        for group in model.groups:
            rates = 1 / group.members[0].failure.mean, 1 / group.members[0].repair.mean
            if len(group.members) == 1:
                env.process(span(group.name[:2], *rates))
            else:
                pair = simpy.Resource(env), [0]
                for _ in group.members:
                    env.process(member(*pair, *rates))
        env.run(end)
    return down_time / end / replications


def failures_and_repairs(model: Model) -> float:
    """In one replication, on average. Only these count as events, so that a wordier history earns no credit."""
    kinds = ("fails", "fails_on_demand", "fails_by_shock", "repaired", "maintained")
    return sum(trace(model, n, engine="compiled")["event"].isin(kinds).sum() for n in range(50)) / 50


def main() -> None:
    targets, railway, operations = Targets(), load("railway"), load("railway-operations")
    fast = partial(simulate, engine="compiled", jobs=1)

    one, two = in_turns(lambda: fast(railway, 30_000), lambda: fast(railway, 30_000, jobs=2))
    targets.at_least("two threads: times the speed of one", one / two, 1.7, f"{30_000 / two:,.0f} a second")

    for name in ("core-railway-lines", "core-railway"):
        model = load(CASES / f"{name}.yaml")
        bare, own = in_turns(partial(bare_simpy, model, 50), partial(simulate, model, 50, engine="simpy"))
        targets.at_least(
            f"SimPy engine, {name}: share of a bare script's speed", bare / own, 0.25, f"{50 / own:.0f} a second"
        )

    plain, field = in_turns(lambda: fast(railway, 10_000), lambda: fast(operations, 10_000))
    plain, field = plain / failures_and_repairs(railway), field / failures_and_repairs(operations)
    targets.at_most("railway-operations: times the railway's cost per event", field / plain, 3, f"{field * 1e5:.0f} ns")

    for arguments, limit in (
        (["--help"], 0.5),
        (["run", "railway", "-n", "10000"], 5),
        (["staff", "railway", "--crew", "field=1..6"], 15),
    ):
        targets.at_most(
            f"repairnet {' '.join(arguments)}: seconds", in_turns(partial(repairnet, *arguments), rounds=3)[0], limit
        )
    took, megabytes, _ = repairnet("run", "railway", "-n", "1000000")
    targets.at_most("a million replications of the railway: MB", megabytes, 500, f"{took:.0f} s")
    targets.finish()


if __name__ == "__main__":
    main()
