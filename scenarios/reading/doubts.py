"""A scenario's `uncertainty`: the doubt in each input, and the model at a draw of them all."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from analysis.uncertainty import doubts
from analysis.uncertainty.doubts import LARGEST_ERROR_FACTOR, Doubt, ModelAt
from des_model import limits
from des_model.errors import InputError, ModelError, some, unknown
from des_model.model.distributions import Distribution
from des_model.model.model import Model
from scenarios.reading.build import build_model
from scenarios.reading.distributions import PerKm
from scenarios.reading.places import Place, at, fold
from scenarios.reading.scenario import Scenario
from scenarios.reading.schema import DoubtSection, Section
from scenarios.text import quantities
from scenarios.text.expressions import using
from scenarios.text.units import HOURS_IN, KM_IN

_FORMS = (("failures", "exposure"), ("failures", "demands"), ("error_factor",), ("low", "high"))
_SHARES = ("failure_probability", "probability", "restoration", "standby", "availability")
# How the ends of a range are read, for each setting that is a plain number. Distributions may be in doubt as well.
_NUMBERS: dict[str, Callable[[object], float]] = {
    **dict.fromkeys(_SHARES, quantities.share),
    **dict.fromkeys(("holdup", "recharge", "age"), quantities.hours),
    **dict.fromkeys(("down_cost", "overtime_cost", "cost"), quantities.per_hour),
    **dict.fromkeys(("repair_cost", "callout_cost"), quantities.number),
    "length": quantities.kilometres,
    "speed": quantities.speed_kmh,
}
_TRIAL_FACTOR = 0.5


class Doubts:
    """Those of some scenarios that derive from one file. `active` holds the ones that change any of their models."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.notes: list[str] = []
        self.baselines: dict[str, float] = {}
        self.active: list[Doubt] = []
        first: dict[str, DoubtSection] = {}
        clashes: set[str] = set()
        for scenario in scenarios:
            sections = scenario.file.uncertainty or {}
            with scenario.errors_placed(), at("uncertainty"):
                if len(sections) > limits.DOUBTS:
                    raise ModelError(f"has {len(sections):,} inputs, past the limit of {limits.DOUBTS}; use types")
                for path, section in sections.items():
                    if path not in self.baselines:
                        with at(path):
                            self._add(path, section, scenario, scenarios)
                    if first.setdefault(path, section) != section and path not in clashes:
                        clashes.add(path)
                        self.notes.append(f"The alternatives differ in their doubt on {path}; the first serves all.")

    def _add(self, path: str, section: DoubtSection, owner: Scenario, scenarios: Sequence[Scenario]) -> None:
        place, written = _baseline(path, owner)
        if any(_find(owner.file, other)[0] == place for other in self.baselines):
            raise ModelError("is given twice; keep one")
        self.baselines[path] = _size(written, place)
        doubt = _read(path, section, written, place)
        holders = [scenario for scenario in scenarios if _is_doubtable(*_find(scenario.file, path), place)]
        if any(not model_at(one)({path: _TRIAL_FACTOR}).behaves_as(one.built.model) for one in holders):
            self.active.append(doubt)
        elif holders:
            why = (
                f"no unit is of type {place[1]}"
                if place[:2] in holders[0].built.unused
                else "it is overridden or unused"
            )
            self.notes.append(f"The doubt on {path} changes nothing: {why}.")


def model_at(scenario: Scenario) -> ModelAt:
    """A doubt whose path the scenario lacks is dropped."""
    return partial(_model_at, scenario)


def written_in(scenario: Scenario) -> dict[str, Any]:
    """The `uncertainty` of a file that has the scenario's changes written in, and that keeps the doubts' meaning."""
    found = {}
    written = next(value for key, value in scenario.tree.items() if fold(key) == "uncertainty")
    for path, section in (scenario.file.uncertainty or {}).items():
        try:
            place, before = _baseline(path, scenario)
        except ModelError:
            continue
        now_at, now = _find(scenario.file, path)
        if _is_doubtable(now_at, now, place):
            scale = (section.scale or 1.0) * _size(now, place) / (_size(before, place) or 1)
            kept = {key: value for key, value in written[path].items() if fold(key) != "scale"}
            found[path] = kept | ({"scale": scale} if scale not in (0, 1) and section.error_factor is None else {})
    return found


def _model_at(scenario: Scenario, factors: dict[str, float]) -> Model:
    file = scenario.file
    for path, factor in factors.items():
        place, value = _find(file, path)
        if _is_doubtable(place, value, place):
            file = _with(file, place, _scaled(value, factor, place))
    try:
        with using(scenario.parameters):
            return build_model(file, scenario.topology, Path(scenario.label).stem).model
    except ModelError as error:
        raise InputError(
            f'{scenario.label}: at one sample of the uncertain inputs, {error}; or narrow the "uncertainty"'
        ) from None


def _baseline(path: str, scenario: Scenario) -> tuple[Place, Any]:
    """The value as the file has it or, if only a change brings it, as that change does."""
    reached: list[tuple[Place, Any]] = []
    for source in _sources(scenario):
        place, value = _find(source.file, path)
        if _is_doubtable(place, value, place):
            return place, value
        reached.append((place, value))
    place, value = max(reached, key=lambda found: len(found[0]))
    raise ModelError(value.problem if isinstance(value, _Missing) else _not_a_quantity(place))


def _sources(scenario: Scenario) -> Iterator[Scenario]:
    as_written = scenario.as_written
    yield as_written
    yield scenario
    yield from map(as_written.with_variant, scenario.variant_names)


class _Missing:
    def __init__(self, problem: str) -> None:
        self.problem = problem


def _find(holder: Any, path: str) -> tuple[Place, Any]:
    """As much of the path as exists, and the value there; or why it goes no further."""
    place: Place = ()
    parts = path.split(".")
    while parts:
        here = ".".join(map(str, place))
        if isinstance(holder, Section):
            keys = holder.given()
            length, key = 1, fold(parts[0])
        elif isinstance(holder, dict):
            keys = {name: value for name, value in holder.items() if value is not None}
            length = next((n for n in range(len(parts), 0, -1) if ".".join(parts[:n]) in keys), 1)
            key = ".".join(parts[:length])
        else:
            return place, _Missing(f'uncertainty applies to a whole value; put it on "{here}"')
        if key not in keys:
            fix = unknown("key" if isinstance(holder, Section) else "entry", parts[0], keys)
            if isinstance(holder, Section) and key in type(holder).model_fields:
                kind = keys.get("type")
                fix = f'put the doubt on "types.{kind}.{".".join(parts)}"' if kind else "write a value there first"
                fix = f'"{key}" is not written there; {fix}'
            return place, _Missing(f"no such path. In {here or 'the scenario'}, {fix}")
        place = (*place, key)
        holder = keys[key]
        parts = parts[length:]
    return place, holder


def _is_doubtable(place: Place, value: Any, wanted: Place) -> bool:
    is_number = isinstance(value, float) and place[-1] in _NUMBERS
    return place == wanted and (is_number or isinstance(value, Distribution | PerKm))


def _not_a_quantity(place: Place) -> str:
    if place[0] == "parameters":
        return "a parameter cannot be in doubt; put the doubt on a setting that uses it, such as types.NAME.failure"
    return (
        f'"{place[-1]}" cannot be in doubt; choose a time, a rate, a probability or a cost, such as types.NAME.failure'
    )


def _size(value: Distribution | PerKm | float, place: Place) -> float:
    """What a factor multiplies: a mean time, one less an availability, or else the number itself."""
    if isinstance(value, PerKm):
        return 1 / value.rate if value.rate else math.inf
    if isinstance(value, Distribution):
        return value.mean
    return 1 - value if place[-1] == "availability" else value


def _scaled(value: Distribution | PerKm | float, factor: float, place: Place) -> Distribution | PerKm | float:
    if isinstance(value, PerKm):
        return PerKm(value.rate / factor)
    if isinstance(value, Distribution):
        return value.scaled(factor)
    if place[-1] == "availability":
        return max(1e-6, 1 - (1 - value) * factor)
    return min(1.0, value * factor) if place[-1] in _SHARES else value * factor


def _with(holder: Any, place: Place, value: Any) -> Any:
    if not place:
        return value
    key, *rest = place
    if isinstance(holder, dict):
        return holder | {key: _with(holder[key], tuple(rest), value)}
    return holder.model_copy(update={key: _with(getattr(holder, str(key)), tuple(rest), value)})


def _read(path: str, section: DoubtSection, written: Any, place: Place) -> Doubt:
    given = section.given()
    size = _size(written, place) / (given.pop("scale", None) or 1.0)
    if not any(given.keys() == set(form) for form in _FORMS):
        raise ModelError(f"takes {some((' and '.join(form) for form in _FORMS), 4).replace(', ', '; or ')}")
    if not 0 < size < math.inf:
        raise ModelError(
            "uncertainty multiplies the written value, so that cannot be 0 or never; write your best guess"
        )
    if section.error_factor is not None:
        if not 1 < section.error_factor <= LARGEST_ERROR_FACTOR:
            raise ModelError(f"must lie above 1 and up to {LARGEST_ERROR_FACTOR}, as in 2", ("error_factor",))
        return Doubt(path, f"error factor {section.error_factor:g}", doubts.from_error_factor(section.error_factor))
    if section.failures is None:
        return _from_range(path, section, written, place, size)
    if section.failures < 0:
        raise ModelError("cannot be below zero", ("failures",))
    failures = f"{section.failures:g} {'failure' if section.failures == 1 else 'failures'}"
    if section.demands is not None:
        if place[-1] not in ("failure_probability", "probability"):
            raise ModelError('goes with a probability; for a time, give "exposure"', ("demands",))
        if not section.failures <= section.demands > 0:
            raise ModelError("must be at least 1, and no fewer than the failures", ("demands",))
        words = f"{failures} in {section.demands:g} demands"
        return Doubt(path, words, doubts.from_demands(section.failures, section.demands, size))
    if isinstance(written, float):
        raise ModelError('goes with a life or another random time; give "low" and "high", or "demands"', ("exposure",))
    with at("exposure"):
        exposure = _exposure(section.exposure, isinstance(written, PerKm))
    return Doubt(path, f"{failures} in {section.exposure}", doubts.from_failures(section.failures, exposure, 1 / size))


def _exposure(value: object, per_km: bool) -> float:
    """In hours, or in km-hours."""
    amount, words = quantities.split(value, 'a time in service, such as "96 y" or "5000 km y"')
    units = [unit for unit in re.split(r"[\s*·×.-]+", words) if unit not in ("", "x", "unit")]
    lengths = [KM_IN[unit] for unit in units if unit in KM_IN]
    times = [HOURS_IN[unit] for unit in units if unit in HOURS_IN]
    if len(times) != 1 or len(lengths) != per_km or len(units) != 1 + per_km or amount <= 0:
        wanted = 'the rate is per km, so write "5000 km y"' if per_km else 'write a time over all the units, as "96 y"'
        raise ModelError(f'"{value}" is not an exposure for this input; {wanted}')
    return float(amount) * math.prod(times + lengths)


def _from_range(path: str, section: DoubtSection, written: Any, place: Place, size: float) -> Doubt:
    is_time = not isinstance(written, float)
    is_rate = is_time and quantities.is_rate(section.high)
    ends = []
    for key in ("low", "high"):
        with at(key):
            ends.append(_end(getattr(section, key), written, place, is_rate))
    if not 0 <= ends[0] < ends[1] or (is_time and not is_rate and not ends[0]):
        raise ModelError('must lie below "high", and a mean time above zero', ("low",))
    low, high = sorted(_size(end, place) for end in ends)
    factor = doubts.from_range(low, high, 1 / size if is_rate else size, is_rate)
    return Doubt(path, f"from {section.low} to {section.high}", factor)


def _end(value: object, written: Any, place: Place, is_rate: bool) -> float:
    if isinstance(written, float):
        return quantities.number(value) if place[-2:] == ("maintenance", "cost") else _NUMBERS[str(place[-1])](value)
    if not (is_rate or isinstance(written, PerKm)):
        return quantities.hours(value)
    if (rate := quantities.rate(value)).per_km != isinstance(written, PerKm):
        raise ModelError(f'"{value}" and the written value must both be per km, or neither')
    return rate.per_hour
