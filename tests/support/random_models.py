"""Random models with every feature in combination. Times come from a short list, so that ties are common."""

from dataclasses import replace

from hypothesis import strategies as st
from scipy import stats

import des_model as dm
from des_model.model.distributions.from_scipy import as_distribution

TIMES = st.sampled_from([1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 24.0])
LIVES = st.sampled_from([4.0, 6.0, 10.0, 12.0, 24.0, 40.0])
SHARES = st.sampled_from([0.0, 0.1, 0.25, 0.5, 1.0])
ROSTERS = [None, None, ((8, 17), (32, 41), (56, 65)), ((0, 6), (160, 172)), tuple((h, h + 4) for h in range(0, 168, 8))]


LOG_LOGISTIC = as_distribution(stats.fisk(3))


def laws(times):
    return st.one_of(
        times.map(dm.Fixed),
        times.map(dm.Fixed),
        times.map(dm.Exponential),
        st.builds(dm.Weibull, st.sampled_from([0.7, 2.0]), times),
        st.builds(LOG_LOGISTIC.scaled, times),
        st.builds(dm.Lognormal, times, TIMES),
        st.builds(dm.Gamma, st.sampled_from([0.5, 3.0]), times),
        times.map(lambda t: dm.Uniform(t, 2 * t)),
        times.map(lambda t: dm.Triangular(t / 2, t, 3 * t)),
        st.lists(times, min_size=1, max_size=3).map(dm.Empirical),
        times.map(lambda t: dm.MusaOkumoto(1 / t, 0.3)),
    )


DELAYS = st.one_of(st.just(dm.Fixed(0.0)), laws(TIMES))


SEASONS = st.sampled_from([None] * 4 + [(3.0, 0.0, 0.5) * 4, (0.0, 2.0) * 6])
YES_OR_NO = st.booleans()


def seldom(strategy, otherwise=None):
    return st.integers(0, 3).flatmap(lambda roll: strategy if roll == 3 else st.just(otherwise))


def maybe(strategy, otherwise=None):
    return st.one_of(st.just(otherwise), strategy)


WORK_HOURS = seldom(st.sampled_from(ROSTERS))
VISITS = st.builds(dm.Maintenance, LIVES, DELAYS, maybe(st.just(0.0) | TIMES), WORK_HOURS, YES_OR_NO, SHARES)
CREDITS = st.lists(st.builds(dm.Credit, st.sampled_from([0.3, 0.9, 0.99]), TIMES), max_size=2)
AGREEMENTS = st.builds(
    dm.SLA,
    st.sampled_from(["month", "year"]),
    st.sampled_from(ROSTERS),
    maybe(TIMES, 0.0),
    st.sampled_from(["planned", None]),
    maybe(TIMES),
    CREDITS,
)


def some_of(names, least=1):
    return st.lists(st.sampled_from(names), min_size=least, max_size=max(3, least), unique=True).map(tuple)


@st.composite
def members(draw, name, pools, stores, stands_by, mortal):
    never = st.sampled_from([False] * 9 + [mortal])
    failure = dm.Never() if draw(never) else draw(laws(LIVES))
    ages = isinstance(failure, dm.Exponential | dm.Weibull | dm.MusaOkumoto)
    inspection = draw(st.one_of(st.none(), maybe(TIMES)))
    return dm.Unit(
        name,
        failure,
        dm.Never() if draw(never) else draw(DELAYS),
        crew=draw(st.one_of(some_of(pools), maybe(some_of(pools), ()))) if pools else (),
        priority=draw(st.sampled_from([1, 2, 3, None])),
        age=draw(maybe(TIMES, 0.0)) if ages else 0.0,
        restoration=draw(maybe(SHARES.filter(bool))) if ages else None,
        standby=draw(SHARES),
        spare=draw(maybe(st.sampled_from(stores))) if stores else None,
        inspection=inspection,
        hidden=inspection and draw(st.sampled_from(["always", "standby"][: 1 + stands_by])),
        maintenance=draw(maybe(VISITS)),
        down_cost=draw(SHARES),
        repair_cost=draw(SHARES),
        first_inspection=inspection and draw(maybe(TIMES)),
        detection=draw(seldom(DELAYS, dm.Fixed(0.0))),
        seasons=draw(SEASONS),
    )


@st.composite
def groups(draw, name, pools, stores, mortal):
    size = draw(st.integers(1, 3))
    need = draw(st.integers(1, size))
    parts = [draw(members(f"{name}/{n}", pools, stores, need < size, mortal)) for n in range(size)]
    switch = dm.Switch(draw(DELAYS), draw(SHARES), draw(st.booleans()))
    holdup = draw(maybe(TIMES, 0.0))
    return dm.Group(name, parts, need, switch, holdup, recharge=holdup and draw(maybe(TIMES, 0.0)))


@st.composite
def pools(draw, name, nodes, mortal):
    base = draw(maybe(st.sampled_from(nodes))) if nodes else None
    dispatch, preempt = draw(st.sampled_from([("fifo", True), ("fifo", False), ("impact", False)]))
    return dm.Pool(
        name,
        draw(st.sampled_from([1, 1, 2, 3, None] + [0] * mortal)),
        travel=draw(DELAYS),
        base=base,
        speed_kmh=base and 10.0,
        dispatch=dispatch,
        preempt=preempt,
        hours=draw(st.sampled_from(ROSTERS + [()] * mortal)),
        overtime=draw(st.sampled_from([True, False, "handover"])),
        next_job=draw(maybe(st.just("direct"))),
        only_for=draw(seldom(st.just("outages"))) if mortal else None,
        callout_cost=draw(SHARES),
    )


@st.composite
def logics(draw, names, nodes, links, depth=2):
    kind = draw(st.sampled_from(["name"] + ["gate"] * depth + ["connect"] * 2 * bool(nodes)))
    if kind == "name":
        return draw(st.sampled_from(names))
    if kind == "connect":
        tree = tuple(link.name for link in links[: len(nodes) - 1])
        return dm.Connect(draw(some_of(nodes, 2)), draw(st.sampled_from([None, None, tree])))
    inputs = draw(st.lists(logics(names, nodes, links, depth - 1), min_size=1, max_size=3))
    return dm.AtLeast(draw(st.integers(1, len(inputs))), inputs)


@st.composite
def models(draw, mortal=True):
    """Without `mortal`, everything that fails can be repaired."""
    node_names = [f"N{n}" for n in range(draw(st.sampled_from([0, 0, 2, 4, 5])))]
    ends = [(name, draw(st.sampled_from(node_names[:n]))) for n, name in enumerate(node_names) if n]
    if node_names:
        ends += draw(st.lists(some_of(node_names, 2).map(lambda names: names[:2]), max_size=3))
    links = [dm.Link(f"L{n}", pair, 10 * draw(TIMES)) for n, pair in enumerate(ends)]
    nodes = [dm.Node(name, draw(maybe(st.just((f"{name}/kit",)), ()))) for name in node_names]
    crews = [draw(pools(f"P{n}", node_names, mortal)) for n in range(draw(st.integers(0, 3)))]
    spares = [dm.Store(f"S{n}", draw(st.integers(0, 2)), draw(DELAYS)) for n in range(draw(st.integers(0, 2)))]
    names = [f"U{n}" for n in range(draw(st.integers(1, 3)))]
    names += [piece for node in nodes for piece in node.equipment] + [link.name for link in links]
    units = [draw(groups(name, [p.name for p in crews], [s.name for s in spares], mortal)) for name in names]
    for place, unit in enumerate(units):  # each requires only what comes before it, or a link off the tree needs that
        supplies = logics(names[:place], [], [])
        if unit.name in [link.name for link in links[len(nodes) - 1 :]]:
            supplies |= st.just(dm.Connect(node_names[:2], [link.name for link in links[: len(nodes) - 1]]))
        units[place] = replace(unit, requires=draw(seldom(supplies))) if place else unit
    targets = names + node_names + [unit.members[0].name for unit in units]
    shocks = [
        dm.Shock(f"K{n}", draw(laws(LIVES)), draw(some_of(targets)), draw(SHARES), draw(SEASONS))
        for n in range(draw(st.integers(0, 2)))
    ]
    services = []
    for n in range(draw(st.integers(1, 3))):
        known = names + node_names + [service.name for service in services]
        services.append(dm.Service(f"V{n}", draw(logics(known, node_names, links)), 0.9, sla=draw(maybe(AGREEMENTS))))
    return dm.Model(
        units,
        services,
        crews,
        nodes,
        links,
        spares,
        shocks,
        horizon=draw(st.sampled_from([200.0, 400.0, 200.0, 1000.0])),
        warmup=draw(maybe(LIVES, 0.0)),
        freeze_while_down=draw(st.sampled_from([None, None, "V0"])),
    )
