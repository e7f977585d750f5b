"""What either engine hands back for a run of consecutive replications. Times are in ticks."""

from dataclasses import dataclass

import numpy as np

from des_model import limits
from des_model.errors import InputError
from des_model.plan.ticks import WEEK_TICKS

CREW_COLUMNS = ("busy_on_duty", "overtime", "wait", "jobs", "queued_midway", "queued_at_end", "callouts")
BUSY_ON_DUTY, OVERTIME, WAIT, JOBS, QUEUED_MIDWAY, QUEUED_AT_END, CALLOUTS = range(len(CREW_COLUMNS))
STORE_COLUMNS = ("asked", "served_at_once")
ASKED, SERVED_AT_ONCE = range(len(STORE_COLUMNS))
COST_COLUMNS = ("units_down", "repairs", "maintenance")
HOURS_A_WEEK = 168
OVERDUE = 4 * WEEK_TICKS  # a visit that has waited this long at the window's end is reported


@dataclass
class Branched:
    """What a batch with branches adds. Its `work` is that of the branches, counted in events."""

    outages: np.ndarray  # records of replication, history, service, start, end, whether it was first, target, weight
    causes: np.ndarray  # rows of (service, group, band, outages started, hours down), the last two in the band's units
    count: int
    work: int


@dataclass
class Batch:
    """What an engine returns for a run of replications, as rows of numbers."""

    outages: np.ndarray  # rows of (replication, service, start, end), for spells down that reach into the window
    causes: np.ndarray  # rows of (service, group, outages started, share of down time); stages follow the groups
    crews: np.ndarray  # replication x pool x CREW_COLUMNS
    stores: np.ndarray  # replication x store x STORE_COLUMNS
    costs: np.ndarray  # replication x COST_COLUMNS
    week: np.ndarray  # pool x hour of the week: busy time
    events: int
    history: np.ndarray  # rows of (time, event, subject, other), where it was asked for
    planned: np.ndarray  # rows of (history, service, its outage's start, start, end), where an agreement excludes them
    overdue: np.ndarray  # by member: the replications that ended with its visit long held back
    branched: Branched | None = None


def too_many_events() -> InputError:
    """The error for a replication that is past the limit on events."""
    return InputError(
        f"one replication is past the limit of {limits.EVENTS:,} events; "
        "check the units of the shortest lives, or use a shorter horizon and more replications"
    )
