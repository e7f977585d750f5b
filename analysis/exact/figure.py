"""One solved figure, or the reason why there is none."""

import math
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

WIDEST = 2.0  # bounds further apart than this factor say too little to be called a figure
NEGLIGIBLE = 1e-6  # a chance this close to 1 is worth giving, however rough its distance from 1
UNDERFLOW = 1e-180  # the methods keep no digits below this
ROUNDING = 1e-10  # the accuracy of the numerical methods; bounds closer than this are one figure


class Declined(Exception):
    """No method applies. The message gives the reason, and what to do instead."""


class TooLarge(Declined):
    """A method applies, but the model is past its limit."""


@dataclass(frozen=True)
class Figure:
    """One solved figure, in the unit that its name gives. Its `value` is None where there is a `reason` instead.

    `low` equals `high` where it is exact. Otherwise they are bounds if `proven`, and else come from refining an
    approximation. `kind` says which of the three it is, and `method` how it was found.
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    method: str | None = None
    reason: str | None = None
    proven: bool = True

    @classmethod
    def declined(cls, reason: object) -> "Figure":
        """No figure, for this reason."""
        return cls(None, reason=str(reason), proven=False)

    @classmethod
    def between(cls, low: float, high: float, method: str, proven: bool = True, best: float | None = None) -> "Figure":
        """The `best` value is the middle unless it is given. Bounds that are too far apart make a refusal."""
        if math.isnan(low) or math.isnan(high):
            return cls.declined("it is too small to resolve; shorten the horizon")
        low, high = sorted(float(bound) if bound > UNDERFLOW else 0.0 for bound in (low, high))
        if not (math.isfinite(low) and math.isfinite(high)):
            return cls.declined(f"no finite bound is known ({method}); simulate it with `repairnet run`")
        if high > WIDEST * low:
            return cls._too_wide(low, high, method)
        value = low + (high - low) / 2 if best is None else min(max(float(best), low), high)
        if high - low <= ROUNDING * low and proven:
            low = high = value
        return cls(value, low, high, method, proven=proven)

    @classmethod
    def chance(cls, low: float, high: float, method: str, proven: bool = True, best: float | None = None) -> "Figure":
        """Near 1, it is the distance from 1 that people read, so that must be known as well."""
        low = min(float(low), 1.0)
        high = min(float(high), 1.0)
        if 1 - low > WIDEST * (1 - high) and high - low > NEGLIGIBLE:
            return cls._too_wide(low, high, method)
        return cls.between(low, high, method, proven, best)

    @classmethod
    def _too_wide(cls, low: float, high: float, method: str) -> "Figure":
        advice = "raise --max-states, or simulate it with `repairnet run`"
        return cls.declined(f"it is only known to lie between {low:.6g} and {high:.6g} ({method}); {advice}")

    @classmethod
    def of(cls, value: float, method: str) -> "Figure":
        """An exact value."""
        return cls.between(value, value, method)

    def times(self, factor: float) -> "Figure":
        """The same figure in another unit."""
        if self.value is None or self.low is None or self.high is None:
            return self
        return replace(self, value=self.value * factor, low=self.low * factor, high=self.high * factor)

    @property
    def exact(self) -> bool:
        """Whether it is right to about nine digits."""
        return self.value is not None and self.proven and self.low == self.high

    @property
    def kind(self) -> str | None:
        """One of "exact", "bounded" and "approximate"; or None where there is no value."""
        if self.value is None:
            return None
        if not self.proven:
            return "approximate"
        return "exact" if self.exact else "bounded"

    def to_json(self) -> dict[str, Any]:
        """As `repairnet solve --json` prints it."""
        if self.value is None:
            return {"value": None, "reason": self.reason}
        return {name: getattr(self, name) for name in ("value", "low", "high", "method", "proven", "kind")}


@dataclass(frozen=True)
class Span:
    """Least and greatest values of a service's up share, down share and outages per hour, in that order.

    An approximation also has its `best` values.
    """

    low: Array
    high: Array
    method: str
    proven: bool = True
    best: Array | None = None

    @property
    def width(self) -> float:
        """The gap between the bounds on the down share, as a share of the upper one."""
        return float(1 - self.low[1] / self.high[1]) if self.high[1] else 0.0

    def figure(self, which: int, factor: float = 1.0, chance: bool = True) -> Figure:
        """One of the three, times a factor. The two shares are chances, unless told otherwise."""
        make = Figure.chance if chance and which < 2 else Figure.between
        best = None if self.best is None else self.best[which] * factor
        return make(self.low[which] * factor, self.high[which] * factor, self.method, self.proven, best)

    def ratio(self, above: int, below: int) -> Figure:
        """One of the three over another."""
        high = self.high[above] / self.low[below] if self.low[below] else math.inf
        best = self.best[above] / self.best[below] if self.best is not None and self.best[below] else None
        return Figure.between(self.low[above] / self.high[below], high, self.method, self.proven, best)
