"""A scenario's `choices`, and the designs that they make."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from analysis.decisions.prices import Price
from analysis.optimization.space import Choice, Design, Option, Space, Value, changed
from des_model import limits
from des_model.errors import InputError, ModelError, some, unknown
from des_model.model.model import Model
from scenarios.reading import places
from scenarios.reading.places import Place, at, fold
from scenarios.reading.prices import read_price
from scenarios.reading.ranges import read_values
from scenarios.reading.scenario import Scenario
from scenarios.reading.schema import RangeSection
from scenarios.reading.variant_words import changes_in_words, in_brief
from scenarios.text import quantities

_SHARED_BY_ALL = ("horizon", "warmup", "variants", "choices", "uncertainty")


@dataclass(frozen=True)
class _Written:
    """A `choice` at its `place` in the file. Each option is a variant's name or None, or a value for the `path`."""

    choice: Choice
    place: Place
    settings: tuple[Any, ...]
    path: str | None = None

    def applied(self, scenario: Scenario, option: int) -> Scenario:
        setting = self.settings[option]
        if self.path:
            return scenario.with_choice(self.choice.name, self.path, setting)
        return scenario.with_variant(setting) if setting else scenario

    def paths(self, scenario: Scenario) -> list[str]:
        return [self.path] if self.path else [path for name in self.settings if name for path in scenario.variant(name)]


class Designs:
    """Of the scenario's `choices` or, with none, of its priced variants."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.notes: list[str] = []
        base = scenario.bare_model
        with scenario.errors_placed():
            self.written = [self._read(name, section) for name, section in (scenario.file.choices or {}).items()]
            self.written = self.written or self._priced_variants()
            self._check_paths()
        self.space = Space(base, tuple(written.choice for written in self.written), self._model_of)
        self._check_options()
        offered = {name for written in self.written if not written.path for name in written.settings}
        if left_out := [name for name in self._priced() if name not in offered]:
            self.notes.append(f'Not searched, though priced: {some(left_out)}. To offer one, add it to "choices".')

    def scenario_of(self, design: Design) -> Scenario:
        """Variants go first, so that a choice may set something that a variant brings."""
        scenario = self.scenario
        for written, option in sorted(zip(self.written, design, strict=True), key=lambda pair: bool(pair[0].path)):
            scenario = written.applied(scenario, option)
        return scenario

    def _model_of(self, design: Design) -> Model | None:
        try:
            return self.scenario_of(design).bare_model
        except InputError:
            return None

    def _read(self, name: str, section: RangeSection | tuple[str, ...]) -> _Written:
        with at("choices", name):
            if isinstance(section, RangeSection):
                return _ranged(name, section)
            if not section or len(set(section)) < len(section):
                raise ModelError("must list each of its variants once, as in [seven-days, two-shifts]")
            for variant in section:
                if variant not in self.scenario.variant_names:
                    raise ModelError(unknown("variant", variant, self.scenario.variant_names), value=variant)
            return self._of_variants(name, section, ("choices", name))

    def _of_variants(self, name: str, variants: Sequence[str], place: Place) -> _Written:
        scenario = self.scenario
        options = []
        for variant in variants:
            changes = changes_in_words(scenario, scenario.with_variant(variant))
            options.append(Option(variant, variant, scenario.price_of(variant) or Price(), changes))
        return _Written(Choice(name, (Option(None, "", Price()), *options)), place, (None, *variants))

    def _priced(self) -> list[str]:
        names = [name for name in self.scenario.variant_names if name not in self.scenario.variants]
        return [name for name in names if self.scenario.price_of(name)]

    def _priced_variants(self) -> list[_Written]:
        priced = self._priced()
        if not priced:
            raise InputError(
                f'{self.scenario.label}: there is nothing to choose; add "choices", or give variants a "price"'
            )
        return [self._of_variants(name, [name], ("variants", name)) for name in priced]

    def _check_paths(self) -> None:
        if len(self.written) > limits.CHOICES:
            raise ModelError(f"there are {len(self.written):,}, past the limit of {limits.CHOICES}", ("choices",))
        for written in self.written:
            for path in written.paths(self.scenario):
                if fold(path.partition(".")[0]) in _SHARED_BY_ALL:
                    raise ModelError(f'sets "{path}", which all designs must share; take it out', written.place)
        for first, second in combinations(self.written, 2):
            for path in second.paths(self.scenario):
                if any(self._overlap(other, path, first, second) for other in first.paths(self.scenario)):
                    fix = "keep one"
                    if not (first.path or second.path):
                        both = ", ".join(filter(None, first.settings + second.settings))
                        fix = f'make them one choice, as in "choices: {{NAME: [{both}]}}"'
                    raise ModelError(f'sets "{path}", and so does "{first.choice.name}"; {fix}', second.place)

    def _overlap(self, one: str, other: str, first: _Written, second: _Written) -> bool:
        """A value may be set inside what a variant brings, since it is set afterwards."""
        (outer, of_outer), (inner, of_inner) = sorted([(one, first), (other, second)], key=lambda pair: len(pair[0]))
        places = [self.scenario.place_of(path) for path in (outer, inner)]
        is_inside = places[1][: len(places[0])] == places[0]
        return places[0] == places[1] or (is_inside and not (of_inner.path and not of_outer.path))

    def _check_options(self) -> None:
        """An option is at fault if it makes no model, beside either the first or the last options of the others."""
        space = self.space
        ends = [tuple(0 for _ in space.shape), tuple(count - 1 for count in space.shape)]
        for place, written in enumerate(self.written):
            models = []
            for option in range(space.shape[place]):
                designs = [changed(end, {place: option}) for end in ends]
                models.append([self._model_of(design) for design in designs])
                if not any(models[-1]):
                    _ = written.applied(self.scenario, option).bare_model  # which says what is wrong with it alone
            if len(models) > 1 and all(map(_all_alike, zip(*models, strict=True))):
                self.notes.append(
                    f"The choice {written.choice.name} changes nothing: it repeats a setting, or a more specific one "
                    "overrides it."
                )


def _all_alike(models: Sequence[Model | None]) -> bool:
    first, *others = models
    return first is not None and all(other is not None and other.behaves_as(first) for other in others)


def _ranged(name: str, section: RangeSection) -> _Written:
    with at("values"):
        values = _values(section.values)
    with at("price"):
        prices = _prices(section.price, values)
    options = (
        Option(_plain(value), f"{name} {in_brief(value)}", price, f"sets {section.path}")
        for value, price in zip(values, prices, strict=True)
    )
    return _Written(Choice(name, tuple(options)), ("choices", name), tuple(values), section.path)


def _values(written: object) -> list[Any]:
    values = written
    if not isinstance(values, list):
        try:
            values = read_values(places.text(written).strip(), "")
        except InputError as error:
            raise ModelError(str(error).removeprefix(": ")) from None
    if not 0 < len(values) <= limits.OPTIONS:
        raise ModelError(f"must hold from 1 to {limits.OPTIONS} values, as in 0..6 or [4 h, 8 h]")
    if len({repr(_plain(value)) for value in values}) < len(values):
        raise ModelError("holds a value twice; list each once")
    return values


def _prices(written: object, values: list[Any]) -> list[Price]:
    """One for each value, or one that is multiplied by each value's number."""
    if isinstance(written, list):
        if len(written) != len(values):
            raise ModelError(f"has {len(written)} prices for {len(values)} values; give one for each")
        return [read_price(price) for price in written]
    if written is None or (price := read_price(written)) == Price():
        return [Price()] * len(values)
    with suppress(ModelError):
        numbers, units = zip(*(quantities.split(value, "a number") for value in values), strict=True)
        if len({unit for number, unit in zip(numbers, units, strict=True) if number}) <= 1 and min(numbers) >= 0:
            return [price.times(float(number)) for number in numbers]
    raise ModelError("is multiplied by each value, but they are not numbers in one unit; give a list of prices")


def _plain(value: Any) -> Value:
    with suppress(ModelError):
        number = quantities.number(value)
        return int(number) if number.is_integer() else number
    return value if value is None else in_brief(value, most=10_000)
