"""The services as they would be with no batteries and no switch-over times. Safe work and call-outs go by this."""

from des_model.compiled_engine.causes import find_causes
from des_model.compiled_engine.jit import Sim, compiled
from des_model.compiled_engine.services import set_signal
from des_model.compiled_engine.states import is_visited
from des_model.plan.events import NOBODY


@compiled
def refresh_bare(sim: Sim) -> None:
    """Bring it up to date with the groups that have changed in this round."""
    for place in range(sim.run.unsettled):
        index = sim.unsettled[place]
        group = sim.groups[index]
        healthy = group.last - group.first - group.failed - is_visited(sim, group)
        set_signal(sim, sim.run.bare + index, healthy >= group.need)


@compiled
def bare_down_without(sim: Sim, group: int) -> int:
    """How many services would be down if this group, which is up, were not."""
    set_signal(sim, sim.run.bare + group, False)
    count = sim.run.bare_down
    set_signal(sim, sim.run.bare + group, True)
    return count


@compiled
def causes_an_outage(sim: Sim, group: int) -> bool:
    """Whether the group is among the causes of an outage in the bare layer."""
    signal = sim.run.bare + group
    for service in range(0 if sim.signals[signal].up or not sim.run.bare_down else len(sim.services)):
        output = sim.services[service].bare_output
        for place in range(0 if output == NOBODY or sim.signals[output].up else find_causes(sim, output)):
            if sim.suspects[place] == signal:
                return True
    return False
