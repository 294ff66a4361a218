"""The one guard on the result: nothing moves by more than the noise allows.

With the noise power σ², the best blend of the data and any estimate takes the share σ² / r² of what
that estimate removed, where r² is that part's power (James and Stein). So a noise that is stated
too low only costs gain, and one that is up to twice too high does no harm.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import power
from ..noise import Envelope, chance_level

SPANS = 1, 9, 65  # lines, over which r² is averaged
TRIPS = 0.3  # times that plain noise exceeds what is allowed, in all values; each leaves a blip


def allowed_share(
    removed: np.ndarray, left: np.ndarray, noise: np.ndarray, envelope: Envelope, values: int
) -> np.ndarray:
    """Return the share of `removed` that the `noise` variance allows; all are (responses, lines).

    Of the noise that the filter has `left`, it cannot also have removed much. `values` counts
    those of all responses.
    """
    kept = uniform_filter1d(np.minimum(left / noise, 1), SPANS[-1] // 2)
    excess = power(removed) / (noise * np.maximum(1 - kept, 1 / 4))
    share = np.ones(removed.shape, np.float32)
    for span in SPANS:
        most = float(chance_level(max(span / envelope.redundancy, 1), TRIPS / values))
        # What a shorter span has given back must not count against the lines beside it.
        mean = uniform_filter1d(excess * share**2, span).clip(most)
        allowed = most / mean
        # Beyond chance, one line is most likely a peak, so its share soon falls to σ² / r².
        share *= allowed if span > 1 else np.maximum(np.square(np.square(allowed)), 1 / mean)
    return share
