"""The named arrays that the compiled engine works on. Times are in ticks, and things refer to each other by number."""

import numpy as np


def _record(integers: str, floats: str = "") -> np.dtype:
    fields = [(name, np.int64) for name in integers.split()] + [(name, np.float64) for name in floats.split()]
    return np.dtype(fields, align=True)


INTEGER = np.dtype(np.int64)
FLOAT = np.dtype(np.float64)

# A job's stages, and the ways in which a failure may hide.
NO_JOB, QUEUED, TRAVELLING, WORKING = range(4)
SHOWS, HIDES_ALWAYS, HIDES_ON_STANDBY = range(3)
# What a wire from a signal leads to. Its gates are listed apart, as they are by far the commonest.
TO_EDGE, TO_SERVICE, TO_BARE_SERVICES, TO_BATTERY = range(4)
# Why a batch stopped early.
RUNNING, OUT_OF_ROOM, TOO_MANY_EVENTS = range(3)

# Never changed by a run.
FIXED_TABLES = {
    "specs": _record(
        "group rank failure repair repairable first_drive last_drive store hides inspection every duration "
        "work_clock switch_clock life_clock inspection_clock maintenance_clock first_inspection detection "
        "detection_clock seasons may_wait safe first_edge last_edge place",
        "standby age_kept down_cost repair_cost visit_cost",
    ),
    "drives": _record("pool time takes_visits"),
    "laws": _record("kind first last fixed", "mean"),
    "parameters": FLOAT,
    "rosters": INTEGER,
    "shocks": _record("occurs first_hit last_hit stream clock seasons", "probability"),
    "km": FLOAT,
    "hits": INTEGER,
    "clocks": _record("phase subject group"),
    "wires": _record("kind target"),
    "gates": INTEGER,
    "inputs": INTEGER,
    "neighbours": _record("edge far"),
    "pairs": _record("signal far"),
}

# Put back as they were before each replication.
STATE_TABLES = {
    "run": _record(
        "now start midway end replication events frozen freezing_service delivery_clock leaves shared_until "
        "unsettled queued held wanting deliveries touched down free_islands search dispatch_due parts_due in_branch "
        "aside_time aside_clock sources places bare planned bare_down batteries_due held_back on_site reviews"
    ),
    "search": _record("mark wide tangled signals suspects edges islands"),
    "units": _record(
        "state life life_left pace_since failed_at time_failed repairs found_by_call maintenance_due asked_at "
        "stage rank requested taken_before pool drive taken_at work_left working_since left_base_at arrives_at "
        "waiting_for visits due_since",
        "pace age",
    ),
    "groups": _record(
        "first last lone need revert delay holdup maintained battery_clock in_service switching failed visiting "
        "unsettled working working_since flat_at down_at own_battery recharge charge held_back hours_clock "
        "stops_alone upset",
        "failure_probability",
    ),
    "pools": _record(
        "logged_as free travel by_impact preempts rests first_edge last_edge rostered duty duty_until shift_clock "
        "direct only_outages hands_over handover_clock",
        "speed busy_on_duty overtime wait jobs callouts",
    ),
    "batteries": _record("group feed gate real holdup recharge charge working working_since flat_at battery_clock"),
    "stores": _record("stock lead_time"),
    "services": _record(
        "output touched down_since has_been_down bare_output planned_output excludes_planned planned_since", "share"
    ),
    "signals": _record(
        "up slack full_slack down_inputs first_gate last_gate first_wire last_wire "
        "first_input last_input near far seen rows"
    ),
    "edges": _record("up near far signal seen"),
    "vertices": _record("island first_neighbour last_neighbour first_pair last_pair seen island_seen island_rows"),
    "island_sizes": INTEGER,
    "free_islands": INTEGER,
    "streams": _record("key own_key drawn ready", "ahead"),
    "tree": _record("time clock"),
    "branch": _record("drawn shared_at unurged", "weight share urging"),
}

# For the rare-outage estimator, and empty without it. The last three are state.
BRANCH_TABLES = {
    "aim": _record("branching since"),
    "targets": _record(
        "key steps first_term last_term crews early visit_due visit_every", "count oversampling wear visit_hours"
    ),
    "terms": _record("cause count steps subject first last first_user last_user tilt", "hours delay"),
    "slots": _record("member cause"),
    "sources": _record(
        "own_cause prompt behind_battery first_drawn last_drawn first_lead last_lead first_step last_step",
        "shape scale hours hidden_hours",
    ),
    "drawn": _record("purpose tilt"),
    "leads": INTEGER,
    "hazards": _record("", "age rate"),
    "tilts": FLOAT,
    "episodes": _record("cause displaced_at refusals urged_by", "urged power"),
    "strikes": INTEGER,
    "orders": _record("stock open placed served struck_by struck_at"),
}
BRANCH_STATE = ("episodes", "strikes", "orders")
BRANCH_WORK_TABLES = {
    "cursor": _record("replication doing next scheduled target time step chosen in_repair mark", "shortest"),
    "schedule": _record("time target key", "weight"),
    "forced": _record("term member time rank placed"),
    "term_rates": FLOAT,
} | dict.fromkeys(("schedule_order", "steps_done", "target_marks", "snapshots", "delivery_words"), INTEGER)

# Lists whose lengths are kept in `run`, and room for searches.
WORK_TABLES = dict.fromkeys(
    (
        "unsettled",
        "queue",
        "held",
        "wanting",
        "touched",
        "down",
        "changed",
        "down_signals",
        "suspects",
        "mended_counts",
        "truth_table",
        "broken_edges",
        "reached_islands",
        "near_side",
        "far_side",
    ),
    INTEGER,
) | {
    "deliveries": _record("time target"),
    "on_site": _record("member pool drive"),
    "state": INTEGER,
    "fresh_state": INTEGER,
}

# What a batch of replications hands back.
OUTPUT_TABLES = {
    "batch": _record(
        "first count keep_history most_events status events outages history causes weighted planned "
        "branches branch_work"
    ),
    "weighted": _record("replication history service start end first target", "weight"),
    "outages": _record("replication service start end"),
    "causes": _record("key started caused"),
    "planned": _record("history service outage start end"),
    "stage_totals": INTEGER,
    "overdue": INTEGER,
    "history": _record("time event subject other"),
    "crew_totals": FLOAT,
    "store_totals": FLOAT,
    "cost_totals": FLOAT,
    "week": _record("weeks passed part"),
}

TABLES = FIXED_TABLES | STATE_TABLES | WORK_TABLES | BRANCH_TABLES | BRANCH_WORK_TABLES | OUTPUT_TABLES
