"""The battery behind a unit or group with a holdup."""

from des_model.compiled_engine.clock import set_clock
from des_model.compiled_engine.jit import Record, Sim, compiled
from des_model.compiled_engine.services import set_signal
from des_model.plan.ticks import NEVER, recharged


@compiled
def with_battery(sim: Sim, group: Record, working: bool) -> bool:
    """Whether the group counts as up. Working for no length of time does not fill the battery.

    The record is the group's, or a row of `sim.batteries`.
    """
    now = sim.run.now
    if working and not group.working:
        group.working_since = now
        group.charge = max(0, group.flat_at - now)
        set_clock(sim, group.battery_clock, NEVER)
    elif group.working and not working:
        group.flat_at = now + recharged(group.charge, group.holdup, group.recharge, now - group.working_since)
        if group.flat_at > now:
            set_clock(sim, group.battery_clock, group.flat_at)
    group.working = working
    return working or now < group.flat_at


@compiled
def review_batteries(sim: Sim) -> None:
    """Those that stand behind what their groups require, and those of the planned layer."""
    for number in range(len(sim.batteries)):
        battery = sim.batteries[number]
        fed = sim.signals[battery.feed].up != 0
        if not (fed and battery.working):
            set_charge(sim, battery.gate, with_battery(sim, battery, fed))
    sim.run.batteries_due = False


@compiled
def set_charge(sim: Sim, index: int, charged: bool) -> None:
    """A battery's charge counts as one more input of its gate."""
    gate = sim.signals[index]
    gate.slack += charged - gate.full_slack
    gate.full_slack = charged
    set_signal(sim, index, gate.slack >= 0)
