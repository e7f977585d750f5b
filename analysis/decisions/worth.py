"""What an alternative with a price is worth, beside the baseline."""

from dataclasses import dataclass
from typing import Any

from analysis.decisions.prices import Price
from analysis.estimates.intervals import Estimate
from des_model.model.times import YEAR


@dataclass(frozen=True)
class Worth:
    """`cost_change` and `downtime_change` are for a year; `added_rosters` and the other costs, over the `horizon`."""

    price: Price
    horizon: float
    cost_change: Estimate
    downtime_change: Estimate
    added_rosters: float

    @property
    def net_cost(self) -> Estimate:
        """Its price, less all that it saves. Below zero, it pays for itself."""
        return self.cost_change.times(self.horizon / YEAR, self.price.over(self.horizon))

    @property
    def payback_years(self) -> Estimate:
        """None stands for never."""
        saving = self.cost_change.times(-1)
        mean, low, high = (self.price.payback_years(yearly or 0) for yearly in (saving.mean, saving.high, saving.low))
        return Estimate(mean, None, low, high)

    @property
    def price_per_hour_saved(self) -> Estimate:
        """Its price and any rosters that it adds, over the hours of down time that it saves. None if it saves none."""
        spend = max(0.0, self.price.over(self.horizon) + self.added_rosters)
        saved = self.downtime_change.times(-self.horizon / YEAR)
        mean, low, high = (
            spend / hours if hours and hours > 0 else None for hours in (saved.mean, saved.high, saved.low)
        )
        return Estimate(mean, None, low, high)

    def figures(self) -> dict[str, Any]:
        """By their names in tables and JSON."""
        return {
            "price": self.price.over(self.horizon),
            "net_cost": self.net_cost,
            "payback_years": self.payback_years,
            "price_per_hour_saved": self.price_per_hour_saved,
        }
