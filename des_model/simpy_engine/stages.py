"""What an outage's causes are waiting for."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from des_model.plan.roster import rostered_by
from des_model.plan.stages import CREW, REPAIR, SWITCH_OVER, TRAVEL, share_of
from des_model.plan.states import FAILED, UNDER_MAINTENANCE

if TYPE_CHECKING:
    from des_model.simpy_engine.groups import Group
    from des_model.simpy_engine.units import Unit


def share_stages(causes: "list[Group]", since: int, now: int) -> Iterator[tuple[int, int]]:
    """Each stage with some ticks. A cause that is only under maintenance passes its share to the others."""
    waiting = [group for group in causes if group.count[FAILED] or not group.count[UNDER_MAINTENANCE]]
    if not waiting:
        yield REPAIR, now - since  # the work is felt only because a failure has drained a battery
    for group in waiting:
        if group.has_vacancy:
            for member in group.members:
                if member.state == FAILED:
                    yield from share_wait(member, since, now, len(waiting) * group.count[FAILED])
        else:
            yield SWITCH_OVER, share_of(since, now, len(waiting))


def share_wait(member: "Unit", since: int, now: int, among: int) -> Iterator[tuple[int, int]]:
    """A job that rests between shifts is then waiting for its crew."""
    whole = active = share_of(since, now, among)
    if member.waiting_for >= TRAVEL and (crew := member.job and member.job.crew) and not crew.pool.spec.overtime:
        active = share_of(rostered_by(crew.pool.roster, since), rostered_by(crew.pool.roster, now), among)
        yield CREW, whole - active
    yield member.waiting_for, active
