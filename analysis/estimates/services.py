"""One service's figures, percentiles and curves."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimates.allowance import Exposure
from analysis.estimates.intervals import Estimate, Estimator
from des_model.model.times import YEAR
from des_model.plan.stages import STAGES
from des_model.plan.ticks import HOUR_TICKS, ticks
from des_model.running.results import Results

PERCENTILES = (50, 90, 95, 99)
_MOST_YEARS = 100


class ServiceFigures:
    """`allowed_for` is what one rare event, which a plain run might have missed, would bring."""

    def __init__(self, results: Results, index: int, estimator: Estimator, allowed_for: Exposure) -> None:
        self.results = results
        self.index = index
        self.estimator = estimator
        self.allowed_for = allowed_for
        self.service = results.model.services[index]
        self.horizon = ticks(results.model.horizon) / HOUR_TICKS
        self.whole_years = ticks(self.horizon) // ticks(YEAR)

    @property
    def room_in_change(self) -> Exposure:
        """The one event for which a paired difference keeps room."""
        return self.allowed_for

    @property
    def unseen(self) -> Exposure:
        """The one event for which the intervals keep room."""
        return self.allowed_for

    def estimates(self) -> dict[str, Estimate]:
        """The service's figures over the window, by their JSON keys."""
        down, outages = self.results.totals(self.index)
        estimator = self.estimator
        horizon = self.horizon
        count = len(down)
        downtime = self.hours_down(down, horizon)
        outage_count = self.outage_count(outages)
        figures = {
            "availability": downtime.times(-1 / horizon, plus=1.0),
            "unavailability": downtime.times(1 / horizon),
            "downtime_h": downtime,
            "downtime_h_per_year": downtime.times(YEAR / horizon),
            "outages": outage_count,
            "outages_per_year": outage_count.times(YEAR / horizon),
            "mtbf_h": estimator.time_between(horizon - down, outages, self.unseen.outages),
            "mttr_h": self._mean_down_time(down, outages),
            "reliability": self._reliability(),
        }
        if self.service.target is not None:
            own = self.results.own_totals(self.index)[0]
            figures["target_met"] = estimator.share(int((own <= self.allowed(horizon)).sum()), count)
            figures["target_met_yearly"] = self._years_on_target()
        return figures

    def allowed(self, hours: float) -> float:
        """The down time that the target allows in this long. Half a tick keeps rounding from deciding a tie."""
        return (1 - (self.service.target or 0.0)) * hours * (1 + 1e-9) + 0.5 / HOUR_TICKS

    def yearly_downtime(self) -> tuple[np.ndarray, int]:
        """Hours down in each whole year of each replication that had any, and how many years had none."""
        hours = self._whole_year_rows()["time"] / HOUR_TICKS
        return hours, self.results.replications * self.whole_years - len(hours)

    def percentiles(self) -> dict[str, dict[str, float | None]]:
        """Percentiles of a year's down time, and of an outage's length."""
        hours, clear = self.yearly_downtime()
        hours.sort()
        lengths, counts, _ = self.results.outage_lengths(self.index)
        reached = counts.cumsum()
        return {
            "yearly_downtime_h": self._percentiles(
                clear + len(hours), lambda n: hours[n - clear - 1] if n > clear else 0
            ),
            "outage_length_h": self._percentiles(int(counts.sum()), lambda n: lengths[np.searchsorted(reached, n)]),
        }

    def by_year(self) -> list[dict[str, Any]]:
        """The down time and outages of each whole year."""
        rows, column, per_hour = self._year_columns()
        found = []
        for year in range(min(self.whole_years, _MOST_YEARS)):
            within = rows["year"] == year
            replications = rows["replication"][within]
            down, outages = np.zeros((2, self.results.replications))
            down[replications] = rows[column][within] / per_hour
            outages[replications] = rows["outages"][within]
            found.append(
                {"year": year + 1, "downtime_h": self.hours_down(down, YEAR), "outages": self.outage_count(outages)}
            )
        return found

    def causes(self) -> list[dict[str, Any]]:
        """Each unit's part in the down time, and in the outages that started."""
        groups, started, hours = self.results.causes(self.index)
        count = self.results.replications
        model = self.results.model
        total_started = started.sum() or 1
        total_hours = hours.sum() or 1.0
        return [
            {
                "unit": model.groups[groups[n]].name,
                "downtime_h": float(hours[n] / count),
                "share_of_downtime": float(hours[n] / total_hours),
                "outages_started": float(started[n] / count),
                "share_of_outages": float(started[n] / total_started),
            }
            for n in np.argsort(-hours, kind="stable")
        ]

    def curves(self) -> pd.DataFrame:
        """Availability and reliability through time, with their intervals."""
        times, down, ever_down = self.results.curve_counts(self.index)
        count = self.results.replications
        columns = {"time_h": times}
        for name, up in (("availability", count - down), ("reliability", count - ever_down)):
            low, high = self.estimator.share_bounds(up, count)
            columns |= {name: up / count, f"{name}_low": low, f"{name}_high": high}
        return pd.DataFrame(columns)

    @property
    def curve_is_noise(self) -> bool:
        """Whether the availability's band is wider than the down time that it shows, at most times."""
        curves = self.curves()
        reach = (curves["availability_high"] - curves["availability_low"]) / 2
        return bool(reach.median() > 0.5 * (1 - curves["availability"]).mean())

    def yearly_availability(self) -> pd.DataFrame:
        """As the availability of `curves`, in steps: one for each whole year, or one for the window."""
        length = YEAR if self.whole_years > 1 else self.horizon
        downtimes = [row["downtime_h"] for row in self.by_year()] if length == YEAR else []
        rows = []
        for number, down in enumerate(downtimes or [self.estimates()["downtime_h"]]):
            up = down.times(-1 / length, plus=1.0)
            start = self.results.model.warmup + number * length
            rows += [(time, up.mean, up.low, up.high) for time in (start, start + length)]
        columns = ["time_h", "availability", "availability_low", "availability_high"]
        return pd.DataFrame(rows, columns=columns, dtype=float)

    def convergence(self, points: int = 30) -> pd.DataFrame:
        """The unavailability and its interval after more and more replications."""
        down = self.results.totals(self.index)[0]
        counts = np.unique(np.geomspace(min(10, len(down)), len(down), points).round().astype(int))
        estimates = [self.hours_down(down[:n], self.horizon).times(1 / self.horizon) for n in counts]
        return pd.DataFrame([e.to_json() for e in estimates], pd.Index(counts, name="replications"), dtype=float)

    def judged_hours(self) -> np.ndarray:
        """Each replication's hours down: those that its agreement counts, where it has one."""
        if self.service.sla:
            return self.results.agreement_totals(self.index, "hours")
        return self.results.totals(self.index)[0]

    def stages(self) -> dict[str, float] | None:
        """The mean hours down in a replication, by what they waited for. None where the run did not keep them."""
        hours = self.results.stages(self.index) / self.results.replications
        kept = hours.any() or not self.results.totals(self.index)[0].any()
        return dict(zip(STAGES, hours.tolist(), strict=True)) if kept else None

    def share_of_outages(self, some: np.ndarray, outages: np.ndarray) -> Estimate:
        """From each replication's count of some of them, and of all."""
        return self.estimator.time_each(some, outages, self.unseen.outages)

    def hours_down(self, values: np.ndarray, ceiling: float) -> Estimate:
        """The mean of each replication's hours."""
        return self.estimator.mean(values, min(self.unseen.hours, ceiling), ceiling)

    def outage_count(self, values: np.ndarray) -> Estimate:
        """The mean of each replication's outages."""
        return self.estimator.mean(values, self.unseen.outages)

    def _mean_down_time(self, down: np.ndarray, outages: np.ndarray) -> Estimate:
        return self.estimator.time_each(down, outages, self.unseen.hours)

    def _reliability(self) -> Estimate:
        return self._own_reliability()

    def _own_reliability(self) -> Estimate:
        down = self.results.own_totals(self.index)[0]
        return self.estimator.share(int((down == 0).sum()), len(down))

    def _year_columns(self) -> tuple[np.ndarray, str, int]:
        """Rows by replication and year, their column of down time, and its units in an hour."""
        return self.results.down_rows(self.index), "time", HOUR_TICKS

    def _whole_year_rows(self) -> np.ndarray:
        rows = self.results.down_rows(self.index)
        return rows if self.horizon == self.whole_years * YEAR else rows[rows["year"] < self.whole_years]

    def _years_on_target(self) -> Estimate:
        if not self.whole_years:
            return Estimate(None)
        rows = self._whole_year_rows()
        missed_each = np.zeros(self.results.replications, np.int32)
        np.add.at(missed_each, rows["replication"][rows["time"] > self.allowed(YEAR) * HOUR_TICKS], np.int32(1))
        unseen = min(self.whole_years, math.ceil(self.allowed_for.hours / YEAR) or 1)
        return self.estimator.mean(missed_each, unseen, ceiling=self.whole_years).times(-1 / self.whole_years, plus=1.0)

    def _percentiles(self, total: int, nth_smallest: Callable[[int], float]) -> dict[str, float | None]:
        """A percentile is given only where at least one value lies beyond it."""
        found: dict[str, float | None] = {}
        for level in PERCENTILES:
            enough = total * (100 - level) >= 100 or (self.estimator.certain and total)
            found[f"p{level}"] = float(nth_smallest(-(-total * level // 100))) if enough else None
        return found | {"max": float(nth_smallest(total)) if total else None}
