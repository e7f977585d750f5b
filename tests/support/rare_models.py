"""Seeded random models with every rule, at rates that make an outage very rare."""

import math
from dataclasses import replace

import des_model as dm
from tests.support.ordinary_models import YEAR, Draw, with_field_rules

RAREST, COMMONEST = 1e-12, 1e-6
_HOURS_OUT = 30


def rare_model(seed):
    """Its one service is "s". Half the models have only exponential times, which the solver has exactly."""
    draw = Draw(seed, exponential=seed % 2 == 0, pace=1.0)
    model = _model(draw)
    if seed % 3 == 1:
        model = with_field_rules(model, seed)
    wanted = draw.between(10 * RAREST, COMMONEST / 10)
    for _ in range(8):
        ratio = _rough_unavailability(model) / wanted
        if 0.3 < ratio < 3:
            break
        model = _with_longer_lives(model, min(100.0, max(0.2, ratio**0.45)))
    return model


def _rough_unavailability(model):
    """It only sets the rates. The estimator's own figure would favour the models that it gets right."""
    logic = model.service("s").logic
    groups = [group for group in model.groups if group.name not in ("mast", "feed-a", "feed-b")]
    shares = sorted((_share_down(group, model.horizon) for group in groups), reverse=True)
    cut = 2 if isinstance(logic, dm.Connect) else len(logic.of) - logic.need + 1
    struck = sum(shock.probability**2 * _HOURS_OUT / shock.occurs.mean for shock in model.shocks if len(shock.hits) > 1)
    return math.prod(shares[:cut]) + struck


def _share_down(group, horizon):
    units = group.members
    odds = max((_HOURS_OUT + min(unit.inspection or 0, horizon) / 2) / unit.failure.mean for unit in units)
    standbys = len(units) - group.need
    switching = group.switch.delay.mean / units[0].failure.mean * bool(standbys)
    return odds * (odds + group.switch.failure_probability) ** standbys + switching


def _model(draw):
    nodes, links = [], []
    shape = draw.choice(["groups"] * 4 + ["routes", "vote", "ring"])
    if shape == "groups":
        units = [_group(draw, f"g{n}") for n in range(draw.choice([1, 1, 2]))]
        logic = draw.choice([dm.series, dm.series, dm.parallel])(*(unit.name for unit in units))
    elif shape == "ring":
        sites = [f"N{n}" for n in range(draw.randint(4, 5))]
        nodes = list(map(dm.Node, sites))
        links = [dm.Link(f"L{n}", (sites[n - 1], site), draw.between(20, 90)) for n, site in enumerate(sites)]
        span = replace(_member(draw, "span", False), maintenance=None)
        units = [replace(span, name=link.name, failure=span.failure.scaled(50 / link.length_km)) for link in links]
        logic = dm.Connect([sites[0], sites[2]])
    else:
        units = [_member(draw, f"u{n}", False) for n in range(draw.randint(2, 3) + (shape == "vote"))]
        units = [replace(unit, holdup=_holdup(draw)) for unit in units]
        logic = dm.AtLeast(1 + (shape == "vote"), [unit.name for unit in units])
    shocks = []
    if draw.sometimes(0.3):
        members = [member.name for unit in units for member in getattr(unit, "members", [unit])]
        hits = draw.sample(members, draw.randint(1, min(3, len(members))))
        shocks = [dm.Shock("storm", draw.life().scaled(draw.between(1, 3000)), hits, draw.choice([0.02, 0.5, 1]))]
    if draw.sometimes(0.3):  # it stops no service, but takes a crew and a part for a long time
        life = dm.Exponential(draw.between(YEAR, 30 * YEAR))
        units.append(dm.Unit("mast", life, draw.work(100, 1500), ("day",), draw.choice([None, 1]), spare=_spare(draw)))
    pools = [draw.pool("day"), draw.pool("call")]
    if links and not draw.exponential and draw.sometimes(0.3):
        pools[0] = replace(pools[0], base="N0", speed_kmh=50.0)
    return dm.Model(
        units,
        [dm.Service("s", logic)],
        pools,
        nodes,
        links,
        [dm.Store("parts", draw.randint(0, 2), draw.delay(100, 3000))],
        shocks,
        horizon=draw.choice([1, 3, 5]) * YEAR,
        warmup=draw.choice([0, 0, YEAR / 2]),
        freeze_while_down="s" if draw.sometimes(0.05) else None,
    )


def _group(draw, name):
    count = draw.choice([2, 2, 3, 3, 4])
    need = draw.randint(1, max(1, count - 2))
    delay = draw.delay(1e-5, 1e-2) if draw.sometimes(0.25) else dm.Fixed(0)
    switch = dm.Switch(delay, draw.between(1e-4, 0.05) * draw.sometimes(0.3), draw.sometimes(0.3))
    if count < 4 and draw.sometimes(0.35):
        return dm.Group(name, [_member(draw, f"{name}/{n}", True) for n in range(count)], need, switch, _holdup(draw))
    return replace(dm.Group.of(_member(draw, name, True), count, need, switch), holdup=_holdup(draw))


def _member(draw, name, stands_by):
    unit = draw.member(name, stands_by)
    return _slower(replace(unit, spare=_spare(draw)), draw.between(1, 100))


def _spare(draw):
    return "parts" if draw.sometimes(0.3) else None


def _holdup(draw):
    return draw.between(2, 100) if draw.sometimes(0.15) else 0.0


def _slower(unit, factor):
    if isinstance(unit, dm.Group):
        return replace(unit, members=[_slower(member, factor) for member in unit.members])
    return replace(unit, failure=unit.failure.scaled(factor), age=unit.age * factor)


def _with_longer_lives(model, factor):
    shocks = [replace(shock, occurs=shock.occurs.scaled(factor)) for shock in model.shocks]
    return replace(model, units=[_slower(unit, factor) for unit in model.units], shocks=shocks)
