"""The exponential twin of a model."""

from dataclasses import replace

from analysis.exact.rewriting import exponential, with_groups
from des_model.model.model import Model
from des_model.model.units import Group


def exponential_twin(model: Model) -> Model | None:
    """The model with every life, repair, delay and gap between shocks exponential, of the same mean.

    None if that changes nothing. Calendars, drives and batteries stay as they are.
    """
    crews = tuple(replace(pool, travel=exponential(pool.travel)) for pool in model.crews)
    spares = tuple(replace(store, lead_time=exponential(store.lead_time)) for store in model.spares)
    shocks = tuple(replace(shock, occurs=exponential(shock.occurs)) for shock in model.shocks)
    twin = with_groups(model, _group, crews=crews, spares=spares, shocks=shocks, claims=())
    return None if twin.behaves_as(model) else twin


def _group(group: Group) -> Group:
    members = (
        replace(m, failure=exponential(m.failure), repair=exponential(m.repair), detection=exponential(m.detection))
        for m in group.members
    )
    return replace(group, members=tuple(members), switch=replace(group.switch, delay=exponential(group.switch.delay)))
