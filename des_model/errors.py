"""The errors that are shown as messages, and the wording that they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place and the fix."""


class ModelError(InputError):
    """A model that breaks a rule.

    `where` is a section, a name and keys within it, and `value` is the text at fault,
    so that a reader of files can find the line.
    """

    def __init__(self, problem: str, where: tuple[str | int, ...] = (), value: str | None = None) -> None:
        super().__init__(f"{'.'.join(map(str, where))}: {problem}" if where else problem)
        self.problem = problem
        self.where = where
        self.value = value


class InternalError(RuntimeError):
    """A fault in repairnet itself, caught before it could give a wrong figure."""


def expect(value: object, kind: type, source: str) -> None:
    """Refuse a value of the wrong class. `source` names the function that gives the right one."""
    if not isinstance(value, kind):
        raise InputError(f"this takes the {kind.__name__} that {source} gives, not a {type(value).__name__}")


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name does not exist, and offer the nearest that does. Keys and options are listed in full."""
    names = {other.casefold(): other for other in known}
    if close := get_close_matches(name.casefold(), names, n=1):
        return f'no {kind} "{name}"; did you mean "{names[close[0]]}"?'
    if not names:
        return f'no {kind} "{name}"; none is defined, so add one'
    return f'no {kind} "{name}"; choose from {some(names.values(), len(names) if kind in ("key", "option") else 20)}'


def some(names: Iterable[str], most: int = 5) -> str:
    """List the first few names, and count the rest."""
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
