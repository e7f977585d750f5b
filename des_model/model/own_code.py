"""A user's own processes and dispatch rules, as a model holds them."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, NoReturn

from des_model.errors import InputError

# Each takes a `World`. A rule first takes the jobs that wait, and returns one.
OwnProcess = Callable[[Any], Generator[Any, Any, Any]]
DispatchRule = Callable[[Any, Any], Any]


@dataclass(frozen=True)
class UnsavedCode:
    """Stands for code of this `name` in saved results, which hold nothing that runs."""

    name: str

    def __call__(self, *_: object) -> NoReturn:
        raise InputError(f'saved results do not hold the code of "{self.name}"; give the model that function again')


def name_of(code: Any) -> str:
    """Of a function, a partial one, or an object that can be called."""
    if isinstance(code, UnsavedCode):
        return code.name
    return getattr(getattr(code, "func", code), "__name__", type(code).__name__)
