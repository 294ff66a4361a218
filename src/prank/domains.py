"""Between frequency lines and time samples.

The transforms keep the sum of squares (the 0 Hz line apart), so an error norm or a noise level
means the same in both domains.
"""

import numpy as np
from scipy import fft

from .flat_matrix import Responses


def to_time(lines: np.ndarray, samples: int | None = None) -> np.ndarray:
    """Real series of 2n − 1 samples, unless told otherwise, from n lines along the last axis.

    The odd length keeps the last line whole and makes the Hankel matrix symmetric. Only the
    imaginary part of the first line has no place in it; see `to_frequency`.
    """
    return fft.irfft(lines, samples or 2 * lines.shape[-1] - 1, norm="ortho") * np.sqrt(0.5)


def to_frequency(series: np.ndarray, first_imaginary: np.ndarray | float = 0.0) -> np.ndarray:
    """The inverse of `to_time`. A band above 0 Hz needs its `first_imaginary` back."""
    lines = fft.rfft(series, norm="ortho")
    lines *= np.sqrt(2)
    lines.imag[..., 0] = first_imaginary
    return lines


def is_noise_free(responses: Responses) -> bool:
    """Whether the spectra are smooth to rounding, as no measurement is.

    Clean data with more modes than responses has no zero singular value to give it away.
    """
    probes = responses[:: max(1, responses.shape[0] // 16)]
    lines = probes if np.iscomplexobj(probes) else to_frequency(probes)
    roughness, size = np.abs(np.diff(lines, 8)), np.abs(lines[:, 4:-4])
    # An eighth difference multiplies white noise by 113, single-precision rounding included.
    smooth = (roughness < 1e-5 * size)[size.any(axis=1)]
    parts = np.array_split(smooth, 4, axis=1)
    return smooth.size > 0 and all((part.sum(axis=1) > part.shape[1] / 10).all() for part in parts)


def keep_empty_rest_line(filtered: np.ndarray, original: np.ndarray) -> np.ndarray:
    """A 0 Hz line that an FRF leaves empty is not filled in."""
    if np.iscomplexobj(filtered):
        filtered[original[..., 0] == 0, 0] = 0
    return filtered
