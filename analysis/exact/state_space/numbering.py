"""Small whole numbers for the parts of a state, so that a state is quick to hash and to compare."""

from collections.abc import Hashable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


class Numbering(list[T]):
    """Values in the order in which they were met. A value's number is its place."""

    def __init__(self, *first: T) -> None:
        super().__init__(first)
        self._numbers = {value: number for number, value in enumerate(first)}

    def number(self, value: T) -> int:
        """The value's number, which is new if the value is."""
        number = self._numbers.setdefault(value, len(self))
        if number == len(self):
            self.append(value)
        return number
