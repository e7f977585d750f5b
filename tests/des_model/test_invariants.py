"""What must hold in every history, checked from the trace alone."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import des_model as dm
from analysis import summarize
from des_model.plan.variates import encode, variate
from des_model.random_streams import LIFE, PURPOSES, child, stream_key
from tests.support.random_models import models

FAILURES = ("fails", "fails_on_demand", "fails_by_shock")
ENDS_OF_JOBS = ("repaired", "maintained", "job_preempted", "job_called_off", "job_handed_over")
few = settings(max_examples=60)


def history(model):
    return list(dm.trace(model, engine="compiled").itertuples(index=False))


@few
@given(models())
def test_a_pool_never_has_more_crews_busy_than_its_size(model):
    busy, sizes = Counter(), {pool.name: pool.size for pool in model.crews}
    for _, event, _, pool in history(model):
        if pool in sizes and event in ("job_taken", *ENDS_OF_JOBS):
            busy[pool] += 1 if event == "job_taken" else -1
            assert busy[pool] >= 0
            assert sizes[pool] is None or busy[pool] <= sizes[pool]
    summary = summarize(dm.simulate(model, 1, engine="compiled"))
    for pool in model.crews:  # this takes in the drives back
        assert pool.size is None or summary.crew_week()[pool.name].max() <= pool.size


@few
@given(models(mortal=False))
def test_no_unit_is_left_failed_while_it_can_be_repaired(model):
    # Priorities and impact may starve a job in a busy pool, and short shifts stretch a queue, so those are left out.
    def level(group):
        return replace(group, members=[replace(member, priority=None) for member in group.members])

    pools = [replace(pool, dispatch="fifo", hours=None) for pool in model.crews]
    model = replace(model, units=[level(group) for group in model.units], crews=pools, horizon=8000.0)
    failed_since = {}
    for time, event, member, _ in history(model):
        if event in FAILURES:
            assert member not in failed_since
            failed_since[member] = time
        elif event == "repaired":
            del failed_since[member]
    assert min(failed_since.values(), default=8000) > 2000


@few
@given(models())
def test_parts_are_conserved(model):
    shelf, on_order = {store.name: store.stock for store in model.spares}, Counter()
    store_of, holding = {member.name: member.spare for member in model.members if member.spare}, set()
    for _, event, subject, store in history(model):
        if event in FAILURES and subject in store_of:
            on_order[store_of[subject]] += 1
        elif event == "part_delivered":
            shelf[subject], on_order[subject] = shelf[subject] + 1, on_order[subject] - 1
        elif event == "takes_part":
            assert subject not in holding
            shelf[store] -= 1
            holding.add(subject)
        elif event == "repaired" and subject in store_of:
            holding.remove(subject)
        assert min([0, *shelf.values(), *on_order.values()]) == 0


@few
@given(models())
def test_a_repair_resets_no_other_units_clock(model):
    # Hot and renewed by repair, a member that wears out does so after exactly its own drawn life.
    def hot(group):
        changes = {"standby": 1.0, "age": 0.0, "seasons": None}
        members = [
            replace(m, **changes, restoration=1.0 if m.age_removed < 1 else m.restoration) for m in group.members
        ]
        return replace(group, members=members)

    model = replace(model, units=[hot(group) for group in model.units], freeze_while_down=None)
    laws, renewals, born = {member.name: member.failure for member in model.members}, Counter(), Counter()
    for time, event, member, _ in history(model):
        if event in ("repaired", "maintained"):
            renewals[member], born[member] = renewals[member] + 1, time
        elif event == "fails":
            bits = child(child(stream_key(1, member, PURPOSES[LIFE]), 0), renewals[member])
            assert time - born[member] == pytest.approx(variate(*encode(laws[member]), bits, 0.0), abs=1e-9)


@few
@given(models())
def test_services_are_what_their_logic_says_after_every_instant(model):
    units = [dm.Unit(g.name, g.members[0].failure, g.members[0].repair) for g in model.groups]
    needs = {group.name: group.requires for group in model.groups}
    model = replace(model, units=[replace(unit, requires=needs[unit.name]) for unit in units], shocks=(), crews=())
    nodes, services = {node.name: node for node in model.nodes}, {s.name: s.logic for s in model.services}
    failed, down = set(), set()

    def is_up(logic):
        if isinstance(logic, dm.AtLeast):
            return sum(map(is_up, logic.of)) >= logic.need
        if isinstance(logic, dm.Connect):
            usable = [k for k in model.links if logic.via is None or k.name in logic.via]
            graph = nx.Graph(link.ends for link in usable if all(map(is_up, (link.name, *link.ends))))
            return logic.nodes[0] in graph and set(logic.nodes) <= nx.node_connected_component(graph, logic.nodes[0])
        if logic in nodes:
            return all(map(is_up, nodes[logic].equipment))
        if logic in services:
            return is_up(services[logic])
        return logic not in failed and (needs[logic] is None or is_up(needs[logic]))

    for _, instant in groupby(history(model), key=lambda row: row.time_h):
        for _, event, subject, _ in instant:
            if event in ("fails", "repaired"):
                failed ^= {subject}
            elif event in ("service_down", "service_up"):
                down ^= {subject}
        assert down == {name for name in services if not is_up(name)}


@few
@given(models())
def test_totals_from_a_trace_equal_those_reported(model):
    start, end = model.warmup, model.warmup + model.horizon
    totals, down_since = Counter(), {}
    taken = set()
    for time, event, subject, pool in dm.trace(model).itertuples(index=False):
        if event == "service_down":
            down_since[subject] = time
            totals[f"{subject}.outages"] += time >= start
        elif event == "service_up":
            totals[f"{subject}.downtime_h"] += max(time, start) - max(down_since.pop(subject), start)
        elif event == "job_taken":
            totals[f"{pool}.jobs"] += subject not in taken and time >= start
            taken.add(subject)
        elif event in ("repaired", "maintained", "job_called_off"):
            taken.discard(subject)
    for service, since in down_since.items():
        totals[f"{service}.downtime_h"] += end - max(since, start)
    summary = summarize(dm.simulate(model, 1, engine="compiled"))
    reported = summary.replications().filter(regex=r"\.(outages|downtime_h|jobs)$").iloc[0].to_dict()
    assert reported == pytest.approx({name: totals[name] for name in reported}, abs=1e-8)
    for service in model.services:
        blamed = summary.causes(service.name)[["downtime_h", "outages_started"]].sum().tolist()
        assert blamed == pytest.approx([totals[f"{service.name}.{key}"] for key in ("downtime_h", "outages")], abs=1e-5)
        assert summary.stages(service.name).sum() == pytest.approx(totals[f"{service.name}.downtime_h"], abs=1e-5)


@few
@given(models())
def test_an_agreements_figures_follow_from_the_trace(model):
    """Planned time is left to the timelines; here it is only held against the total of its stage."""
    services = [replace(s, sla=replace(s.sla or dm.SLA("month"), exclude=None)) for s in model.services]
    services += [dm.Service(f"{s.name} unplanned", s.name, sla=dm.SLA(exclude="planned")) for s in model.services]
    model = replace(model, services=services)
    start, end = model.warmup, model.warmup + model.horizon
    events = history(model)
    summary = summarize(dm.simulate(model, 1, engine="compiled"))
    for service in services[: len(services) // 2]:
        sla = service.sla
        times = [row.time_h for row in events if row.subject == service.name and row.event.startswith("service_")]
        outages = [
            (a, b) for a, b in zip(times[::2], [*times[1::2], end], strict=False) if b - a > sla.min_outage - 1e-9
        ]
        counted_hours = {hour % 168 for a, b in sla.hours or [(0, 168)] for hour in range(a, b)}  # shifts may overlap
        shifts = [(168 * week + hour, 168 * week + hour + 1) for week in range(8) for hour in counted_hours]

        def within(*spells, shifts=shifts):
            first, last = max(a for a, _ in spells), min(b for _, b in spells)
            return sum(max(0, min(last, b) - max(first, a)) for a, b in shifts)

        periods = [(a, min(a + sla.period_h, end)) for a in np.arange(start, end, sla.period_h)]
        ups = [1 - sum(within(outage, period) for outage in outages) / (within(period) or 1) for period in periods]
        counted = [outage for outage in outages if within(outage, (start, end)) > 1e-10]
        expected = {
            "unavailability": sum(within(outage, (start, end)) for outage in outages) / within((start, end)),
            "outages": len(counted),
            "periods_met": np.mean([up > service.target - 1e-9 for up in ups]),
            "years_met": float(min(ups) > service.target - 1e-9),
            "credits": sum(max([c.pay for c in sla.credits if up < c.below - 1e-9], default=0) for up in ups),
        }
        if sla.restore_within and counted:
            expected["restored_in_time"] = np.mean([b - a < sla.restore_within + 1e-9 for a, b in counted])
        assert summary.agreements.loc[service.name, list(expected)].to_dict() == pytest.approx(expected, abs=1e-8)
        unplanned = summary.agreements.loc[f"{service.name} unplanned", "unavailability"] * model.horizon
        assert unplanned == pytest.approx(summary.stages(service.name).drop("planned").sum(), abs=1e-5)
