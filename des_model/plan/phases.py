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
SETTLE = 9  # standbys are called, parts are handed out, and crews take jobs
READ = 10  # services are read, once no zero delay remains
