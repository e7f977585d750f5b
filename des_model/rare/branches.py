"""All that a run needs to add branches to its replications."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Branches:
    """`tables` are for the compiled engine, and `room` is what they cannot vouch for, as `allocation.room_of` has it.

    `gain` is how many times less work than plain simulation they took in a pilot run, for a given precision.
    """

    tables: dict[str, np.ndarray]
    room: np.ndarray
    gain: float = 1.0
