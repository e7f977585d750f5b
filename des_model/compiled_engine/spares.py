"""Stores of spare parts."""

from des_model.compiled_engine.clock import expect_delivery, note
from des_model.compiled_engine.draws import STREAMS_EACH, draw_time
from des_model.compiled_engine.episodes import note_order
from des_model.compiled_engine.jit import Sim, compiled
from des_model.compiled_engine.jobs import request
from des_model.compiled_engine.totals import count_for_store
from des_model.plan import events, stages
from des_model.plan.batch import ASKED, SERVED_AT_ONCE
from des_model.plan.events import NOBODY
from des_model.random_streams import LEAD_TIME


@compiled
def request_part(sim: Sim, member: int) -> None:
    """Ask for a part, and order another in its place."""
    run = sim.run
    wanting = sim.wanting
    store = sim.specs[member].store
    place = run.wanting
    while place > 0 and sim.units[wanting[place - 1]].asked_at == run.now and wanting[place - 1] > member:
        wanting[place] = wanting[place - 1]
        place -= 1
    wanting[place] = member
    sim.units[member].asked_at = run.now
    sim.units[member].waiting_for = stages.PART
    run.wanting += 1
    run.parts_due = True
    count_for_store(sim, store, ASKED)
    if sim.aim.branching:
        note_order(sim, member)
    lead_time = draw_time(sim, member * STREAMS_EACH + LEAD_TIME, sim.stores[store].lead_time, 0.0)
    expect_delivery(sim, run.now + lead_time, len(sim.pools) + store)


@compiled
def deliver(sim: Sim, store: int) -> None:
    """An ordered part reaches its store."""
    note(sim, events.PART_DELIVERED, store, NOBODY)
    sim.stores[store].stock += 1
    sim.run.parts_due = True
    if sim.aim.branching:
        sim.orders[store].open -= 1


@compiled
def hand_out(sim: Sim) -> None:
    """Give the parts in stock to the members that wait for them, in order."""
    run = sim.run
    waiting = run.wanting
    run.wanting = 0
    run.parts_due = False
    for place in range(waiting):
        member = sim.wanting[place]
        store = sim.specs[member].store
        if sim.stores[store].stock:
            sim.stores[store].stock -= 1
            if sim.units[member].asked_at == run.now:
                count_for_store(sim, store, SERVED_AT_ONCE)
            note(sim, events.TAKES_PART, member, store)
            request(sim, member, sim.specs[member].rank)
        else:
            sim.wanting[run.wanting] = member
            run.wanting += 1
