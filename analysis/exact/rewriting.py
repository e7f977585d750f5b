"""Copies of a model in which every group or member is changed alike."""

import math
from collections.abc import Callable
from dataclasses import replace

from des_model.model.distributions import Distribution, Exponential
from des_model.model.model import Model
from des_model.model.units import Group, Unit, supply_of


def exponential(time: Distribution) -> Distribution:
    """The exponential distribution of the same mean, where there is one."""
    if isinstance(time, Exponential) or not 0 < time.mean < math.inf:
        return time
    return Exponential(time.mean)


def with_groups(model: Model, change: Callable[[Group], Group], **parts: object) -> Model:
    """The model with each group changed, and with other `parts`. A lone unit is changed as a group of one."""

    def changed(unit: Unit | Group, group: Group) -> Unit | Group:
        new = change(group)
        if new == group:
            return unit
        return new if isinstance(unit, Group) else replace(new.members[0], **supply_of(new))

    return replace(model, units=tuple(map(changed, model.units, model.groups)), **parts)  # type: ignore[arg-type]


def with_members(model: Model, change: Callable[[Unit], Unit], **parts: object) -> Model:
    """The model with each member changed, and with other `parts`."""
    return with_groups(model, lambda group: replace(group, members=tuple(map(change, group.members))), **parts)
