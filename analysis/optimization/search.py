"""The search for the best design: survey the space, race the close calls, and confirm the winner on fresh draws."""

import math
from dataclasses import replace

import numpy as np

from analysis.appraisal import Appraisal, Appraiser
from analysis.estimates.precision import DEFAULT_CAP, most_replications
from analysis.optimization.candidates import Candidate, Goal, has_idle_option
from analysis.optimization.optimum import Optimum
from analysis.optimization.race import Race
from analysis.optimization.space import Design, Space
from analysis.optimization.survey import Survey
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.random_streams import stream_key
from des_model.running.simulate import Settings
from des_model.running.workload import ALLOWANCE, FEWEST_REPLICATIONS

FEWEST = 20  # replications of a design
_SURVEY_WORK = 4 * ALLOWANCE
_RACE_WORK = 2.5 * ALLOWANCE
_CONFIRMING_WORK = 0.5 * ALLOWANCE
_TAIL = 0.005  # beyond each bound while searching, since many designs are each looked at several times
_QUICK_SOLUTION = 1e6  # work that is always worth a solved figure
_SOLVER_EFFORT = 0.5
_FIRST_LOOK = 100
_ROUGH = 0.35  # the precision of a first look, past which it needs branches
_FINALISTS = 3
_CONFIRMATIONS = 3
_MARGIN = 4  # standard errors between a winner and its target, that the fresh run aims for
_AIMED_PRECISION = 0.03


class Search:
    """With `solver` false, every design is simulated. No design gets more than `most` replications."""

    def __init__(self, space: Space, goal: Goal, settings: Settings, solver: bool, most: int | None) -> None:
        self.space = space
        self.goal = goal
        self.settings = settings
        self.solver = solver
        self.most = most or DEFAULT_CAP
        self.appraiser = Appraiser(settings, _TAIL)
        self.survey = Survey(space, goal, self.appraiser, min(self.most, _FIRST_LOOK), self._report)
        self.race = Race(self.survey.found, self.appraiser, self.most, self._report)

    def run(self) -> Optimum:
        """After Ctrl-C, the best so far."""
        try:
            self._survey()
            self._race()
            winner, confirmed = self._confirm()
            baseline = self._fresh(self.space.base, confirmed.appraisal.replications or FEWEST_REPLICATIONS)
        except KeyboardInterrupt:
            if not self.survey.found:
                raise
            self.race.set_aside.clear()
            return self._optimum(leader := self.race.leader(), leader, None)
        return self._optimum(winner, confirmed, baseline)

    def _survey(self) -> None:
        appraiser = self.appraiser
        probes = self._probes()
        if self.solver:
            appraiser.try_solver(probes, max(_QUICK_SOLUTION, _SURVEY_WORK / self.space.size), _SOLVER_EFFORT)
        overhead, each, precision = self._first_looks(probes)
        if (precision > _ROUGH or self.settings.method == "rare") and appraiser.try_branches(probes):
            overhead, each, _ = self._first_looks([replace(model) for model in probes])
        spare = (_SURVEY_WORK / 3 / self.space.size - overhead) / max(each, 1.0)
        self.survey.count = min(self.most, int(np.clip(spare, self.survey.count, FEWEST_REPLICATIONS)))
        affordable = int(_SURVEY_WORK / (overhead + each * self.survey.count))
        self.survey.look([self.space.cheapest])
        if self.space.size <= affordable:
            self.survey.look_at_all(1.5 * _SURVEY_WORK)
        else:
            self.survey.search(_SURVEY_WORK, affordable)
        if not self.survey.found:
            raise InputError("no design that was tried can be built; see that the choices' options go together")

    def _probes(self) -> list[Model]:
        middle = tuple(count // 2 for count in self.space.shape)
        models = map(self.space.model_of, dict.fromkeys([self.space.dearest, middle, self.space.cheapest]))
        return [model for model in models if model] or [self.space.base]

    def _first_looks(self, models: list[Model]) -> tuple[float, float, float]:
        """The mean work of an appraisal, and of each of its replications; and the median precision."""
        before = self.appraiser.work
        found = [self.appraiser.appraise(model, self.survey.count) for model in models]
        each = float(np.mean([self.appraiser.work_each(appraisal) for appraisal in found]))
        precisions = [one.summary.precision if one.summary and not one.solved else 0.0 for one in found]
        overhead = (self.appraiser.work - before) / len(models) - each * self.survey.count
        return overhead, each, float(np.median(precisions))

    def _race(self) -> None:
        """Calls that plain runs leave open may turn on rare outages."""
        started = self.appraiser.work
        if self.race.run(_RACE_WORK / 3):
            return
        if not self.appraiser.aim:
            leader = self.race.leader()
            finalists = [leader, *self.race.rivals(leader)][:_FINALISTS]
            if models := [one.appraisal.model for one in finalists if not one.appraisal.solved]:
                self.appraiser.try_branches(models)
        self.race.run(started + _RACE_WORK - self.appraiser.work)

    def _confirm(self) -> tuple[Candidate, Candidate]:
        """The winner as the search saw it, and on fresh draws. One not then shown to meet every target gives way."""
        tried = []
        for _ in range(_CONFIRMATIONS):
            leader = self.race.leader()
            fresh = leader
            if leader.appraisal.summary:
                fresh = replace(leader, appraisal=self._fresh(leader.appraisal.model, self._fresh_count(leader)))
            tried.append((leader, fresh))
            others = [one for one in self.race.entrants() if one.is_proven and one is not leader]
            if fresh.is_proven or not others:
                break
            self.race.set_aside.add(leader.design)
            self.survey.found[leader.design] = fresh
        self.race.set_aside.clear()
        return tried[-1] if tried[-1][1].is_proven else tried[0]

    def _fresh_count(self, leader: Candidate) -> int:
        """It is fixed beforehand, so the fresh run is looked at only once."""
        appraisal = leader.appraisal
        assert appraisal.summary is not None
        margin = abs(1 - (appraisal.target_ratio.mean or 0)) / _MARGIN
        spread = ((appraisal.target_ratio.high or 0) - (appraisal.target_ratio.low or 0)) / 5
        needed = max(leader.downtime.precision / _AIMED_PRECISION, spread / max(margin, 1e-9))
        wanted = max(FEWEST_REPLICATIONS, appraisal.replications * min(needed, 1e6) ** 2)
        affordable = max(_CONFIRMING_WORK / self.appraiser.work_each(appraisal), 1.5 * appraisal.replications)
        return int(max(FEWEST, min(wanted, affordable, self.most, most_replications(appraisal.summary))))

    def _fresh(self, model: Model, count: int) -> Appraisal:
        appraiser = Appraiser(self.settings)
        appraiser.effort = self.appraiser.effort
        appraiser.aim = self.appraiser.aim
        appraisal = appraiser.appraise(
            model, min(count, self.most), stream_key(self.settings.seed, "", "fresh") % 2**63
        )
        self.appraiser.work += appraiser.work
        self._report()
        return appraisal

    def _optimum(self, winner: Candidate, confirmed: Candidate, baseline: Appraisal | None) -> Optimum:
        found: dict[Design, Candidate] = self.survey.found
        ties = (one for one in found.values() if one.rank == winner.rank and one.design != winner.design)
        rivals = dict.fromkeys([*self.race.rivals(winner), *(ties if winner.appraisal.solved else ())])
        return Optimum(
            self.space,
            self.goal,
            confirmed,
            [one for one in rivals if not has_idle_option(one, self.space, found)],
            found | {winner.design: winner},
            baseline,
            sorted(self.survey.unbuildable),
            self.settings.seed,
            interrupted=baseline is None,
        )

    def _report(self) -> None:
        if self.settings.progress:
            total = _SURVEY_WORK + _RACE_WORK + 2 * _CONFIRMING_WORK
            self.settings.progress(math.floor(min(self.appraiser.work, 0.99 * total)), math.floor(total))
