"""What is due at one instant happens in this order, each kind in file order."""

WORK = 0  # arrivals and ends of work
DELIVERY = 1  # crews back at base, then parts
SWITCH_IN = 2
FAILURE = 3
SHOCK = 4
INSPECTION = 5
DETECTION = 6
MAINTENANCE = 7
WORK_HOURS = 8  # the hours in which maintenance may begin open
BATTERY = 9
PLANNED_BATTERY = 10
HANDOVER = 11
SHIFT = 12
SETTLE = 13  # standbys are called, parts are handed out, and crews take jobs
READ = 14  # services are read, once no zero delay remains
OWN_CODE = 15  # a user's processes see a settled instant; what they change is settled in turn
