"""Which exact figure stands against which simulated one: window with window where it can be, else the long run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from des_model.model.chains import Chain
from des_model.model.times import YEAR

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
        return self.figure.startswith("steady")


def pairs_of(solution: Solution) -> list[Pair]:
    services = [pair for name in solution.service_names for pair in _of_service(solution, name)]
    return services + [pair for pool in solution.model.crews for pair in _of_crew(solution, pool.name)]


def is_sharp(figure: Figure) -> bool:
    if figure.value is None or figure.low is None or figure.high is None:
        return False
    return figure.high - figure.low <= WIDEST_BOUNDS * figure.value


def _of_service(solution: Solution, name: str) -> Iterator[Pair]:
    horizon = solution.model.horizon
    of_chain = isinstance(solution.model.service(name).logic, Chain)

    def exact(figure: str) -> Figure:
        return solution.figure(name, figure)

    def pair(figure: str, evidence: float, value: Figure | None = None) -> Pair:
        return Pair(name, figure, value or exact(figure), evidence, of_chain=of_chain)

    if not is_sharp(exact("horizon.unavailability")) and is_sharp(exact("steady.unavailability")):
        outages = (exact("steady.outages_per_year").value or 0) * horizon / YEAR
        yield pair("steady.unavailability", outages / 2)
        yield from (pair(f"steady.{figure}", outages) for figure in ("outages_per_year", "mtbf_h", "mttr_h"))
    else:
        down = exact("horizon.unavailability")
        count = exact("horizon.outages")
        outages = count.value or 0
        yield pair("horizon.unavailability", max(outages / 2, down.value or 0))
        yield pair("horizon.outages", outages)
        if outages:
            yield pair("horizon.mtbf_h", outages, _per_outage(exact("horizon.availability"), count, horizon))
            yield pair("horizon.mttr_h", outages, _per_outage(down, count, horizon))
    lasting = exact("horizon.reliability").value or 0
    yield pair("horizon.reliability", min(lasting, 1 - lasting) / max(lasting, 1 - lasting))


def _of_crew(solution: Solution, name: str) -> Iterator[Pair]:
    model = solution.model
    pool = next(pool for pool in model.crews if pool.name == name)
    if pool.size is None:
        return
    window, steady = (solution.crew_figure(name, f"{period}.utilisation") for period in ("horizon", "steady"))
    load = steady.value or window.value or 0
    repairs = [
        member.repair.mean for member in model.members if name in member.crew and 0 < member.repair.mean < math.inf
    ]
    jobs = load * pool.size * model.horizon / (max(repairs) + pool.travel.mean) if repairs else 0
    figure, exact = ("steady", steady) if is_sharp(steady) and not is_sharp(window) else ("horizon", window)
    yield Pair(name, f"{figure}.utilisation", exact, jobs / 2, of_crew=True)
    yield Pair(
        name, "steady.wait_h", solution.crew_figure(name, "steady.wait_h"), jobs * load**pool.size / 4, of_crew=True
    )


def _per_outage(share: Figure, outages: Figure, horizon: float) -> Figure:
    if share.low is None or share.high is None or not outages.low or not outages.high:
        return Figure.declined(share.reason or outages.reason)
    low = share.low * horizon / outages.high
    high = share.high * horizon / outages.low
    return Figure.between(low, high, share.method or "", share.proven and outages.proven)
