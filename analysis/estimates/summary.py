"""A run's figures, as tables and as JSON."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimates import resources
from analysis.estimates.agreements import agreement_figures, counted_window
from analysis.estimates.allowance import Allowance, is_certain
from analysis.estimates.down_times import DownTimes
from analysis.estimates.intervals import TAIL, Estimate, Estimator
from analysis.estimates.services import ServiceFigures
from analysis.estimates.tables import as_json, figure_table, json_header
from analysis.estimates.targets import MEETS, NO_TARGET, against
from analysis.estimates.warnings import warnings_of
from analysis.estimates.weighted import WeightedFigures
from des_model.errors import InputError, expect, unknown
from des_model.model.chains import Chain
from des_model.model.times import YEAR
from des_model.notebook import as_html
from des_model.plan.batch import HOURS_A_WEEK
from des_model.plan.plan import window
from des_model.plan.ticks import HOUR_TICKS, WEEK_TICKS
from des_model.running.results import Results

Figures = dict[str, Estimate]

_IN_A_NOTEBOOK = ["availability", "availability_low", "availability_high", "downtime_h_per_year", "outages", "mtbf_h"]
_FEW_LINKS = 5
_DETAILED_SERVICES = 20


def summarize(results: Results) -> "Summary":
    """Figures with 95% intervals. Each is worked out when it is first asked for."""
    expect(results, Results, "simulate(model)")
    return Summary(results)


class Summary:
    """A run's figures with 95% intervals, as pandas tables. A name that ends in _h is in hours.

    `services`, `crews`, `spares` and `cost` have a row for each. A figure has a column for its mean, and FIGURE_se,
    FIGURE_low and FIGURE_high beside it. `warnings` says what to beware of.
    """

    def __init__(self, results: Results, tail: float = TAIL) -> None:
        self.results = results
        self.estimator = Estimator(is_certain(results.model), tail)
        self.down_times = DownTimes(results.model, resources.mean_waits(results), resources.shortages(results))
        self.allowance = Allowance(self.down_times)
        self._at_tail: dict[float, Summary] = {}
        self._figures: dict[str, ServiceFigures] = {}
        self._numbers = {service.name: index for index, service in enumerate(results.model.services)}

    def __repr__(self) -> str:
        return f"<Summary of {self.results.model.name}: see .services, .crews, .cost and .warnings>"

    def _repr_html_(self) -> str:
        return as_html(self, self.services[_IN_A_NOTEBOOK], [{"warning": said} for said in self.warnings])

    @cached_property
    def services(self) -> pd.DataFrame:
        """A row for each service."""
        return figure_table(self.estimates, "service")

    @cached_property
    def agreements(self) -> pd.DataFrame:
        """A row for each service with an `sla`, of the figures that the agreement counts."""
        return figure_table(self.sla_estimates, "service")

    @cached_property
    def crews(self) -> pd.DataFrame:
        """A row for each pool."""
        return figure_table(self.crew_estimates, "crew")

    @cached_property
    def spares(self) -> pd.DataFrame:
        """A row for each store."""
        return figure_table(self.store_estimates, "spare")

    @cached_property
    def cost(self) -> pd.DataFrame:
        """A row for each kind of cost, over the window."""
        rows = [estimate.to_json() for estimate in self.cost_estimates.values()]
        return pd.DataFrame(rows, pd.Index(list(self.cost_estimates), name="cost"), dtype=float)

    @cached_property
    def warnings(self) -> list[str]:
        """What to beware of in these figures."""
        return list(warnings_of(self))

    @cached_property
    def precision(self) -> float:
        """Half the width of the roughest service's interval for unavailability, as a share of its mean.

        Hand-written chains count only where there is no other service. Nor does a service count that no branch could
        bring down, beside others that they could. An agreement's unavailability counts as a service's does.
        """
        found = {name: figures["unavailability"] for name, figures in self.estimates.items()}
        names = [service.name for service in self.results.model.services if not isinstance(service.logic, Chain)]
        modelled = [found[name] for name in names]
        counted = (self.sla_estimates[name]["unavailability"] for name in names if name in self.sla_estimates)
        modelled += [estimate for estimate in counted if estimate.mean is not None]
        seen = [estimate for estimate in modelled if estimate.mean or self.results.method == "plain"]
        return max(estimate.precision for estimate in seen or modelled or found.values())

    def by_year(self, service: str) -> pd.DataFrame:
        """Down time and outages in each whole year of the window, up to the hundredth."""
        return figure_table({row.pop("year"): row for row in self.of(service).by_year()}, "year")

    def percentiles(self, service: str) -> pd.DataFrame:
        """Of the down time in a year, and of an outage's length."""
        return pd.DataFrame(self.of(service).percentiles(), dtype=float).T

    def causes(self, service: str) -> pd.DataFrame:
        """Each unit's part in one replication's outages and down time, the largest first."""
        columns = ["unit", "downtime_h", "share_of_downtime", "outages_started", "share_of_outages"]
        return pd.DataFrame(self.of(service).causes(), columns=columns).set_index("unit")

    def causes_by_kind(self, service: str) -> pd.Series:
        """Shares of the down time, the largest first. Each piece of equipment counts as one, and so do many links."""
        model = self.results.model
        kinds = {link.name: "links" for link in model.links if len(model.links) > _FEW_LINKS}
        kinds |= {piece: piece.removeprefix(f"{node.name}/") for node in model.nodes for piece in node.equipment}
        shares = self.causes(service)["share_of_downtime"].groupby(lambda name: kinds.get(name, name)).sum()
        return shares.sort_values(ascending=False, kind="stable")

    def stages(self, service: str) -> "pd.Series":
        """The mean hours down in a replication, by what they waited for. It is empty for a hand-written chain."""
        return pd.Series(self.of(service).stages() or {}, dtype=float, name="downtime_h").rename_axis("stage")

    def curves(self, service: str) -> pd.DataFrame:
        """Point availability and reliability through the window."""
        return self.of(service).curves()

    def crew_week(self) -> pd.DataFrame:
        """The mean number of each pool's crews that are busy, by hour from Monday 00:00."""
        results = self.results
        starts = np.arange(HOURS_A_WEEK) * HOUR_TICKS
        before, after = (
            time // WEEK_TICKS * HOUR_TICKS + np.clip(time % WEEK_TICKS - starts, 0, HOUR_TICKS)
            for time in window(results.model)
        )
        hours = np.where(after > before, (after - before) / HOUR_TICKS * results.replications, np.nan)
        load = (results.busy_by_hour_of_week / hours).T
        return pd.DataFrame(load, pd.RangeIndex(HOURS_A_WEEK, name="hour"), [pool.name for pool in results.model.crews])

    def replications(self) -> pd.DataFrame:
        """The totals of each replication. With branches, a service's are weighted, and only their mean has meaning."""
        columns: dict[str, np.ndarray] = {}
        for name, index in self._numbers.items():
            columns[f"{name}.downtime_h"], columns[f"{name}.outages"] = self.results.totals(index)
            if self.results.model.services[index].sla:
                columns[f"{name}.sla_downtime_h"] = self.results.agreement_totals(index, "hours")
        for index, pool in enumerate(self.results.model.crews):
            columns |= {
                f"{pool.name}.{key}": values for key, values in resources.crew_values(self.results, index).items()
            }
        if resources.has_costs(self.results.model):
            columns["cost"] = self.costs.total
        return pd.DataFrame(columns).rename_axis("replication")

    def to_json(self) -> dict[str, Any]:
        """What `repairnet run --json` prints."""
        results = self.results
        model = self.results.model
        details = {
            name: {
                "percentiles": part.percentiles(),
                "by_year": part.by_year(),
                "causes": part.causes(),
                "stages": part.stages(),
            }
            for name, part in ((name, self.of(name)) for name in self.worst_first[:_DETAILED_SERVICES])
        }
        return as_json(
            {
                **json_header(results),
                "horizon_h": model.horizon,
                "warmup_h": model.warmup,
                "precision": self.precision,
                "services": self.service_json,
                "crews": self.crew_estimates,
                "spares": self.store_estimates,
                "cost": self.cost_estimates,
                "details": details,
                "warnings": self.warnings,
            }
        )

    # What follows serves the rest of repairnet, and is not public.

    def at_tail(self, tail: float) -> "Summary":
        """The same run, with this chance beyond each bound of its intervals."""
        if tail == self.estimator.tail:
            return self
        if tail not in self._at_tail:
            self._at_tail[tail] = Summary(self.results, tail)
        return self._at_tail[tail]

    def of(self, service: str) -> ServiceFigures:
        """What works out one service's figures, from plain or from weighted replications."""
        if service not in self._numbers:
            raise InputError(unknown("service", service, self._numbers))
        if service not in self._figures:
            index = self._numbers[service]
            kind = WeightedFigures if self.results.is_weighted(index) else ServiceFigures
            self._figures[service] = kind(self.results, index, self.estimator, self.allowance.of(service))
        return self._figures[service]

    @cached_property
    def estimates(self) -> dict[str, Figures]:
        """Each service's figures."""
        return {name: self.of(name).estimates() for name in self._numbers}

    @cached_property
    def sla_estimates(self) -> dict[str, Figures]:
        """The figures that an SLA counts, for each service that has one."""
        services = self.results.model.services
        return {service.name: agreement_figures(self.of(service.name)) for service in services if service.sla}

    @property
    def service_json(self) -> dict[str, dict[str, Any]]:
        """Each service's figures, with those of its SLA under "sla"."""
        under_sla = self.sla_estimates
        return {
            name: its | {"sla": under_sla[name]} if name in under_sla else its for name, its in self.estimates.items()
        }

    def judged(self, service: str) -> Figures:
        """The figures that its target is held against: those of its agreement, where it has one."""
        figures = self.estimates[service]
        if sla := self.sla_estimates.get(service):
            return figures | sla | {"target_met_yearly": sla["years_met"]}
        return figures

    def allowed_downtime(self, service: str) -> float | None:
        """The hours a year that a service's target allows, if it has one."""
        figures = self.of(service)
        target = figures.service.target
        return None if target is None else (1 - target) * YEAR * counted_window(figures) / figures.horizon

    def standing(self, service: str) -> str:
        """Whether its mean meets its target."""
        target = self.results.model.service(service).target
        if target is None:
            return NO_TARGET
        availability = self.judged(service)["availability"]
        return MEETS if availability.mean is None else against(availability, target)  # its SLA may count no hour

    @property
    def standings(self) -> dict[str, str]:
        """How each service that has a target stands against it."""
        return {name: standing for name in self.estimates if (standing := self.standing(name)) != NO_TARGET}

    @cached_property
    def crew_estimates(self) -> dict[str, Figures]:
        """Each pool's figures."""
        pools = enumerate(self.results.model.crews)
        return {
            pool.name: resources.crew_figures(self.results, n, self.estimator, self.down_times) for n, pool in pools
        }

    @cached_property
    def store_estimates(self) -> dict[str, Figures]:
        """Each store's figures."""
        stores = enumerate(self.results.model.spares)
        return {
            store.name: resources.store_figures(self.results, n, self.estimator, self.down_times.burst)
            for n, store in stores
        }

    @property
    def costs(self) -> resources.Costs:
        """Not kept, since it holds several values for every replication."""
        return resources.Costs(self.results, self.down_times, lambda service: self.of(service).unseen.hours)

    @cached_property
    def cost_estimates(self) -> Figures:
        """The costs over the window, in total and by kind."""
        return self.costs.figures(self.estimator)

    @property
    def yearly_cost(self) -> Estimate:
        """The total cost for each year."""
        return self.cost_estimates["total"].times(YEAR / self.results.model.horizon)

    @cached_property
    def worst_first(self) -> list[str]:
        """Hand-written chains come last, as they are most often there only to be held against a real service."""
        chains = {service.name for service in self.results.model.services if isinstance(service.logic, Chain)}
        down = {name: self.judged(name)["unavailability"].mean or 0 for name in self.estimates}
        return sorted(down, key=lambda name: (name in chains, -down[name]))
