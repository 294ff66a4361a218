"""Find the peaks that do not decay: the spikes of one response, and tones.

The responses share their modes. So a peak with no skirts is a spike only if most of the others are
smooth on its line. Any other may be hum or a very sharp mode, and it stays.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..data import TINY, power, some_rows
from ..noise import LEEWAY, SELDOM, Noise, chance_level, roughness

FEWEST_RESPONSES = 4  # with fewer, the others may all lie near a node of a mode
UNDAMPED = 0.02  # lines; a peak of smaller half-width falls by under 1 dB within the record


class SteadyPeaks(NamedTuple):
    """Each array is (peaks,). `excess` is the power over the noise.

    `heights` has how far a peak on one line stands out from its neighbours, and is else 0.
    """

    responses: np.ndarray
    lines: np.ndarray
    heights: np.ndarray
    excess: np.ndarray
    is_spike: np.ndarray


def steady_peaks(data: np.ndarray, noise: Noise) -> SteadyPeaks:
    """Find the peaks in `data` (responses, lines) that lie on one line, or have no damping."""
    excess, offsets = roughness(data) / noise.rough, np.arange(-3, 4)
    is_top = (excess > chance_level(1, SELDOM)) & (excess >= maximum_filter1d(excess, 3))
    rows, lines = np.nonzero((is_top & ~noise.undecided)[:, 3:-3])
    lines += 3
    nearby, variance = data[rows[:, None], lines[:, None] + offsets], noise.rough[rows, lines]
    # The first three columns span a parabola, the fourth adds the top, and the others its skirts.
    basis, triangle = np.linalg.qr(np.c_[np.vander(offsets, 3), offsets == 0], "complete")
    curved, tilted = (each @ basis[:, 3:] for each in (nearby, nearby * offsets))
    is_lone = power(curved[:, 1:]).mean(axis=1) < chance_level(3, 0.01) * variance
    # For a resonance H with the pole p, (x − p) H is a parabola.
    energy = power(curved).sum(axis=1) + TINY
    width = np.abs(np.vecdot(curved, tilted).imag) / energy + np.sqrt(variance / energy)
    distinct, members = np.unique(lines, return_inverse=True)
    others = np.median(some_rows(excess)[:, distinct], axis=0)[members]
    is_spike = is_lone & (others < LEEWAY) & (len(data) >= FEWEST_RESPONSES)
    heights = curved[:, 0] / triangle[3, 3]
    size = power(heights) / (noise.envelope.early * variance)
    found = rows, lines, heights * is_lone, size, is_spike
    return SteadyPeaks(*(each[is_lone | (width < UNDAMPED)] for each in found))
