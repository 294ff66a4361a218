"""Fit the Marchenko-Pastur law to the tail of a spectrum (Epps and Krivitzky, 2019)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

MAX_CORRELATION = 12  # the published range is from 1 to this, in tenths
CURVE_POINTS = 513  # the distribution is smooth in the angle, so this many interpolate it well
EDGE_MARGIN = 3  # the largest value exceeds √T + √D by t with a chance below exp(−t² / 2)
HANKEL_MARGIN = 7  # a periodogram's peak exceeds ln N + t with a chance of about exp(−t)
FIT_MARGIN = 1.05  # for the error of the fitted level


@dataclass(frozen=True)
class NoiseFit:
    """The fitted noise: its `floor` is (spectra, values), and the other fields are (spectra,)."""

    floor: np.ndarray
    level: np.ndarray  # the noise per entry: the factor on the unit curve
    error_level: np.ndarray  # what the mode errors assume; it is higher where a long tail fits
    correlation: np.ndarray


def unit_noise(count: int, long_side: int, correlation: float = 1.0) -> np.ndarray:
    """Return the expected singular values (count,) of unit noise (count, long_side)."""
    ratio = min(correlation * count / long_side, 1.0)
    root = np.sqrt(ratio)
    # With z = 1 + ratio − 2 root cos(angle), the distribution function has a closed form.
    angle = np.linspace(0, np.pi, CURVE_POINTS)
    turn = np.arctan2((1 + root) * np.sin(angle / 2), (1 - root) * np.cos(angle / 2))
    below = (root * np.sin(angle) + (1 + ratio) * angle / 2 - (1 - ratio) * turn) / (np.pi * ratio)
    angle = np.interp(1 - (np.arange(count) + 0.5) / count, below, angle)
    return np.sqrt(long_side * ((1 - root) ** 2 + 4 * root * np.sin(angle / 2) ** 2))


@lru_cache(maxsize=8)
def _candidates(count: int, long_side: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the correlations to try, their unit curves (correlations, count), and the logs."""
    correlations = np.arange(10, 10 * min(MAX_CORRELATION, long_side // count) + 1) / 10
    units = np.array([unit_noise(count, long_side, f) for f in correlations])
    return correlations, units, np.log(units)


def fit_noise(spectra: np.ndarray, long_side: int) -> NoiseFit:
    """Fit each row of positive, falling singular values, given as (spectra, values).

    For each correlation factor, and each start of the tail from 10 to 80 % of the values, the mean
    of log(s / unit curve) is the level and its variance the misfit. The least misfit wins, among
    the starts up to the one with the lowest level.
    """
    count = spectra.shape[1]
    correlations, units, log_units = _candidates(count, long_side)
    first, last = max(count // 10, 1) - 1, max(4 * count // 5, 2) - 1
    log_ratios = np.log(spectra[:, None, first:]) - log_units[:, first:]
    log_levels, misfits = _tail_statistics(log_ratios, last - first + 1)
    misfits[np.arange(last - first + 1) > log_levels.argmin(axis=2)[..., None]] = np.inf
    best, offset = np.divmod(misfits.reshape(len(spectra), -1).argmin(axis=1), last - first + 1)

    start = first + offset
    level = np.exp(log_levels[np.arange(len(spectra)), best, offset])
    tail_level = level * units[best, start] / np.sqrt(long_side)
    crossing = np.count_nonzero(spectra >= level[:, None] * np.sqrt(long_side), axis=1)
    blend = np.clip((start - crossing) / np.maximum(last - crossing, 1), 0, 1)
    error_level = tail_level + blend * (level - tail_level)
    return NoiseFit(level[:, None] * units[best], level, error_level, correlations[best])


def _tail_statistics(rows: np.ndarray, starts: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance (…, starts) of each tail `rows[…, k:]`."""
    lengths = rows.shape[-1] - np.arange(starts)
    # As the two parts of complex numbers, both sums take the time of one.
    terms = np.empty(rows.shape, complex)
    terms.real, terms.imag = rows, rows**2
    sums = terms[..., ::-1].cumsum(axis=-1)[..., : -starts - 1 : -1]
    means = sums.real / lengths
    return means, sums.imag / lengths - means**2


def noise_edge(fit: NoiseFit, long_side: int, hankel: bool) -> np.ndarray:
    """Return the values (spectra,) that the largest one of white noise rarely exceeds."""
    count = fit.floor.shape[1]
    edge = np.sqrt(long_side) + np.sqrt(fit.correlation * count) + EDGE_MARGIN
    if hankel:
        # Its norm follows the highest periodogram peak, so it grows as √(N ln N).
        edge = np.maximum(edge, FIT_MARGIN * np.sqrt(long_side * (np.log(count) + HANKEL_MARGIN)))
    return fit.level * edge
