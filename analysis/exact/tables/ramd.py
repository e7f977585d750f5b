"""Reliability, availability, maintainability and dependability (RAMD) of a service, its groups and their units."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from analysis.exact.figures.modelled import Modelled
from analysis.exact.parts.lifetimes import lifetime
from analysis.exact.solution import Solution, least_dependability
from analysis.exact.solve import solve
from des_model.errors import InputError
from des_model.model.units import Group, Unit

FIGURES = ("steady.mtbf_h", "steady.mttr_h", "steady.availability", "steady.unavailability", "ramd.d", "ramd.d_min")
GROUP_TRUNCATION = 200  # a large model has many groups, and bounds on each would cost more than they tell


def ramd(solution: Solution, service: str) -> pd.DataFrame:
    """Long-run indices by `level` (unit, group or service) and `name`; NaN where there is none.

    A unit is taken alone, with its own repairer. Groups and the service are taken as they are in the model.
    """
    rows = []
    for level, name, unit, source in _subjects(solution, service):
        if unit is None:
            figures = [source.figure(name, figure) for figure in FIGURES]
            rows.append(
                (level, name, *(figure.value for figure in figures), all(f.exact or not f.value for f in figures))
            )
        else:
            rows.append((level, name, *_alone(unit), True))
    columns = [figure.split(".")[1] for figure in FIGURES]
    frame = pd.DataFrame(rows, columns=["level", "name", *columns, "exact"])
    return frame.astype(dict.fromkeys(columns, float)).set_index(["level", "name"])


def ramd_in_time(solution: Solution, service: str, times: Sequence[float] | None = None) -> pd.DataFrame:
    """`reliability` R(t) from an all-healthy start, and `maintainability` M(t) = 1 - exp(-t / MTTR).

    One row to a `level`, `name` and `time_h`. By default the times split the horizon into eight.
    """
    hours = np.linspace(0, solution.model.horizon, 9) if times is None else np.unique(np.array(times, float))
    if not (len(hours) and np.isfinite(hours).all() and hours[0] >= 0):
        raise InputError("give one or more times of 0 h or later")
    frames = []
    for level, name, unit, source in _subjects(solution, service):
        if unit is None:
            lasting = source.reliability_at(name, hours)[0]
            mttr = source.figure(name, "steady.mttr_h").value
        else:
            lasting = lifetime(unit.failure, unit.age).at(hours)[0]
            mttr = unit.repair.mean
        mended = np.nan if mttr is None else -np.expm1(-hours / mttr) if mttr else 1.0
        columns = {"level": level, "name": name, "time_h": hours, "reliability": lasting, "maintainability": mended}
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _alone(unit: Unit) -> tuple[float, ...]:
    life = unit.failure.mean
    repair = unit.repair.mean
    if not 0 < repair < math.inf or math.isinf(life):
        return (*(mean if mean < math.inf else np.nan for mean in (life, repair)), *[np.nan] * 4)
    cycle = life + repair
    return life, repair, life / cycle, repair / cycle, life / repair, least_dependability(life / repair)


def _subjects(solution: Solution, service: str) -> Iterator[tuple[str, str, Unit | None, Solution]]:
    groups = _groups(solution, service)
    for group in groups:
        unlike: dict[object, Unit] = {}
        for member in group.members:
            unlike.setdefault((member.failure, member.repair, member.age), member)
        yield from (("unit", unit.name, unit, solution) for unit in unlike.values())
    brief = solution.methods.memo("groups", lambda: solve(solution.model))
    brief.methods.budget.first_states = GROUP_TRUNCATION
    brief.methods.budget.max_states = min(solution.methods.budget.max_states, 100 * GROUP_TRUNCATION)
    yield from (("group", group.name, None, brief) for group in groups if len(group.members) > 1)
    yield "service", service, None, solution


def _groups(solution: Solution, service: str) -> list[Group]:
    if not isinstance(solution.subject(service), Modelled):
        return []
    system = solution.methods.system
    read = {system.group_of[system.items[item].members[0].name] for item in system.structure.reads(service)}
    return [group for group in solution.model.groups if group.name in read]
