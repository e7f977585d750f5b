"""Which exact figure stands against which simulated one: window with window where it can be, else the long run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from des_model.model.chains import Chain
from des_model.model.model import Model
from des_model.model.times import YEAR

OF_DOWN_TIME = ("unavailability", "mttr_h")
WIDEST_BOUNDS = 0.1  # an exact side that is vaguer than this share of itself tests nothing


@dataclass(frozen=True)
class Pair:
    """`evidence` is how much one replication tells: n of them give a relative error of about 1 / sqrt(n * evidence)."""

    subject: str
    figure: str
    exact: Figure
    evidence: float
    of_crew: bool = False
    of_chain: bool = False

    @property
    def long_run(self) -> bool:
        """Whether the figure is one of the long run, and not of the window."""
        return self.figure.startswith("steady")


def pairs_of(solution: Solution) -> list[Pair]:
    """Every service's figures, and then every crew's."""
    services = [pair for name in solution.service_names for pair in _of_service(solution, name)]
    return services + [pair for pool in solution.model.crews for pair in _of_crew(solution, pool.name)]


def is_sharp(figure: Figure) -> bool:
    """Whether a figure is known well enough to test anything."""
    if figure.value is None or figure.low is None or figure.high is None:
        return False
    return figure.high - figure.low <= WIDEST_BOUNDS * figure.value


def window_pairs(solution: Solution, name: str) -> Iterator[Pair]:
    """A service's unavailability and outages over the window, and the times that follow from them."""
    outages = solution.figure(name, "horizon.outages").value or 0
    down = solution.figure(name, "horizon.unavailability").value or 0
    yield _pair(solution, name, "horizon.unavailability", max(outages / 2, down))
    yield _pair(solution, name, "horizon.outages", outages)
    if outages:
        yield from (_pair(solution, name, f"horizon.{figure}", outages) for figure in ("mtbf_h", "mttr_h"))


def _pair(solution: Solution, name: str, figure: str, evidence: float) -> Pair:
    of_chain = isinstance(solution.model.service(name).logic, Chain)
    return Pair(name, figure, solution.figure(name, figure), evidence, of_chain=of_chain)


def _of_service(solution: Solution, name: str) -> Iterator[Pair]:
    in_window = is_sharp(solution.figure(name, "horizon.unavailability")) or _has_calendar(solution.model)
    if in_window or not is_sharp(solution.figure(name, "steady.unavailability")):
        yield from window_pairs(solution, name)
    else:
        outages = (solution.figure(name, "steady.outages_per_year").value or 0) * solution.model.horizon / YEAR
        yield _pair(solution, name, "steady.unavailability", outages / 2)
        for figure in ("outages_per_year", "mtbf_h", "mttr_h"):
            yield _pair(solution, name, f"steady.{figure}", outages)
    lasting = solution.figure(name, "horizon.reliability").value or 0
    yield _pair(solution, name, "horizon.reliability", min(lasting, 1 - lasting) / max(lasting, 1 - lasting))


def _has_calendar(model: Model) -> bool:
    """A window seldom holds whole periods of a calendar, so it cannot then stand for the long run."""
    rosters = any(pool.hours is not None for pool in model.crews)
    seasons = any(shock.seasons for shock in model.shocks)
    return rosters or seasons or any(m.inspection or m.maintenance or m.seasons for m in model.members)


def _of_crew(solution: Solution, name: str) -> Iterator[Pair]:
    model = solution.model
    pool = next(pool for pool in model.crews if pool.name == name)
    if pool.size is None:
        return
    window = solution.crew_figure(name, "horizon.utilisation")
    steady = window
    if not (is_sharp(window) or _has_calendar(model)):
        steady = solution.crew_figure(name, "steady.utilisation")
    load = steady.value or 0
    repairs = [
        member.repair.mean for member in model.members if name in member.crew and 0 < member.repair.mean < math.inf
    ]
    jobs = load * pool.size * model.horizon / (max(repairs) + pool.travel.mean) if repairs else 0
    figure, exact = ("steady", steady) if is_sharp(steady) and not is_sharp(window) else ("horizon", window)
    yield Pair(name, f"{figure}.utilisation", exact, jobs / 2, of_crew=True)
    if not _has_calendar(model):
        wait = solution.crew_figure(name, "steady.wait_h")
        yield Pair(name, "steady.wait_h", wait, jobs * load**pool.size / 4, of_crew=True)
