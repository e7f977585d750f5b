"""Which staffing meets the targets, and which of those to choose."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.decisions import paired
from analysis.decisions.study import Study, flat_table
from analysis.estimates.intervals import Estimate
from analysis.estimates.resources import prices_down_time
from analysis.estimates.summary import Summary
from analysis.estimates.targets import MEETS, MISSES, NO_TARGET, TOO_CLOSE, against, worst_standing
from analysis.exact.figure import Figure
from analysis.exact.quick import quick_figures

LOOKS = 4  # the most times that a choice is looked at, with more replications each time
UNLIMITED = "unlimited"
_MOST_SHOWN = 25

Sizes = dict[str, int | None]


def standing(summary: Summary, confidence: float, each_year: float | None) -> str:
    """Whether every service meets its target. We test up to four times, so each test uses a quarter of alpha
    (Bonferroni).
    """
    strict = summary.at_tail((1 - confidence) / LOOKS)
    verdicts = set()
    for service in summary.results.model.services:
        if service.target is not None:
            figures = strict.judged(service.name)
            wanted = [(figures["availability"], service.target)]
            wanted += [(figures["target_met_yearly"], each_year)] if each_year is not None else []
            verdicts |= {against(estimate, least) for estimate, least in wanted}
    return worst_standing(verdicts)


@dataclass(repr=False)
class Staffing(Study):
    """Staffings on shared draws, and the choice among them.

    `best` is each pool's number of crews in the one chosen. `table` has a row for each staffing, with costs a year and
    times in hours. `summaries` holds each run by its label. `warnings` and `to_json` are as the command line gives
    them.

    The run with unlimited crews is never chosen. Nor are the `unasked`, which have fewer crews than were asked for.
    Where no staffing will do, `restocked` is a run with more spare parts that meets the targets, if one was found.
    """

    sizes: dict[str, Sizes]
    confidence: float
    each_year: float | None = None
    unasked: frozenset[str] = frozenset()
    restocked: Summary | None = None

    @cached_property
    def standings(self) -> dict[str, str]:
        """Whether each staffing meets the targets."""
        return {label: standing(summary, self.confidence, self.each_year) for label, summary in self.summaries.items()}

    @cached_property
    def by_cost(self) -> bool:
        """Costs choose only where crews have a price. Otherwise they would ask for ever more crews, or for none."""
        return any(pool.cost or pool.overtime_cost for pool in self.first.results.model.crews)

    @property
    def has_goal(self) -> bool:
        """With no target and no price on down time, the cheapest staffing would be none."""
        priced = prices_down_time(self.first.results.model)
        return (self.by_cost and priced) or NO_TARGET not in self.standings.values()

    @cached_property
    def yearly_costs(self) -> dict[str, Estimate]:
        """Runs differ in length, so each cost is the longest run's plus the paired difference from it."""
        longest = max(self.summaries.values(), key=lambda summary: summary.results.replications)
        costs = {}
        for label, summary in self.summaries.items():
            own = summary.yearly_cost
            change = paired.cost_difference(longest, summary).mean or 0.0
            shift = (longest.yearly_cost.mean or 0) + change - (own.mean or 0)
            costs[label] = own.times(1, max(shift, -(own.low or 0))) if own.se else own
        return costs

    @cached_property
    def ranked(self) -> list[str]:
        """The cheapest first, or the fewest crews; among equals, the most available."""

        def order(label: str) -> tuple[float, ...]:
            cost = self.yearly_costs[label].mean if self.by_cost else 0
            return cost or 0, self.crews(label), self._down(label)

        return sorted(
            (label for label in self.summaries if label != UNLIMITED and label not in self.unasked), key=order
        )

    @cached_property
    def chosen(self) -> str | None:
        """The first in rank that meets them."""
        fit = (label for label in self.ranked if self.standings[label] in (MEETS, NO_TARGET))
        return next(fit, None) if self.has_goal else None

    @property
    def best(self) -> Sizes | None:
        """Each pool's size, or None where no staffing was shown to meet the targets."""
        return self.sizes[self.chosen] if self.chosen else None

    @property
    def smaller_that_meet(self) -> list[str]:
        """Staffings below the sizes asked for that meet the targets."""
        return [label for label in self.summaries if label in self.unasked and self.standings[label] == MEETS]

    @cached_property
    def more_can_hurt(self) -> bool:
        """Whether crews do maintenance. More of them then take more units out at once."""
        pools = self.sizes[UNLIMITED].keys()
        return any(
            m.maintenance and not m.maintenance.safe and pools & set(m.crew) for m in self.first.results.model.members
        )

    @cached_property
    def unproven(self) -> list[str]:
        """Staffings that would be chosen first, were it sure that they meet the targets."""
        ahead = self.ranked[: self.ranked.index(self.chosen)] if self.chosen else self.ranked
        return [label for label in ahead if self.standings[label] == TOO_CLOSE]

    @cached_property
    def as_cheap(self) -> list[str]:
        """Staffings that may meet the targets too, at a cost that cannot be told from the chosen one's."""
        if not (self.by_cost and self.chosen):
            return []
        chosen = self.summaries[self.chosen]
        behind = self.ranked[self.ranked.index(self.chosen) + 1 :]
        rivals = (label for label in behind if self.standings[label] != MISSES)
        return [
            label
            for label in rivals
            if paired.verdict(paired.cost_difference(chosen, self.summaries[label])) != paired.WORSE
        ]

    @property
    def warned_of(self) -> list[str]:
        """Closing a pool is tried on purpose, so its troubles are no news unless it is chosen."""
        return [label for label in self.summaries if label == self.chosen or 0 not in self.sizes[label].values()]

    @property
    def usual_downtime(self) -> float | None:
        """In hours a year, with the staffing chosen or else with unlimited crews."""
        return self.summaries[self.chosen or UNLIMITED].judged(self.service)["downtime_h_per_year"].mean

    def contenders(self) -> list[str]:
        """The staffings that doubt in the inputs might favour: the one chosen first, and then the nearest to it."""
        surest = min(self.ranked, key=self._down)
        first = self.chosen or surest

        def distance(label: str) -> int:
            return sum(abs((size or 0) - (self.sizes[first][pool] or 0)) for pool, size in self.sizes[label].items())

        nearest = sorted(self.ranked, key=distance)
        return list(dict.fromkeys([*nearest[:3], surest, *nearest]))[:_MOST_SHOWN]

    def shortlist(self, most: int | None = None) -> list[str]:
        """Those nearest in rank to the chosen one or, with none, the most available; and then unlimited crews."""
        most = most or (_MOST_SHOWN if len(self.sizes[UNLIMITED]) == 1 else _MOST_SHOWN // 2)
        ranked = self.ranked if self.chosen else sorted(self.ranked, key=self._down)
        place = ranked.index(self.chosen) if self.chosen else 0
        start = max(0, min(place - most // 2, len(ranked) - most + 1))
        kept = [*self.smaller_that_meet[:2], *ranked[start : start + most - 1], UNLIMITED]
        return [label for label in self.summaries if label in kept] if len(self.sizes[UNLIMITED]) == 1 else kept

    @cached_property
    def exact(self) -> dict[str, dict[str, Figure]]:
        """The lead service's solved unavailability, over the window and in the long run, for the shortlist."""
        figures = ("horizon.unavailability", "steady.unavailability")
        skipped = Figure.declined("only the leading staffings are solved; repairnet solve takes any one")
        found = dict.fromkeys(self.summaries, dict.fromkeys(figures, skipped))
        for label in (shortlist := self.shortlist()):
            model = self.summaries[label].results.model
            found[label] = quick_figures(model, [self.service], figures, len(shortlist))[self.service]
        return found

    @property
    def table(self) -> pd.DataFrame:
        """One row for each staffing, with the lead service's figures and each pool's."""
        rows = []
        for label, summary in self.summaries.items():
            row: dict[str, Any] = {
                f"{pool}.size": math.inf if n is None else n for pool, n in self.sizes[label].items()
            }
            row |= {
                "verdict": self.standings[label],
                "chosen": label == self.chosen,
                "replications": summary.results.replications,
            }
            row |= summary.estimates[self.service]
            row |= {f"sla_{key}": figure for key, figure in summary.sla_estimates.get(self.service, {}).items()}
            row["exact_long_run_unavailability"] = self.exact[label]["steady.unavailability"]
            row["exact_unavailability"] = self.exact[label]["horizon.unavailability"]
            row |= {
                f"{pool}.{key}": value
                for pool, figures in summary.crew_estimates.items()
                for key, value in figures.items()
            }
            rows.append(row | {"cost_per_year": self.yearly_costs[label]})
        return flat_table(rows)

    def to_json(self) -> dict[str, Any]:
        """What `repairnet staff --json` prints."""
        rows = [
            {
                "sizes": {pool: UNLIMITED if size is None else size for pool, size in self.sizes[label].items()},
                "verdict": self.standings[label],
                "replications": summary.results.replications,
                "services": summary.service_json,
                "crews": summary.crew_estimates,
                "cost": summary.cost_estimates,
                "cost_per_year": self.yearly_costs[label],
                "stages": summary.of(self.service).stages(),
                "exact": {self.service: {key: figure.to_json() for key, figure in self.exact[label].items()}},
            }
            for label, summary in self.summaries.items()
        ]
        week = self.summaries[self.chosen or UNLIMITED].crew_week().to_dict("list")
        goal = {"by": "cost" if self.by_cost else "fewest", "confidence": self.confidence, "each_year": self.each_year}
        stock = self.restocked and {store.name: store.stock for store in self.restocked.results.model.spares}
        return self.json_with(best=self.best, stock_that_meets=stock, **goal, staffings=rows, busy_by_hour_of_week=week)

    def _down(self, label: str) -> float:
        return self.summaries[label].judged(self.service)["unavailability"].mean or 0

    def crews(self, label: str) -> int:
        """In all the pools that were sized."""
        return sum(size or 0 for size in self.sizes[label].values())
