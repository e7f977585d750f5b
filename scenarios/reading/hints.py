"""The keys that people try, and the ones that a scenario has for them."""

from collections.abc import Collection

from des_model.errors import unknown

# Each word stands for the first of its keys that the section has.
_ALSO_CALLED = {
    "mtbf mttf rate life lifetime lambda failure_rate": ("failure",),
    "mttr mdt repair_time repair_rate mu": ("repair",),
    "battery autonomy ups backup": ("holdup",),
    "shift shifts roster schedule": ("hours",),
    "availability slo uptime": ("target",),
    "distribution dist": ("law",),
    "k min required": ("need", "at_least"),
    "n number quantity qty redundancy copies": ("count", "size", "stock"),
    "crews team teams technicians": ("crew", "crews"),
    "spares parts": ("spare", "stock"),
    "pm preventive preventive_maintenance": ("maintenance",),
    "proof_test test_interval": ("inspection",),
    "ccf common_cause srlg": ("shocks",),
    "components equipment blocks": ("units",),
    "edges spans": ("links",),
    "sites": ("nodes",),
    "distance km": ("length",),
    "duration mission_time years": ("horizon",),
    "cost capex": ("repair_cost", "down_cost", "price"),
    "depends_on needs": ("requires",),
}
# These need more than another name. Each is given where the section has the key beside it.
_WRITTEN_OTHERWISE = {
    "from to source target a b z endpoints": {
        "ends": 'give both ends at once, as in "ends: [A, B]"',
        "connect": 'name the nodes as in "connect: [A, B]"',
    },
    "sla": {
        "failure": 'for a bought-in line, write "availability: 99.9 %"; your own "sla" goes on a service',
        "services": 'it goes on a service, beside its "target"',
    },
    "fail_to_start failure_to_start start_failure fts pfd coverage": {
        "switch": 'write it as in "switch: {failure_probability: 2 %}"',
        "failure_probability": 'write "failure_probability: 2 %"',
    },
    "failover switchover switch_time": {"switch": 'write it as in "switch: {delay: 1 min}"'},
    "beta beta_factor ccf common_cause": {"failure": 'a common-cause failure is one of the "shocks"'},
    "lead_time stock": {"spare": 'it goes on a store under "spares", which a unit names with "spare"'},
    "travel hours shifts": {"crew": 'it goes on a pool under "crews", which a unit names with "crew"'},
    "nodes links equipment": {"network": 'it goes under "network"'},
    "crew crews": {
        "duration": 'maintenance is done by the unit\'s own "crew"; for another, see "Night work" in the recipes'
    },
    "target": {"services": "it goes on a service"},
    "replications seed runs": {"services": "give it on the command line, with -n or --seed"},
}


def meant_by(key: str, allowed: Collection[str]) -> str | None:
    """The key that another word stands for."""
    meant = (name for words, names in _ALSO_CALLED.items() if key in words.split() for name in names)
    return next((name for name in meant if name in allowed), None)


def unknown_key(typed: str, key: str, allowed: Collection[str]) -> str:
    """The message for one that was `typed` so, and is `key` in plain form."""
    if meant := meant_by(key, allowed):
        return f'no key "{typed}"; did you mean "{meant}"?'
    for words, advice in _WRITTEN_OTHERWISE.items():
        for beside in (beside for beside in advice if key in words.split() and beside in allowed):
            return f'no key "{typed}" here; {advice[beside]}'
    return unknown("key", typed, allowed)
