"""The order of one instant, the states of a unit, and the kinds of event in a history."""

from enum import IntEnum


class Phase(IntEnum):
    """What is due at one instant happens in this order, each kind in file order."""

    WORK = 0  # arrivals and ends of work
    DELIVERY = 1  # crews back at base, then parts
    SWITCH_IN = 2
    FAILURE = 3
    SHOCK = 4
    INSPECTION = 5
    MAINTENANCE = 6
    BATTERY = 7
    SHIFT = 8
    SETTLE = 9  # places are filled, parts handed out, and jobs taken
    READ = 10  # reached only once no zero delay remains


# A unit's states. Those before UNDER_MAINTENANCE are healthy; RESTORED lasts only until its group gives it a place.
IN_SERVICE, SWITCHING, STANDBY, RESTORED, UNDER_MAINTENANCE, FAILED = range(6)


class Event(IntEnum):
    """A history holds rows of (time, event, subject, other). The comments say what the last two are numbers of."""

    FAILS = 0  # member
    FAILS_ON_DEMAND = 1  # member
    FAILS_BY_SHOCK = 2  # member, shock
    FAILURE_FOUND = 3  # member
    TAKES_PART = 4  # member, store
    JOB_TAKEN = 5  # member, pool
    WORK_STARTS = 6  # member, pool; left out for a repair that needs no travel
    JOB_PREEMPTED = 7  # member, pool
    REPAIRED = 8  # member, pool
    CALLED = 9  # member
    ENTERS_SERVICE = 10  # member
    GOES_ON_STANDBY = 11  # member
    MAINTENANCE_DUE = 12  # member
    MAINTENANCE_DROPPED = 13  # member
    JOB_CALLED_OFF = 14  # member, pool
    MAINTAINED = 15  # member, pool
    CREW_BACK = 16  # pool
    PART_DELIVERED = 17  # store
    SHOCK_STRIKES = 18  # shock
    BATTERY_FLAT = 19  # group
    SERVICE_DOWN = 20  # service
    SERVICE_UP = 21  # service
    CHAIN_MOVES = 22  # service, state


NOBODY = -1
