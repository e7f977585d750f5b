"""How long each group can be down before any service feels it."""

import math

from des_model.model.model import Model
from des_model.plan.circuit import Circuit
from des_model.plan.events import NOBODY


def batteries_behind(model: Model, circuit: Circuit) -> tuple[list[float], list[float]]:
    """By group: the least hours of battery on any way from it to a service, and the longest recharge on that way."""
    owners = {battery.gates[0]: model.groups[group] for group, battery in circuit.batteries.items()}
    found: dict[int, tuple[float, float]] = {}
    frontier = [(output, 0.0, 0.0) for output in circuit.outputs if output != NOBODY and owners]
    if owners:
        frontier += [(edge.signal, 0.0, 0.0) for edge in circuit.edges]
    while frontier:
        signal, holdup, recharge = frontier.pop()
        if holdup < found.get(signal, (math.inf,))[0]:
            found[signal] = holdup, recharge
            if owner := owners.get(signal):
                holdup += owner.holdup
                recharge = max(recharge, owner.recharge)
            frontier += [(source, holdup, recharge) for source in circuit.signals[signal].inputs]
    holdups = []
    recharges = []
    for number, group in enumerate(model.groups):
        holdup, recharge = found.get(number, (0.0, 0.0))
        holdups.append(holdup + (0.0 if group.requires else group.holdup))
        recharges.append(max(recharge, group.recharge))
    return holdups, recharges
