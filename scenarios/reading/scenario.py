"""A scenario: a file's tree with any variant and overrides laid on it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from analysis.decisions.prices import Price
from des_model import limits
from des_model.errors import InputError, ModelError, unknown
from des_model.garbage import collector_paused
from des_model.model.model import Model
from scenarios.bundled import bundled_files
from scenarios.reading import yaml_tree
from scenarios.reading.build import Built, build_model
from scenarios.reading.claims import read_claim
from scenarios.reading.distributions import fractions_in_repairs
from scenarios.reading.network import brought_by, topology_options
from scenarios.reading.overrides import Change, apply_override, plain
from scenarios.reading.parameters import read_parameters, unused_parameters
from scenarios.reading.places import Place, at, fold, held
from scenarios.reading.prices import read_price
from scenarios.reading.schema import FORMAT, NetworkSection, ScenarioFile, checked
from scenarios.reading.source import SourceFile
from scenarios.text.decoding import read_text
from scenarios.text.expressions import Parameters, using
from scenarios.text.quantities import whole
from scenarios.topologies.options import TopologyOptions
from scenarios.topologies.topology import Topology

Source = str | os.PathLike[str] | Mapping[str, Any]


def load(source: Source, overrides: Mapping[str, Any] | None = None, variant: str | None = None) -> Model:
    """The model in a scenario file, a bundled scenario, or a mapping laid out like a file.

    The `variant` is applied first, then the `overrides`, whose keys are paths such as "crews.field.size".
    """
    return Scenario.open(source, overrides, variant).model


class Override(NamedTuple):
    """It comes from the command line or a caller, or else from the `choice` of this name."""

    path: str
    value: Any
    choice: str | None = None


@dataclass(frozen=True)
class Scenario:
    """Each part is read when it is first asked for."""

    source: SourceFile
    folder: Path
    notes: tuple[str, ...] = ()
    steps: tuple["str | Override", ...] = ()  # variants by name, and overrides, in order
    topologies: dict[object, Topology] = field(default_factory=dict)  # shared by all that derive from one file

    @classmethod
    def open(cls, source: Source, overrides: Mapping[str, Any] | None = None, variant: str | None = None) -> "Scenario":
        """Read a file, a bundled name or a mapping. The variant is applied first, and then the overrides."""
        if isinstance(source, Mapping):
            scenario = cls(SourceFile("scenario", plain(dict(source)), {}), Path())
        else:
            path = _find(source)
            text, notes = read_text(path, limits.SCENARIO_BYTES)
            with collector_paused():
                tree, lines = yaml_tree.parse(text, str(source))
            if not isinstance(tree, dict):
                raise InputError(f'{source}:1: holds no scenario; "repairnet new" writes one, --from a topology too')
            scenario = cls(SourceFile(str(source), tree, lines), path.parent, tuple(notes))
        return (scenario.with_variant(variant) if variant else scenario).with_overrides(overrides or {})

    def with_variant(self, name: str) -> "Scenario":
        """The scenario with one of its variants applied."""
        if name not in self.variant_names:
            raise InputError(f"{self.label}: {unknown('variant', name, self.variant_names)}")
        return replace(self, steps=(*self.steps, name))

    def with_overrides(self, overrides: Mapping[str, Any]) -> "Scenario":
        """The scenario with new values at these dotted paths."""
        return replace(self, steps=(*self.steps, *(Override(*item) for item in overrides.items())))

    def with_choice(self, name: str, path: str, value: Any) -> "Scenario":
        """The scenario with a new value at `path`, chosen for the decision `name`."""
        return replace(self, steps=(*self.steps, Override(path, value, name)))

    @property
    def as_written(self) -> "Scenario":
        """With no variant or override."""
        return replace(self, steps=()) if self.steps else self

    @property
    def overrides(self) -> dict[str, Any]:
        """Those that have been applied, by path."""
        return {step.path: step.value for step in self.steps if isinstance(step, Override)}

    @property
    def label(self) -> str:
        """The name of the source, for messages."""
        return self.source.label

    @property
    def variants(self) -> tuple[str, ...]:
        """Those that have been applied."""
        return tuple(step for step in self.steps if isinstance(step, str))

    @cached_property
    def _written_variants(self) -> dict[str, dict[str, Any]]:
        with self.source.errors_placed():
            only = {key: value for key, value in self.source.tree.items() if fold(key) == "variants"}
            return checked(ScenarioFile, only).variants or {}

    @property
    def variant_names(self) -> list[str]:
        """The variants that the file defines."""
        return list(self._written_variants)

    def variant(self, name: str) -> dict[str, Any]:
        """Its overrides, by path."""
        return {path: value for path, value in self._written_variants[name].items() if fold(path) != "price"}

    def only_doubts(self, name: str) -> bool:
        """Whether a variant changes nothing but the doubt in the inputs."""
        return {fold(path.partition(".")[0]) for path in self.variant(name)} == {"uncertainty"}

    def price_of(self, name: str) -> Price | None:
        """That of a variant, if it has one."""
        for key, value in self._written_variants[name].items():
            if fold(key) == "price":
                with self.errors_placed(), at("variants", name, key):
                    return read_price(value)
        return None

    def place_of(self, path: str) -> Place:
        """Where a path leads, in the file's own letter case as far as the file holds it."""
        parts = tuple(path.split("."))
        found = held(self.tree, parts)[0]
        return (*found, *map(fold, parts[len(found) :]))

    @property
    def changed_places(self) -> list[Place]:
        """Those that the variants and overrides set, in order."""
        return [change.place for change, _ in self._changed[1]]

    @property
    def tree(self) -> dict[str, Any]:
        """The file's content, with every variant and override applied."""
        return self._changed[0]

    @cached_property
    def file(self) -> ScenarioFile:
        """The tree, checked against the schema."""
        with self.errors_placed(), collector_paused():
            with at("format"):
                if (version := whole(_folded(self.tree).get("format", FORMAT))) != FORMAT:
                    raise ModelError(f"this repairnet reads format {FORMAT}, not {version}; upgrade it")
            return checked(ScenarioFile, self.tree)

    @cached_property
    def topology(self) -> Topology:
        """What the `network` section's file holds."""
        with self.errors_placed():
            return self.topology_of(self.file.network or NetworkSection())

    @cached_property
    def built(self) -> Built:
        """The model, with notes on what is unused or may be a slip."""
        with self.errors_placed(), collector_paused():
            built = build_model(self.file, self.topology, Path(self.label).stem)
            idle = unused_parameters(self.tree, self.parameters)
            for change, _ in self._changed[1]:
                self._check_not_a_slip(change, built.unused | {("parameters", name) for name in idle}, built.model)
        notes = (*built.model.notes, *(f"Nothing uses parameters.{name}." for name in idle))
        notes += tuple(dict.fromkeys(fractions_in_repairs(self.tree, self.parameters.written)))
        return replace(built, model=built.model.retitled(built.model.name, notes))

    @cached_property
    def bare_model(self) -> Model:
        """The model without its claims, which only validation needs."""
        model = self.built.model
        name = f"{model.name} ({', '.join(self.variants)})" if self.variants else model.name
        return model.retitled(name, (*self.notes, *model.notes))

    @cached_property
    def model(self) -> Model:
        """Under a variant, only the claims about that variant remain."""
        claims = []
        others = {}
        with self.errors_placed():
            for index, section in enumerate(self.file.claims or ()):
                with at("claims", index):
                    if section.variant is not None and section.variant not in self.variant_names:
                        raise ModelError(unknown("variant", section.variant, self.variant_names), ("variant",))
                    if self.variants and (section.variant,) != self.variants:
                        continue
                    if section.variant and not self.variants and section.variant not in others:
                        others[section.variant] = self.with_variant(section.variant).bare_model
                    claims.append(read_claim(section, others.get(section.variant or "")))
                    claims[-1].check(self.bare_model)
        return replace(self.bare_model, claims=tuple(claims)) if claims else self.bare_model

    @cached_property
    def _changed(self) -> tuple[dict[str, Any], list[tuple[Change, str]]]:
        """The tree with the variants and overrides applied, and each change with the words for where it came from."""
        steps = []
        for step in self.steps:
            if isinstance(step, str):
                for path, value in self.variant(step).items():
                    origin = f"{self.source.file_and_line(('variants', step, path))}: variants.{step}: {path}"
                    steps.append((path, value, origin))
            elif step.choice is None:
                steps.append((step.path, step.value, f"{self.label}: the override of {step.path}"))
            else:
                line = self.source.file_and_line(("choices", step.choice))
                steps.append((step.path, step.value, f"{line}: choices.{step.choice}: {step.path} = {step.value}"))
        tree = plain(self.source.tree)
        changes = []
        for path, value, origin in steps:
            try:
                imported = self._imported_names(tree) if fold(path).startswith("network.") else []
                changes.append((apply_override(tree, path, value, imported), origin))
            except ModelError as error:
                raise InputError(f"{origin}: {error}") from None
        return tree, changes

    @contextmanager
    def errors_placed(self, with_parameters: bool = True) -> Iterator[None]:
        """Errors in the model, raised inside, get the line of the file or the change that they come from.

        Quantities that are read inside may name its parameters.
        """
        names = [step if isinstance(step, str) else step.path for step in self.steps]
        placed = self.source.errors_placed(self._changed[1], names)
        with placed, using(self.parameters) if with_parameters else nullcontext():
            yield

    @cached_property
    def parameters(self) -> Parameters:
        """Those that its quantities may name."""
        return read_parameters(self.tree)

    def _imported_names(self, tree: dict[str, Any]) -> list[str]:
        network = _folded(tree).get("network")
        if not isinstance(network, dict):
            return []
        topology = self.topology_of(
            checked(NetworkSection, {key: _folded(network).get(key) for key in ("file", *TopologyOptions._fields)})
        )
        return [node.name for node in topology.nodes] + [link.name for link in topology.links]

    def topology_of(self, network: NetworkSection) -> Topology:
        """What a network section's file brings. Each file is read once."""
        key = (network.file if isinstance(network.file, str) else id(network.file), topology_options(network))
        if key not in self.topologies:
            self.topologies[key] = brought_by(network, self.folder)
        return self.topologies[key]

    def _check_not_a_slip(self, change: Change, unused: set[Place], model: Model) -> None:
        """A misspelt name in a path would otherwise make a new entry that changes nothing."""
        if (created := change.created) is None:
            return
        if created[:2] == ("network", "nodes") and len(created) == 3:
            linked = {end for link in model.links for end in link.ends}
            if created[2] not in linked:
                raise ModelError(unknown("node", str(created[2]), linked), change.place)
        elif created in unused:
            known = [name for name in self.tree[str(created[0])] if name != created[1]]
            raise ModelError(unknown("entry", str(created[1]), known), change.place)


def _find(source: str | os.PathLike[str]) -> Path:
    if not isinstance(source, str | os.PathLike):
        problem = f"this takes a scenario's path, bundled name or mapping, not a {type(source).__name__}"
        raise InputError(f"{problem}; to study models, give them to compare or staff")
    if os.path.isfile(source) or (os.path.exists(source) and not os.path.isdir(source)):
        return Path(source)
    bundled = bundled_files()
    if str(source) in bundled:
        return bundled[str(source)]
    raise InputError(f"{source}: no such file, and {unknown('bundled scenario', str(source), bundled)}")


def _folded(section: dict[str, Any]) -> dict[str, Any]:
    return {fold(key): value for key, value in section.items()}
