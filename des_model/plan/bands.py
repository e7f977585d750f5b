"""Weights of any size as whole numbers, which add up alike in any order. Numba compiles `band_of` as it is.

A weight is counted in the unit of its band, where it has 16 to 24 bits.
"""

import math

import numpy as np

BANDS = 64  # band 0 is for plain counts
_BITS_A_BAND = 8
_LOWEST_EXPONENT = -440
_KEPT_BITS = 16


def band_of(weight: float) -> tuple[int, int]:
    """A positive weight's band, and its size in that band's unit."""
    band = max(1, min(BANDS - 1, (math.frexp(weight)[1] - _LOWEST_EXPONENT) // _BITS_A_BAND))
    return band, int(math.ldexp(weight, _KEPT_BITS - _LOWEST_EXPONENT - _BITS_A_BAND * band) + 0.5)


def bands_of(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same, of an array."""
    bands = ((np.frexp(weights)[1] - _LOWEST_EXPONENT) // _BITS_A_BAND).clip(1, BANDS - 1)
    return bands, np.rint(weights / unit_of(bands))


def unit_of(bands: np.ndarray) -> np.ndarray:
    """The weight that 1 stands for in each band."""
    return np.ldexp(1.0, (_LOWEST_EXPONENT - _KEPT_BITS + _BITS_A_BAND * bands).astype(np.int32))
