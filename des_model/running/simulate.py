"""Running replications, in batches, on whichever engine and workers suit the job."""

import logging
import os
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from des_model import limits
from des_model.errors import InputError, expect, some, unknown
from des_model.model.model import Model
from des_model.model.ranges import whole
from des_model.plan.batch import too_many_events
from des_model.plan.plan import Plan
from des_model.rare.branches import Branches
from des_model.running.aggregation import Aggregate
from des_model.running.cluster import WorkersLost
from des_model.running.results import Results
from des_model.running.tally import Rows, Tally
from des_model.running.workers import Workers, workers_for
from des_model.running.workload import chain_work, event_cost, expected_events, setting_up, simpy_seconds

if TYPE_CHECKING:
    from des_model.running.pilot import Aim

Progress = Callable[[int, int], None]

ENGINES = ("auto", "simpy", "compiled")
METHODS = ("auto", "plain", "rare")
ROWS_BY_SERVICE = {"down", "weighted", "agreements", "weighted_agreements"}
_SIMPY_PATIENCE_S = 2.0
_FIRST_BATCH_S = 0.2  # in SimPy's seconds


def simulate(
    model: Model,
    replications: int = 1000,
    seed: int = 1,
    *,
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Callable[[int, int], None] | None = None,
    method: str = "plain",
) -> Results:
    """Play out the model's horizon many times. The results depend only on it, `replications`, `seed` and `method`.

    `engine` is "simpy", "compiled" or "auto". `jobs` is the number of threads (of processes, for SimPy), and `client`
    a Dask client to use instead. `progress` is called with the replications done and asked for.

    `method` is "plain"; "rare", which adds branches that force rare outages; or "auto", which adds them if they gain.
    """
    (simulation,) = simulations_of([model], Settings(seed, engine, jobs, client, progress, method))
    return simulation.run_to(replications)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run, or the loss of its workers. `results` holds the replications that had finished, if any."""

    def __init__(self, results: Results | None) -> None:
        super().__init__()
        self.results = results


@dataclass(frozen=True)
class Settings:
    """How to run a model. The fields are the options of `simulate`."""

    seed: int = 1
    engine: str = "auto"
    jobs: int | None = None
    client: Any = None
    progress: Callable[[int, int], None] | None = None
    method: str = "plain"

    def __post_init__(self) -> None:
        whole(self.seed, 0, 2**64 - 1, "seed")
        if self.engine not in ENGINES:
            raise InputError(unknown("engine", self.engine, ENGINES))
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        if self.method == "rare" and self.engine == "simpy":
            raise InputError('the method "rare" runs only in the compiled engine; leave out the engine, or the method')
        if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            if self.engine == "compiled" or self.method == "rare":
                raise InputError('the compiled engine cannot run with NUMBA_DISABLE_JIT set; unset it, or use "simpy"')
            object.__setattr__(self, "engine", "simpy")
        if self.jobs is not None:
            whole(self.jobs, 1, limits.JOBS, "jobs")
            if self.client is not None:
                raise InputError("a cluster's workers set their own threads; leave out the number of jobs")

    @property
    def may_branch(self) -> bool:
        """Whether these settings allow rare outages to be forced."""
        return self.method != "plain" and self.engine != "simpy"

    def for_model(self, model: Model) -> "Settings":
        """A user's own code runs only in SimPy."""
        if not model.own_code or self.engine == "simpy":
            return self
        if self.engine == "compiled" or self.method == "rare":
            problem = f"your own code ({some(model.own_code)}) runs only in the SimPy engine"
            raise InputError(f"{problem}; leave out the engine and the method")
        return replace(self, engine="simpy")

    def engine_for(self, simpy_seconds: float) -> str:
        """The engine for a run that would take so many seconds on SimPy."""
        if self.engine != "auto":
            return self.engine
        return "simpy" if simpy_seconds <= _SIMPY_PATIENCE_S and self.method != "rare" else "compiled"


class Simulation:
    """A run that can be carried further, with the same results as if it had been asked for whole."""

    def __init__(self, model: Model, settings: Settings, branches: Branches | None = None) -> None:
        expect(model, Model, "scenarios.load(...)")
        if expected_events(model) > limits.EVENTS:
            raise too_many_events()
        self.model = model
        self.settings = settings.for_model(model)
        self.plan = Plan(model, int(settings.seed))
        self.branches = branches
        self.done = self.events = self.branch_count = self.branch_work = 0
        self.rows: dict[str, Rows] = defaultdict(Rows)
        self.tallies: dict[str, list[Tally]] = defaultdict(list)
        self._overhead = setting_up(model) + chain_work(model)

    @property
    def work(self) -> float:
        """So far, in events of the compiled engine."""
        return (self.events + self.branch_work) * event_cost(self.plan) + self.done * self._overhead

    @property
    def gains(self) -> bool:
        """Whether it has branches that beat plain simulation in their pilot run."""
        return self.branches is not None and self.branches.gain > 1

    def run_to(self, replications: int) -> Results:
        """Go on until so many replications are done in all, and give the results so far."""
        whole(replications, max(1, self.done), limits.REPLICATIONS, "replications")
        if replications * (len(self.model.crews) + len(self.model.spares)) > limits.RESULT_ROWS:
            raise _too_much_to_keep()
        settings = self.settings
        engine = settings.engine_for(simpy_seconds(self.model, replications)) if self.model.units else "simpy"
        engine = "compiled" if self.branches else engine
        try:
            with workers_for(self.plan, engine, self.branches, settings.jobs, settings.client) as workers:
                self._run(workers, replications)
        except WorkersLost as loss:
            logging.getLogger("repairnet").warning(f"The run stops here: {loss}.")
            raise Interrupted(self._results(engine) if self.done else None) from None
        except KeyboardInterrupt:
            raise Interrupted(self._results(engine) if self.done else None) from None
        return self._results(engine)

    def _run(self, workers: Workers, replications: int) -> None:
        # A batch's total of ticks must fit in 64 bits.
        largest = max(1, 2**62 // (self.plan.end * (1 + len(self.model.members) // 100)))
        size = 1 if self.branches else max(1, int(_FIRST_BATCH_S / simpy_seconds(self.model, 1)))
        sent = self.done
        waiting: deque[Any] = deque()
        try:
            while self.done < replications:
                while sent < replications and len(waiting) < 2 * workers.count - 1:
                    count = min(
                        size, largest, -(-(replications - sent) // workers.count) + size // 8, replications - sent
                    )
                    waiting.append(workers.submit(sent, count))
                    sent += count
                totals, seconds = workers.result(waiting.popleft())
                size = max(1, int(totals.count * min(30, workers.batch_seconds / max(seconds, 1e-6))))
                self._add(totals, replications)
                if self.settings.progress:
                    self.settings.progress(self.done, replications)
        finally:
            for future in waiting:
                workers.cancel(future)

    def _add(self, totals: Aggregate, replications: int) -> None:
        """Ctrl-C may come at any line, and half a batch would skew the figures, so all moves in one step."""
        growth = replications / (self.done + totals.count)
        down_rows = sum(self.rows[name].count + len(totals.rows[name]) for name in totals.rows.keys() & ROWS_BY_SERVICE)
        if down_rows * (growth if down_rows > 100_000 else 1) > limits.RESULT_ROWS:
            raise _too_much_to_keep()
        rows = {name: self.rows[name].plus(added, growth) for name, added in totals.rows.items()}
        tallies = {name: _with(self.tallies[name], added) for name, added in totals.tallies.items()}
        done = self.done + totals.count
        events = self.events + totals.events
        branches = {
            "branch_count": self.branch_count + totals.branches,
            "branch_work": self.branch_work + totals.branch_work,
        }
        vars(self).update(rows=rows, tallies=tallies, done=done, events=events, **branches)

    def _results(self, engine: str) -> Results:
        rows = {name: rows.filled for name, rows in self.rows.items()}
        tallies = {name: Tally.merged(parts) for name, parts in self.tallies.items()}
        if self.branches:
            rows["room"] = self.branches.room
        return Results(self.model, self.plan.seed, self.done, engine, self.events, rows, tallies, self.branch_count)


def simulations_of(models: Sequence[Model], settings: Settings) -> list[Simulation]:
    """One for each model, by the settings' method. Either all have branches, from one plan, or none has."""
    plain = [Simulation(model, settings) for model in models]
    if not (aim := aim_for(models, settings)):
        return plain
    branched = [Simulation(model, settings, aim.branches(model)) for model in models]
    return branched if settings.method == "rare" or any(simulation.gains for simulation in branched) else plain


def aim_for(models: Sequence[Model], settings: Settings, search_share: float | None = None) -> "Aim | None":
    """None where there are to be no branches, or can be none. `search_share` is as for `Aim`."""
    if not settings.may_branch or not all(model.units and not model.own_code for model in models):
        return None
    if (members := max(len(model.members) for model in models)) > limits.BRANCHED_MEMBERS:
        if settings.method == "rare":
            limit = f"{limits.BRANCHED_MEMBERS:,} units"
            raise InputError(f'the method "rare" takes up to {limit}, and this model has {members:,}; use "plain"')
        return None
    from des_model.running.pilot import Aim  # SciPy is slow to import

    return Aim(models, int(settings.seed), search_share)


def _with(parts: list[Tally], added: Tally) -> list[Tally]:
    parts = [*parts, added]
    outgrown = sum(len(part.keys) for part in parts[1:]) > max(100_000, len(parts[0].keys))
    return [Tally.merged(parts)] if outgrown or len(parts) > 200 else parts


def _too_much_to_keep() -> InputError:
    return InputError(
        f"the results would be past the limit of {limits.RESULT_ROWS:,} rows (one for each replication and pool, "
        "and for each year in which a service is down); use fewer replications or fewer services"
    )
