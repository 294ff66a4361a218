"""Tests for the skirts of a resonance, which a spike or a steady tone lacks.

Beside a pole of half-width w and height h, an FRF is about w h / (j d) at the distance d in lines.
So its neighbours fall as 1 / d, and change sign across it.
"""

import numpy as np

from ..data import power
from ..noise import WINDOW, curvatures, misfit
from .places import Places

TONE_WIDTH = 0.04  # lines; a peak of smaller half-width is taken for a steady tone
EDGE = 4  # lines to either side that a test needs; at an end of the band only one skirt is seen
SKIRT_POWER = 6  # noise powers, which chance exceeds on one top in 400
EDGE_POWER = 12  # noise powers, for the sum over the four terms that a spike leaves in a window
MOST_WEIGHT = 400  # noise powers; a taller top counts no more, so that no spike outvotes the rest
SKEW = np.array([-1, 4, -5, 0, 5, -4, 1]) * 0.15  # a fifth difference, scaled to give 1 on 1 / d


def _skirt_pattern() -> np.ndarray:
    """Return 1 / d over nine lines, less what a cubic background could explain."""
    distance = np.arange(-EDGE, EDGE + 1)
    skirt = distance / np.maximum(distance**2, 1)
    odd = np.c_[distance, distance**3]
    return skirt - odd @ np.linalg.lstsq(odd, skirt)[0]


SKIRT = _skirt_pattern()


def spike_heights(rows: np.ndarray) -> np.ndarray:
    """Return the height of each line above the cubic through its four neighbours.

    `rows` is (places, lines). The result lacks the two outer lines at each end.
    """
    return np.diff(rows, 4) / 6


def jump_across(data: np.ndarray, places: Places) -> np.ndarray:
    """Return the change (places,) from two lines before each place to two after, less the slope.

    The slope is that between five lines before and after. Each value is a median of three lines,
    which ignores a second spike nearby.
    """
    far_left, left, right, far_right = (
        _median_of_three(*(places.at(data, line + k) for k in (-1, 0, 1)))
        for line in (-5, -2, 2, 5)
    )
    return right - left - 2 / 5 * (far_right - far_left)


def _median_of_three(*values: np.ndarray) -> np.ndarray:
    """Take it of the real and of the imaginary parts separately, far quicker than by sorting."""
    a, b, c = (each.view(each.real.dtype) for each in values)
    return np.clip(c, np.minimum(a, b), np.maximum(a, b)).view(values[0].dtype)


def skew_at(data: np.ndarray, places: Places) -> np.ndarray:
    """Return the size (places,) of a term in 1 / d among the six lines nearest to each place."""
    return places.around(data, len(SKEW) // 2) @ SKEW


def have_skirts(data: np.ndarray, tops: Places, variance: np.ndarray) -> np.ndarray:
    """Flag the `tops` in `data` (responses, lines) that have skirts, given their noise `variance`.

    All responses with a top on one line are turned to one phase and added up, so a faint
    resonance is seen if many show it. The skirts of that sum must stand out from its noise, and
    be higher than those of a tone.
    """
    nearby = tops.around(data, EDGE).astype(complex)
    heights = spike_heights(nearby)[:, EDGE - 2]
    weights = heights.conj() / (variance + power(heights) / MOST_WEIGHT)
    lines, members = np.unique(tops.lines, return_inverse=True)
    sums = np.zeros((len(lines), nearby.shape[1]), complex)
    np.add.at(sums, members, weights[:, None] * nearby)
    noise = np.bincount(members, power(weights) * variance)
    # What the responses share of their noise stays in the sum, and shows as its misfit.
    noise = np.maximum(noise, np.minimum(misfit(sums.T[:-1]), misfit(sums.T[1:])))
    skirt, height = sums @ SKIRT / (SKIRT @ SKIRT), spike_heights(sums)[:, EDGE - 2]
    least = np.maximum(SKIRT_POWER * noise / (SKIRT @ SKIRT), TONE_WIDTH**2 * power(height))
    return (power(skirt) > least)[members]


def is_pole_at_edge(
    data: np.ndarray, tops: Places, variance: np.ndarray, distrust: float
) -> np.ndarray:
    """Flag the `tops` at an end of the band that a resonance explains far better than a spike.

    What the best single spike leaves must stand out from the noise. That is the `variance`, or
    `distrust` times what the best resonance leaves, if that is more.
    """
    outer = Places(tops.rows, np.where(tops.lines < EDGE, 0, data.shape[1] - WINDOW))
    window, rows = np.array([outer.at(data, k) for k in range(WINDOW)], complex), curvatures()[0]
    curved = rows @ window
    energy = power(curved).sum(axis=0)
    by_best_spike = (power(rows.T @ curved).T / np.square(rows).sum(axis=0)).max(axis=1)
    noise = np.maximum(variance, distrust * misfit(window))
    return energy - by_best_spike > np.maximum(EDGE_POWER * noise, TONE_WIDTH**2 * energy)
