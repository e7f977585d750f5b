"""The kinds of event. A history holds rows of (time, event, subject, other); the comments say what the last two number.

These are plain integers, since an enum's members are slow to reach in Python and awkward in compiled code.
"""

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
FAILURE_DETECTED = 23  # member
JOB_HANDED_OVER = 24  # member, pool
FAILS_BY_PROCESS = 25  # member

NAMES = {number: name.lower() for name, number in list(globals().items()) if name.isupper()}
NOBODY = -1
