"""Tell whether two records of a shaker's force hold the same signal."""

import numpy as np
from scipy import fft

ALIKE = 0.9  # the correlation of two forces that are one signal; random ones stay far below
SHARED_EXCITATION = "share their excitation, and so its distortion"


def are_alike(force: np.ndarray, other: np.ndarray) -> bool:
    """Tell whether two records (samples,) hold the same signal, but for a delay and a sign."""
    count = min(len(force), len(other))
    first, second = (each[:count] - each[:count].mean() for each in (force, other))
    largest = np.abs(fft.irfft(fft.rfft(first) * fft.rfft(second).conj(), count)).max()
    return bool(largest > ALIKE * count * first.std() * second.std())
