"""All the fits for one group of like assets, the choice among them, and what to beware of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.fitting.adequacy import chance_of_one_rate, misses_the_mean, strays
from analysis.fitting.distributions import fit_laws
from analysis.fitting.likelihood import FEWEST_FOR_A_SHAPE, TITLES, Candidate, Interval, mean_between
from analysis.fitting.observed import Fleet, Floats, Operation, Sample, Times, down_times, operation
from analysis.fitting.processes import Trend, find_trend, fit_processes
from des_model.model.distributions import Exponential

REPAIR_LAWS = ("exponential", "weibull", "lognormal", "gamma")
FAILURE_LAWS = (*REPAIR_LAWS, "power-law", "musa-okumoto")
_AIC_MARGIN = 2.0
_FLEET_CHANGE = {"rising": "grew", "falling": "shrank"}
_NO_FAILURE = "No failure was seen, so half a failure is assumed. Copy its line under uncertainty too."


@dataclass(frozen=True)
class Fits:
    """The distributions fitted to lives or to down times, and the one chosen."""

    candidates: tuple[Candidate, ...] = ()
    chosen: Candidate | None = None
    sample: Sample | None = None


@dataclass(frozen=True)
class Count:
    """One asset's failures in `exposure_h` unit-hours."""

    asset: str
    failures: int
    exposure_h: float
    length_km: float | None = None


class Life(NamedTuple):
    """So many `units` ran for so many `hours` from new, and then `failed` or were suspended."""

    hours: float
    failed: bool
    units: int = 1


@dataclass(frozen=True)
class GroupFit:
    """`mtbf_h` is operating time over failures. `km_h` is the exposure in km-hours, where lengths are known."""

    name: str
    assets: int
    failures: int
    exposure_h: float
    life: Fits
    down: Fits = Fits()
    outages: int | None = None
    trend: Trend | None = None
    operation: Operation | None = None
    counts: tuple[Count, ...] = ()
    km_h: float | None = None
    cautions: list[str] = field(default_factory=list)

    @property
    def mtbf_h(self) -> Interval:
        """The operating time for each failure, with its interval."""
        return mean_between(self.failures, self.exposure_h)

    @property
    def failure_rate_per_h(self) -> Interval:
        """Of one asset: one over the MTBF."""
        mtbf = self.mtbf_h
        return Interval(1 / mtbf.value, 1 / mtbf.high, 1 / mtbf.low) if mtbf.low else Interval(0.0, 0.0, math.inf)


def fit_fleet(
    fleet: Fleet, failure_law: str | None = None, repair_law: str | None = None, has_down_times: bool = True
) -> GroupFit:
    """A caution's words do not vary between groups, so that a report can list the groups that share one."""
    cautions: list[str] = []
    seen = operation(fleet)
    lives = seen.lives
    life = _choose("life", [*fit_laws(lives, True), *fit_processes(seen)], lives, failure_law, cautions)
    down = Fits()
    if has_down_times:
        downs = down_times(fleet)
        down = _choose("down time", fit_laws(downs, downs.censored > 0), downs, repair_law, cautions)
        if downs.brief > 0.1 * downs.events:
            cautions.append("Over a tenth of the outages are too short for the log's clock, so down times are rough.")
    trend = find_trend(seen)
    if trend and trend.direction != "none" and life.chosen and life.chosen.renews:
        cautions.append(
            f"The failure rate is {trend.direction} over the window. "
            f"If the fleet {_FLEET_CHANGE[trend.direction]}, that explains it: "
            "give its dates with --installed, --retired or --assets. If not, and the assets are not young, one "
            "distribution misleads: fit a later part with --since, or take --failure-law power-law."
        )
    _check_one_rate(np.bincount(seen.owners, minlength=fleet.assets).astype(float), seen.up_h, cautions)
    outages = sum(map(len, fleet.histories))
    exposure_h = float(seen.up_h.sum())
    return GroupFit(
        fleet.name, fleet.assets, lives.events, exposure_h, life, down, outages, trend, seen, cautions=cautions
    )


def fit_lives(name: str, lives: Sequence[Life], failure_law: str | None = None) -> GroupFit:
    """Life data have no calendar, so they show no trend. A life of zero ended before the shortest that is given."""

    def times(failed: bool) -> Times:
        own = np.array([(one.hours, one.units) for one in lives if one.failed == failed and one.hours and one.units])
        values, places = np.unique(own.reshape(-1, 2)[:, 0], return_inverse=True)
        return Times(values, np.bincount(places, own.reshape(-1, 2)[:, 1]).astype(float))

    brief = sum(one.units for one in lives if one.failed and not one.hours)
    shortest = min((one.hours for one in lives if one.hours), default=0.0)
    sample = Sample(times(True), times(False), brief=brief, tick_h=min(shortest, 24.0) * bool(brief))
    cautions: list[str] = []
    life = _choose("life", fit_laws(sample, sample.censored > 0), sample, failure_law, cautions)
    return GroupFit(name, sum(one.units for one in lives), sample.events, sample.total_h, life, cautions=cautions)


def fit_counts(name: str, counts: Sequence[Count], assets: int) -> GroupFit:
    """Counts carry no times, so only a constant rate can be fitted."""
    failures = np.array([count.failures for count in counts], dtype=float)
    hours = np.array([count.exposure_h for count in counts])
    by_length = all(count.length_km for count in counts)
    exposures = hours * [count.length_km if by_length else 1.0 for count in counts]
    total = int(failures.sum())
    cautions = list[str]()
    _check_one_rate(failures, exposures, cautions)
    life = Fits()
    if total:
        mean = mean_between(total, float(hours.sum()))
        height = -total * (np.log(mean.value) + 1)
        law = Candidate("exponential", Exponential(mean.value), {"mean_h": mean}, float(height), free_parameters=1)
        life = Fits((law,), law)
    else:
        cautions.append(_NO_FAILURE)
    km_h = float(exposures.sum()) if by_length else None
    return GroupFit(name, assets, total, float(hours.sum()), life, counts=tuple(counts), km_h=km_h, cautions=cautions)


def _choose(what: str, candidates: list[Candidate], sample: Sample, wanted: str | None, cautions: list[str]) -> Fits:
    """The lowest AIC among distributions that keep the observed mean; the exponential, unless clearly beaten."""
    if not candidates:
        nothing = f"No {what} of any length was seen to end, so no distribution is given for it."
        cautions.append(_NO_FAILURE if what == "life" and not sample.events else nothing)
        return Fits(sample=sample)
    exponential, *others = (candidate for candidate in candidates if candidate.renews)
    better = sorted((law for law in others if law.aic < exponential.aic - _AIC_MARGIN), key=lambda law: law.aic)
    chosen = next((law for law in better if not misses_the_mean(law, sample)), exponential)
    if asked := next((candidate for candidate in candidates if candidate.name == wanted), None):
        chosen = asked
        if asked in others and misses_the_mean(asked, sample):
            cautions.append(
                f"The {TITLES[asked.name]} {what} has a mean far from the observed one, so availability will be off."
            )
    elif wanted:
        cautions.append(
            f"The {TITLES[wanted]} {what} that was asked for has no fit to these data, so another stands in."
        )
    elif better and chosen is not better[0]:
        cautions.append(
            f"The {TITLES[better[0].name]} {what} has the lowest AIC but a mean far from the observed one, which would "
            "distort availability, so it was passed over."
        )
    if sample.events - sample.brief < FEWEST_FOR_A_SHAPE:
        cautions.append(
            f"Fewer than {FEWEST_FOR_A_SHAPE} values of {what} cannot show a shape; exponential is assumed."
        )
    elif chosen.renews and strays(chosen, sample):
        cautions.append(
            f"The distribution fits the {what} poorly, so its intervals are too sure; see the probability plot. "
            "The log may mix kinds of outage (--where, --cause), or hold bursts (--merge-gap)."
        )
    if chosen in others and sample.ended.number < FEWEST_FOR_A_SHAPE:
        cautions.append(f"Few values of {what} were seen whole, so the shape rests on the assumed ages at the start.")
    return Fits(tuple(candidates), chosen, sample)


def _check_one_rate(failures: Floats, exposures: Floats, cautions: list[str]) -> None:
    chance = chance_of_one_rate(failures, exposures)
    if chance is not None and chance < 0.01:
        cautions.append(
            "Failures are spread over the assets more unevenly than one constant rate allows: the assets differ, or "
            "failures come in bursts. Intervals may be too narrow; if the assets differ, split them with --by."
        )
