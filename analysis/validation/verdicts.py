"""Whether a simulated figure agrees with its exact value."""

import math
from dataclasses import dataclass, replace

from analysis.estimates.intervals import Estimate
from analysis.text.numbers import number
from analysis.validation.pairs import Pair, is_sharp
from analysis.validation.trials import TESTABLE_ERROR, Trials, has_moved, rounded_up
from des_model.model.times import spell

AGREES = "agrees"
DIFFERS = "differs"
NOT_TESTED = "not tested"
_ROUNDING = 1e-7
_FAR = 4  # standard errors
_MOST_LENGTHENINGS = 3
_NOT_RUN = Estimate(None)


@dataclass(frozen=True)
class Row:
    """`errors` is simulated less exact, in standard errors. `needs` is the replications that would test it."""

    pair: Pair
    verdict: str
    simulated: Estimate = _NOT_RUN
    replications: int = 0
    errors: float | None = None
    needs: int | None = None
    note: str = ""

    @property
    def off_by(self) -> Estimate:
        """How far the simulated figure lies from the exact one, as a share of the exact one."""
        exact = self.pair.exact.value
        return self.simulated.times(1 / exact, plus=-1.0) if exact else Estimate(None)


def judge_all(pairs: list[Pair], trials: Trials, false_alarm: float) -> list[Row]:
    """Bonferroni's rule shares the chance of a false alarm among the comparisons.

    No rule of thumb gives a warm-up that is always enough, so a long-run figure differs only once a longer one has
    left it where it was.
    """
    tail = false_alarm / 2 / max(1, sum(pair.exact.value is not None for pair in pairs))
    rows = [judge(pair, trials, tail) for pair in pairs]
    moving: set[int] = set()
    for _ in range(_MOST_LENGTHENINGS):
        suspects = [n for n, row in enumerate(rows) if row.verdict == DIFFERS and row.pair.long_run]
        if not suspects or not trials.warm_longer():
            break
        before = rows
        rows = [judge(pair, trials, tail) for pair in pairs]
        moving = {
            n for n in suspects if rows[n].verdict == DIFFERS and has_moved(before[n].simulated, rows[n].simulated)
        }
        if not moving:
            break
    unsettled = f"it was still moving after a warm-up of {spell(trials.warmup)}"
    return [replace(row, verdict=NOT_TESTED, note=unsettled) if n in moving else row for n, row in enumerate(rows)]


def judge(pair: Pair, trials: Trials, tail: float) -> Row:
    """A figure differs if its exact value lies outside an interval with this `tail`, however rare the figure is."""
    exact = pair.exact
    if exact.value is None or exact.low is None or exact.high is None:
        simulated, count = (_NOT_RUN, 0) if pair.long_run else trials.estimate(pair, 0.025)
        return Row(pair, NOT_TESTED, simulated, count, note=f"no solved value: {exact.reason}")
    if not trials.can_run(pair):
        wait = (
            f"of {spell(trials.warmup)}" if math.isfinite(trials.warmup) and not pair.of_chain else "of unknown length"
        )
        return Row(pair, NOT_TESTED, note=f"the long run needs a warm-up {wait}, which is out of reach")
    (strict, count) = trials.estimate(pair, tail)
    simulated = trials.estimate(pair, 0.025)[0]
    slack = _ROUNDING * exact.value
    errors = None
    if simulated.mean is not None and simulated.se:
        errors = (simulated.mean - min(max(simulated.mean, exact.low), exact.high)) / simulated.se
    row = Row(pair, NOT_TESTED, simulated, count, errors)
    if (strict.low or 0) > exact.high + slack or (strict.high is not None and strict.high < exact.low - slack):
        return replace(row, verdict=DIFFERS)
    if not is_sharp(exact) and exact.high > _ROUNDING:
        return replace(row, note="the solution's bounds are too wide")
    if trials.certain and simulated.mean is not None:
        return replace(row, verdict=AGREES)
    if exact.high == 0 or (exact.low == 1 and pair.figure.endswith("reliability")):
        return replace(row, note="it cannot happen in this model, so a run has nothing to count")
    branched = not (pair.of_crew or pair.of_chain) and trials.summary(pair).results.method == "rare"
    if branched and pair.figure.endswith("reliability") and 1 - exact.value < _ROUNDING / TESTABLE_ERROR:
        return replace(row, note="it is too near 100% for the solution's digits; its outages test the same")
    needs = _needed(pair, simulated, count, branched)
    if needs <= count and abs(errors or 0) > _FAR and simulated.precision > _FAR * TESTABLE_ERROR:
        return replace(row, note="a rare event that the run may have missed could explain the gap; run more")
    if needs <= count:
        return replace(row, verdict=AGREES)
    if needs > 1e15:
        return replace(row, note="too rare for any run")
    note = f"too rare for {count:,} replications: needs about {number(rounded_up(needs), 2)}"
    return replace(row, note=note, needs=rounded_up(needs))


def _needed(pair: Pair, simulated: Estimate, count: int, branched: bool) -> float:
    """From the run's own spread once it has seen enough to know that, and else from the exact figures."""
    value = pair.exact.value or 0.0
    size = min(value, 1 - value) if pair.figure.endswith("reliability") else value
    if (
        size > 0
        and simulated.se
        and (branched or pair.evidence * count >= 30 or simulated.se < size * TESTABLE_ERROR / 5)
    ):
        return count * (simulated.se / size / TESTABLE_ERROR) ** 2
    return max(count + 1, 1 / pair.evidence / TESTABLE_ERROR**2) if pair.evidence > 0 else math.inf
