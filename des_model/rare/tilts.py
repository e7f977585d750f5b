"""Outages come mostly from long repairs, so a branch draws them more often, and its weight makes up for that.

A tilt gives each band of a time's tail the chance that it would have if weighted by a power of the time out.
"""

from collections.abc import Sequence

import numpy as np

from des_model.model.distributions.base import Array
from des_model.rare.spells import BAND_CHANCES, mean_of

POWERS = np.arange(25) / 2
_UNTILTED = 0.15  # the share of draws left as they are, which bounds a weight
_UNTILTED_BEHIND_BATTERY = 0.25
_LONG_WAIT_BAND = 7  # that of a wait which one in fifty exceeds


def tilts(parts: Sequence[Array], holdup: float) -> Array:
    """For each power, the cumulative chances of the first part's bands. Only what outlasts a battery counts."""
    drawn, *waits = parts
    found = BAND_CHANCES * (_UNTILTED_BEHIND_BATTERY if holdup else _UNTILTED) * np.ones((len(POWERS), 1))
    lengths = [drawn + sum(map(mean_of, waits))]
    if holdup:
        band_ends = np.append(drawn[1:], drawn[-1])
        lengths = [band_ends + sum(map(mean_of, waits)), band_ends + sum(wait[_LONG_WAIT_BAND] for wait in waits)]
    for length in lengths:
        excess = (length - holdup).clip(0)
        weights = BAND_CHANCES * (excess > 0) * (excess / (excess.max() or 1)) ** POWERS[:, None]
        totals = weights.sum(axis=1, keepdims=True)
        found += np.where(totals > 0, weights / np.maximum(totals, 1e-300), BAND_CHANCES) * 0.8 / len(lengths)
    cumulative = found.cumsum(axis=1)
    return cumulative / cumulative[:, -1:]
