"""A service, node or group whose logic reads the model's units."""

from contextlib import suppress

import numpy as np

from analysis.exact.figure import Array, Declined, Figure, Span, TooLarge
from analysis.exact.figures import availability, reliability
from analysis.exact.figures.decomposition import Decomposition
from analysis.exact.figures.reliability import Survival
from analysis.exact.parts.method_selection import Memo, Methods


class Modelled:
    """Works out one name's figures, and keeps them."""

    def __init__(self, methods: Methods, name: str) -> None:
        self.methods = methods
        self.name = name
        self._memo = Memo()

    @property
    def decomposition(self) -> Decomposition:
        """Its logic and its parts."""
        return self._memo("decomposition", lambda: Decomposition.of(self.methods, self.name))

    def long_run(self) -> Span:
        """The shares up and down, and outages per hour."""
        return self._memo("long run", lambda: availability.long_run(self.decomposition))

    def window(self, start: float, end: float) -> Span:
        """The same, between two times."""
        return self._memo(
            ("window", start, end), lambda: availability.window(self.decomposition, start, end, self.long_run)
        )

    def reliability(self, start: float, end: float) -> Figure:
        """The chance of no down time between two times."""
        survival = self.survival(start)
        floor = 0.0
        if survival.high is not survival.low:
            # Down time takes being down as the window opens, or an outage in it. For a rare one this bound is close.
            with suppress(Declined):
                window = self.window(start, end)
                opening = self.at(np.array([start, end]))[1, 0] if start else 0.0
                floor = 1 - opening - window.high[2] * (end - start) if window.proven else 0.0
        return survival.reliability(end, floor if floor > 0 else 0.0)

    def at(self, times: Array) -> Array:
        """The chances of being up and down at each time, from the first of which the long run may already hold."""
        try:
            return self.decomposition.at(times)[:2]
        except TooLarge:
            self.methods.bounding_chain(self.decomposition.joint_scope)  # which declines before the long run is tried
            steady = availability.near_long_run(self.decomposition, times[0], times[0] + 1e-3, self.long_run())
            if not steady.figure(1).exact:
                raise
            return np.repeat(steady.low[:2, None], len(times), axis=1)

    def survival(self, start: float) -> Survival:
        """The course of that chance from `start`."""
        return self._memo(("survival", start), lambda: reliability.survival(self.decomposition, self.name, start))

    def mttf(self) -> Figure:
        """The mean time to the first outage."""
        return self.survival(0.0).mttf()
