"""Estimate the noise floor, which is smooth along the band and shared where the data allows."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from ..data import power, some_rows
from .local_fit import HOP, MEAN_LOG, WINDOW, at_windows, roughness

LEEWAY = 2  # the factor by which the floor itself can be wrong
FINEST = 1e-6  # of the local power: less noise than this does not drag down the floor around it
# On white noise, smoothing the logarithms of the misfits over each further reach, in windows,
# takes out so much standard deviation. None stands for the whole band.
SCATTER = {1: 0.38, 3: 0.21, 9: 0.155, 27: 0.096, None: 0.087}
CHANCE = 3  # standard deviations, beyond which a single finding is believed
BUMP = 0.5  # in the logarithm: the most that a few windows count above those around them
STEP_WINDOWS = 9  # a level that lasts for so many windows is noise, and no cluster of peaks
STEP = 0.7  # in the logarithm: where smoothing lowers such a level by more, it is not smoothed
SILENT = 1e-3  # of the floor; such lines are mostly those of a band that has no noise
OUTLIER = 12  # noise powers, which plain noise exceeds on one line in 160,000


def noise_floor(lines: np.ndarray, misfits: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Estimate the rough part of the noise's variance at each value of `lines` (responses, lines).

    `misfits` (responses, windows) come from `local_misfits`, and `inputs` has each response's
    input. The logarithms of the misfits are smoothed as far as their scatter is chance.
    """
    logs = np.log(misfits + FINEST * power(at_windows(lines))) - MEAN_LOG
    level = beyond_chance(logs, inputs)
    smooth = _smoothed(level, 3)
    for _ in range(2):  # crowded peaks and pairs of spikes do raise a few windows
        smooth = _smoothed(np.minimum(level, smooth + BUMP), 2)
    lasting = maximum_filter1d(minimum_filter1d(level, STEP_WINDOWS), STEP_WINDOWS)
    smooth = np.where(lasting > smooth + STEP, level, smooth)
    floor = np.exp(interpolated(smooth, lines.shape[1], WINDOW, HOP))
    # The mean logarithm depends on the kind of noise; the mean without its outliers does less so.
    excess = roughness(some_rows(lines)) / some_rows(floor)
    plain = excess[(excess > SILENT) & (excess < OUTLIER)]
    return floor * float(np.clip(plain.mean(), 1 / LEEWAY, LEEWAY)) if plain.size else floor


def is_measurable(floor: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Flag the values of `lines` that are not so clean that `FINEST` sets their `floor`."""
    return floor > OUTLIER * FINEST * power(lines)


def beyond_chance(logs: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Smooth `logs` (responses, windows) along the band and over the responses.

    What all responses share is known best, then what those with one of the `inputs` share, and
    then their own.
    """
    level = np.zeros_like(logs)
    for labels in (np.zeros_like(inputs), inputs, np.arange(len(logs))):
        means, counts, members = pooled(logs - level, labels)
        level += _without_scatter(means, counts)[members]
    return level


def pooled(values: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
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
        kept += detail * weight / (weight + np.square((CHANCE * scatter) ** 2 / counts))
    return kept + finer


def _smoothed(rows: np.ndarray, reach: int) -> np.ndarray:
    return uniform_filter1d(uniform_filter1d(rows, 2 * reach + 1), 2 * reach + 1)


def interpolated(windows: np.ndarray, lines: int, width: int, hop: int) -> np.ndarray:
    """Interpolate from windows of `width` lines, one every `hop` lines, to (responses, lines)."""
    last = windows.shape[1] - 1
    share, below = np.modf(np.clip((np.arange(lines) - (width - 1) / 2) / hop, 0, last))
    steps = np.diff(windows, append=windows[:, -1:])
    index = below.astype(int)
    return windows.take(index, axis=1) + steps.take(index, axis=1) * share.astype(windows.dtype)
