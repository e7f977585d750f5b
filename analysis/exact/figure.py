"""One solved figure, or the reason why there is none."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

WIDEST = 2.0  # bounds further apart than this factor say too little to be called a figure
NEGLIGIBLE = 1e-6  # a chance this close to 1 is worth giving, however rough its distance from 1
UNDERFLOW = 1e-180  # the methods keep no digits below this
ROUNDING = 1e-10  # the accuracy of the numerical methods; bounds closer than this are one figure


class Declined(Exception):
    """No exact method applies. The message gives the reason, and what to do instead."""


class TooLarge(Declined):
    """A method applies, but the model is past its limit."""


@dataclass(frozen=True)
class Figure:
    """`low` equals `high` where the figure is exact. Otherwise they are bounds if `proven`, and else an estimate."""

    value: float | None
    low: float | None = None
    high: float | None = None
    method: str | None = None
    reason: str | None = None
    proven: bool = True

    @classmethod
    def declined(cls, reason: object) -> "Figure":
        return cls(None, reason=str(reason), proven=False)

    @classmethod
    def between(cls, low: float, high: float, method: str, proven: bool = True) -> "Figure":
        if math.isnan(low) or math.isnan(high):
            return cls.declined("it is too small to resolve; shorten the horizon")
        low, high = sorted(float(bound) if bound > UNDERFLOW else 0.0 for bound in (low, high))
        if not (math.isfinite(low) and math.isfinite(high)):
            return cls.declined(f"no finite bound is known ({method}); simulate it with `repairnet run`")
        if high > WIDEST * low:
            return cls._too_wide(low, high, method)
        middle = low + (high - low) / 2
        if high - low <= ROUNDING * low and (proven or low == high):
            low = high = middle
        return cls(middle, low, high, method, proven=proven)

    @classmethod
    def chance(cls, low: float, high: float, method: str, proven: bool = True) -> "Figure":
        """Near 1, it is the distance from 1 that people read, so that must be known as well."""
        low = min(float(low), 1.0)
        high = min(float(high), 1.0)
        if 1 - low > WIDEST * (1 - high) and high - low > NEGLIGIBLE:
            return cls._too_wide(low, high, method)
        return cls.between(low, high, method, proven)

    @classmethod
    def _too_wide(cls, low: float, high: float, method: str) -> "Figure":
        advice = "raise --max-states, or simulate it with `repairnet run`"
        return cls.declined(f"it is only known to lie between {low:.6g} and {high:.6g} ({method}); {advice}")

    @classmethod
    def of(cls, value: float, method: str) -> "Figure":
        return cls.between(value, value, method)

    @property
    def exact(self) -> bool:
        return self.value is not None and self.proven and self.low == self.high

    def to_json(self) -> dict[str, Any]:
        if self.value is None:
            return {"value": None, "reason": self.reason}
        return {"value": self.value, "low": self.low, "high": self.high, "method": self.method, "proven": self.proven}


@dataclass(frozen=True)
class Span:
    """Least and greatest values of a service's up share, down share and outages per hour, in that order."""

    low: Array
    high: Array
    method: str
    proven: bool = True

    @property
    def width(self) -> float:
        """The gap between the bounds on the down share, as a share of the upper one."""
        return float(1 - self.low[1] / self.high[1]) if self.high[1] else 0.0

    def figure(self, which: int, factor: float = 1.0) -> Figure:
        low = self.low[which] * factor
        high = self.high[which] * factor
        return (Figure.between if which == 2 else Figure.chance)(low, high, self.method, self.proven)
