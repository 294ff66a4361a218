"""Bound the noise by a stored coherence, which compares averages and so needs no smooth FRF.

With the coherence γ², the noise of an FRF H has the variance |H|² (1 − γ²) / γ² / (n − 1), where
n is the number of averages. Most files do not state n, so the value for two averages is a bound.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power
from .prediction import WIDTH

PERFECT = 1 - 1e-6  # a higher coherence is that of a single average, or has been rounded


def ceiling(frfs: np.ndarray, coherence: np.ndarray) -> np.ndarray:
    """Return the highest noise variance that the `coherence` allows; infinite where it is unknown.

    All three are (responses, lines).
    """
    known = (coherence > 0) & (coherence < PERFECT)
    variance = power(frfs) * (1 / np.where(known, coherence.astype(float), 1) - 1)
    sums, share = uniform_filter1d([variance, known], WIDTH)
    return np.where(share > 1 / 2, sums.clip(TINY) / share.clip(TINY), np.inf)
