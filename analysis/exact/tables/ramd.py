"""Reliability, availability, maintainability and dependability (RAMD) of a service, its groups and their units."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.exact.figures.modelled import Modelled
from analysis.exact.solution import Solution
from analysis.exact.solve import solve, solve_quickly
from analysis.exact.structure.features import repaired
from des_model.errors import InputError
from des_model.model.model import Model
from des_model.model.services import Service
from des_model.model.units import Group, Unit

FIGURES = ("steady.mtbf_h", "steady.mttr_h", "steady.availability", "steady.unavailability", "ramd.d", "ramd.d_min")
GROUP_TRUNCATION = 200  # a large model has many groups, and bounds on each would cost more than they tell


def ramd(solution: Solution, service: str) -> pd.DataFrame:
    """Long-run indices by `level` (unit, group or service) and `name`; NaN where there is none.

    A unit is taken alone, with its own repairer, and with its restoration, inspection and maintenance.
    Groups and the service are taken as they are in the model.
    """
    rows = []
    for level, name, unit, source in _subjects(solution, service):
        figures = [source.figure(name, figure) for figure in FIGURES]
        values = [figure.value for figure in figures]
        if unit is not None and not repaired(unit):
            values = [source.figure(name, "mttf_h").value, *[None] * 5]
        rows.append((level, name, *values, all(figure.exact or not figure.value for figure in figures)))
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
        mttr = source.figure(name, "steady.mttr_h").value
        if unit is None or unit.maintenance or unit.seasons:
            lasting = source.reliability_at(name, hours)[0]
        else:
            lasting = unit.failure.tails(hours, unit.age)[0]
            mttr = mttr if repaired(unit) else math.inf
        mended = np.nan if mttr is None else -np.expm1(-hours / mttr) if mttr else 1.0
        columns = {"level": level, "name": name, "time_h": hours, "reliability": lasting, "maintainability": mended}
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _alone(unit: Unit, model: Model) -> Solution:
    """A unit in service by itself, with its own repairer and no wait for a part."""
    hidden = unit.hidden != "standby"
    alone = replace(unit, crew=(), spare=None, priority=None, hidden=None)
    alone = alone if hidden else replace(alone, inspection=None, first_inspection=None)
    return solve_quickly(Model((alone,), (Service(f"{unit.name} alone", unit.name),), horizon=model.horizon))


def _subjects(solution: Solution, service: str) -> Iterator[tuple[str, str, Unit | None, Solution]]:
    groups = _groups(solution, service)
    for group in groups:
        unlike: dict[object, Unit] = {}
        for member in group.members:
            unlike.setdefault(replace(member, name="", crew=(), spare=None, priority=None, standby=1.0), member)
        for unit in unlike.values():
            yield "unit", unit.name, unit, solution.methods.memo(("alone", unit), partial(_alone, unit, solution.model))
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
