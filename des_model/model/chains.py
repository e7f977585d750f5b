"""Hand-written Markov chains, with constant or time-varying rates."""

from dataclasses import dataclass
from typing import Literal

from des_model.errors import ModelError, unknown
from des_model.model.ranges import names_of, not_negative, positive


@dataclass(frozen=True)
class Curve:
    """A rate per `unit` hours at calendar time t, with t counted in that unit too.

    By `kind`, it is `beta` * `lam` * t^(beta-1) for "weibull", lam * exp(-lam * t) for "exponential", and lam^t *
    exp(-lam) / Gamma(t+1) for "poisson".
    """

    kind: Literal["weibull", "exponential", "poisson"]
    lam: float
    unit: float
    beta: float = 1.0

    def __post_init__(self) -> None:
        if self.kind not in ("weibull", "exponential", "poisson"):
            raise ModelError(unknown("curve", self.kind, ("weibull", "exponential", "poisson")), ("curve",))
        positive(self.lam, "lambda")
        positive(self.unit, "unit")
        if not 0.05 <= self.beta <= 20:
            raise ModelError(f"must lie between 0.05 and 20, not {self.beta:g}", ("beta",))


@dataclass(frozen=True)
class Transition:
    """A move of a `Chain` from the state `source` to the state `target`, at a `rate` per hour or by a `Curve`."""

    source: str
    target: str
    rate: float | Curve

    def __post_init__(self) -> None:
        if not isinstance(self.rate, Curve):
            not_negative(self.rate, "rate")
        if self.source == self.target:
            raise ModelError('must differ from "from"; a move to the same state changes nothing', ("to",))


@dataclass(frozen=True)
class Chain:
    """A hand-written Markov chain: its `transitions`, the state at time 0 (`start`), and the states that are `down`."""

    start: str
    down: tuple[str, ...]
    transitions: tuple[Transition, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "down", names_of(self.down))
        object.__setattr__(self, "transitions", tuple(self.transitions))
        states = set(self.states)
        for key, names in (("start", (self.start,)), ("down", self.down)):
            for name in names:
                if name not in states:
                    raise ModelError(unknown("state", name, self.states), (key,), name)
        if not self.down:
            raise ModelError("must name at least one state", ("down",))

    @property
    def states(self) -> tuple[str, ...]:
        """The states, in the order in which the transitions name them."""
        return tuple(dict.fromkeys(state for move in self.transitions for state in (move.source, move.target)))
