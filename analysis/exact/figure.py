"""One solved figure, or the reason why there is none."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

WIDEST = 2.0  # bounds further apart than this factor say too little to be called a figure
ROUNDING = 1e-12  # bounds closer than this differ only by rounding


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
        low, high = sorted((max(float(low), 0.0), max(float(high), 0.0)))
        if not (math.isfinite(low) and math.isfinite(high)):
            return cls.declined(f"the {method} puts no finite bound on it; simulate it with `repairnet run`")
        if high > WIDEST * low:
            return cls.declined(
                f"the {method} only places it between {low:.3g} and {high:.3g}; "
                "raise --max-states, or simulate it with `repairnet run`"
            )
        middle = low + (high - low) / 2
        if high - low <= ROUNDING * low and (proven or low == high):
            low = high = middle
        return cls(middle, low, high, method, proven=proven)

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
        ceiling = np.inf if which == 2 else 1.0
        low, high = (min(bound[which], ceiling) * factor for bound in (self.low, self.high))
        return Figure.between(low, high, self.method, self.proven)
