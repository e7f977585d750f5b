"""More replications for the designs that may still be the best, and none for those that are clearly beaten."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from scipy.special import ndtr

from analysis.appraisal import Appraiser
from analysis.estimates.precision import most_replications
from analysis.estimates.targets import MISSES, TOO_CLOSE
from analysis.optimization.candidates import Candidate, gap, rounded
from analysis.optimization.space import Design

_GROWTH = 3
_NEGLIGIBLE = 0.002  # of the objective: no more work is spent to find a gain under this
_ROUND_SHARE = 0.15  # of the work that is left
_MOST_LEADERS = 30
_FIRST_WITH_BRANCHES = 300


class Race:
    """Among the designs that have been `found`, each with at `most` so many replications. None `set_aside` can lead."""

    def __init__(
        self, found: dict[Design, Candidate], appraiser: Appraiser, most: int, report: Callable[[], None]
    ) -> None:
        self.found = found
        self.appraiser = appraiser
        self.most = most
        self.report = report
        self.set_aside: set[Design] = set()
        self.gap = cache(gap)

    def entrants(self) -> list[Candidate]:
        """Those within the budget or, with none, those nearest to it."""
        running = [candidate for design, candidate in self.found.items() if design not in self.set_aside]
        least = min(candidate.overspend for candidate in running)
        return [candidate for candidate in running if candidate.overspend == least]

    def leader(self) -> Candidate:
        """The best that is sure to meet the targets or, with none, the nearest to them.

        Runs differ in length, so they are ranked by their paired gaps from the longest.
        """
        entrants = self.entrants()
        proven = sorted((one for one in entrants if one.is_proven), key=lambda one: one.rank)[:_MOST_LEADERS]
        if not proven:
            return min(entrants, key=lambda one: (rounded(one.appraisal.target_ratio.mean or 0), one.rank))
        longest = max(proven, key=lambda one: one.appraisal.replications)
        return min(proven, key=lambda one: (self.gap(one, longest).mean, one.rank[3:]))

    def rivals(self, leader: Candidate) -> list[Candidate]:
        """Those that may yet be better than it, the likeliest first."""
        hopes = {one: self._hope(one, leader) for one in self.entrants() if one.design != leader.design}
        return sorted((one for one in hopes if hopes[one] > 0), key=lambda one: -hopes[one])

    def run(self, work: float) -> bool:
        """Returns whether it ended with every call settled."""
        until = self.appraiser.work + work
        while wanted := self._wanted(leader := self.leader()):
            left = until - self.appraiser.work
            counts: dict[Design, int] = {}
            for one in wanted:
                more = counts | self._next_counts(one, leader)
                more[leader.design] = max(more.get(leader.design, 0), counts.get(leader.design, 0))
                cost = sum(self._cost(self.found[design], count) for design, count in more.items())
                if cost <= (_ROUND_SHARE * left if counts else left):
                    counts = more
                elif counts:
                    break
            if not counts:
                return False
            for design, count in counts.items():
                if self._cost(one := self.found[design], count):
                    self.found[design] = replace(one, appraisal=self.appraiser.extended(one.appraisal, count))
                    self.report()
        return True

    def _hope(self, one: Candidate, leader: Candidate) -> float:
        """The share by which it may be better than the leader, times its chance of meeting the targets."""
        target_ratio = one.appraisal.target_ratio
        if leader.standing == MISSES and one.standing == MISSES:
            return max(0.0, 1 - (target_ratio.low or 0) / (leader.appraisal.target_ratio.high or 1) - 1e-9)
        if one.standing == MISSES:
            return 0.0
        spread = max(1e-300, ((target_ratio.high or 0) - (target_ratio.low or 0)) / 4)
        chance = float(ndtr((1 - (target_ratio.mean or 0)) / spread)) if one.standing == TOO_CLOSE else 1.0
        if not leader.is_proven:
            return chance
        if (one.objective.low or 0) > (leader.objective.high or math.inf):
            return 0.0
        gain = -(self.gap(one, leader).low or 0.0)
        return max(0.0, chance * gain / max(leader.objective.mean or 0, gain, 1e-300))

    def _wanted(self, leader: Candidate) -> list[Candidate]:
        """Those whose runs can go on, by their hope for each replication that it would take."""
        hopes = {one: self._hope(one, leader) for one in self.entrants() if one is not leader}
        hopes[leader] = float(leader.standing == TOO_CLOSE)
        wanted = [one for one, hope in hopes.items() if hope > _NEGLIGIBLE and self._next_counts(one, leader)]
        return sorted(wanted, key=lambda one: -hopes[one] / max(1, one.appraisal.replications))

    def _next_counts(self, one: Candidate, leader: Candidate) -> dict[Design, int]:
        """A gap needs both runs. A design that is ahead but for its target needs only its own."""
        is_ahead = one.standing == TOO_CLOSE and (one is leader or (self.gap(one, leader).high or 0) < 0)
        alone = is_ahead or (one.standing == TOO_CLOSE and not leader.is_proven)
        runs = [its for its in ([one] if alone else [one, leader]) if its.appraisal.summary]
        count = _GROWTH * min(map(self._done, runs), default=0) or _FIRST_WITH_BRANCHES
        most = min((most_replications(its.appraisal.summary) for its in runs if its.appraisal.summary), default=0)
        count = min(count, self.most, most)
        return {its.design: count for its in runs if self._done(its) < count}

    def _done(self, one: Candidate) -> int:
        return 0 if self.appraiser.lacks_branches(one.appraisal) else one.appraisal.replications

    def _cost(self, one: Candidate, count: int) -> float:
        more = count - self._done(one)
        appraisal = one.appraisal
        return (
            more * self.appraiser.work_each(appraisal) + self.appraiser.overhead(appraisal.model) if more > 0 else 0.0
        )
