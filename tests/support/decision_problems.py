"""Problems of choice whose answers can be worked out without the search."""

import itertools
import random

import numpy as np


def series_of_groups(seed, groups, most):
    """Independent groups in series, each with 1 to `most` members: the scenario, a budget, and the best counts."""
    draw = random.Random(seed)
    parts = {f"g{n}": (draw.uniform(300, 6000), draw.uniform(8, 60), draw.randint(1, 9) * 1000) for n in range(groups)}
    scenario = {
        "warmup": "90 d",
        "units": {name: {"failure": f"{life} h", "repair": f"{repair} h"} for name, (life, repair, _) in parts.items()},
        "services": {"plant": {"series": ["*"]}},
        "choices": {
            name: {"path": f"units.{name}.count", "values": f"1..{most}", "price": price}
            for name, (_, _, price) in parts.items()
        },
    }
    lives, repairs, prices = np.transpose(list(parts.values()))
    budget = round(prices.sum() * draw.uniform(1.5, 0.4 + 0.6 * most))
    counts = np.array(list(itertools.product(range(1, most + 1), repeat=groups)))
    down = 1 - np.prod(1 - (repairs / (lives + repairs)) ** counts, axis=1)
    best = counts[np.where(counts @ prices <= budget, down, 1).argmin()]
    return scenario, budget, dict(zip(parts, best.tolist(), strict=True))


def shared_crew_problem(seed):
    """Three groups that share crews and a store, with costs: 72 designs, each small enough to solve exactly."""
    draw = random.Random(seed)
    units = {
        name: {
            "failure": f"{draw.randint(600, 6000)} h",
            "repair": f"{draw.randint(6, 48)} h",
            "standby": draw.choice(["hot", "cold"]),
            "crew": "shop",
        }
        for name in "abc"
    }
    units["a"]["spare"] = "parts"
    choices = {name: {"path": f"units.{name}.count", "values": "1..3" if name == "a" else "1..2"} for name in "abc"}
    for choice in choices.values():
        choice["price"] = draw.randint(2, 30) * 1000
    choices["crews"] = {"path": "crews.shop.size", "values": "1..2", "price": draw.randint(1, 10) * 1000}
    choices["parts"] = {"path": "spares.parts.stock", "values": "0..2", "price": draw.randint(1, 8) * 1000}
    return {
        "crews": {"shop": {"size": 1}},
        "spares": {"parts": {"stock": 0, "lead_time": {"law": "exponential", "mean": f"{draw.randint(2, 12)} d"}}},
        "units": units,
        "services": {"plant": {"series": ["a", "b", "c"], "down_cost": f"{draw.choice([30, 100, 400, 2000])} /h"}},
        "choices": choices,
    }


def doubted_pairs(seed, pairs):
    """Hot pairs in series, with each life and repair in doubt: the scenario, and plain draws of its unavailability."""
    draw = random.Random(seed)
    draws = np.random.default_rng(seed)
    scenario = {"warmup": "1 y", "units": {}, "services": {"plant": {"series": ["*"]}}, "uncertainty": {}}
    up = np.ones(2_000_000)
    for name in (f"p{n}" for n in range(pairs)):
        life = draw.uniform(5e3, 1e5)
        repair = draw.uniform(4, 48)
        failures = draw.choice([0, 1, 2, 5, 20])
        exposure = life * max(failures, 0.5)
        error_factor = draw.choice([1.3, 2, 3])
        scenario["units"][name] = {"count": 2, "failure": f"{life} h", "repair": f"{repair} h"}
        scenario["uncertainty"][f"units.{name}.failure"] = {"failures": failures, "exposure": f"{exposure} h"}
        scenario["uncertainty"][f"units.{name}.repair"] = {"error_factor": error_factor}
        sigma = np.log(error_factor) / 1.645
        load = draws.gamma(failures + 0.5, 1 / exposure, len(up)) * repair
        load *= draws.lognormal(-(sigma**2) / 2, sigma, len(up))
        up *= 1 - (load / (1 + load)) ** 2
    return scenario, 1 - up
