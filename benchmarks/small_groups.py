"""The solver against simulation on one or two busy groups, where no large term can hide a fault in a small one.

python benchmarks/small_groups.py [FIRST_SEED LAST_SEED]
"""

import json
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from measuring import Targets, processor

from analysis import solve, summarize
from des_model import InputError, simulate
from des_model.running.workload import expected_events

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.support.scenario_text import model

EVENTS = 10_000_000
FAR = 4.0  # standard errors
FEWEST_OUTAGES = 300
MOST_STATES = 60_000


class Drawer(random.Random):
    """Draws one scenario. With an even seed, all its times are sums of exponential stages."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.staged = seed % 2 == 0
        self.life_h = self.choice([100, 300] if self.staged else [300, 1500])
        self.has_crew = self.random() < 0.6
        self.has_store = self.random() < 0.2

    def maybe(self, chance: float, **settings: Any) -> dict[str, Any]:
        return settings if self.random() < chance else {}

    def time(self, about: float, life: bool = False) -> dict[str, Any]:
        mean = round(about * self.uniform(0.6, 1.6), 1)
        gamma = {"law": "gamma", "shape": self.choice([2, 3]), "mean": f"{mean} h"}
        laws = [{"law": "exponential", "mean": f"{mean} h"}, gamma, gamma]
        if not self.staged:
            weibull = {"law": "weibull", "shape": self.choice([0.8, 2, 3]), "mean": f"{mean} h"}
            laws.append(weibull if life else {"law": "fixed", "value": f"{mean} h"})
            laws.append({"law": "lognormal", "mean": f"{mean} h", "sd": f"{mean / 2} h"})
        return self.choice(laws)

    def unit(self) -> dict[str, Any]:
        visits = {"every": self.choice(["500 h", "1000 h"]), "duration": self.time(12)}
        return (
            {"failure": self.time(self.life_h, life=True), "repair": self.time(25)}
            | self.maybe(self.has_crew, crew="c", priority=self.choice([1, 2]))
            | self.maybe(0.7 * self.has_store, spare="p")
            | self.maybe(0.2, detection=self.time(10))
            | self.maybe(0.1 if self.staged else 0.4, maintenance=visits)
            | self.maybe(0.12, inspection="250 h", **self.maybe(0.5, hidden="standby"))
        )

    def group(self) -> dict[str, Any]:
        like = self.unit() | self.choice([{"count": 2}] * 3 + [{"count": 3}, {"count": 3, "need": 2}])
        switch = (
            self.maybe(0.4, delay=self.time(self.choice([1, 15])))
            | self.maybe(0.25, failure_probability=0.2)
            | self.maybe(0.25, revert=True)
        )
        return (
            (like if self.random() < 0.7 else {"members": {"a": self.unit(), "b": self.unit()}})
            | {"standby": self.choice(["cold", "hot", 0.4])}
            | ({"switch": switch} if switch else {})
            | self.maybe(0 if self.staged else 0.15, holdup="8 h")
        )

    def scenario(self) -> dict[str, Any]:
        first = self.unit()
        pair = {"g": first, "h": self.choice([first, self.unit()])}
        units = self.choices([{"g": self.group()}, pair, {"g": self.group(), "h": first}], [55, 30, 15])[0]
        pool = (
            {"size": self.choice([1, 1, 2])}
            | self.maybe(0.4, travel=self.time(10))
            | (self.maybe(0.3, preempt=True) or self.maybe(0.2, dispatch="impact"))
            | self.maybe(0 if self.staged else 0.25, hours="Mon-Fri 08:00-17:00")
        )
        shock = {"occurs": self.time(1.5 * self.life_h, life=True), "hits": list(units), "probability": 0.5}
        return (
            {"horizon": "1 y", "units": units, "services": {"s": {"parallel": list(units)}}}
            | self.maybe(self.has_crew, crews={"c": pool})
            | self.maybe(self.has_store, spares={"p": {"stock": self.choice([0, 1]), "lead_time": self.time(60)}})
            | self.maybe(0.25, shocks={"x": shock})
            | self.maybe(0.08, freeze_while_down="s")
        )


def trial(seed: int) -> tuple[bool, float] | None:
    """Whether the model was solved exactly, and by what share a figure lies beyond its bounds and the noise."""
    text = json.dumps(Drawer(seed).scenario())
    try:
        drawn = model(text)
    except InputError:  # such as a hidden standby failure where nothing stands by
        return None
    solution = solve(drawn, max_states=MOST_STATES)
    figures = {name: solution.figure("s", f"horizon.{name}") for name in ("unavailability", "outages")}
    if figures["unavailability"].value is None:
        return None
    count = int(EVENTS / (expected_events(drawn) + 15))
    simulated = summarize(simulate(drawn, count, seed, engine="compiled", jobs=1)).estimates["s"]
    if simulated["outages"].mean * count < FEWEST_OUTAGES:
        return None
    beyond = 0.0
    for name, figure in figures.items():
        estimate = simulated[name]
        gap = max(figure.low - estimate.mean, estimate.mean - figure.high) if figure.value else 0.0
        if gap > FAR * estimate.se:
            beyond = max(beyond, gap / figure.value)
            print(f"{seed}: {figure.kind} {name} is {gap / figure.value:.2%} beyond its bounds: {text}", flush=True)
    return figures["unavailability"].exact, beyond


def main() -> None:
    first, last = map(int, sys.argv[1:] or (0, 399))
    with ProcessPoolExecutor() as executor:
        found = [result for result in executor.map(trial, range(first, last + 1)) if result]
    print(f"{processor()}; {len(found)} of {last + 1 - first} models were valid, solved and often enough down")
    exact = [beyond for is_exact, beyond in found if is_exact]
    others = [beyond for is_exact, beyond in found if not is_exact]
    targets = Targets()
    targets.at_most("exact models that miss their simulation", sum(map(bool, exact)), 0, f"of {len(exact)}")
    detail = f"{sum(map(bool, others))} of {len(others)}; the worst by {max(others):.2%}"
    targets.at_most("share of the others that miss it", sum(map(bool, others)) / len(others), 0.01, detail)
    targets.finish()


if __name__ == "__main__":
    main()
