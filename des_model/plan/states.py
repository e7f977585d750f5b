"""A unit's states. Those before UNDER_MAINTENANCE are healthy; RESTORED lasts only until its group gives it a place."""

IN_SERVICE, SWITCHING, STANDBY, RESTORED, UNDER_MAINTENANCE, FAILED = range(6)
