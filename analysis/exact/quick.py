"""The Markov figures that come cheaply, for showing beside simulated ones."""

from collections.abc import Iterable, Sequence

from analysis.exact.figure import Figure
from analysis.exact.solve import solve_quickly
from des_model.model.model import Model

_EFFORT_IN_ALL = 5.0  # of a study, which solves many models
_MOST_MEMBERS = 3_000
_WIDEST = 0.04
_SLOW = "it is not quick to solve; repairnet solve may do better"


def quick_figures(
    model: Model, services: Iterable[str], figures: Sequence[str], runs: int = 1
) -> dict[str, dict[str, Figure]]:
    """By service and figure. The figures are worked out in the order given, for one of so many `runs`."""
    services = list(services)
    if len(model.members) > _MOST_MEMBERS:
        return {service: dict.fromkeys(figures, Figure.declined(_SLOW)) for service in services}
    solution = solve_quickly(model, min(1.0, _EFFORT_IN_ALL / runs))
    found = {
        (service, figure): _sharp(solution.figure(service, figure), figure)
        for figure in figures
        for service in services
    }
    return {service: {figure: found[service, figure] for figure in figures} for service in services}


def _sharp(figure: Figure, name: str) -> Figure:
    """Beside a simulated figure, the middle of wide bounds would pass for a disagreement."""
    if figure.low is None or figure.high is None:
        return figure
    size = min(figure.high, 1 - figure.low) if name.endswith(".availability") else figure.high
    if figure.high - figure.low <= _WIDEST * size:
        return figure
    return Figure.declined(_SLOW)
