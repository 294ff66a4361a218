"""Three scores for a filter where there is no truth. Arrays are (responses, lines).

Consistency alone is a mean over all lines, and cannot see a ruined peak.
"""

import numpy as np
import scipy  # it loads its slow `signal` only when that is used

from ..data import inconsistencies

PROMINENCE = 4  # a peak stands so many times above its sides
AGREED = 0.1  # and the two measurements of it differ by at most this share
DAMAGED = 1.25


def against_repeat(raw: np.ndarray, filtered: np.ndarray, repeat: np.ndarray) -> float:
    """1 − consistency with an independent repeat, after filtering over before. Lower is better."""
    return float(error_ratio(*(inconsistencies(repeat, each).mean() for each in (raw, filtered))))


def each_against_repeat(raw: np.ndarray, filtered: np.ndarray, repeat: np.ndarray) -> np.ndarray:
    return error_ratio(*(inconsistencies(repeat, each) for each in (raw, filtered)))


def error_ratio(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Divide two errors. Where there was none `before`, the ratio is NaN."""
    return after / np.where(before > 1e-12, before, np.nan)


def peak_errors(raw: np.ndarray, filtered: np.ndarray, repeat: np.ndarray) -> np.ndarray:
    """The factor, 1 or more, by which each peak is off that raw data and repeat agree on."""
    factors = []
    for before, after, other in zip(raw, filtered, np.abs(repeat).astype(float), strict=True):
        peaks = scipy.signal.find_peaks(np.log(other + 1e-300), prominence=np.log(PROMINENCE))[0]
        peaks = peaks[other[peaks] > 2 * np.median(other)]
        peaks = peaks[np.abs(np.abs(before[peaks]) / other[peaks] - 1) < AGREED]
        ratios = np.maximum(np.abs(after[peaks]) / other[peaks], 1e-300)
        factors.append(np.maximum(ratios, 1 / ratios))
    return np.concatenate(factors)


def with_known_noise(clean: np.ndarray, seed: int, rise: float = 1) -> np.ndarray:
    """Add noise of half the median magnitude, which grows by the factor `rise` along the band."""
    live = np.asarray(clean.any(axis=-1))
    level = np.median(np.abs(clean[live])) / 2 if live.any() else 0
    level *= np.geomspace(rise**-0.5, rise**0.5, clean.shape[-1]) * live[..., None] / np.sqrt(2)
    return clean + level * (np.random.default_rng(seed).normal(size=(*clean.shape, 2)) @ [1, 1j])


def noise_left(noisy: np.ndarray, filtered: np.ndarray, clean: np.ndarray) -> float:
    """The squared error after filtering, over that of the added noise."""
    before, after = (float(np.linalg.norm(each - clean)) for each in (noisy, filtered))
    return (after / before) ** 2 if before else np.nan
