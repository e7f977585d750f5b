"""The exponential twin of a model: what a plain Markov analysis would assume about it."""

import math
from dataclasses import replace

from des_model.model.chains import Chain, Curve
from des_model.model.distributions import Distribution, Exponential, Never
from des_model.model.model import Model
from des_model.model.units import Group, Unit


def exponential_twin(model: Model) -> Model | None:
    """The model with every life, repair, delay and gap between shocks exponential, of the same mean.

    None if that changes nothing. `not_markovian` lists what remains in the way of a Markov chain.
    """
    units = tuple(_group(unit) if isinstance(unit, Group) else _unit(unit) for unit in model.units)
    crews = tuple(replace(pool, travel=_exponential(pool.travel)) for pool in model.crews)
    spares = tuple(replace(store, lead_time=_exponential(store.lead_time)) for store in model.spares)
    shocks = tuple(replace(shock, occurs=_exponential(shock.occurs)) for shock in model.shocks)
    if (units, crews, spares, shocks) == (model.units, model.crews, model.spares, model.shocks):
        return None
    return replace(model, units=units, crews=crews, spares=spares, shocks=shocks, claims=())


def not_markovian(model: Model) -> list[str]:
    """What no change of laws can make Markovian, as phrases such as 'holdup of "mains"'."""
    found = [f'holdup of "{group.name}"' for group in model.groups if group.holdup]
    laws = [(f'switch delay of "{group.name}"', group.switch.delay) for group in model.groups]
    for member in model.members:
        found += [f'{key} of "{member.name}"' for key in ("inspection", "maintenance") if getattr(member, key)]
        if member.repair.mean == 0:
            found.append(f'instant repair of "{member.name}"')
        laws += [(f'life of "{member.name}"', member.failure), (f'repair of "{member.name}"', member.repair)]
    for pool in model.crews:
        found += [f'{key} of crew "{pool.name}"' for key in ("hours", "base") if getattr(pool, key) is not None]
        laws.append((f'travel of crew "{pool.name}"', pool.travel))
    laws += [(f'lead time of "{store.name}"', store.lead_time) for store in model.spares]
    laws += [(f'shock "{shock.name}"', shock.occurs) for shock in model.shocks]
    found += [f"{what}, which has no finite mean" for what, law in laws if math.isinf(law.mean) and law != Never()]
    for service in model.services:
        if isinstance(service.logic, Chain) and any(isinstance(m.rate, Curve) for m in service.logic.transitions):
            found.append(f'time-varying rates of "{service.name}"')
    return found


def _exponential(law: Distribution) -> Distribution:
    return Exponential(law.mean) if 0 < law.mean < math.inf else law


def _unit(unit: Unit) -> Unit:
    return replace(unit, failure=_exponential(unit.failure), repair=_exponential(unit.repair))


def _group(group: Group) -> Group:
    switch = replace(group.switch, delay=_exponential(group.switch.delay))
    return replace(group, members=tuple(map(_unit, group.members)), switch=switch)
