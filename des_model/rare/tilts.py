"""Outages come mostly from long repairs, so a branch draws them more often, and its weight makes up for that.

A tilt gives each band of a time's tail the chance that it would have if weighted by a power of the time out.
"""

from collections.abc import Sequence

import numpy as np

from des_model.model.distributions.base import Array
from des_model.rare.spells import BAND_CHANCES, convolved, mean_of

POWERS = np.arange(25) / 2
_TILTED = 0.8
_UNTILTED = 0.15  # beside that, the part of the draws that are left as they are, which bounds a weight
_UNTILTED_BEHIND_BATTERY = 0.25


def tilts(parts: Sequence[Array], place: int, holdup: float) -> Array:
    """For each power, the cumulative chances of one part's bands. Only what outlasts a battery counts.

    There the other parts may make up the rest of the time, so they are taken with their whole distribution.
    """
    drawn = parts[place]
    others = [part for other, part in enumerate(parts) if other != place]
    if holdup:
        excess = (np.add.outer(np.append(drawn[1:], drawn[-1]), convolved(others)) - holdup).clip(0)
        scores = ((excess > 0) * (excess / (excess.max() or 1)) ** POWERS[:, None, None]) @ BAND_CHANCES
    else:
        length = drawn + sum(map(mean_of, others))
        scores = (length / length.max()) ** POWERS[:, None]
    weights = BAND_CHANCES * scores
    totals = weights.sum(axis=1, keepdims=True)
    tilted = np.where(totals > 0, weights / np.maximum(totals, 1e-300), BAND_CHANCES)
    cumulative = (BAND_CHANCES * (_UNTILTED_BEHIND_BATTERY if holdup else _UNTILTED) + _TILTED * tilted).cumsum(axis=1)
    return cumulative / cumulative[:, -1:]
