"""Which subsets lie on the structure: they move, and all of their pixels move with them."""

import numpy as np
from scipy import fft
from scipy.spatial import KDTree

from ..data import TINY, power
from .subsets import Subsets

CHANCE = 1e-5  # that noise alone makes a subset look as if it moved
STILL = 0.01  # of the largest motion; light, air and the tripod move a background by less
MIXED = 0.06  # of a subset's pattern may stand still, which lowers its motion by as much
SATURATED = 0.1  # of a subset's pixels
BEST = 0.2  # Subsets about as good as this share stay, since a thin part has no pure ones.


def motion_above_noise(motion: np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """Return the rms of each of the motions (points, 2, frames), or 0 if it may be white noise.

    Twice the `deviations` (points,) bound that noise, where the motion fills a short spectrum.
    """
    motion = motion - motion.mean(axis=2, keepdims=True)
    spectra = power(fft.rfft(motion)[..., 1:])
    noise = np.median(spectra, axis=2) / np.log(2)  # their powers are exponentially distributed
    noise = noise.clip(max=motion.shape[2] * np.square(2 * deviations)[:, None])
    stands_out = spectra.max(axis=2) > noise * np.log(2 * spectra.shape[2] / CHANCE)
    excess = (spectra.mean(axis=2) - noise).clip(spectra.max(axis=2) / spectra.shape[2])
    return np.sqrt((excess * stands_out).sum(axis=1) / motion.shape[2])


def is_moving(sizes: np.ndarray) -> np.ndarray:
    return sizes > STILL * np.quantile(sizes[sizes > 0], 0.9) if sizes.any() else sizes > 0


def is_pure(subsets: Subsets, frames: list[np.ndarray], motion: np.ndarray) -> np.ndarray:
    """Tell which subsets show one moving pattern, in some `frames` with their `motion`.

    A pixel of the structure shows the reference as its subset has moved, and one of the background
    shows it at rest. Each pixel's misfit is regressed on that difference. What the regression
    explains beyond noise is the background's share.
    """
    image, sums = subsets.reference.image, np.zeros((5, *subsets.pixels.shape))
    for frame, step in zip(frames, motion.transpose(2, 0, 1), strict=True):
        pixels, expected = subsets.moved(step)
        seen = frame.take(pixels, mode="clip")
        misfit = seen * (expected.sum(axis=1) / (seen.sum(axis=1) + TINY))[:, None] - expected
        if_still = image.take(pixels, mode="clip") - expected
        sums += misfit, if_still, misfit * if_still, misfit**2, if_still**2
    means = sums / len(frames)
    shared, misfits, signal = means[2:] - means[[0, 0, 1]] * means[[1, 0, 1]]
    explained, total = (shared**2 / (signal + TINY)).sum(axis=1), signal.sum(axis=1) + TINY
    # In a weak motion that share is uncertain. Only points within the others get the benefit.
    doubt = np.where(_is_surrounded(subsets.points), 3, -1) * np.sqrt(2) / subsets.size
    by_chance = misfits.sum(axis=1) / len(frames) * (1 + doubt)
    # Where the structure passes over a subset, it changes in a way that no shift explains.
    noise = 1.5 * (subsets.reference.noise * subsets.size) ** 2
    unexplained = (misfits.sum(axis=1) - noise) / total
    return _among_the_best(np.maximum((explained - by_chance) / total, unexplained / 5), MIXED)


def _is_surrounded(points: np.ndarray) -> np.ndarray:
    """Tell which of the `points` of a grid have all their eight neighbours."""
    gaps = KDTree(points).query(points, [2, 9])[0]
    return gaps[:, 1] < 1.5 * gaps[:, 0].min()


def is_unsaturated(subsets: Subsets, frame: np.ndarray) -> np.ndarray:
    """A sensor is saturated at its highest count, which lies just below a power of two."""
    top = float(frame.max())
    is_full = top >= 0.99 * 2 ** np.ceil(np.log2(max(top, 0) + 1))
    return _among_the_best(is_full * (frame.take(subsets.pixels) == top).mean(axis=1), SATURATED)


def _among_the_best(faults: np.ndarray, allowed: float) -> np.ndarray:
    return faults <= max(allowed, 2 * np.quantile(faults, BEST))
