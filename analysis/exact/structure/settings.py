"""Every setting of the model that the solver knows. One that is not listed here makes it decline.

So a new rule of the simulation cannot be ignored, with the answer still called exact.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from des_model.errors import some
from des_model.model import distributions
from des_model.model.model import Model
from des_model.model.resources import Pool
from des_model.model.units import Group, Unit

# Each is solved, or is declined by name.
MODELLED = {
    "Model": "units services crews nodes links spares shocks horizon warmup freeze_while_down",
    "Unit": "failure repair crew priority age restoration standby holdup spare inspection hidden maintenance "
    "first_inspection detection seasons requires",
    "Group": "members need switch holdup requires",
    "Switch": "delay failure_probability revert",
    "Maintenance": "every duration first",
    "Pool": "size travel base speed_kmh dispatch preempt hours overtime",
    "Store": "stock lead_time",
    "Shock": "occurs hits probability seasons",
    "Service": "logic",
    "AtLeast": "need of",
    "Connect": "nodes via",
    "Node": "equipment",
    "Link": "ends length_km",
    "Chain": "start down transitions",
    "Transition": "source target rate",
    "Curve": "kind lam unit beta",
}
# Names, words, prices and targets, which change no solved figure.
WITHOUT_EFFECT = {
    "Model": "name description source claims notes",
    "Unit": "name down_cost repair_cost",
    "Group": "name",
    "Pool": "name cost overtime_cost callout_cost",
    "Maintenance": "cost",
    "Store": "name",
    "Shock": "name",
    "Service": "name target down_cost sla",
    "SLA": "period hours min_outage exclude restore_within credits",
    "Credit": "below pay",
    "Node": "name lat lon",
    "Link": "name",
}
# These are left to the simulation.
DECLINED = {
    "Model": "processes",
    "Unit": "recharge",
    "Group": "recharge",
    "Maintenance": "hours safe",
    "Pool": "next_job only_for",
}


def unknown_settings(part: object) -> Iterator[str]:
    """Those that are set anywhere in a model or a part of one, such as 'the setting "recharge" of Unit'."""
    if isinstance(part, tuple):
        for item in part:
            if not isinstance(item, str):
                yield from unknown_settings(item)
    elif isinstance(part, distributions.Distribution):
        if getattr(distributions, type(part).__name__, None) is not type(part):
            yield f"the distribution {type(part).__name__}"
    elif is_dataclass(part):
        name = next((kind.__name__ for kind in type(part).__mro__ if kind.__name__ in MODELLED), type(part).__name__)
        modelled = MODELLED.get(name, "").split()
        if isinstance(part, Model) and part.own_code:
            yield f"your own code ({some(part.own_code)})"
        if isinstance(part, Pool) and part.hands_over and part.hours is not None:
            yield f'"overtime: handover" in "{part.name}"'
        if isinstance(part, Unit | Group) and part.holdup and part.requires:
            yield f'a battery behind what "{part.name}" requires'
        for field in fields(part):
            value = getattr(part, field.name)
            if field.name in modelled:
                if isinstance(value, tuple) or is_dataclass(value) or isinstance(value, distributions.Distribution):
                    yield from unknown_settings(value)
            elif field.name not in WITHOUT_EFFECT.get(name, "").split() and value != field.default:
                yield f'the setting "{field.name}" of {name}'
