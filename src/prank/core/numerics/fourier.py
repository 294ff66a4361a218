"""Between frequency lines and time samples.

The transforms keep the sum of squares (the 0 Hz line apart), so an error norm or a noise level
means the same in both domains.
"""

import numpy as np
from scipy import fft


def to_time(lines: np.ndarray, samples: int | None = None) -> np.ndarray:
    """Transform (…, n) `lines` into real series (…, samples), with 2n − 1 samples by default.

    The odd length keeps the last line whole and makes the Hankel matrix symmetric. Only the
    imaginary part of the first line has no place in it; see `to_frequency`.
    """
    return fft.irfft(lines, samples or 2 * lines.shape[-1] - 1, norm="ortho") * np.sqrt(0.5)


def to_frequency(series: np.ndarray, first_imaginary: np.ndarray | float = 0.0) -> np.ndarray:
    """Undo `to_time` on (…, samples). A band above 0 Hz needs its `first_imaginary` (…,) back."""
    lines = fft.rfft(series, norm="ortho")
    lines *= np.sqrt(2)
    lines.imag[..., 0] = first_imaginary
    return lines
