"""Laws of lives, repairs and delays, in hours.

Every law has a `mean`, can be `scaled` in time, and spells itself out through `str`.
"""

import math
from dataclasses import dataclass

from des_model.errors import ModelError
from des_model.model.ranges import not_negative, positive
from des_model.model.times import spell


@dataclass(frozen=True)
class Never:
    @property
    def mean(self) -> float:
        return math.inf

    def scaled(self, factor: float) -> "Never":
        return self

    def __str__(self) -> str:
        return "never"


@dataclass(frozen=True)
class Fixed:
    value: float

    def __post_init__(self) -> None:
        not_negative(self.value, "value")

    @property
    def mean(self) -> float:
        return self.value

    def scaled(self, factor: float) -> "Fixed":
        return Fixed(self.value * factor)

    def __str__(self) -> str:
        return f"fixed, {spell(self.value)}"


@dataclass(frozen=True)
class Exponential:
    mean: float

    def __post_init__(self) -> None:
        positive(self.mean, "mean")

    def scaled(self, factor: float) -> "Exponential":
        return Exponential(self.mean * factor)

    def __str__(self) -> str:
        return f"exponential, mean {spell(self.mean)}"


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float

    def __post_init__(self) -> None:
        _check_shape(self.shape)
        positive(self.scale, "scale")

    @classmethod
    def with_mean(cls, shape: float, mean: float) -> "Weibull":
        positive(mean, "mean")
        return cls(shape, mean / cls(shape, 1.0).mean)

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def scaled(self, factor: float) -> "Weibull":
        return Weibull(self.shape, self.scale * factor)

    def __str__(self) -> str:
        return f"Weibull, shape {self.shape:g}, scale {spell(self.scale)} (mean {spell(self.mean)})"


@dataclass(frozen=True)
class Lognormal:
    """`mean` and `sd` are those of the time itself, not of its logarithm."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        positive(self.mean, "mean")
        positive(self.sd, "sd")
        if not 1e-6 <= self.sd / self.mean <= 1e6:
            raise ModelError("must lie within a factor of a million of the mean", ("sd",))

    @property
    def sigma(self) -> float:
        return math.sqrt(math.log1p((self.sd / self.mean) ** 2))

    @property
    def mu(self) -> float:
        return math.log(self.mean) - self.sigma**2 / 2

    def scaled(self, factor: float) -> "Lognormal":
        return Lognormal(self.mean * factor, self.sd * factor)

    def __str__(self) -> str:
        return f"lognormal, mean {spell(self.mean)}, sd {spell(self.sd)}"


@dataclass(frozen=True)
class Gamma:
    shape: float
    mean: float

    def __post_init__(self) -> None:
        _check_shape(self.shape)
        positive(self.mean, "mean")

    def scaled(self, factor: float) -> "Gamma":
        return Gamma(self.shape, self.mean * factor)

    def __str__(self) -> str:
        return f"gamma, shape {self.shape:g}, mean {spell(self.mean)}"


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def __post_init__(self) -> None:
        _check_span(self.low, self.high)

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    def scaled(self, factor: float) -> "Uniform":
        return Uniform(self.low * factor, self.high * factor)

    def __str__(self) -> str:
        return f"uniform, {spell(self.low)} to {spell(self.high)}"


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        _check_span(self.low, self.high)
        if not self.low <= self.mode <= self.high:
            raise ModelError("must lie between low and high", ("mode",))

    @property
    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3

    def scaled(self, factor: float) -> "Triangular":
        return Triangular(self.low * factor, self.mode * factor, self.high * factor)

    def __str__(self) -> str:
        return f"triangular, {spell(self.low)} to {spell(self.high)}, mode {spell(self.mode)}"


@dataclass(frozen=True)
class Empirical:
    """One of the values, each as likely as any other."""

    values: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(self.values))
        if not self.values:
            raise ModelError("needs at least one time, such as [3 h, 5 h]", ("values",))
        for value in self.values:
            not_negative(value, "values")

    @property
    def mean(self) -> float:
        return math.fsum(self.values) / len(self.values)

    def scaled(self, factor: float) -> "Empirical":
        return Empirical(tuple(value * factor for value in self.values))

    def __str__(self) -> str:
        return f"empirical, {len(self.values)} values, mean {spell(self.mean)}"


@dataclass(frozen=True)
class MusaOkumoto:
    """Mean failures by age t are ln(1 + initial_rate * theta * t) / theta."""

    initial_rate: float
    theta: float

    def __post_init__(self) -> None:
        positive(self.initial_rate, "initial_rate")
        positive(self.theta, "theta")

    @property
    def mean(self) -> float:
        """The mean time to the first failure, which is infinite from theta = 1 on."""
        return 1 / self.initial_rate / (1 - self.theta) if self.theta < 1 else math.inf

    def scaled(self, factor: float) -> "MusaOkumoto":
        return MusaOkumoto(self.initial_rate / factor, self.theta)

    def __str__(self) -> str:
        return f"Musa-Okumoto, initial rate {self.initial_rate:.4g} /h, theta {self.theta:g}"


Law = Never | Fixed | Exponential | Weibull | Lognormal | Gamma | Uniform | Triangular | Empirical | MusaOkumoto

NO_DELAY = Fixed(0.0)


def _check_shape(shape: float) -> None:
    if not 0.02 <= shape <= 1e6:
        raise ModelError(f"must lie between 0.02 and a million, not {shape:g}", ("shape",))


def _check_span(low: float, high: float) -> None:
    not_negative(low, "low")
    positive(high, "high")
    if low >= high:
        raise ModelError("must be above low; for one value, use {law: fixed, value: ...}", ("high",))


def check_law(law: Law, *where: str) -> None:
    if not isinstance(law, Law):
        raise ModelError(f"must be a law such as Exponential(12.0) or Fixed(2.0), not {law!r}", where)


def check_life(law: Law, *where: str) -> None:
    """A life of no length would fail for ever within one instant."""
    check_law(law, *where)
    if (min(law.values) if isinstance(law, Empirical) else law.mean) <= 0:
        raise ModelError('must be longer than zero; write "never" for what does not happen', where)
