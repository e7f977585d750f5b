"""Small models for the solver's tests."""

import random
from dataclasses import replace

import pytest

from des_model.model.distributions import NO_DELAY, Exponential, Gamma, Never
from des_model.model.model import Model
from des_model.model.network import Link, Node
from des_model.model.resources import Pool, Shock, Store
from des_model.model.services import AtLeast, Connect, Service
from des_model.model.units import Group, Switch, Unit


def unit(name, life=100.0, repair=10.0, **settings):
    """Plain numbers are exponential means, and a repair of None is never."""
    life, repair = (
        Never() if x is None else Exponential(x) if isinstance(x, int | float) else x for x in (life, repair)
    )
    return Unit(name, life, repair, **settings)


def model(units, logic, **settings):
    """With one service, named "s"."""
    return Model(units, [Service("s", logic)], **{"horizon": 100.0, **settings})


def near(value, digits=9):
    return pytest.approx(value, rel=10.0**-digits, abs=0)


def grid(size):
    nodes = [f"{row},{column}" for row in range(size) for column in range(size)]
    ends = [(f"{a},{b}", f"{a},{b + 1}") for a in range(size) for b in range(size - 1)]
    ends += [(f"{b},{a}", f"{b + 1},{a}") for a in range(size) for b in range(size - 1)]
    links = [Link("-".join(pair), pair) for pair in ends]
    units = [unit(link.name, 90, 10) for link in links]
    return model(units, Connect((nodes[0], nodes[-1])), nodes=list(map(Node, nodes)), links=links)


def random_logic(rng, names, depth=2):
    if depth == 0 or (depth == 1 and rng.random() < 0.6):
        return rng.choice(names)
    inputs = [random_logic(rng, names, depth - 1) for _ in range(rng.randint(2, 3))]
    return AtLeast(rng.randint(1, len(inputs)), inputs)


def random_markov_model(seed, load=1.0, most_members=5):
    """Draws every Markovian feature. One in three is plain enough for the product form. `load` scales the failures."""
    rng = random.Random(seed)
    plain = seed % 3 == 0

    def sometimes(chance):
        return not plain and rng.random() < chance

    def law(low, high, phased=0.1):
        mean = rng.uniform(low, high)
        return Gamma(2, mean) if sometimes(phased) else Exponential(mean)

    pools = []
    for name in ("near", "far"):
        rule = rng.choice([{"preempt": True}, {"dispatch": "impact"}]) if sometimes(0.6) else {}
        pools.append(Pool(name, rng.choice([1, 1, 1, 2, None]), law(1, 4) if sometimes(0.25) else NO_DELAY, **rule))
    crews = [("near",)] * 4 + [(), ("far",)] + ([] if plain else [("near", "far"), ("far", "near")])

    def member(name):
        return Unit(
            name,
            law(20 / load, 80 / load, phased=0.05),
            Exponential(6.0) if plain else Never() if sometimes(0.03) else law(3, 12),
            crew=rng.choice(crews),
            priority=rng.choice([1, 2]) if sometimes(0.5) else None,
            standby=rng.choice([0.0, 0.4, 1.0]),
            spare="parts" if sometimes(0.15) else None,
        )

    units, left = [], rng.randint(3, most_members)
    while left:
        name, count = f"u{len(units)}", min(left, rng.choice([1, 1, 2, 2, 3]))
        switch = Switch(law(1, 3) if sometimes(0.3) else NO_DELAY, 0.2 * sometimes(0.3), sometimes(0.4))
        need = rng.randint(1, max(1, count - rng.choice([0, 1, 1])))
        if count == 1:
            units.append(member(name))
        elif sometimes(0.4):
            units.append(Group(name, [member(f"{name}-{n}") for n in range(count)], need, switch))
        else:
            units.append(Group.of(member(name), count, need, switch))
        left -= count
    names = [item.name for item in units]
    built = Model(
        units,
        [Service("s", random_logic(rng, names)), Service("t", random_logic(rng, names, 1))],
        pools,
        spares=[Store("parts", rng.randint(0, 1), law(5, 20))],
        horizon=rng.choice([60.0, 150.0]),
        warmup=rng.choice([0.0, 30.0]),
        freeze_while_down=rng.choice("st") if sometimes(0.15) else None,
    )
    if sometimes(0.35):
        hits = rng.sample(list(built.members_named), 2)
        built = replace(built, shocks=[Shock("storm", Exponential(60.0 / load), hits, rng.choice([0.5, 1.0]))])
    return built
