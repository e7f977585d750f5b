"""A first look at the designs: all of them where the work allows, or else those that look the most promising.

The guided search predicts each design's figures from those of an anchor, of its neighbours, and of any designs two
changes away (an anchored ANOVA, or cut-HDMR: Rabitz and Alis, 1999). It tries the designs that are predicted to be
best, moves the anchor to the best, and starts again elsewhere when it is stuck. It assumes no option to be better than
another.
"""

from collections.abc import Callable, Iterable
from itertools import combinations, product

import numpy as np

from analysis.appraisal import Appraiser
from analysis.optimization.candidates import Candidate, Goal
from analysis.optimization.space import Design, Space, changed
from des_model.model.distributions.base import Array

_LISTED = 2**17  # designs that are predicted at once
_TRACKED = 6  # services whose figures are predicted
_NEAREST = 5  # options of one choice that are tried on each side of the anchor
_NEAREST_IN_PAIRS = 3
_RESTARTS = 12  # in a row, that find nothing better
_FRONT_SHARE = 0.2  # of the work
_SLACK = 1.15  # a design that is predicted to miss a target by this factor may yet meet it
_WORK_A_CELL = 0.15  # of a prediction


class Survey:
    """`found` holds each design that has been appraised, and `unbuildable` those whose options do not go together."""

    def __init__(self, space: Space, goal: Goal, appraiser: Appraiser, count: int, report: Callable[[], None]) -> None:
        self.space = space
        self.goal = goal
        self.appraiser = appraiser
        self.count = count
        self.report = report
        self.found: dict[Design, Candidate] = {}
        self.unbuildable: set[Design] = set()
        self.until = np.inf
        self.random = np.random.default_rng(appraiser.settings.seed)

    @property
    def is_whole(self) -> bool:
        """Whether every design has been looked at."""
        return len(self.found) + len(self.unbuildable) == self.space.size

    def look(self, designs: Iterable[Design]) -> list[Candidate]:
        """Those of them that can be built, as far as the work allows."""
        seen = []
        for design in designs:
            if design not in self.found and design not in self.unbuildable and self.appraiser.work < self.until:
                model = self.space.model_of(design)
                if model is None or self.goal.service not in (None, *(one.name for one in model.services)):
                    self.unbuildable.add(design)
                    continue
                appraisal = self.appraiser.appraise(model, self.count)
                self.found[design] = Candidate(design, self.space.price(design), appraisal, self.goal)
                self.report()
            if design in self.found:
                seen.append(self.found[design])
        return seen

    def look_at_all(self, most_work: float) -> None:
        """Those within the budget first, in case the work runs out."""
        self.until = self.appraiser.work + most_work
        self.look(sorted(self.space.designs(), key=lambda design: max(self.goal.budget, self.space.price(design))))

    def search(self, work: float, affordable: int) -> None:
        """With this much work, which covers about so many designs."""
        self.until = self.appraiser.work + (1 - _FRONT_SHARE) * work
        batch = int(np.clip(affordable / 100, 3, 40))
        starts = [self.space.dearest, self.space.cheapest]
        stale = 0
        best = None
        while stale < _RESTARTS and self.appraiser.work < self.until and not self.is_whole:
            start = starts.pop(0) if starts else tuple(map(int, self.random.integers(self.space.shape)))
            self._descend(start, batch, most_pairs=affordable // 5)
            stale = stale + 1 if self._best() is best else 0
            best = self._best()
        self.until += _FRONT_SHARE * work
        if best:
            self.look(self._predicted_front(best, int(_FRONT_SHARE * affordable)))

    def _best(self) -> Candidate | None:
        return min(self.found.values(), key=lambda candidate: candidate.rank, default=None)

    def _descend(self, start: Design, batch: int, most_pairs: int) -> None:
        anchor = next(iter(self.look([start])), None)
        while anchor and self.appraiser.work < self.until:
            tried = self.look(self._singles(anchor.design))
            tried += self.look(self._promising(anchor, batch))
            better = min([anchor, *tried], key=lambda candidate: candidate.rank)
            if better is anchor and anchor is self._best() and len(pairs := self._pairs(anchor.design)) <= most_pairs:
                tried = self.look(pairs)
                tried += self.look(self._promising(anchor, 3 * batch))
                better = min([anchor, *tried], key=lambda candidate: candidate.rank)
            anchor = None if better is anchor else better

    def _options(self, anchor: Design, place: int, nearest: int) -> list[int]:
        return [n for n in range(self.space.shape[place]) if 0 < abs(n - anchor[place]) <= nearest]

    def _singles(self, anchor: Design) -> list[Design]:
        """A long range of values is tried at a few more points, and interpolated between them."""
        found = []
        for place, count in enumerate(self.space.shape):
            spread = np.linspace(0, count - 1, _NEAREST).round().astype(int).tolist()
            options = dict.fromkeys([*self._options(anchor, place, _NEAREST), *spread])
            found += [changed(anchor, {place: option}) for option in options]
        return found

    def _pairs(self, anchor: Design) -> list[Design]:
        return [
            changed(anchor, dict(zip(places, options, strict=True)))
            for places in combinations(range(len(anchor)), 2)
            for options in product(*(self._options(anchor, place, _NEAREST_IN_PAIRS) for place in places))
        ]

    def _promising(self, anchor: Candidate, count: int) -> list[Design]:
        """Effects add in a series, and multiply across redundant paths, so both are tried."""
        designs = self._listed(anchor.design)
        prices = self.space.prices(designs)
        within = prices <= max(self.goal.budget * (1 + 1e-9), prices.min())
        designs = designs[within]
        found: list[Design] = []
        for multiply in (False, True):
            running, down, target_ratio = self._predicted(anchor, designs, multiply)
            objective = running + prices[within] if self.goal.minimize == "cost" else down
            for slack in (1.0, _SLACK) if anchor.appraisal.target_ratios else (1.0,):
                order = np.lexsort([prices[within], objective, np.maximum(slack, target_ratio)])
                found += map(tuple, designs[order[:count]].tolist())
        return found

    def _predicted_front(self, anchor: Candidate, most: int) -> list[Design]:
        designs = self._listed(anchor.design)
        prices = self.space.prices(designs)
        found: list[Design] = []
        for multiply in (False, True):
            down = self._predicted(anchor, designs, multiply)[1]
            order = np.lexsort([down, prices])
            least = np.minimum.accumulate(down[order])
            front = order[np.append(True, least[1:] < least[:-1])]
            spread = np.unique(np.linspace(0, len(front) - 1, max(2, most // 2)).round().astype(int))
            found += map(tuple, designs[front[spread]].tolist())
        return found

    def _listed(self, anchor: Design) -> Array:
        """Every design; or, of too many, a random set that differ from the anchor in few choices or in many."""
        shape = self.space.shape
        if self.space.size <= _LISTED:
            return np.indices(shape).reshape(len(shape), -1).T
        count = 8 * _LISTED // max(8, len(shape))
        redrawn = self.random.random((count, len(shape))) < self.random.random((count, 1)) ** 2 + 1 / len(shape)
        return np.unique(np.where(redrawn, self.random.integers(shape, size=redrawn.shape), anchor), axis=0)

    def _predicted(self, anchor: Candidate, designs: Array, multiply: bool) -> tuple[Array, Array, Array]:
        """The running cost, the down time and the target ratio of each design."""
        appraisal = anchor.appraisal
        names = [self.goal.service] if self.goal.service else appraisal.service_names
        worst = sorted(names, key=lambda name: -(appraisal.downtime(name).mean or 0))[:_TRACKED]
        tightest = sorted(appraisal.target_ratios, key=lambda name: -(appraisal.target_ratios[name].mean or 0))[
            :_TRACKED
        ]
        level = _figures(anchor, worst, tightest)
        least = 1e-3 * level + 1e-300

        def effect(design: Design) -> Array:
            figures = _figures(self.found[design], worst, tightest)
            return np.log((figures + least) / (level + least)) if multiply else figures - level

        total = self._summed_effects(anchor.design, designs, effect)
        figures = (level + least) * np.exp(total.clip(None, 200)) - least if multiply else level + total
        down = figures[:, 1 : 1 + len(worst)].max(axis=1)
        return figures[:, 0], down, figures[:, 1 + len(worst) :].max(axis=1, initial=0.0)

    def _summed_effects(self, anchor: Design, designs: Array, effect: Callable[[Design], Array]) -> Array:
        singles = []
        for place, count in enumerate(self.space.shape):
            known = [option for option in range(count) if changed(anchor, {place: option}) in self.found]
            effects = np.array([effect(changed(anchor, {place: option})) for option in known])
            singles.append(np.column_stack([np.interp(range(count), known, column) for column in effects.T]))
        total = np.sum([table[column] for table, column in zip(singles, designs.T, strict=True)], axis=0)
        pairs: dict[tuple[int, int], Array] = {}
        tried = np.array(list(self.found))
        for design in map(tuple, tried[(tried != anchor).sum(axis=1) == 2].tolist()):
            one, other = np.flatnonzero(np.not_equal(design, anchor)).tolist()
            table = pairs.setdefault((one, other), np.zeros((len(singles[one]), *singles[other].shape)))
            table[design[one], design[other]] = (
                effect(design) - singles[one][design[one]] - singles[other][design[other]]
            )
        for (one, other), table in pairs.items():
            total += table[designs[:, one], designs[:, other]]
        self.appraiser.work += _WORK_A_CELL * (total.size + len(designs)) * (len(singles) + len(pairs))
        return total


def _figures(candidate: Candidate, worst: list[str], tightest: list[str]) -> Array:
    appraisal = candidate.appraisal
    names = set(appraisal.service_names)
    down = [appraisal.downtime(name).mean if name in names else 0.0 for name in worst]
    target_ratios = [
        appraisal.target_ratios[name].mean if name in appraisal.target_ratios else 0.0 for name in tightest
    ]
    return np.array([appraisal.running_cost.mean, *down, *target_ratios], float)
