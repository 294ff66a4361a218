"""Tests for the skirts of a resonance: neighbours that fall as 1 / distance, and change sign."""

import numpy as np

from ..noise.local_fit import WINDOW, curvatures, misfit, power
from .places import Places

NARROWEST = 0.04  # the least half-width, in lines, at which a peak is no steady tone
DISTRUST = 1.75  # on the misfit of a single window, which scatters widely
EDGE = 4  # lines at each end of the band, where only one skirt can be seen


def _skirt_pattern() -> np.ndarray:
    """1 / distance over nine lines, less what a cubic background could explain."""
    distance = np.arange(-EDGE, EDGE + 1)
    skirt = distance / np.maximum(distance**2, 1)
    odd = np.c_[distance, distance**3]
    return skirt - odd @ np.linalg.lstsq(odd, skirt)[0]


SKIRT = _skirt_pattern()
SKEW = np.array([-1, 4, -5, 0, 5, -4, 1]) * 0.15  # a fifth difference; 1 on 1 / distance


def spike_heights(rows: np.ndarray) -> np.ndarray:
    """Of each line but the outer two at each end, above the cubic through its neighbours."""
    return np.diff(rows, 4) / 6


def jump_across(data: np.ndarray, places: Places) -> np.ndarray:
    """Across each line, less the slope further out. Medians ignore a second spike nearby."""
    far_left, left, right, far_right = (places.median(data, 1, k) for k in (-5, -2, 2, 5))
    return right - left - 2 / 5 * (far_right - far_left)


def have_skirts(data: np.ndarray, tops: Places, variance: np.ndarray) -> np.ndarray:
    """Judged by the sum of all responses with a top on that line, turned to one phase.

    So a faint resonance is seen if many show it. What they share of their noise stays in the sum.
    """
    nearby = tops.around(data, EDGE).astype(complex)
    heights = spike_heights(nearby)[:, EDGE - 2]
    weights = heights.conj() / (variance + power(heights) / 400)  # no spike outvotes the rest
    lines, members = np.unique(tops.lines, return_inverse=True)
    sums = np.zeros((len(lines), nearby.shape[1]), complex)
    np.add.at(sums, members, weights[:, None] * nearby)
    noise = np.bincount(members, power(weights) * variance)
    noise = np.maximum(noise, np.minimum(misfit(sums.T[:-1]), misfit(sums.T[1:])))
    skirt, height = sums @ SKIRT / (SKIRT @ SKIRT), spike_heights(sums)[:, EDGE - 2]
    least = np.maximum(6 * noise / (SKIRT @ SKIRT), NARROWEST**2 * power(height))
    return (power(skirt) > least)[members]


def is_pole_at_edge(data: np.ndarray, tops: Places, variance: np.ndarray) -> np.ndarray:
    """Whether one resonance explains the outer lines far better than one spike does."""
    outer = Places(tops.rows, np.where(tops.lines < EDGE, 0, data.shape[1] - WINDOW))
    window, rows = np.array([outer.at(data, k) for k in range(WINDOW)], complex), curvatures()[0]
    curved = rows @ window
    energy = power(curved).sum(axis=0)
    unexplained = energy - (power(rows.T @ curved).T / np.square(rows).sum(axis=0)).max(axis=1)
    noise = np.maximum(variance, DISTRUST * misfit(window))
    return unexplained > np.maximum(12 * noise, NARROWEST**2 * energy)
