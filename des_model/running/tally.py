"""Two containers for totals that grow batch by batch."""

from dataclasses import dataclass

import numpy as np

KEYS_EACH = 1 << 20  # a key is the service's number times this, plus a length, a point in time or a group
_DENSE = 8  # keys that lie no further apart than this, on average, are summed without sorting


@dataclass(frozen=True)
class Tally:
    """Whole-number sums by sorted key. Whole numbers add up alike in any order, so the batches leave no mark."""

    keys: np.ndarray
    sums: np.ndarray

    @classmethod
    def of(cls, keys: np.ndarray, *columns: np.ndarray) -> "Tally":
        """The sums of each column, for each distinct key."""
        if not len(keys):
            return cls(np.zeros(0, np.int64), np.zeros((0, len(columns)), np.int64))
        places = keys - keys.min()
        if places.max() < _DENSE * len(keys):
            used = np.flatnonzero(np.bincount(places))
            return cls(used + keys.min(), np.column_stack([_by_place(places, column)[used] for column in columns]))
        order = np.argsort(keys)
        keys = keys[order]
        starts = np.flatnonzero(np.diff(keys, prepend=keys[0] - 1))
        sums = [np.add.reduceat(column[order], starts, dtype=np.int64) for column in columns]
        return cls(keys[starts], np.column_stack(sums))

    @classmethod
    def merged(cls, tallies: list["Tally"]) -> "Tally":
        """The sum of several tallies."""
        return cls.of(np.concatenate([t.keys for t in tallies]), *np.concatenate([t.sums for t in tallies]).T)


@dataclass(frozen=True)
class Rows:
    """The first `count` rows of an array. Room that is not yet used costs no memory."""

    room: np.ndarray | None = None
    count: int = 0

    def plus(self, rows: np.ndarray, growth: float) -> "Rows":
        """`growth` is how many times larger the array is expected to become."""
        room = self.room
        end = self.count + len(rows)
        if room is None or end > len(room):
            room = np.empty((int(end * min(growth, 1000) * 1.25), *rows.shape[1:]), rows.dtype)
            if self.count:
                room[: self.count] = self.filled
        room[self.count : end] = rows
        return Rows(room, end)

    @property
    def filled(self) -> np.ndarray:
        """The rows that have been added."""
        assert self.room is not None
        return self.room[: self.count]


def _by_place(places: np.ndarray, column: np.ndarray) -> np.ndarray:
    sums = np.zeros(places.max() + 1, np.int64)
    np.add.at(sums, places, column.astype(np.int64, copy=False))
    return sums
