"""The chosen distributions as a `types:` section for a scenario, and the doubt in them as its `uncertainty:`."""

import json
import math
import re
from collections.abc import Sequence

from analysis.fitting.groups import GroupFit
from analysis.fitting.likelihood import Candidate
from analysis.uncertainty.doubts import JEFFREYS, LARGEST_ERROR_FACTOR, Z_95
from des_model.model.times import YEAR

_Z_975 = 1.96
_FORMS = {
    "exponential": "{{law: exponential, mean: {mean_h:.6g} h}}",
    "weibull": "{{law: weibull, shape: {shape:.6g}, mean: {mean_h:.6g} h}}",
    "lognormal": "{{law: lognormal, mean: {mean_h:.6g} h, sd: {sd_h:.6g} h}}",
    "gamma": "{{law: gamma, shape: {shape:.6g}, mean: {mean_h:.6g} h}}",
    "power-law": "{{law: weibull, shape: {shape:.6g}, scale: {scale_h:.6g} h}}",
    "musa-okumoto": "{{law: musa-okumoto, initial_rate: {initial_rate_per_h:.6g} /h, theta: {theta:.6g}}}",
}


def types_yaml(groups: Sequence[GroupFit]) -> str:
    """What the data cannot give is left out, with a comment, so that a scenario has to supply it."""
    lines = ["types:"]
    for group in groups:
        settings = _settings(group)
        is_empty = all(line.startswith("#") for line in settings)
        lines.append(f"  {_quoted(group.name)}:{' {}' if is_empty else ''}")
        lines += [f"    {line}" for line in settings]
    return "\n".join(lines) + "\n"


def uncertainty_yaml(groups: Sequence[GroupFit]) -> str:
    """A constant rate gets its counts. Another distribution gets the error factor that matches its mean's interval."""
    doubts = {
        f"types.{group.name}.{key}": doubt
        for group in groups
        for key, doubt in (("failure", _life_doubt(group)), ("repair", _error_factor(group.down.chosen)))
        if doubt
    }
    lines = [f"  {_quoted(path)}: {doubt}\n" for path, doubt in doubts.items()]
    return "".join(["uncertainty:\n", *lines]) if lines else ""


def _life_doubt(group: GroupFit) -> str | None:
    life = group.life.chosen
    if life and not life.renews:  # its count grows as time to the power of its shape
        shape = life.parameters["shape"].value if "shape" in life.parameters else 1.0
        return _written_factor(1 / math.sqrt(group.failures) / shape)
    if (life and life.name != "exponential") or (group.failures and not life) or not group.exposure_h:
        return _error_factor(life)
    exposure = f"{group.km_h / YEAR:.6g} km y" if group.km_h else f"{group.exposure_h:.6g} h"
    return f"{{failures: {group.failures}, exposure: {exposure}}}"


def _error_factor(candidate: Candidate | None) -> str | None:
    mean = candidate and candidate.parameters["mean_h"]
    if not mean:
        return None
    return _written_factor(math.log(mean.high / mean.low) / (2 * _Z_975) if mean.low > 0 else math.inf)


def _written_factor(sigma: float) -> str:
    factor = math.exp(min(Z_95 * sigma, math.log(LARGEST_ERROR_FACTOR)))
    return f"{{error_factor: {max(factor, 1.001):.4g}}}"


def _settings(group: GroupFit) -> list[str]:
    life = group.life.chosen
    down = group.down.chosen
    if not group.failures and group.exposure_h:
        rate = f"{JEFFREYS / group.km_h * 1000 * YEAR:.6g} per 1000 km per y" if group.km_h else None
        guess = rate or _FORMS["exponential"].format(mean_h=group.exposure_h / JEFFREYS)
        lines = [f"failure: {guess}  # none was seen, so half a failure is assumed; keep its uncertainty"]
    elif life is None:
        lines = ["# Add a failure: the data give no life of any length."]
    elif group.km_h:
        lines = [f"failure: {group.failures / group.km_h * 1000 * YEAR:.6g} per 1000 km per y"]
    else:
        lines = [f"failure: {_law(life)}", *([] if life.renews else ["restoration: 0"])]
    if down is None:
        return [*lines, "# Add a repair: the data give no down times."]
    return [*lines, f"repair: {_law(down)}  # logged down time, with any wait for a crew"]


def _law(candidate: Candidate) -> str:
    return _FORMS[candidate.name].format(**{name: figure.value for name, figure in candidate.parameters.items()})


def _quoted(name: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z][\w.-]*", name) and name.lower() not in ("null", "true", "false")
    return name if is_plain else json.dumps(name, ensure_ascii=not name.isprintable())
