"""The exact figures of a model, each worked out when it is first asked for."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from analysis.exact.budget import SIMULATE
from analysis.exact.figure import Array, Declined, Figure, Span
from analysis.exact.figures.crews import Crew
from analysis.exact.figures.modelled import Modelled
from analysis.exact.figures.user_chains import ConstantChain, VaryingChain, user_chain
from analysis.exact.parts.method_selection import Memo, Methods
from analysis.exact.structure.settings import unknown_settings
from des_model.errors import InputError, unknown
from des_model.model.chains import Chain
from des_model.model.times import YEAR
from des_model.notebook import as_html
from des_model.version import JSON_FORMAT

if TYPE_CHECKING:
    import pandas as pd

SERVICE_FIGURES = (
    *(f"steady.{name}" for name in ("availability", "unavailability", "outages_per_year", "mtbf_h", "mttr_h")),
    *(f"horizon.{name}" for name in ("availability", "unavailability", "outages", "mtbf_h", "mttr_h", "reliability")),
    "mttf_h",
)
RAMD_FIGURES = ("ramd.d", "ramd.d_min")
CREW_FIGURES = ("steady.utilisation", "steady.wait_h", "horizon.utilisation")
_ORDER_OF_WORK = (
    [key for key in SERVICE_FIGURES if key.startswith("steady")],
    [key for key in SERVICE_FIGURES if key.startswith("horizon") and not key.endswith("reliability")],
    CREW_FIGURES,
    ["horizon.reliability", "mttf_h"],
)
FIELDS = ("value", "low", "high", "method", "proven", "reason", "kind")
CURVE_WIDTH = 0.01  # a curve that is only bounded is given where its bounds lie this close


class Solution:
    """A model's solved figures, each worked out when it is first asked for. Times are in hours.

    `figure` and `crew_figure` give one `Figure`. The tables `services` and `crews` and `to_json` give all of them, for
    the `service_names`. Any service, node or group can be asked about.
    """

    def __init__(self, methods: Methods, service_names: Sequence[str] | None = None) -> None:
        self.methods = methods
        self.model = methods.system.model
        self._memo = Memo()
        self.start = self.model.warmup
        self.end = self.model.warmup + self.model.horizon
        self._logic = {service.name: service.logic for service in self.model.services}
        groups = (group.name for group in self.model.groups)
        nodes = (node.name for node in self.model.nodes)
        self._names = dict.fromkeys([*self._logic, *groups, *nodes])
        self.service_names = list(dict.fromkeys(service_names or self._logic))
        for name in self.service_names:
            _require("service", name, self._logic)

    def __repr__(self) -> str:
        return f"<Solution of {self.model.name}: see .services, .crews and .figure(service, name)>"

    def _repr_html_(self) -> str:
        return as_html(
            self, self.services[["value", "kind", "method", "reason"]].fillna({"kind": "", "method": "", "reason": ""})
        )

    def subject(self, name: str) -> Modelled | ConstantChain | VaryingChain:
        """What works out the figures of one name. Unlike `figure`, it raises Declined where no method applies."""
        _require("service", name, self._names)
        logic = self._logic.get(name)
        return self._once(
            name,
            lambda: (
                user_chain(logic, self.methods.budget) if isinstance(logic, Chain) else Modelled(self.methods, name)
            ),
        )

    @cached_property
    def _unknown_setting(self) -> str | None:
        return next(unknown_settings(self.model), None)

    def _once(self, key: object, work: Callable[[], Any]) -> Any:
        def begin() -> Any:
            if self._unknown_setting:
                advice = "use simulate(model)" if self.model.own_code else SIMULATE
                raise Declined(f"the solver does not follow {self._unknown_setting}; {advice}")
            self.methods.budget.check()
            return work()

        return self._memo(key, begin)

    def figure(self, service: str, figure: str) -> Figure:
        """One figure, named as in the JSON: "steady.unavailability", "horizon.reliability", "mttf_h"..."""
        _require("figure", figure, SERVICE_FIGURES + RAMD_FIGURES)
        try:
            return self._figure(service, *figure.split("."))
        except Declined as refusal:
            return Figure.declined(refusal)

    def _figure(self, service: str, period: str, name: str = "") -> Figure:
        subject = self.subject(service)
        if period == "mttf_h":
            return self._once((service, period), subject.mttf)
        if name == "reliability":
            return self._once((service, name), lambda: subject.reliability(self.start, self.end))
        steady = period != "horizon"
        period = "steady" if steady else period
        span = self._once(
            (service, period), subject.long_run if steady else lambda: subject.window(self.start, self.end)
        )
        if name.endswith("availability"):
            return span.figure(int(name == "unavailability"))
        if np.isnan(span.low[2]):
            if steady and not isinstance(subject, Modelled):
                raise Declined("its rate of outages never settles; use the window's figures")
            raise Declined(f"some of its units go down at set times, or just as others come back; {SIMULATE}")
        if name.startswith("outages"):
            return span.figure(2, YEAR if steady else self.model.horizon)
        if name in ("d", "d_min"):
            return _dependability(span, name)
        return _per_outage(span, int(name == "mttr_h"))

    def crew_figure(self, pool: str, figure: str) -> Figure:
        """One of "steady.utilisation", "steady.wait_h" and "horizon.utilisation"."""
        _require("crew", pool, self.methods.system.pools)
        _require("figure", figure, CREW_FIGURES)
        try:
            crew = self._once((Crew, pool), lambda: Crew(self.methods, pool))
            ways = (crew.utilisation, crew.wait, lambda: crew.window_utilisation(self.start, self.end))
            return self._once((Crew, pool, figure), ways[CREW_FIGURES.index(figure)])
        except Declined as refusal:
            return Figure.declined(refusal)

    def all_figures(self) -> tuple[dict[str, dict[str, Figure]], dict[str, dict[str, Figure]]]:
        """Those of every service, and of every crew. Availability goes first, in case the budget runs out."""
        services: dict[str, dict[str, Figure]] = {name: {} for name in self.service_names}
        crews: dict[str, dict[str, Figure]] = {pool.name: {} for pool in self.model.crews}
        for keys in _ORDER_OF_WORK:
            for name, found in services.items():
                found |= {key: self.figure(name, key) for key in keys if key in SERVICE_FIGURES}
            for name, found in crews.items():
                found |= {key: self.crew_figure(name, key) for key in keys if key in CREW_FIGURES}
        services = {name: {key: found[key] for key in SERVICE_FIGURES} for name, found in services.items()}
        return services, {name: {key: found[key] for key in CREW_FIGURES} for name, found in crews.items()}

    @property
    def services(self) -> "pd.DataFrame":
        """One row to a service and figure."""
        return _frame("service", self.all_figures()[0])

    @property
    def crews(self) -> "pd.DataFrame":
        """One row to a pool and figure."""
        return _frame(
            "crew", {p.name: {f: self.crew_figure(p.name, f) for f in CREW_FIGURES} for p in self.model.crews}
        )

    def to_json(self) -> dict[str, Any]:
        """What `repairnet solve --json` prints."""
        services, crews = ({name: _nested(found) for name, found in table.items()} for table in self.all_figures())
        window = {"horizon_h": self.model.horizon, "warmup_h": self.model.warmup}
        return {"format": JSON_FORMAT, "scenario": self.model.name, **window, "services": services, "crews": crews}

    def curves(self, service: str, points: int = 201) -> "pd.DataFrame":
        """A(t), R(t), the density and the hazard across the window, with bounds on R(t). NaN where not known."""
        import pandas as pd

        _require("service", service, self._names)
        if points < 2:
            raise InputError(f"a curve needs at least 2 points, not {points}")
        times = np.linspace(self.start, self.end, points)
        try:
            up, down = self._once((service, "curve", points), lambda: self.subject(service).at(times)[:2])
        except Declined:
            up = down = np.full(points, np.nan)
        lasting, density, low, high = self.reliability_at(service, times, self.start)
        with np.errstate(all="ignore"):
            hazard = np.where(lasting > 0, density / lasting, np.nan)
        columns = {"time_h": times, "availability": up, "unavailability": down, "reliability": lasting}
        columns |= {"density": density, "hazard": hazard, "reliability_low": low, "reliability_high": high}
        return pd.DataFrame(columns).replace(np.inf, np.nan)

    def reliability_at(self, service: str, times: Array, start: float = 0.0) -> Array:
        """Rows of R, its density, and its lower and upper bounds, from `start` until each of the rising `times`."""

        def work() -> Array:
            survival = self.subject(service).survival(start)
            low, density = survival.low.at(times)
            if survival.high is survival.low:
                return np.array([low, density, low, low])
            high = survival.high.at(times)[0]
            close = high - low <= CURVE_WIDTH * high
            return np.array([np.where(close, (low + high) / 2, np.nan), np.nan * low, low, high])

        try:
            return self._once((service, start, times.tobytes()), work)
        except Declined:
            return np.full((4, len(times)), np.nan)


def _per_outage(span: Span, which: int) -> Figure:
    if not span.high[2]:
        raise Declined("no outages start in that time")
    return span.ratio(which, 2)


def _dependability(span: Span, name: str) -> Figure:
    """MTBF over MTTR is the share up over the share down."""
    if not (span.low[2] and span.low[1]):
        return _per_outage(span, 0)
    if name == "d":
        return span.ratio(0, 1)
    low = least_dependability(span.low[0] / span.high[1])
    high = least_dependability(span.high[0] / span.low[1])
    return Figure.between(low, high, span.method, span.proven)


def least_dependability(d: float) -> float:
    """D_min = 1 - (exp(-ln d / (d-1)) - exp(-d ln d / (d-1))) / (d-1), which simplifies to 1 - d^(-d / (d-1))."""
    return -math.expm1(-1.0 if d == 1 else -d * math.log(d) / (d - 1)) if d > 0 else 0.0


def _require(kind: str, name: str, known: Any) -> None:
    if name not in known:
        raise InputError(unknown(kind, name, known))


def _nested(figures: dict[str, Figure]) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for key, figure in figures.items():
        period, _, name = key.rpartition(".")
        (nested.setdefault(period, {}) if period else nested)[name] = figure.to_json()
    return nested


def _frame(kind: str, table: dict[str, dict[str, Figure]]) -> "pd.DataFrame":
    import pandas as pd

    rows = [
        (name, key, *(getattr(figure, field) for field in FIELDS))
        for name, figures in table.items()
        for key, figure in figures.items()
    ]
    frame = pd.DataFrame(rows, columns=[kind, "figure", *FIELDS]).astype(dict.fromkeys(FIELDS[:3], float))
    return frame.set_index([kind, "figure"])
