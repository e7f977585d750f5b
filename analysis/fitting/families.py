"""The two-parameter families that are fitted, each written in terms of its mean and its shape."""

from collections.abc import Callable
from dataclasses import dataclass

from des_model.model.distributions import Gamma, Lognormal, Weibull

Member = Weibull | Lognormal | Gamma


@dataclass(frozen=True)
class Family:
    """`member` takes a mean and a shape, which lies within `shapes`. `reported` names a member's attributes."""

    name: str
    shapes: tuple[float, float]
    member: Callable[[float, float], Member]
    reported: dict[str, str]

    def figures(self) -> dict[str, Callable[[float, float], float]]:
        """What to report, each as a function of the mean and the shape."""
        return {name: self._figure(attribute) for name, attribute in self.reported.items()}

    def _figure(self, attribute: str) -> Callable[[float, float], float]:
        return lambda mean, shape: getattr(self.member(mean, shape), attribute)


FAMILIES = {
    "weibull": Family(
        "weibull",
        (0.05, 200.0),
        lambda mean, shape: Weibull.with_mean(shape, mean),
        {"mean_h": "mean", "shape": "shape", "scale_h": "scale"},
    ),
    "lognormal": Family(
        "lognormal", (0.005, 5.0), Lognormal.with_sigma, {"mean_h": "mean", "sigma": "sigma", "sd_h": "sd"}
    ),
    "gamma": Family(
        "gamma", (0.0201, 40_000.0), lambda mean, shape: Gamma(shape, mean), {"mean_h": "mean", "shape": "shape"}
    ),
}
