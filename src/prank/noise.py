"""Estimate the noise of each response at each line, from how rough the spectra are.

An FRF is smooth from line to line except at its sharpest peaks, and noise is not.
"""

from math import comb

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.special import gammainccinv

BLOCK = 12  # lines that share one median
CHANCE = 1e-4  # how often plain noise may pass for more than that
TINY = 1e-30  # of the variance of data scaled to 1


def roughness(lines: np.ndarray, order: int) -> np.ndarray:
    """The squared difference of an even `order`, whose mean is the variance of white noise."""
    difference = np.diff(lines, order)
    squares = (difference.real**2 + difference.imag**2) / comb(2 * order, order)
    return np.pad(squares, [(0, 0), (order // 2, order // 2)], "edge") + TINY


def noise_floor(rough: np.ndarray) -> np.ndarray:
    """A variance that changes slowly along the band, and that peaks and spikes do not raise."""
    responses, lines = rough.shape
    count = max(lines // BLOCK, 1)
    starts = np.linspace(0, lines - min(BLOCK, lines), count).round().astype(int)
    blocks = np.sort(rough[:, starts[:, None] + np.arange(min(BLOCK, lines))], axis=2)
    levels = np.log(blocks[..., blocks.shape[2] // 2])
    # What the responses share is known well. Their own course counts only where it stands out.
    own = levels.mean(axis=1, keepdims=True)
    shared = gaussian_filter1d((levels - own).mean(axis=0), 2 / responses**0.5, mode="nearest")
    rest = gaussian_filter1d(levels - own - shared, 1.5, mode="nearest")
    levels = own + shared + rest * rest**2 / (rest**2 + 0.5**2)
    position = np.interp(np.arange(lines), starts + (BLOCK - 1) / 2, np.arange(count))
    below, share = position.astype(int), position % 1
    floor = np.exp(
        levels[:, below] * (1 - share) + levels[:, np.minimum(below + 1, count - 1)] * share
    )
    return floor * clipped_mean(rough / floor)


def clipped_mean(powers: np.ndarray) -> np.ndarray:
    """The mean of each row without its spikes. A median would depend on the noise's kind."""
    typical = np.median(powers[:, ::3], axis=1, keepdims=True)
    return np.mean(powers, axis=1, where=powers <= 16 * typical, keepdims=True)


def chance_level(samples: float | np.ndarray, chance: float = CHANCE) -> np.ndarray:
    """What the mean of so many unit noise powers rarely exceeds."""
    return gammainccinv(samples, chance) / samples


def bursts(excess: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """The factor on the floor at spikes, hum and dips of the force; 1 elsewhere.

    `excess` is the roughness over the floor, and `inputs` has the input of each response.
    """
    factor = np.where(excess > chance_level(1), 1.5 * excess, 1)
    nearby = uniform_filter1d(np.minimum(excess, 30), 5)
    np.maximum(factor, nearby, out=factor, where=nearby > chance_level(2.5))
    for hit in np.unique(inputs):
        if (count := int(np.sum(inputs == hit))) > 2:
            common = np.minimum(excess[inputs == hit], 30).mean(axis=0)
            lines = np.ix_(inputs == hit, common > max(chance_level(count), 2))
            factor[lines] = np.maximum(factor[lines], common[lines[1]])
    return factor
