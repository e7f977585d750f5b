"""Whether each service is up, and its outages."""

from des_model.compiled_engine.clock import note
from des_model.compiled_engine.connectivity import set_edge
from des_model.compiled_engine.down_time import count_start, is_counted, is_planned, share_down_time
from des_model.compiled_engine.jit import Sim, compiled, inlined
from des_model.compiled_engine.lists import insert_sorted, remove
from des_model.compiled_engine.scoring import score_outage, share_of_outage
from des_model.compiled_engine.states import set_pace
from des_model.compiled_engine.tables import OUT_OF_ROOM, TO_BATTERY, TO_EDGE, TO_SERVICE
from des_model.plan import events
from des_model.plan.events import NOBODY


@inlined
def set_group(sim: Sim, group: int, up: bool) -> None:
    """Set the group's signal, and pass a change on through the circuit."""
    if up != sim.signals[group].up:
        sim.groups[group].down_at = sim.run.now
        drive(sim, group, up)


@compiled
def set_signal(sim: Sim, index: int, up: bool) -> int:
    """That of a group in any layer, or of a battery. Returns the number of services that the change reaches."""
    return drive(sim, index, up) if up != sim.signals[index].up else 0


@compiled
def restored_by(sim: Sim, group: int) -> int:
    """How many services would come back if this group did."""
    if sim.signals[group].up:
        return 0
    restored = set_signal(sim, group, True)
    set_signal(sim, group, False)
    return restored


@inlined
def drive(sim: Sim, group: int, up: bool) -> int:
    """Carry a change through the circuit, and count the services that it reaches."""
    run = sim.run
    changed = sim.changed
    step, turning_slack = (1, 0) if up else (-1, -1)
    index = group
    length = reached = 0
    while True:
        signal = sim.signals[index]
        signal.up = up
        for place in range(signal.first_gate, signal.last_gate):
            gate = sim.signals[sim.gates[place]]
            gate.slack += step
            gate.down_inputs ^= index
            if gate.slack == turning_slack:
                changed[length] = sim.gates[place]
                length += 1
        for place in range(signal.first_wire, signal.last_wire):
            wire = sim.wires[place]
            if wire.kind == TO_EDGE:
                length = set_edge(sim, wire.target, up, length)
            elif wire.kind == TO_SERVICE:
                reached += 1
                if not sim.services[wire.target].touched:
                    sim.services[wire.target].touched = True
                    run.touched = insert_sorted(sim.touched, run.touched, wire.target)
            elif wire.kind == TO_BATTERY:
                run.batteries_due = True
            else:
                run.bare_down -= step * wire.target
        if not length:
            return reached
        length -= 1
        index = changed[length]


@compiled
def read_services(sim: Sim) -> None:
    """Services are read only at the very end of an instant, so a break of no length is no outage."""
    run = sim.run
    for place in range(run.touched):
        index = sim.touched[place]
        service = sim.services[index]
        service.touched = False
        up = sim.signals[service.output].up != 0
        if service.excludes_planned:
            follow_planned(sim, index, not up and is_planned(sim, index))
        if up == (service.down_since == NOBODY):
            continue
        if up:
            note(sim, events.SERVICE_UP, index, NOBODY)
            end_outage(sim, index)
        else:
            start_outage(sim, index)
        if index == run.freezing_service:
            run.frozen = not up
            for member in range(len(sim.units)):
                set_pace(sim, member)
    run.touched = 0


@compiled
def follow_planned(sim: Sim, index: int, planned: bool) -> None:
    """Keep each spell of planned down time, with the start of its outage."""
    run = sim.run
    batch = sim.batch
    service = sim.services[index]
    if planned == (service.planned_since != NOBODY):
        return
    if batch.planned == len(sim.planned):
        batch.status = OUT_OF_ROOM
    elif not planned and run.now > run.start and is_counted(sim, index):
        row = sim.planned[batch.planned]
        row.history = run.replication
        row.service = index
        row.outage = service.down_since
        row.start = service.planned_since
        row.end = run.now
        batch.planned += 1
    service.planned_since = run.now if planned else NOBODY


@compiled
def start_outage(sim: Sim, service: int) -> None:
    """The service goes down."""
    run = sim.run
    note(sim, events.SERVICE_DOWN, service, NOBODY)
    sim.services[service].down_since = run.shared_until = run.now
    run.down = insert_sorted(sim.down, run.down, service)
    if sim.aim.branching:
        sim.services[service].share = share_of_outage(sim)
    if run.now >= run.start:
        count_start(sim, service)


@compiled
def end_outage(sim: Sim, service: int) -> None:
    """The service comes back. Its outage is written down if any of it lies in the window."""
    run = sim.run
    batch = sim.batch
    if sim.aim.branching and run.now > run.start:
        score_outage(sim, service)
    if batch.outages == len(sim.outages):
        batch.status = OUT_OF_ROOM
    elif run.now > run.start and not run.in_branch:
        row = sim.outages[batch.outages]
        row.replication = run.replication
        row.service = service
        row.start = sim.services[service].down_since
        row.end = run.now
        batch.outages += 1
    sim.services[service].down_since = NOBODY
    run.down = remove(sim.down, run.down, service)


@compiled
def close_services(sim: Sim) -> None:
    """End the outages that are still open when the run ends."""
    share_down_time(sim)
    while sim.run.down:
        follow_planned(sim, sim.down[0], False)
        end_outage(sim, sim.down[0])
