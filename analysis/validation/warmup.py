"""How long a model takes to forget its all-healthy start."""

import math

from analysis.estimates.down_times import DownTimes
from des_model.model.distributions import Exponential, Never
from des_model.model.model import Model
from des_model.model.units import Group, Unit

_TIME_SCALES = 10  # what is left of the start is then about exp(-10)


def sufficient_warmup(model: Model) -> float:
    """Ten times the slowest time scale of any unit, group or queue. Infinite where the start is never forgotten."""
    lengths = DownTimes(model, {}, {})
    scales = [0.0]
    for group in model.groups:
        for member in group.members:
            if member.repair == Never():
                scales.append(
                    0.0 if member.failure == Never() else member.failure.length_biased_mean * len(group.members)
                )
            else:
                scales += [lengths.member(member), _cycle_scale(member, group)]
    for pool in model.crews:
        work = [m.repair.mean + pool.travel.mean for m in model.members if pool.name in m.crew and m.repair != Never()]
        scales.append(sum(work) / pool.size if pool.size else 0.0)  # the time to clear a full queue
    scales += [
        shock.occurs.length_biased_mean for shock in model.shocks if not isinstance(shock.occurs, Exponential | Never)
    ]
    return _TIME_SCALES * max(scales)


def _cycle_scale(member: Unit, group: Group) -> float:
    """A life that is not exponential, or the choice among unlike members, is forgotten only over whole cycles."""
    alike = len({(other.failure, other.repair, other.standby) for other in group.members}) == 1
    if member.failure == Never() or (isinstance(member.failure, Exponential) and (alike or group.switch.revert)):
        return 0.0
    cycle = member.failure.mean + member.repair.mean
    spread = (member.failure.variance + member.repair.variance) / cycle**2
    renewal = 1.0 if isinstance(member.failure, Exponential) else member.age_removed
    if not (0 < spread < math.inf and renewal):
        return math.inf
    # Long tails fade slowly; and regular cycles stay in step for about 1 / (2 pi^2 spread) of them.
    return max(member.age, cycle * max(1.0, spread, 1 / (2 * math.pi**2 * spread)) / renewal)
