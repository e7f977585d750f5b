"""A service, node or group whose logic reads the model's units."""

from contextlib import suppress

import numpy as np

from analysis.exact.figure import Array, Declined, Figure, Span, TooLarge
from analysis.exact.figures import availability, reliability
from analysis.exact.figures.decomposition import Decomposition
from analysis.exact.figures.reliability import Survival
from analysis.exact.parts.method_selection import Memo, Methods


class Modelled:
    def __init__(self, methods: Methods, name: str) -> None:
        self.methods = methods
        self.name = name
        self._memo = Memo()

    @property
    def decomposition(self) -> Decomposition:
        return self._memo("arranged", lambda: Decomposition.of(self.methods, self.name))

    def long_run(self) -> Span:
        return self._memo("long run", lambda: availability.long_run(self.decomposition))

    def window(self, start: float, end: float) -> Span:
        steady = None
        with suppress(Declined):
            steady = self.long_run()
        return self._memo(("window", start, end), lambda: availability.window(self.decomposition, start, end, steady))

    def reliability(self, start: float, end: float) -> Figure:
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
            steady = availability.near_long_run(self.decomposition, times[0], times[0] + 1e-3, self.long_run())
            if not steady.figure(1).exact:
                raise
            return np.repeat(steady.low[:2, None], len(times), axis=1)

    def survival(self, start: float) -> Survival:
        return self._memo(("survival", start), lambda: reliability.survival(self.decomposition, self.name, start))

    def mttf(self) -> Figure:
        return self.survival(0.0).mttf()
