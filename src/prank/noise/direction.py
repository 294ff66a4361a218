"""Take patches of lines to their lags, and tell which way time runs in them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..data import TINY, power, some_rows
from .floor import DEVIATIONS
from .local_fit import FEWEST_LINES, roughness


def in_time(lines: np.ndarray, taper: np.ndarray) -> np.ndarray:
    """Transform tapered, half-overlapping patches of `lines` to (responses, patches, lags)."""
    return fft.ifft(_patches(lines, len(taper)) * taper.astype(np.float32), overwrite_x=True)


def runs_backwards(frfs: np.ndarray) -> bool:
    """Tell whether `frfs` (responses, lines) have the other sign convention, so their IRFs grow.

    Each patch votes by how far the last third of its lags outweighs the first third. Between sharp
    peaks, the end of a record that still rings does so too. So the energy must agree.
    """
    width, frfs = min(FEWEST_LINES, frfs.shape[1]), some_rows(frfs)
    lags = np.arange(width) / width
    powers = power(in_time(frfs, np.sin(np.pi * (lags + 0.5 / width))))
    first = np.arange(2, width // 3 + 1)  # lags 0 and 1 hold the smooth part, with no direction
    early, late = powers[..., first].sum(axis=2), powers[..., -first].sum(axis=2)
    votes = ((late - early) / (late + early + TINY)).ravel()
    if votes.sum() <= DEVIATIONS * np.linalg.norm(votes):
        return False
    noise = np.exp(_patches(np.log(roughness(frfs) + TINY), width).mean(axis=2))
    return bool(np.sum(powers @ np.sin(2 * np.pi * lags) / noise) < 0)


def _patches(lines: np.ndarray, width: int) -> np.ndarray:
    return sliding_window_view(lines, width, axis=1)[:, :: width // 2]
