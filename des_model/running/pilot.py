"""Aiming the branches of the rare-outage estimator: list the targets, try them in a short run, and share out the work.

The pilot's replications are not among the run's, and its size counts work, so the aim depends only on models and seed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from des_model import limits
from des_model.compiled_engine.branch_layout import lay_out_branches
from des_model.model.model import Model
from des_model.plan.plan import Plan
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.rare.allocation import Aimed, Measured, aimed_targets, keys_of, memory_of, room_of, shares_of
from des_model.rare.branches import Branches
from des_model.rare.listing import OUTAGES_WEIGH, SEARCH_STEPS, Listing
from des_model.running.agreements import counted_hours
from des_model.running.workload import ALLOWANCE, FEWEST_REPLICATIONS, event_cost, setting_up

_MOST_PILOTS = 6
_PILOT_WORK = 0.05 * ALLOWANCE
_FIRST_LOOK_WORK = 0.25 * ALLOWANCE
_PILOT_BRANCHES = 12_000  # and twenty for each target
_PILOT_REPLICATIONS = 200
_FEWEST_HITS = 10
_USUAL_BRANCHES = 32
_BRANCH_WORK_BESIDE_ORDINARY = 3
_MOST_BRANCHES = 20_000
_EVENTS_A_SEARCH_STEP = 7


class Aim:
    """One plan for the variants of a study, so that their branches share their draws.

    `work_each` is about that of one replication with its branches, and `work` is what the planning has taken so far.
    Where many more models will follow, each gets only a `search_share` of the usual search for cut sets.
    """

    def __init__(self, models: Sequence[Model], seed: int, search_share: float | None = None) -> None:
        self.seed = seed
        self.steps = SEARCH_STEPS * (search_share or min(1.0, max(0.05, 3 / len(models))))
        places = np.unique(np.linspace(0, len(models) - 1, _MOST_PILOTS).round().astype(int))
        # What the first model's search leaves out widens every change from it, so that one gets the whole search.
        first_steps = self.steps if search_share else SEARCH_STEPS
        self.pilots = {n: _Pilot(Plan(models[n], seed), self.steps if n else first_steps) for n in places}
        self.memory = max(memory_of(pilot.listing) for pilot in self.pilots.values())
        for pilot in self.pilots.values():
            pilot.fly(
                self.memory, _PILOT_WORK / math.sqrt(len(places)), _FIRST_LOOK_WORK / max(1, len(models) / _MOST_PILOTS)
            )
        self.count = float(np.median([pilot.branches_wanted for pilot in self.pilots.values()]))
        self.work_each = float(np.median([pilot.work_with(self.count) for pilot in self.pilots.values()]))
        self.gain = max(pilot.gain for pilot in self.pilots.values())
        self.work = sum(pilot.planning_work + _PILOT_WORK / math.sqrt(len(places)) for pilot in self.pilots.values())
        self.shares: dict[int, float] = {}
        self.measured = Measured()
        for pilot in self.pilots.values():
            for key, share in shares_of(pilot.listing, pilot.keys, pilot.measured).items():
                self.shares[key] = max(share, self.shares.get(key, 0.0))
                outages = pilot.measured.outages.get(key, 0.0)
                self.measured.outages[key] = min(outages, self.measured.outages.get(key, outages))

    def branches(self, model: Model, seed: int | None = None) -> Branches:
        """For one of the models, or for another like them; and for a run with another `seed`, if you like."""
        seed = self.seed if seed is None else seed
        pilot = next((p for p in self.pilots.values() if p.plan.model is model and p.plan.seed == seed), None)
        if pilot is None:
            pilot = _Pilot(Plan(model, seed), self.steps)
            self.work += pilot.planning_work
        own = shares_of(pilot.listing, pilot.keys)
        counts = {key: self.count * max(self.shares.get(key, share), share / 10) for key, share in own.items()}
        aimed, tables = pilot.laid_out(counts, self.measured, self.memory)
        return Branches(tables, room_of(pilot.listing, aimed), pilot.gain)


@dataclass(frozen=True)
class _Flight:
    """The weighted `outages` of so many `replications`, and the work of one of those and of one branch."""

    aimed: list[Aimed]
    outages: np.ndarray
    hours: np.ndarray  # of each, as far as an agreement counts them
    replications: int
    ordinary_work: float
    branch_work: float


class _Pilot:
    def __init__(self, plan: Plan, steps: float) -> None:
        self.plan = plan
        self.listing = Listing(plan, steps)
        self.listing.deepen()
        self.measured = Measured()
        self.branches_wanted = float(_USUAL_BRANCHES)
        self.gain = 1.0

    @cached_property
    def keys(self) -> dict:
        return keys_of(self.listing)

    @property
    def planning_work(self) -> float:
        return 50_000 + _EVENTS_A_SEARCH_STEP * self.listing.work.spent

    def laid_out(self, counts: dict[int, float], measured: Measured, memory: float) -> tuple[list[Aimed], dict]:
        since = max(0, self.plan.start - ticks(memory))
        aimed = list(aimed_targets(self.listing, self.keys, counts, measured, (self.plan.end - since) / HOUR_TICKS))
        return aimed, lay_out_branches(self.listing.spells, aimed, since)

    def work_with(self, branches: float) -> float:
        """Of one replication."""
        return (self.flight.ordinary_work + branches * self.flight.branch_work) * event_cost(self.plan)

    def fly(self, memory: float, work: float, first_look: float) -> None:
        """`work` is for the pilot, and `first_look` for the branches of a run's first replications.

        Where the rough figures prove far too high, the search goes deeper, and the pilot is run again.
        """
        probe = self._run(memory, 2, _USUAL_BRANCHES)
        for _ in range(2):
            replications = int(np.clip(work / 2 / probe.ordinary_work, 4, _PILOT_REPLICATIONS))
            branches = min(work / probe.branch_work, _PILOT_BRANCHES + 20 * len(self.listing.targets))
            self.flight = flight = self._run(memory, replications, max(2.0, branches / replications))
            unavailability = self._measure(flight)
            before = len(self.listing.targets)
            self.listing.deepen(5 * unavailability)
            if len(self.listing.targets) == before:
                break
            del self.keys
        affordable = first_look / event_cost(self.plan) / FEWEST_REPLICATIONS / flight.branch_work
        balanced = flight.ordinary_work / flight.branch_work
        wanted = max(2.0, balanced, min(affordable, max(_USUAL_BRANCHES, _BRANCH_WORK_BESIDE_ORDINARY * balanced)))
        self.branches_wanted = min(wanted, _MOST_BRANCHES)

    def _run(self, memory: float, replications: int, branches: float) -> _Flight:
        from des_model.compiled_engine.engine import CompiledEngine

        counts = {key: share * branches for key, share in shares_of(self.listing, self.keys).items()}
        aimed, tables = self.laid_out(counts, Measured(), memory)
        batch = CompiledEngine(self.plan, tables).run(limits.REPLICATIONS, replications)
        assert batch.branched is not None
        ordinary = batch.events / replications + setting_up(self.plan.model)
        each = max(1.0, batch.branched.work / max(1, batch.branched.count))
        return _Flight(aimed, batch.branched.outages, counted_hours(batch, self.plan), replications, ordinary, each)

    def _measure(self, flight: _Flight) -> np.ndarray:
        """Note each target's spread and outages, and the gain. Returns each service's unavailability."""
        plan = self.plan
        rows = flight.outages
        hours = flight.hours
        weight = rows["weight"] / flight.replications
        down, outages = (np.bincount(rows["service"], x, len(plan.model.services)) for x in (weight * hours, weight))
        down_shares = weight * hours / np.maximum(down[rows["service"]], 1e-300)
        squares = down_shares**2 + (OUTAGES_WEIGH * weight / np.maximum(outages[rows["service"]], 1e-300)) ** 2
        # An outage that stops several services has a row for each, and counts once for its target.
        once = np.diff(rows["weight"], prepend=0) != 0
        hits, found, spreads = (
            np.bincount(rows["target"] + 1, x, len(flight.aimed) + 1)[1:] for x in (once, weight * once, squares)
        )
        horizon = (plan.end - plan.start) / HOUR_TICKS
        self.measured = Measured()
        for number in np.flatnonzero(hits):
            one = flight.aimed[number]
            self.measured.spread[one.key] = math.sqrt(one.count * spreads[number])
            self.measured.outages[one.key] = found[number] * (hits[number] >= _FEWEST_HITS)
        # Relative variances, with outages taken as a Poisson stream.
        plain = np.bincount(rows["service"], down_shares * hours, len(down)) / np.maximum(down, 1e-300)
        rare = np.bincount(rows["service"], down_shares**2, len(down)) * flight.replications
        work = flight.ordinary_work + flight.branch_work * sum(one.count for one in flight.aimed)
        self.gain = plain.max(initial=0) * flight.ordinary_work / max(rare.max(initial=0) * work, 1e-300)
        return down / horizon
