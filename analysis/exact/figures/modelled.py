"""A service, node or group whose logic reads the model's units."""

from contextlib import suppress

import numpy as np

from analysis.exact.figure import Array, Declined, Figure, Span, TooLarge
from analysis.exact.figures import first_outage, shares
from analysis.exact.figures.arranged import Arranged
from analysis.exact.figures.first_outage import Survival
from analysis.exact.parts.workshop import Memo, Workshop


class Modelled:
    def __init__(self, workshop: Workshop, name: str) -> None:
        self.workshop, self.name, self._memo = workshop, name, Memo()

    @property
    def arranged(self) -> Arranged:
        return self._memo("arranged", lambda: Arranged.of(self.workshop, self.name))

    def long_run(self) -> Span:
        return self._memo("long run", lambda: shares.long_run(self.arranged))

    def window(self, start: float, end: float) -> Span:
        steady = None
        with suppress(Declined):
            steady = self.long_run()
        return self._memo(("window", start, end), lambda: shares.window(self.arranged, start, end, steady))

    def reliability(self, start: float, end: float) -> Figure:
        survival, floor = self.survival(start), 0.0
        if survival.high is not survival.low:
            # Down time takes being down as the window opens, or an outage in it. For a rare one this bound is close.
            with suppress(Declined):
                window, opening = self.window(start, end), self.at(np.array([start, end]))[1, 0] if start else 0.0
                floor = 1 - opening - window.high[2] * (end - start) if window.proven else 0.0
        return survival.reliability(end, floor if floor > 0 else 0.0)

    def at(self, times: Array) -> Array:
        """The chances of being up and down at each time, from the first of which the long run may already hold."""
        try:
            return self.arranged.at(times)[:2]
        except TooLarge:
            steady = shares.near_long_run(self.arranged, times[0], times[0] + 1e-3, self.long_run())
            if not steady.figure(1).exact:
                raise
            return np.repeat(steady.low[:2, None], len(times), axis=1)

    def survival(self, start: float) -> Survival:
        return self._memo(("survival", start), lambda: first_outage.survival(self.arranged, self.name, start))

    def mttf(self) -> Figure:
        return self.survival(0.0).mttf()
