"""Draws that a branch urges on: long repairs, hits and failures on demand. Its weight takes their likelihood ratio."""

from des_model.compiled_engine.draws import PLANTED, STREAMS_EACH, draw_chance
from des_model.compiled_engine.jit import Sim, compiled
from des_model.plan.events import NOBODY
from des_model.random_streams import child, uniform
from des_model.rare.spells import TAILS
from des_model.rare.tilts import POWERS

_BANDS = len(TAILS) - 1
_LAST_POWER = len(POWERS) - 1
UNURGED = 0.1
_SURE = 0.9  # the chance given to a refusal once nothing else remains to be forced


@compiled
def branch_uniform(sim: Sim) -> float:
    """The next uniform draw for steering branches, from a stream that no unit uses."""
    branch = sim.branch
    branch.drawn += 1
    return uniform(child(sim.run.replication, branch.drawn))


@compiled
def weigh_urging(sim: Sim, ratio: float) -> None:
    """Of a draw that urging makes `ratio` times as likely.

    Some branches are left unurged throughout (a defensive mixture, after Hesterberg, 1995). That bounds the weight of
    all the draws together, where a bound on each would grow as a power of their number.
    """
    branch = sim.branch
    before = UNURGED + (1 - UNURGED) * branch.urging
    branch.urging *= ratio
    branch.weight *= before / (UNURGED + (1 - UNURGED) * branch.urging)


@compiled
def lengthen(sim: Sim, stream: int, tilt: int, power: float) -> None:
    """Plant a stream's next draw in a band of its tail that is chosen by this tilt."""
    choice = branch_uniform(sim)
    within = branch_uniform(sim)
    if tilt == NOBODY:
        return
    row = sim.tilts[(tilt + min(int(2 * power + 0.5), _LAST_POWER)) * _BANDS : len(sim.tilts)]
    band = 0
    while (1 - TAILS[band + 1] if sim.branch.unurged else row[band]) < choice and band < _BANDS - 1:
        band += 1
    width = TAILS[band] - TAILS[band + 1]
    weigh_urging(sim, (row[band] - (row[band - 1] if band else 0.0)) / width)
    sim.streams[stream].ready = PLANTED
    sim.streams[stream].ahead = TAILS[band + 1] + within * width


@compiled
def lengthen_spell(sim: Sim, member: int, power: float) -> None:
    """Behind a battery, every spell must be long, and any of its times may make it so."""
    source = sim.sources[member]
    for place in range(source.first_drawn, source.last_drawn if power > 0 or source.behind_battery else 0):
        lengthen(sim, member * STREAMS_EACH + sim.drawn[place].purpose, sim.drawn[place].tilt, power)


@compiled
def draw_urged(sim: Sim, stream: int, member: int, probability: float, urged: float) -> bool:
    """Whether a member fails, with at least the `urged` chance."""
    chance = max(probability, urged)
    fails = draw_chance(sim, stream, chance)
    sim.branch.weight *= probability / chance if fails else (1 - probability) / (1 - chance)
    if fails and urged:
        lengthen_spell(sim, member, sim.episodes[member].power)
    return fails


@compiled
def draw_refusal(sim: Sim, stream: int, member: int) -> bool:
    """Whether a standby fails on demand, in a branch that may still want some to."""
    group = sim.groups[sim.specs[member].group]
    wanted = sim.episodes[group.first]
    urged = _SURE if sim.cursor.step == sim.targets[sim.cursor.target].steps else 0.5
    refuses = draw_urged(sim, stream, member, group.failure_probability, urged if wanted.refusals > 0 else 0.0)
    wanted.refusals -= refuses
    return refuses
