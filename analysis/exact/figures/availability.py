"""Availability and outages, in the long run and over a window: exact if they can be, else bounded, else approximate."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from analysis.exact.figure import ROUNDING, Declined, Span
from analysis.exact.figures.approximation import approximate_service
from analysis.exact.figures.decomposition import Decomposition

CLOSE_ENOUGH = 0.02  # bounds wider than this are worth another method
_WORTH_MORE_STATES = 0.15  # and a larger truncated chain, unless they are wider than this
EXACT_SHARE = 0.12  # of the work, for following a calendar exactly


def long_run(service: Decomposition) -> Span:
    """The limit of the means over an ever longer time."""

    def exact() -> Span:
        with service.methods.budget.within(EXACT_SHARE if service.has_calendar else 1):
            rows, method = service.long_run()
        return Span(rows, rows, method)

    def truncated(most: bool) -> Span:
        bounds = service.methods.truncated(service.joint_scope, most=most)
        return bounds.long_run(bounds.space.up(service.logic))

    def bounded() -> Span:
        span = truncated(most=False)
        if not CLOSE_ENOUGH < span.width < _WORTH_MORE_STATES:
            return span
        with service.methods.budget.overtime(service.methods.budget.total):
            return truncated(most=True)

    return best_of(exact, bounded, lambda: approximate_service(service, None))


def window(service: Decomposition, start: float, end: float, steady: Callable[[], Span]) -> Span:
    """The means between two times. `steady` gives the long run."""

    def settled() -> Span:
        service.methods.bounding_chain(service.joint_scope)  # which declines before the long run is worked out
        return near_long_run(service, start, end, steady())

    def exact() -> Span:
        if service.is_product_form:
            with suppress(Declined):
                if (near := settled()).width <= ROUNDING:
                    return near
        with service.methods.budget.within(EXACT_SHARE if service.has_calendar else 1):
            rows = service.window(start, end)
        return Span(rows, rows, service.timed_method)

    def truncated() -> Span:
        bounds = service.methods.truncated(service.joint_scope)
        return bounds.window(bounds.space.up(service.logic), start, end)

    return best_of(exact, settled, truncated, lambda: approximate_service(service, (start, end)))


def best_of(*ways: Callable[[], Span]) -> Span:
    """The first answer that is close enough, or else the narrowest. With none, the last refusal stands."""
    found = []
    for way in ways:
        try:
            found.append(way())
        except Declined:
            if way is ways[-1] and not found:
                raise
            continue
        if found[-1].width <= CLOSE_ENOUGH:
            break
    return min(found, key=lambda span: span.width)


def near_long_run(service: Decomposition, start: float, end: float, steady: Span) -> Span:
    """The long run, widened by the bounding chain's bound on the initial transient."""
    bounding = service.methods.bounding_chain(service.joint_scope)
    less_down, more_down = bounding.unsettled(start, end, steady.high[1])
    fewer, more = bounding.unsettled(start, end, steady.high[2], bounding.failure_rate)
    low = steady.low - [more_down, less_down, fewer]
    high = steady.high + np.array([less_down, more_down, more])
    return Span(np.maximum(low, 0), high, f"{steady.method}, with a bound on the start's effect", steady.proven)
