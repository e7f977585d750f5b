"""Seeded random models as a practitioner might write them, with general distributions and calendars."""

import math
import random
from dataclasses import replace

import des_model as dm
from des_model.model.units import supply_of

YEAR = 8760.0
DAYS = tuple((24 * day + 8, 24 * day + 17) for day in range(5))
ROSTERS = [DAYS, DAYS, tuple((24 * day + 6, 24 * day + 22) for day in range(7)), ((0, 120),)]


class Draw(random.Random):
    """With `exponential`, every time is. `pace` shortens the lives, and the calendar with them."""

    def __init__(self, seed, exponential, pace):
        super().__init__(seed)
        self.exponential = exponential
        self.pace = pace

    def sometimes(self, chance):
        return self.random() < chance

    def between(self, low, high):
        return float(f"{math.exp(self.uniform(math.log(low), math.log(high))):.3g}")

    def delay(self, low, high):
        mean = self.between(low, high)
        return dm.Fixed(mean) if not self.exponential and self.sometimes(0.8) else dm.Exponential(mean)

    def work(self, low, high):
        mean = self.between(low, high)
        shapes = [
            *[dm.Exponential(mean)] * 3,
            *[dm.Lognormal(mean, mean * self.choice([0.4, 0.6, 1, 1.5]))] * 4,
            dm.Fixed(mean),
            dm.Gamma(self.choice([0.7, 2, 3.5]), mean),
            dm.Weibull.with_mean(self.choice([0.8, 2]), mean),
            dm.Uniform(mean / 2, 1.5 * mean),
            dm.Triangular(mean / 2, 0.7 * mean, 1.8 * mean),
            dm.Empirical([mean * share for share in (0.3, 0.5, 0.8, 1.1, 2.3)]),
        ]
        return shapes[0] if self.exponential else self.choice(shapes)

    def life(self):
        mean = self.between(0.1 * YEAR, 4 * YEAR) / self.pace
        if self.exponential or self.sometimes(0.7):
            return dm.Exponential(mean)
        weibull = dm.Weibull.with_mean(self.choice([0.8, 1.3, 1.8, 2.5, 3.5]), mean)
        return self.choice([weibull] * 4 + [dm.Gamma(2.5, mean), dm.Lognormal(mean, 0.8 * mean)])

    def pool(self, name):
        hours = self.choice(ROSTERS) if self.sometimes(0.4) else None
        return dm.Pool(
            name,
            self.choice([1, 1, 2, None]),
            self.delay(0.5, 4) if self.sometimes(0.6) else dm.Fixed(0),
            hours=hours,
            overtime=not (hours and self.sometimes(0.2)),
            **self.choice([{}] * 6 + [{"preempt": True}, {"dispatch": "impact"}]),
        )

    def member(self, name, stands_by):
        life = self.life()
        ages = isinstance(life, dm.Weibull)
        inspection = self.choice([720, 2190, YEAR]) / self.pace if self.sometimes(0.12) else None
        every = self.choice([2190, 4380, YEAR]) / self.pace
        visits = dm.Maintenance(every, self.delay(2, 12), self.choice([None, round(every * self.random())]))
        return dm.Unit(
            name,
            life,
            self.work(2, 48),
            crew=self.choice([("day",)] * 4 + [(), (), ("call",), ("day", "call")]),
            priority=self.choice([None, None, 1, 2]),
            age=life.mean * self.random() if ages and self.sometimes(0.25) else 0.0,
            restoration=self.choice([0.0, 0.5]) if ages and self.sometimes(0.12) else None,
            standby=self.choice([0.0, 0.0, 1.0, 1.0, 0.3]) if stands_by else 1.0,
            spare="parts" if self.sometimes(0.12) else None,
            inspection=inspection,
            hidden=inspection and self.choice(["always", "standby"][: 1 + stands_by]),
            maintenance=visits if self.sometimes(0.12) else None,
        )

    def item(self, name, largest):
        count = min(largest, self.choice([1, 1, 1, 2, 2, 2, 3, 4]))
        need = self.randint(max(1, count - 2), max(1, count - 1))
        holdup = self.between(1, 12) if not self.exponential and self.sometimes(0.12) else 0.0
        if count == 1:
            return replace(self.member(name, False), holdup=holdup)
        delay = self.delay(1e-5, 0.5) if self.sometimes(0.35) else dm.Fixed(0)
        switch = dm.Switch(delay, 0.03 * self.sometimes(0.25), self.sometimes(0.3))
        if count == 2 and self.sometimes(0.25):
            return dm.Group(name, [self.member(f"{name}/{n}", True) for n in "ab"], need, switch, holdup)
        return replace(dm.Group.of(self.member(name, True), count, need, switch), holdup=holdup)


def ordinary_model(seed, exponential=False, pace=1.0, most_members=9):
    """Units in series and parallel, or a ring. Its one service is "s"."""
    draw = Draw(seed, exponential, pace)
    pools = [draw.pool("day"), draw.pool("call")]
    nodes, links = [], []
    if most_members > 4 and draw.sometimes(0.2):
        sites = [f"N{n}" for n in range(draw.randint(4, 6))]
        nodes = list(map(dm.Node, sites))
        links = [dm.Link(f"L{n}", (sites[n - 1], site), draw.between(20, 90)) for n, site in enumerate(sites)]
        span = draw.member("span", False)
        units = [replace(span, name=link.name, failure=span.failure.scaled(50 / link.length_km)) for link in links]
        logic = dm.Connect([sites[0], sites[2]])
        if not exponential and draw.sometimes(0.3):
            pools[0] = replace(pools[0], base=sites[0], speed_kmh=50.0)
    else:
        units = []
        for number in range(draw.randint(1, 4)):
            if room := most_members - sum(len(getattr(unit, "members", [unit])) for unit in units):
                units.append(draw.item(f"u{number}", room))
        names = [unit.name for unit in units]
        logic = dm.series(dm.parallel(*names[:2]), *names[2:]) if draw.sometimes(0.25) else dm.series(*names)
    shocks = []
    if draw.sometimes(0.15):
        hits = [unit.name for unit in draw.sample(units, min(2, len(units)))]
        shocks = [dm.Shock("storm", dm.Exponential(draw.between(YEAR, 9 * YEAR) / pace), hits, draw.choice([0.5, 1]))]
    return dm.Model(
        units,
        [dm.Service("s", logic)],
        pools,
        nodes,
        links,
        [dm.Store("parts", draw.randint(0, 2), draw.delay(72 / pace, 900 / pace))],
        shocks,
        horizon=draw.choice([1, 3, 3, 5]) * YEAR / pace,
        warmup=draw.choice([0, 0, 0, YEAR / 2]) / pace,
        freeze_while_down="s" if draw.sometimes(0.04) else None,
    )


def with_field_rules(model, seed):
    """The model with those rules of the field that the solver follows: detection, seasons, and what units require."""
    draw = Draw(f"field {seed}", seed % 2 == 0, 1.0)
    winter = (4.0, 4.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 4.0)
    groups = []
    for group in model.groups:
        changes = {}
        if draw.sometimes(0.5):
            changes["detection"] = draw.delay(0.2, 10)
        if draw.sometimes(0.3) and all(isinstance(member.failure, dm.Exponential) for member in group.members):
            changes["seasons"] = winter
        members = [
            replace(m, **changes, first_inspection=m.inspection and round(m.inspection * draw.random()))
            for m in group.members
        ]
        groups.append(replace(group, members=members))
    if len(groups) > 1 and not groups[1].holdup and draw.sometimes(0.5):
        life = dm.Exponential(min(member.failure.mean for member in groups[1].members))
        groups += [dm.Group(name, [dm.Unit(name, life, draw.work(2, 20))]) for name in ("feed-a", "feed-b")]
        groups[1] = replace(groups[1], requires=dm.parallel("feed-a", "feed-b"))
    units = [replace(g.members[0], **supply_of(g)) if g.members[0].name == g.name else g for g in groups]
    shocks = [replace(s, seasons=winter) if isinstance(s.occurs, dm.Exponential) else s for s in model.shocks]
    return replace(model, units=units, shocks=shocks)
