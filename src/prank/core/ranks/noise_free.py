"""Recognise data without noise, in which e15 has no floor to fit."""

import numpy as np

from ..arrays import Responses
from ..numerics.fourier import to_frequency


def is_noise_free(responses: Responses) -> bool:
    """Tell whether the spectra of (responses, lines) are smooth to rounding, as no measurement is.

    Clean data with more modes than responses has no zero singular value to give it away.
    """
    probes = responses[:: max(1, responses.shape[0] // 16)]
    lines = probes if np.iscomplexobj(probes) else to_frequency(probes)
    lines = lines[lines[:, 4:-4].any(axis=1)]
    quarters = np.array_split(np.arange(4, lines.shape[1] - 4), 4)
    if lines.size == 0 or len(quarters[-1]) == 0:
        return False
    # An eighth difference multiplies white noise by 113, single-precision rounding included.
    for middles in quarters:
        part = lines[:, middles[0] - 4 : middles[-1] + 5]
        is_smooth = np.abs(np.diff(part, 8)) < 1e-5 * np.abs(part[:, 4:-4])
        if not (is_smooth.sum(axis=1) > len(middles) / 10).all():
            return False
    return True
