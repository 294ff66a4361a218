"""Estimate the noise floor, which is smooth along the band and shared where the data allows."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import some_rows
from .local_fit import FEWEST_LINES, HOP, MEAN_LOG, WINDOW, roughness

LEEWAY = 2  # the factor by which the floor itself can be wrong
SLIGHT = 0.4  # in the logarithm of a power: a few weak modes, or a poor envelope, cause as much
# On white noise, smoothing the logarithms of the misfits over each further reach, in windows,
# takes out so much standard deviation. None stands for the whole band.
SCATTER = {1: 0.38, 3: 0.21, 9: 0.155, 27: 0.096, None: 0.087}
DEVIATIONS = 3  # standard deviations, beyond which a single finding is believed


def noise_floor(frfs: np.ndarray, misfits: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Estimate the rough part of the noise's variance at each value of `frfs` (responses, lines).

    `misfits` (responses, windows) come from `local_misfits`, and `inputs` has each response's
    input. The logarithms of the misfits are smoothed as far as their scatter is chance.
    """
    level = beyond_chance(np.log(misfits) - MEAN_LOG, inputs)
    smooth = _smoothed(level, 3)
    for _ in range(2):  # crowded peaks and pairs of spikes do raise a few windows
        smooth = _smoothed(np.minimum(level, smooth + SLIGHT), 2)
    middles = HOP * np.arange(smooth.shape[1]) + (WINDOW - 1) / 2
    floor = np.exp(interpolated(smooth, middles, frfs.shape[1]))
    # Logarithms fall short by up to a third, if real and imaginary part differ in noise.
    excess = np.mean(roughness(some_rows(frfs)) / some_rows(floor), axis=0)
    return floor * float(np.median(uniform_filter1d(excess, FEWEST_LINES)).clip(1, 3 / 2))


def beyond_chance(logs: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Smooth `logs` (responses, windows) along the band and over the responses.

    What all responses share is known best, then what those with one of the `inputs` share, and
    then their own.
    """
    level = np.zeros_like(logs)
    for labels in (np.zeros_like(inputs), inputs, np.arange(len(logs))):
        means, counts, members = _pooled(logs - level, labels)
        level += _without_scatter(means, counts)[members]
    return level


def _pooled(values: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Average the rows of each label. Return the means, their counts, and each row's group."""
    _, members, counts = np.unique(labels, return_inverse=True, return_counts=True)
    counts = counts[:, None].astype(values.dtype)
    if len(counts) == len(values):
        return values, counts, np.arange(len(values))
    chosen = (members == np.arange(len(counts))[:, None]).astype(values.dtype)
    return chosen @ values / counts, counts, members


def _without_scatter(logs: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Smooth `logs` (groups, windows), but keep the ups and downs that exceed chance."""
    kept, finer = np.zeros_like(logs), logs
    for reach, scatter in SCATTER.items():
        coarser = _smoothed(logs, reach) if reach else logs.mean(axis=1, keepdims=True)
        detail, finer = finer - coarser, coarser
        weight = np.square(np.square(detail))
        kept += detail * weight / (weight + np.square((DEVIATIONS * scatter) ** 2 / counts))
    return kept + finer


def _smoothed(rows: np.ndarray, reach: int) -> np.ndarray:
    return uniform_filter1d(uniform_filter1d(rows, 2 * reach + 1), 2 * reach + 1)


def interpolated(values: np.ndarray, middles: np.ndarray, lines: int) -> np.ndarray:
    """Interpolate `values` (…, places) linearly from their `middles` to (…, `lines`)."""
    share, below = np.modf(np.interp(np.arange(lines), middles, np.arange(len(middles))))
    values, below = values.astype(np.float32), below.astype(int)
    steps = np.diff(values, append=values[..., -1:])
    return values.take(below, axis=-1) + steps.take(below, axis=-1) * share.astype(np.float32)
