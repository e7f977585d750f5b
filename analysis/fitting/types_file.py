"""The chosen laws as a `types:` section for a scenario."""

import json
import re
from collections.abc import Sequence

from analysis.fitting.groups import GroupFit
from analysis.fitting.likelihood import Candidate
from des_model.model.times import YEAR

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


def _settings(group: GroupFit) -> list[str]:
    life = group.life.chosen
    down = group.down.chosen
    if life is None:
        lines = [f"# Add a failure law: none was seen, and the mean life is likely above {group.mtbf_h.low:.3g} h."]
    elif group.km_h:
        lines = [f"failure: {group.failures / group.km_h * 1000 * YEAR:.6g} per 1000 km per y"]
    else:
        lines = [f"failure: {_law(life)}", *([] if life.renews else ["restoration: 0"])]
    if down is None:
        return [*lines, "# Add a repair law: the data give no down times."]
    return [*lines, f"repair: {_law(down)}  # logged down time, with any wait for a crew"]


def _law(candidate: Candidate) -> str:
    return _FORMS[candidate.name].format(**{name: figure.value for name, figure in candidate.parameters.items()})


def _quoted(name: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z][\w-]*", name) and name.lower() not in ("null", "true", "false")
    return name if is_plain else json.dumps(name, ensure_ascii=not name.isprintable())
