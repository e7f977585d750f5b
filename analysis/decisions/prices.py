"""What an upgrade costs to have."""

from dataclasses import dataclass

from des_model.model.times import YEAR


@dataclass(frozen=True)
class Price:
    """So much `once`, and so much more `yearly`. Nothing is discounted."""

    once: float = 0.0
    yearly: float = 0.0

    def __add__(self, other: "Price") -> "Price":
        return Price(self.once + other.once, self.yearly + other.yearly)

    def times(self, count: float) -> "Price":
        """Of so many."""
        return Price(self.once * count, self.yearly * count)

    def over(self, hours: float) -> float:
        """The whole price over so long."""
        return self.once + self.yearly * hours / YEAR

    def payback_years(self, yearly_saving: float) -> float | None:
        """The time until this saving has paid for it, or None if it never does."""
        gain = yearly_saving - self.yearly
        return self.once / gain if gain > 0 else None
