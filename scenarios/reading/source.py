"""A scenario as it was written, and the errors that point back into it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from des_model.errors import InputError, ModelError, unknown
from scenarios.reading.overrides import Change
from scenarios.reading.places import Place, fold, held


@dataclass(frozen=True)
class SourceFile:
    """A scenario as it was written, with the line of each place in it."""

    label: str
    tree: dict[str, Any]
    lines: dict[Place, int]

    def file_and_line(self, place: Place) -> str:
        """The "file:line" for the place, or for the nearest one above it that is in the file."""
        line = self.lines.get(held(self.tree, place)[0])
        return f"{self.label}:{line}" if line else self.label

    @contextmanager
    def errors_placed(self, changes: Sequence[tuple[Change, str]] = (), steps: Sequence[str] = ()) -> Iterator[None]:
        """Each change comes with the words for where it was asked for. `steps` names the variants and overrides."""
        try:
            yield
        except ModelError as error:
            in_file = f"{self.file_and_line(self._place_of(error))}: {error}"
            message = self._from_change(error, changes) or in_file + (f" (with {', '.join(steps)})" if steps else "")
            raise InputError(message) from None

    def _from_change(self, error: ModelError, changes: Sequence[tuple[Change, str]]) -> str | None:
        where = tuple(map(fold, error.where))
        for change, origin in reversed(changes):
            place = tuple(map(fold, change.place))
            if where[: len(place)] == place:
                inside = ".".join(map(str, error.where[len(place) :]))
                return f"{origin}: {inside + ': ' if inside else ''}{error.problem}"
            if where and place[: len(where)] == where and len(held(self.tree, error.where)[0]) < len(where):
                return f"{origin}: {error}{self._nearest_entry(change)}"
        return None

    def _nearest_entry(self, change: Change) -> str:
        """An entry that an override made, and left incomplete, is most likely a misspelling of one in the file."""
        if change.created is None:
            return ""
        place, entries = held(self.tree, change.created)
        if len(place) != len(change.created) - 1 or not isinstance(entries, dict) or not entries:
            return ""
        return f" (the file has {unknown('entry', str(change.created[-1]), entries)})"

    def _place_of(self, error: ModelError) -> Place:
        """The text at fault may lie some lines below the place that the error names."""
        within = held(self.tree, error.where)[0]
        below = (place for place in self.lines if error.value is not None and place[: len(within)] == within)
        return next((place for place in below if held(self.tree, place)[1] == error.value), within)
