"""Tell whether the power over the lags has come down to a floor of noise, or still falls."""

from itertools import product

import numpy as np
from scipy.ndimage import median_filter

from .floor import DEVIATIONS, SLIGHT
from .prediction import Leftover

STANDS_OUT = np.log(4)  # in the logarithm of a power, over the noise that it is judged against
STEADY = 2 / 3  # of its mean fall per quarter: a power that still falls so much has no floor


def still_falls(logs: np.ndarray, left: Leftover) -> np.ndarray:
    """Flag the (responses, patches) whose `logs` (responses, patches, quarters) fall to the end."""
    falls = np.zeros(logs.shape[:2], bool)  # in one patch, or in the median of many
    # One response alone counts only if it is dense, so that its last lags are below its roughness.
    own = np.where(logs[..., 3:] < -SLIGHT, logs, 0)
    rows = (logs.mean(axis=0, keepdims=True), left.doubt), (own, 2 * left.samples**-0.5)
    for (each, doubt), quarters, most in product(rows, (2, 3), (1, 5, 25)):
        span, above_last = min(most, logs.shape[1]), each - each[..., 3:]
        fall, last = (median_filter(above_last[..., k], (1, span)) for k in (3 - quarters, 2))
        chance = DEVIATIONS * 2 * doubt / np.sqrt(span + 1) + SLIGHT * (span == 1)
        falls |= (fall > max(chance, quarters * SLIGHT)) & (last > STEADY * fall / quarters)
    return falls


def is_one_tail(logs: np.ndarray, left: Leftover, is_weak: bool) -> bool:
    """Tell whether the whole band is a diffuse tail, given that no resonance stands out of it.

    To remove a tail costs far more than to keep noise, so half the usual evidence of a fall will
    do. It must then have ended beyond doubt, and that is not believed of FRFs that are weak.
    """
    first, second, third, last = logs.mean(axis=(0, 1))
    doubt = left.doubt / np.sqrt((logs.shape[1] + 1) / 4)
    fall = max(0.9 * (first - last) + 0.3 * (second - third), second - last)  # fitted, or late
    ends = first - second > DEVIATIONS * 2**0.5 * doubt and third - last + doubt < STEADY * fall / 3
    return bool(fall > DEVIATIONS / 2 * doubt and (is_weak or not ends))
