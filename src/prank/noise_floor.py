"""Fit the Marchenko-Pastur law to the tail of a spectrum (Epps and Krivitzky, 2019)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

MAX_CORRELATION = 12


@dataclass(frozen=True)
class NoiseFit:
    floor: np.ndarray
    level: float  # the noise per entry: the factor on the unit curve
    error_level: float  # what the mode errors assume; it is higher where a long tail fits
    correlation: float


def unit_noise(count: int, long_side: int, correlation: float = 1.0) -> np.ndarray:
    """The expected singular values of `count` × `long_side` noise of unit variance."""
    ratio = min(correlation * count / long_side, 1.0)
    root = np.sqrt(ratio)
    # With z = 1 + ratio − 2 root cos(angle), the distribution function has a closed form.
    angle = np.linspace(0, np.pi, 513)
    turn = np.arctan2((1 + root) * np.sin(angle / 2), (1 - root) * np.cos(angle / 2))
    below = (root * np.sin(angle) + (1 + ratio) * angle / 2 - (1 - ratio) * turn) / (np.pi * ratio)
    angle = np.interp(1 - (np.arange(count) + 0.5) / count, below, angle)
    return np.sqrt(long_side * ((1 - root) ** 2 + 4 * root * np.sin(angle / 2) ** 2))


@lru_cache(maxsize=8)
def _candidates(count: int, long_side: int) -> tuple[np.ndarray, np.ndarray]:
    """Each correlation factor to try, and the logarithm of its unit curve."""
    correlations = np.arange(10, 10 * min(MAX_CORRELATION, long_side // count) + 1) / 10
    return correlations, np.log([unit_noise(count, long_side, f) for f in correlations])


def fit_noise(values: np.ndarray, long_side: int) -> NoiseFit:
    """Fit positive, falling singular values."""
    count = len(values)
    correlations, log_units = _candidates(count, long_side)
    first, last = max(count // 10, 1) - 1, max(4 * count // 5, 2) - 1
    log_ratios = np.log(values[first:]) - log_units[:, first:]
    levels, misfits = _tail_statistics(log_ratios, last - first + 1)
    misfits[np.arange(levels.shape[1]) > levels.argmin(axis=1)[:, None]] = np.inf
    best, offset = np.unravel_index(misfits.argmin(), misfits.shape)

    start, unit = first + offset, np.exp(log_units[best])
    level = np.exp(levels[best, offset])
    tail_level = level * unit[start] / np.sqrt(long_side)
    crossing = np.count_nonzero(values >= level * np.sqrt(long_side))
    blend = min(max((start - crossing) / (last - crossing), 0), 1) if last > crossing else 0
    error_level = tail_level + blend * (level - tail_level)
    return NoiseFit(level * unit, float(level), float(error_level), float(correlations[best]))


def _tail_statistics(rows: np.ndarray, starts: int) -> tuple[np.ndarray, np.ndarray]:
    """Mean and variance of row[k:] for each k below `starts`."""
    lengths = rows.shape[1] - np.arange(starts)
    means = rows[:, ::-1].cumsum(axis=1)[:, ::-1][:, :starts] / lengths
    squares = (rows**2)[:, ::-1].cumsum(axis=1)[:, ::-1][:, :starts] / lengths
    return means, squares - means**2


def noise_edge(fit: NoiseFit, long_side: int, hankel: bool) -> float:
    """A value that the largest singular value of pure white noise rarely exceeds."""
    count = len(fit.floor)
    edge = np.sqrt(long_side) + np.sqrt(fit.correlation * count) + 3
    if hankel:
        # Its norm follows the highest periodogram peak, so it grows as √(N ln N).
        edge = max(edge, 1.05 * np.sqrt(long_side * (np.log(count) + 7)))
    return fit.level * edge
