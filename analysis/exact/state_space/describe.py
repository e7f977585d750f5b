"""A generated state in words."""

from collections import Counter

from analysis.exact.state_space.dispatch import Job
from analysis.exact.state_space.rules import Rules, State
from analysis.exact.state_space.standby import SERVING, STANDBY


def describe(rules: Rules, state: State) -> str:
    """Failed members with their jobs, in queue order; then roles and wear that differ from the start; then orders."""
    words = [f"{rules.kinds[job.kind].name} {_job(rules, job)}" for job in state.jobs]
    words += [f"{rules.kinds[kind].name} waiting for a part" for kind in state.partless]
    for item, own in state.changed:
        group = rules.groups[item]
        missing = Counter(group.members) - Counter(kind for kind, _, _ in group.states[own].elements())
        words += [f"{rules.kinds[k].name} failed" for k in missing.elements() if not rules.kinds[k].repair.rate]
        for kind, role, used in sorted((group.states[own] - group.states[0]).elements()):
            doing = {SERVING: "in service", STANDBY: "on standby"}.get(role, "switching in")
            doing += _stage(role, group.delay.stages) if role > STANDBY else ""
            worn = f", life stage {used + 1}" if used else ""
            words.append(f"{rules.kinds[kind].name} {doing}{worn}")
    words += [f"{store} on order{_stage(left, rules.lead[store].stages)}" for store, left in state.orders]
    return "; ".join(words) or "all healthy"


def _job(rules: Rules, job: Job) -> str:
    work = _stage(job.work, rules.kinds[job.kind].repair.stages)
    if job.pool is None:
        return ("waiting for a crew" if job.never_taken else "pre-empted") + work
    if job.travel:
        return f"awaiting the arrival of {job.pool}{_stage(job.travel, rules.dispatcher.travel[job.pool].stages)}{work}"
    return (f"in repair by {job.pool}" if job.pool else "in repair") + work


def _stage(left: int, stages: int) -> str:
    return f" (stage {stages - left + 1} of {stages})" if stages > 1 else ""
