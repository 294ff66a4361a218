"""Spectra and noise floors of the few responses that a check looks at."""

import numpy as np

from ..arrays import Responses, spread_rows
from ..noise.floor import noise_floor
from ..noise.local_fit import WINDOW, local_misfits
from ..numerics.fourier import to_frequency

SAMPLED = 16


def as_lines(responses: np.ndarray) -> np.ndarray:
    is_frf = np.iscomplexobj(responses)
    return np.ascontiguousarray(responses, complex) if is_frf else to_frequency(responses)


def floors(lines: np.ndarray) -> np.ndarray:
    """The noise variance of each value of nonzero spectra."""
    scales = np.abs(lines).max(axis=1, keepdims=True)
    scaled = (lines / scales).astype(np.complex64)
    return noise_floor(scaled, local_misfits(scaled), np.zeros(len(lines), int)) * scales**2


def estimate_noise(responses: Responses) -> np.ndarray:
    """The rms noise at each frequency line, over a sample of the responses."""
    lines = as_lines(responses[spread_rows(responses.shape[0], SAMPLED)])
    lines = lines[lines.any(axis=1)]
    if lines.size == 0 or lines.shape[1] < WINDOW:
        return np.zeros(lines.shape[1])
    largest = np.abs(lines).max()
    return largest * np.sqrt(floors(lines / largest).mean(axis=0))
