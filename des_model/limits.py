"""Stated limits on input, set well above real use."""

SCENARIO_BYTES = 5_000_000
DATA_FILE_BYTES = 100_000_000
NESTING = 50
YAML_VALUES = 1_000_000  # after aliases are expanded
MEMBERS = 100_000
BRANCHED_MEMBERS = 5_000  # each branch copies the state of them all
GROUP_SIZE = 10_000  # an event in a group looks at all its members
SERVICES = 100_000
LOGIC_INPUTS = 5_000_000
CREW_SIZE = 1_000_000
STOCK = 1_000_000
RUN_YEARS = 10_000  # warm-up and horizon together
EVENTS = 20_000_000  # in one replication
JOBS = 1024
REPLICATIONS = 10_000_000
RESULT_ROWS = 50_000_000  # replication-years in which a service was down, over all services
RESULT_BYTES = 8_000_000_000  # a saved run, unpacked
SEASON_FACTOR = 10_000
DIRECT_PLACES = 3_000  # sites and links between which crews drive directly
CHOICES = 100
OPTIONS = 500  # of one choice, or in one range of values
DOUBTS = 200
