"""Coxian distributions: a row of exponential phases, after each of which the time may end (Cox, 1955)."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.exact.figure import Array


@dataclass(frozen=True, eq=False)
class Coxian:
    """By phase: the rates per hour of ending and of going on, and the chance of being there at time 0.

    A clock that starts later starts in phase 0.
    """

    exit_rates: Array
    onward_rates: Array
    start: Array

    @classmethod
    def erlang(cls, order: int, mean: float) -> "Coxian":
        """So many like stages, the least spread that this order can give."""
        return cls.mixing(np.full(order, order / mean), np.eye(order)[-1])

    @classmethod
    def mixing(cls, rates: Array, shares: Array) -> "Coxian":
        """Phases with these rates, where `shares` holds the chance of ending after each."""
        order = np.flatnonzero(shares > 0)[-1] + 1
        ending = shares[:order] / np.cumsum(shares[order - 1 :: -1])[::-1]
        return cls(rates[:order] * ending, rates[:order] * (1 - ending), np.eye(order)[0])

    @property
    def order(self) -> int:
        """The number of phases."""
        return len(self.start)

    @property
    def stays(self) -> Array:
        """The mean hours spent in each phase."""
        leaving = self.exit_rates + self.onward_rates
        return np.append(1, np.cumprod(self.onward_rates / leaving)[:-1]) / leaving

    def with_mean(self, mean: float) -> "Coxian":
        """The same shape, scaled in time."""
        factor = self.stays.sum() / mean
        return replace(self, exit_rates=self.exit_rates * factor, onward_rates=self.onward_rates * factor)

    def after(self, first: "Coxian") -> "Coxian":
        """A clock that runs through other phases the `first` time."""
        start = np.append(np.zeros(self.order), first.start)
        exit_rates = np.append(self.exit_rates, first.exit_rates)
        return Coxian(exit_rates, np.append(self.onward_rates, first.onward_rates), start)

    def generator(self, hazard_factor: float = 1.0) -> Array:
        """Its rates as a matrix whose rows lose what ends."""
        return np.diag(self.onward_rates[:-1], 1) - np.diag(self.onward_rates + hazard_factor * self.exit_rates)
