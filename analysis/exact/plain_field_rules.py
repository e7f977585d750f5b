"""The mean effect of the field's rules, as an analyst would put them into a plain Markov chain."""

from dataclasses import replace

from analysis.exact.rewriting import with_groups, with_members
from des_model.model.calendars import Seasons, mean_factor
from des_model.model.chains import Chain
from des_model.model.distributions import Distribution, Never
from des_model.model.model import Model
from des_model.model.resources import Shock
from des_model.model.services import Logic, leaves, series
from des_model.model.units import Group, Unit


def plain_dispatch(model: Model) -> Model:
    """Every crew takes any job from its base and finishes it, and maintenance waits for nothing."""

    def change(unit: Unit) -> Unit:
        return replace(unit, maintenance=unit.maintenance and replace(unit.maintenance, hours=None, safe=False))

    crews = tuple(replace(pool, next_job=None, only_for=None, overtime=bool(pool.overtime)) for pool in model.crews)
    return with_members(model, change, crews=crews)


def no_seasons(model: Model) -> Model:
    """Each life passes at its mean pace over the run."""

    def level(life: Distribution, seasons: Seasons | None) -> Distribution:
        factor = mean_factor(seasons, model.warmup + model.horizon)
        return life if factor == 1 else life.scaled(1 / factor) if factor else Never()

    def change(unit: Unit) -> Unit:
        return replace(unit, failure=level(unit.failure, unit.seasons), seasons=None)

    shocks = tuple(replace(shock, occurs=level(shock.occurs, shock.seasons), seasons=None) for shock in model.shocks)
    return with_members(model, change, shocks=shocks)


def own_batteries(model: Model) -> Model:
    """A battery that stands behind other units is given to each of them too. Every battery fills at once."""
    groups = {group.name: group for group in model.groups}
    holdups = {group.name: group.holdup for group in model.groups}

    def pass_on(logic: Logic | Chain | None, hours: float) -> None:
        for name in leaves(logic) if logic and not isinstance(logic, Chain) else ():
            if name in groups:
                holdups[name] = max(holdups[name], hours + groups[name].holdup)
                pass_on(groups[name].requires, holdups[name])
            elif isinstance(name, str) and name in model.needed_by_node:
                pass_on(series(*model.needed_by_node[name]) if model.needed_by_node[name] else None, hours)
            elif isinstance(name, str):
                pass_on(model.service(name).logic, hours)

    for group in model.groups:
        pass_on(group.requires if group.holdup else None, group.holdup)
    return _with_requirements_apart(with_groups(model, lambda g: replace(g, holdup=holdups[g.name], recharge=0.0)))


def _with_requirements_apart(model: Model) -> Model:
    """A unit with a battery and a requirement becomes one that never fails, and requires both it and that."""
    units: list[Unit | Group] = []
    for unit in model.units:
        if unit.holdup and unit.requires:
            itself = replace(unit, name=f"{unit.name} itself", requires=None)
            units += [itself, Unit(unit.name, Never(), Never(), requires=series(itself.name, unit.requires))]
        else:
            units.append(unit)
    renamed = {unit.name for unit in model.units if unit.holdup and unit.requires}
    itself_of = {node.name: [f"{name} itself" for name in node.equipment if name in renamed] for node in model.nodes}
    nodes = tuple(replace(node, equipment=(*node.equipment, *itself_of[node.name])) for node in model.nodes)

    def hits(shock: Shock) -> tuple[str, ...]:
        return tuple(f"{m.name} itself" if m.name in renamed else m.name for m in model.hit_by(shock))

    shocks = tuple(replace(shock, hits=hits(shock)) for shock in model.shocks) if renamed else model.shocks
    return replace(model, units=tuple(units), nodes=nodes, shocks=shocks)
