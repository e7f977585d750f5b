"""The battery behind a unit or group with a holdup."""

from des_model.compiled_engine.clock import set_clock
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.plan.ticks import NEVER


@compiled
def with_battery(sim: Sim, group: Record, working: bool) -> bool:
    """Whether the group counts as up. Working for no length of time does not fill the battery."""
    now = sim.run.now
    if working and not group.working:
        group.working_since = now
        set_clock(sim, group.battery_clock, NEVER)
    elif group.working and not working:
        if group.working_since < now:
            group.flat_at = now + group.holdup
        if group.flat_at > now:
            set_clock(sim, group.battery_clock, group.flat_at)
    group.working = working
    return working or now < group.flat_at
