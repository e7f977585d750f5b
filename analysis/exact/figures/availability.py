"""Availability and outages, in the long run and over a window."""

from contextlib import suppress

import numpy as np

from analysis.exact.figure import ROUNDING, Declined, Span, TooLarge
from analysis.exact.figures.decomposition import Decomposition
from analysis.exact.parts.part import worsening
from analysis.exact.quadrature import integrate
from analysis.exact.state_space.bounding_chain import BoundingChain

CLOSE_ENOUGH = 0.01  # bounds wider than this are worth a larger truncated chain,
HOPELESS = 0.8  # unless they are wider than this


def long_run(service: Decomposition) -> Span:
    try:
        rows, method = service.long_run()
        return Span(rows, rows, method)
    except TooLarge:
        if not _can_truncate(service):
            raise
    methods = service.methods
    for most in (False, True):
        space = methods.space(service.items, most=most)
        span = methods.truncated(space).long_run(space.up(service.logic))
        if not CLOSE_ENOUGH < span.width < HOPELESS:
            break
    return span


def window(service: Decomposition, start: float, end: float, steady: Span | None) -> Span:
    """`steady` is the long run, if that is known."""
    if steady is not None and "product form" in steady.method:
        with suppress(Declined):
            if (near := near_long_run(service, start, end, steady)).width <= ROUNDING:
                return near
    try:
        return _integrated(service, start, end)
    except TooLarge:
        if not _can_truncate(service):
            raise
    near_enough = None if steady is None else near_long_run(service, start, end, steady)
    if steady is not None and near_enough is not None and near_enough.width - steady.width < CLOSE_ENOUGH / 2:
        return near_enough
    space = service.methods.space(service.items)
    bounds = service.methods.truncated(space).window(space.up(service.logic), start, end)
    if near_enough is None or not (near_enough.proven and bounds.proven):
        return bounds
    method = min(near_enough, bounds, key=lambda span: span.width).method
    return Span(np.maximum(near_enough.low, bounds.low), np.minimum(near_enough.high, bounds.high), method)


def _can_truncate(service: Decomposition) -> bool:
    return service.methods.system.obstacle(service.items) is None


def _integrated(service: Decomposition, start: float, end: float) -> Span:
    wanted = 2 if service.only_decays or service.jumps else 3
    rows = np.append(integrate(lambda times: service.at(times)[:wanted], start, end, service.marks), [np.nan])[:3]
    if service.only_decays:
        rows[2] = worsening(*service.at(np.array([start, end])).T)
    rows /= end - start
    return Span(rows, rows, service.timed_method)


def near_long_run(service: Decomposition, start: float, end: float, steady: Span) -> Span:
    """The long run, widened by the chance that the all-healthy start is still felt in the window."""
    methods = service.methods
    ladder = methods.memo(("ladder", frozenset(service.items)), lambda: BoundingChain(methods.rules(service.items)))
    less_down, more_down = ladder.unsettled(start, end, steady.high[1])
    fewer, more = ladder.unsettled(start, end, steady.high[2], ladder.failure_rate)
    low = steady.low - [more_down, less_down, fewer]
    high = steady.high + np.array([less_down, more_down, more])
    method = f"{steady.method}, with a bound on the start's effect"
    return Span(np.maximum(low, 0), high, method, steady.proven and ladder.proven)
