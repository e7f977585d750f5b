"""What a user asks: scenario files, outage logs, and what-if, sweep and staffing studies."""

from typing import TYPE_CHECKING

from des_model.lazy import exports

if TYPE_CHECKING:
    from scenarios.reading.scenario import load

__all__ = ["load"]
__getattr__ = exports(__name__, {"reading.scenario": "load"})
