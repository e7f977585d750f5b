"""What is kept of a run."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.plan.batch import HOURS_A_WEEK
from des_model.plan.stages import STAGES
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.running.aggregation import CURVE_POINTS, curve_ticks, length_of
from des_model.running.tally import KEYS_EACH, Tally
from des_model.running.weighted import STRETCHES, weights_of


@dataclass(frozen=True, eq=False)
class Results:
    """Replications 0 to `replications` - 1 of a `model`. Pass it to `analysis.summarize` for figures and intervals.

    `seed` and `engine` are those of the run, and `events` counts all that happened in its replications. Its `method`
    is "rare" if it added `branches` to them, and otherwise "plain". The other members are not public, and take services
    by number.
    """

    model: Model = field(repr=False)
    seed: int
    replications: int
    engine: str
    events: int
    rows: dict[str, np.ndarray] = field(repr=False)
    tallies: dict[str, Tally] = field(repr=False)
    branches: int = 0

    @property
    def method(self) -> str:
        """How its figures were got: "plain" or "rare"."""
        return "rare" if "weighted" in self.rows else "plain"

    def is_weighted(self, service: int) -> bool:
        """Whether branches count for a service. They do not reach hand-written chains."""
        return self.method == "rare" and not isinstance(self.model.services[service].logic, Chain)

    def down_rows(self, service: int) -> np.ndarray:
        """One row for each replication and year in which the service was down."""
        return self._rows_of("down", service)

    def weighted_rows(self, service: int) -> np.ndarray:
        """One row for each replication and year in which it, or a branch of it, scored."""
        return self._rows_of("weighted", service)

    def totals(self, service: int) -> tuple[np.ndarray, np.ndarray]:
        """Each replication's estimate of the mean hours down, and of the mean outages. Without branches, its own."""
        if not self.is_weighted(service):
            return self.own_totals(service)
        rows = self.weighted_rows(service)
        return self._summed(rows, "hours", np.float64), self._summed(rows, "outages", np.float64)

    def own_totals(self, service: int) -> tuple[np.ndarray, np.ndarray]:
        """Each replication's own hours down, and its outages."""
        rows = self.down_rows(service)
        return self._summed(rows, "time", np.int64) / HOUR_TICKS, self._summed(rows, "outages", np.int64)

    def first_outages(self, service: int) -> np.ndarray:
        """Each replication's estimate of the chance of any outage, from its branches."""
        return self._summed(self.weighted_rows(service), "first", np.float64)

    def weighted_curves(self, service: int) -> tuple[np.ndarray, np.ndarray]:
        """In each hundredth of the window, over all replications: the hours down, and the first outages."""
        down, first = (
            weights_of(self.tallies[name], service, STRETCHES) for name in ("weighted_down", "weighted_first")
        )
        return down[:, 0], first[:, 0]

    def outage_lengths(self, service: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Lengths in hours, rising; how many outages had each; and how many of those the window's end cut short."""
        keys, sums = self._tallied("lengths", service)
        return length_of(keys), sums[:, 0], sums[:, 1]

    def curve_counts(self, service: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Times in hours; how many replications were down at each; and how many had been down by then."""
        points, sums = self._tallied("curves", service)
        changes = np.zeros((CURVE_POINTS + 1, 2), np.int64)
        changes[points] = sums
        return self.model.warmup + curve_ticks(ticks(self.model.horizon)) / HOUR_TICKS, *changes[:-1].cumsum(axis=0).T

    def agreement_totals(self, service: int, column: str) -> np.ndarray:
        """Each replication's total under the service's agreement. Branches count for hours, outages and late ones."""
        weighted = self.is_weighted(service) and column in ("hours", "outages", "late")
        return self._summed(self._rows_of("weighted_" * weighted + "agreements", service), column, np.float64)

    def stages(self, service: int) -> np.ndarray:
        """The hours down in each stage, over all replications. A chain has none, nor have results of format 1."""
        first = len(self.model.groups)
        keys, _, hours = self._accounts(service)
        return np.bincount(keys[keys >= first] - first, hours[keys >= first], len(STAGES))

    def causes(self, service: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Groups by number, the outages that each started, and its share of the hours down, over all replications."""
        keys, started, hours = self._accounts(service)
        groups = keys < len(self.model.groups)
        return keys[groups], started[groups], hours[groups]

    blame = causes  # its name in the first release

    @property
    def busy_by_hour_of_week(self) -> np.ndarray:
        """Each pool's busy crew-hours, over all replications."""
        return _hours(self.tallies["week"].sums).reshape(-1, HOURS_A_WEEK)

    @cached_property
    def worst_replication(self) -> int:
        """The one with the most down time, over all services."""
        return int(self._summed(self.rows["down"], "time", np.float64).argmax())

    def _accounts(self, service: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        if self.is_weighted(service):
            weights = weights_of(self.tallies["weighted_causes"], service, len(self.model.groups) + len(STAGES))
            keys = np.flatnonzero(weights.any(axis=1))
            return keys, weights[keys, 0], weights[keys, 1]
        keys, sums = self._tallied("blame", service)
        return keys, sums[:, 0], _hours(sums[:, 1:])

    def _summed(self, rows: np.ndarray, column: str, kind: type) -> np.ndarray:
        """By replication. A piece at a time, since NumPy copies whole columns."""
        sums: np.ndarray = np.zeros(self.replications, kind)
        for piece in np.array_split(rows, 1 + len(rows) // 200_000):
            np.add.at(sums, piece["replication"], piece[column].astype(kind))
        return sums

    def _rows_of(self, name: str, service: int) -> np.ndarray:
        rows = self.rows[name]
        if len(self.model.services) == 1:
            return rows
        if name not in self._by_service:
            counts = np.bincount(rows["service"], minlength=len(self.model.services))
            self._by_service[name] = np.argsort(rows["service"], kind="stable"), np.concatenate([[0], counts.cumsum()])
        order, bounds = self._by_service[name]
        return rows[order[bounds[service] : bounds[service + 1]]]

    @cached_property
    def _by_service(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {}

    def _tallied(self, name: str, service: int) -> tuple[np.ndarray, np.ndarray]:
        tally = self.tallies[name]
        start, end = np.searchsorted(tally.keys, [service * KEYS_EACH, (service + 1) * KEYS_EACH])
        return tally.keys[start:end] % KEYS_EACH, tally.sums[start:end]


def _hours(hours_and_ticks: np.ndarray) -> np.ndarray:
    carried, rest = np.divmod(hours_and_ticks[:, 1], HOUR_TICKS)
    return hours_and_ticks[:, 0] + carried + rest / HOUR_TICKS
