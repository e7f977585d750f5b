"""A generated state in words."""

from collections import Counter
from itertools import groupby

from analysis.exact.state_space import jobs, standby
from analysis.exact.state_space.rules import Rules, State
from analysis.exact.structure.features import repaired

_ROLES = {
    standby.SERVING: "in service",
    standby.SWITCHING: "switching in",
    standby.STANDBY: "on standby",
}


def describe(rules: Rules, state: State, stages: list[tuple[int, int]]) -> str:
    """Failed members with their jobs, in queue order; then roles that differ from the start; then orders.

    `stages` holds the label and the phase of each clock that has phases.
    """
    changes, queue, supplies = state
    words = [f"{rules.kinds[rules.jobs[job].kind].name} {_job(rules.jobs[job])}" for job in queue]
    words += [f"{rules.kinds[kind].name} waiting for a part" for kind in rules.supplies[supplies].partless]
    for item, own in rules.changes[changes]:
        group = rules.groups[item]
        missing = Counter(group.members) - Counter(member.kind for member in group.states[own].elements())
        words += [f"{rules.kinds[k].name} failed" for k in missing.elements() if not repaired(rules.kinds[k].member)]
        moved = sorted((group.states[own] - group.states[0]).elements())
        words += [f"{rules.kinds[member.kind].name} {_ROLES[member.role]}" for member in moved]
        if group.flat[own]:
            words.append(f"{group.group.name} battery flat")
    words += [f"{store} on order" for store in rules.supplies[supplies].orders]
    for label, phase in stages:
        clock = rules.clocks[label]
        name = clock.words if clock.role == "job" else f"{clock.words} {clock.role}"
        if phase:
            words.append(f"{name} in stage {phase + 1} of {clock.duration.stages}")
    runs = [(text, len(list(same))) for text, same in groupby(words)]
    return "; ".join(text if count == 1 else f"{count} x {text}" for text, count in runs) or "all healthy"


def _job(job: jobs.Job) -> str:
    if job.pool is None:
        return "waiting for a crew" if job.stage == jobs.REQUESTED else "pre-empted"
    if job.stage == jobs.UNNOTICED:
        return "failed, not yet detected"
    if job.stage == jobs.TRAVELLING:
        return f"awaiting the arrival of {job.pool}"
    return f"in repair by {job.pool}" if job.pool else "in repair"
