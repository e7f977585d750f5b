"""The search over the sizes of crew pools."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, cast

from analysis.decisions import paired
from analysis.decisions.staff import LOOKS, UNLIMITED, Sizes, Staffing, standing
from analysis.estimates.precision import most_replications
from analysis.estimates.resources import crew_hours, has_costs
from analysis.estimates.runs import Runs
from analysis.estimates.sizing import allowance_of, carry_out, default_method, precise_services
from analysis.estimates.summary import Summary
from analysis.estimates.targets import MEETS, MISSES, TOO_CLOSE
from analysis.uncertainty.choice import Alternative, Rule
from des_model import limits
from des_model.errors import InputError, unknown
from des_model.model.model import Model
from des_model.model.times import YEAR
from des_model.running.simulate import Progress, Settings
from scenarios.reading.doubts import model_at
from scenarios.reading.scenario import Scenario, Source
from scenarios.studies.runs import MOST_RUNS, check_run_count, shared_services
from scenarios.studies.uncertainty import weigh_choice

_MORE_EACH_LOOK = 4
_MOST_EVENTS_A_LOOK = 1e9
_ALLOWANCES_A_LOOK = 1.5
_ROUGHER = 2  # than a single run
_ROUGHEST = 10  # for one of many staffings, if it is already seen to miss
_MANY_RUNS = 25
_MOST_UNASKED = 20
_WAITS_FOR_PARTS = 0.1  # of the down time
_MORE_PARTS = (1, 2, 3, 5)
_LARGEST_BY_POOLS = {1: 6, 2: 4, 3: 3}  # the default sizes run up to this; with more pools, to 2
_BEYOND = "The answer may lie beyond the sizes tried; give larger ones, as in --crew POOL=8..12."

Crews = Mapping[str, Iterable[int] | None]


def staff(
    source: Source | Model,
    crews: Crews | Sequence[str] | str | None = None,
    *,
    target: float | None = None,
    confidence: float = 0.95,
    each_year: float | None = None,
    service: str | None = None,
    replications: int | None = 1000,
    precision: float | None = None,
    seed: int = 1,
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    method: str | None = None,
) -> Staffing:
    """The fewest crews that meet the services' targets with this `confidence` or, where crews cost, the cheapest.

    `crews` names the pools to size, with the sizes to try if you like; by default all that have a size. `target`
    replaces the target of `service`, or of every service. `each_year` also asks for that chance in each year.
    Close calls get more replications. With `replications` None, the runs size themselves.
    The other options are those of `simulate`.
    """
    scenario = None if isinstance(source, Model) else Scenario.open(source)
    model = scenario.model if scenario else cast(Model, source)
    pools = crews if isinstance(crews, Mapping) else dict.fromkeys([crews] if isinstance(crews, str) else crews or ())
    search = Search(with_target(model, target, service), pools, service, confidence, each_year)
    settings = Settings(seed, engine, jobs, client, progress, method or default_method(replications, precision))
    study = search.run(replications, precision, settings)
    if scenario:
        weigh_staffing(study, scenario, replace(settings, method=method or "auto"))
    return study


def weigh_staffing(study: Staffing, scenario: Scenario, settings: Settings) -> None:
    """Where inputs are in doubt, add the chance that the staffing chosen is the right one."""

    def staffed(label: str, factors: dict[str, float]) -> Model:
        drawn = model_at(scenario)(factors)
        targets = {service.name: service.target for service in study.first.results.model.services}
        services = tuple(replace(service, target=targets[service.name]) for service in drawn.services)
        return replace(_with_sizes(drawn, study.sizes[label]), services=services)

    if study.has_goal and study.ranked:
        alternatives = [
            Alternative(label, partial(staffed, label), crews=study.crews(label)) for label in study.contenders()
        ]
        weigh_choice(
            study, [scenario], alternatives, Rule("cost" if study.by_cost else "crews", study.service), settings
        )


def with_target(model: Model, target: float | None, service: str | None) -> Model:
    """The model with this target for one service, or for all."""
    if target is None:
        return model
    return replace(
        model, services=tuple(replace(s, target=target) if service in (None, s.name) else s for s in model.services)
    )


class Search:
    """Tries staffings on shared draws, and widens the sizes while a better one may lie beyond them."""

    def __init__(
        self, model: Model, crews: Crews, service: str | None, confidence: float, each_year: float | None
    ) -> None:
        self.model = replace(model, claims=())
        self.confidence = confidence
        self.each_year = each_year
        self.services = shared_services([model], service)
        self._check_goal()
        crews = crews or dict.fromkeys(pool.name for pool in model.crews if pool.size is not None)
        crews = crews or dict.fromkeys(pool.name for pool in model.crews)
        if not crews:
            raise InputError(f'{model.name} has no crews to size; add "crews", and give each unit its "crew"')
        self.open_ended = [name for name, sizes in crews.items() if sizes is None]
        self.grid = {name: self._sizes(name, sizes, len(crews)) for name, sizes in crews.items()}
        check_run_count(math.prod(map(len, self.grid.values())) + 1)
        self.sizes: dict[str, Sizes] = {}
        self.numbers: dict[str, int] = {}
        self.unasked: frozenset[str] = frozenset()
        self.restocked: Summary | None = None

    def run(self, count: int | None, precision: float | None, settings: Settings) -> Staffing:
        """Close calls are looked at again, with more replications each time."""
        settings = settings.for_model(self.model)
        runs = Runs([], settings)
        for sizes in (dict.fromkeys(self.grid), *_combinations(self.grid)):
            self._add(runs, sizes)
        sized = count is None and precision is None and settings.engine != "simpy"
        try:
            carry_out(runs, count, precision, self._rough_figures)
            count = min(simulation.done for simulation in runs.simulations)
            for look in range(1, LOOKS + 1):
                while self._widen(staffing := self._staffing(runs), runs):
                    runs.advance(count)
                close = [*staffing.unproven, *staffing.as_cheap]
                numbers = [self.numbers[label] for label in (*close, staffing.chosen or UNLIMITED)]
                more = max(runs.simulations[number].done for number in numbers) * _MORE_EACH_LOOK
                most_work = _ALLOWANCES_A_LOOK * allowance_of(runs) if sized else _MOST_EVENTS_A_LOOK
                if look == LOOKS or not close or not _affordable(runs, numbers, more, most_work):
                    break
                runs.advance(more, numbers)
            self._try_smaller(runs, count)
            self._try_more_parts(runs, count)
        except KeyboardInterrupt:
            runs.stop(fewest=2)
        return self._staffing(runs)

    def _rough_figures(self, summaries: Mapping[int, Summary]) -> dict[int, float]:
        """Enough to tell which calls are close. With no goal there are none, so the figures are the answer."""
        goal = has_costs(self.model) or any(service.target is not None for service in self.model.services)
        wanted = precise_services(summaries)
        for number in wanted if goal else ():
            missed = number and len(wanted) > _MANY_RUNS and MISSES in summaries[number].standings.values()
            wanted[number] /= (_ROUGHEST if missed else _ROUGHER) ** 2
        return wanted

    def _try_smaller(self, runs: Runs, count: int) -> None:
        """Where no size will do and more crews can hurt, see whether fewer than were asked for would."""
        staffing = self._staffing(runs)
        if staffing.chosen or not (staffing.has_goal and staffing.more_can_hurt):
            return
        asked = set(self.sizes)
        grid = {pool: sorted({*range(1, min(sizes[-1], MOST_RUNS)), *sizes}) for pool, sizes in self.grid.items()}
        untried = (sizes for sizes in _combinations(grid) if sizes not in self.sizes.values())
        for sizes in list(islice(untried, min(_MOST_UNASKED, MOST_RUNS - len(asked)))):
            self._add(runs, sizes)
        self.unasked = frozenset(self.sizes) - asked
        runs.advance(count, [self.numbers[label] for label in sorted(self.unasked)])

    def _try_more_parts(self, runs: Runs, count: int) -> None:
        """Where no size will do and outages wait for parts, see whether the crews as written would with more stock."""
        staffing = self._staffing(runs)
        ceiling = staffing.summaries[UNLIMITED]
        stages = ceiling.stages(staffing.service)
        if staffing.chosen or not staffing.has_goal or stages.get("part", 0.0) <= _WAITS_FOR_PARTS * stages.sum():
            return
        short = {name for name, figures in ceiling.store_estimates.items() if figures["stockout_share"].mean}
        for more in _MORE_PARTS:
            stores = (replace(store, stock=store.stock + more * (store.name in short)) for store in self.model.spares)
            number = runs.add(replace(self.model, spares=tuple(stores)))
            for look in range(LOOKS):
                (summary,) = runs.advance(count * _MORE_EACH_LOOK**look, [number])
                verdict = standing(summary, self.confidence, self.each_year)
                next_count = count * _MORE_EACH_LOOK ** (look + 1)
                if verdict != TOO_CLOSE or not _affordable(runs, [number], next_count, allowance_of(runs)):
                    break
            if verdict == MEETS:
                self.restocked = summary
                return

    def _check_goal(self) -> None:
        if not 0.5 <= self.confidence < 1:
            raise InputError('the confidence must be from 50% to under 100%, as in "--confidence 95%"')
        if self.each_year is None:
            return
        if not 0 < self.each_year < 1:
            raise InputError('the chance for each year must lie between 0 and 100%, as in "--each-year 90%"')
        if self.model.horizon < YEAR or all(service.target is None for service in self.model.services):
            raise InputError("a chance for each year needs a target, and a horizon of at least 1 y")

    def _sizes(self, name: str, given: Iterable[int] | None, pools: int) -> list[int]:
        known = {pool.name: pool for pool in self.model.crews}
        if name not in known:
            raise InputError(unknown("crew", name, known))
        if given is not None:
            if not (sizes := sorted(set(given))):
                raise InputError(f"give {name} at least one size to try")
            return sizes
        # A pool may be closed altogether where each of its units can call on another.
        needed = any(member.crew == (name,) for member in self.model.members)
        return sorted({*range(int(needed), _LARGEST_BY_POOLS.get(pools, 2) + 1), known[name].size or 1})

    def _add(self, runs: Runs, sizes: Sizes) -> None:
        label = UNLIMITED if None in sizes.values() else ", ".join(f"{pool} {size}" for pool, size in sizes.items())
        self.sizes[label] = sizes
        self.numbers[label] = runs.add(_with_sizes(self.model, sizes))

    def _widen(self, staffing: Staffing, runs: Runs) -> bool:
        """Add staffings beyond those tried that may be the answer. Returns whether there are any."""
        wanted = self._could_beat(staffing, staffing.chosen) if staffing.chosen else self._larger(staffing)
        new = list(islice((sizes for sizes in wanted if sizes not in self.sizes.values()), MOST_RUNS))
        if len(self.sizes) + len(new) > MOST_RUNS:
            if _BEYOND not in runs.notes:
                runs.notes.append(_BEYOND)
            return False
        for sizes in new:
            self._add(runs, sizes)
        return bool(new)

    def _larger(self, staffing: Staffing) -> Iterator[Sizes]:
        """With no answer yet: half as many again, while more crews still help and unlimited ones may do."""
        *_, largest, ceiling = staffing.summaries.values()
        gap = paired.judged(paired.differences(ceiling, largest, staffing.service)).mean or 0
        helps = gap > 1e-3 * (ceiling.judged(staffing.service)["downtime_h_per_year"].mean or 0)
        if staffing.has_goal and staffing.standings[UNLIMITED] != MISSES and helps:
            self.grid |= {pool: self._up_to(pool, self.grid[pool][-1] * 3 // 2 + 1) for pool in self.open_ended}
        return _combinations(self.grid)

    def _could_beat(self, staffing: Staffing, chosen: str) -> Iterator[Sizes]:
        """All with fewer crews in total; or all that would be cheaper if their other costs were the least seen."""
        best = staffing.sizes[chosen]
        prices = dict.fromkeys(self.grid, 1.0)
        budget = sum(size or 0 for size in best.values()) - 1.0
        if staffing.by_cost:
            pools = [replace(pool, size=1) for pool in self.model.crews if pool.name in self.grid]
            prices = {p.name: p.cost * crew_hours(self.model, p) * YEAR / self.model.horizon for p in pools}
            ceiling = staffing.summaries[UNLIMITED].crew_estimates
            spent = {
                label: (cost.mean or 0)
                - sum(prices[pool] * (size or 0) for pool, size in staffing.sizes[label].items())
                for label, cost in staffing.yearly_costs.items()
            }
            # Unlimited crews are paid by the busy hour, which a roster would cover.
            busy_pay = sum(pool.cost * (ceiling[pool.name]["busy_h"].mean or 0) for pool in pools)
            spent[UNLIMITED] -= busy_pay * YEAR / self.model.horizon
            budget = (staffing.yearly_costs[chosen].mean or 0) - min(spent.values())
        for pool in self.open_ended:
            step = self.grid[pool][-1] * 3 // 2 + 1
            if prices[pool]:
                self.grid[pool] = self._up_to(pool, min(step if staffing.by_cost else math.inf, budget / prices[pool]))
            elif best[pool] == self.grid[pool][-1]:
                self.grid[pool] = self._up_to(pool, step)
        return _combinations(self.grid, prices, budget)

    def _up_to(self, pool: str, largest: float) -> list[int]:
        """Twice the units that a pool serves is as good as unlimited, even with crews on their way back."""
        users = sum(pool in member.crew for member in self.model.members)
        return sorted({*self.grid[pool], *range(self.grid[pool][0], int(min(2 * users, largest)) + 1)})

    def _staffing(self, runs: Runs) -> Staffing:
        order = sorted(self.sizes, key=lambda label: [math.inf if n is None else n for n in self.sizes[label].values()])
        summaries = {label: runs.latest[self.numbers[label]] for label in order if self.numbers[label] in runs.latest}

        def target_ratio(name: str) -> tuple[bool, float]:
            """The service that is nearest to its target, or furthest past it, leads."""
            target = self.model.service(name).target
            down = summaries[UNLIMITED].judged(name)["unavailability"].mean or 0
            return (False, down) if target is None else (True, down / max(1 - target, 1e-300))

        lead = max(self.services, key=target_ratio)
        return Staffing(
            summaries,
            lead,
            self.sizes,
            self.confidence,
            self.each_year,
            self.unasked,
            self.restocked,
            notes=runs.notes,
            interrupted=runs.interrupted,
        )


def _with_sizes(model: Model, sizes: Sizes) -> Model:
    return replace(model, crews=tuple(replace(pool, size=sizes.get(pool.name, pool.size)) for pool in model.crews))


def _affordable(runs: Runs, numbers: list[int], count: int, most_work: float) -> bool:
    work = sum(runs.simulations[n].work * (count / runs.simulations[n].done - 1) for n in numbers)
    kept = min(most_replications(runs.latest[number]) for number in numbers) / len(numbers)
    return count <= min(limits.REPLICATIONS, kept) and work <= most_work


def _combinations(
    grid: dict[str, list[int]], prices: Mapping[str, float] | None = None, budget: float = math.inf
) -> Iterator[Sizes]:
    """Each pool at each of its sizes, as far as the budget reaches."""
    if not grid:
        yield {}
        return
    (pool, sizes), *rest = grid.items()
    for size in sizes:
        if (left := budget - (prices[pool] * size if prices else 0)) >= 0:
            yield from ({pool: size} | others for others in _combinations(dict(rest), prices, left))
