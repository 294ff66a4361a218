"""Bound the noise by a stored coherence, which compares averages and so needs no smooth FRF.

With the coherence γ², the noise of an FRF H has the variance |H|² (1 − γ²) / γ² / (n − 1), where
n is the number of averages. Most files do not state n, so the value for two averages is a bound.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import TINY, Dataset, power
from .envelope import PATCH

PERFECT = 1 - 1e-6  # a higher coherence is that of a single average, or has been rounded


def coherence_of(dataset: Dataset | None) -> np.ndarray | None:
    """Return the coherence (responses, lines) of each FRF, or None if the `dataset` has none.

    One that all inputs share is that of several forces together, and tells nothing of one FRF.
    """
    if dataset is None or dataset.coherence is None or not dataset.is_frf:
        return None
    coherence = np.broadcast_to(dataset.coherence, dataset.data.shape)
    if coherence.shape[1] > 1 and np.array_equal(coherence[:, 0], coherence[:, 1], equal_nan=True):
        return None
    return coherence.reshape(-1, coherence.shape[2])


def ceiling(frfs: np.ndarray, coherence: np.ndarray) -> np.ndarray:
    """Return the highest noise variance that the `coherence` allows; infinite where it is unknown.

    All three are (responses, lines).
    """
    known = (coherence > 0) & (coherence < PERFECT)
    variance = power(frfs) * (1 / np.where(known, coherence.astype(float), 1) - 1)
    sums, share = uniform_filter1d([variance, known], PATCH)
    return np.where(share > 1 / 2, sums.clip(TINY) / share.clip(TINY), np.inf)
