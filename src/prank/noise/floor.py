"""A noise variance for each response and line, smooth along the band and shared where it can be."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from .local_fit import HOP, MEAN_LOG, MEAN_MISFIT, WINDOW, power, roughness

FINEST = 1e-6  # of the local power: less noise than this does not drag down the floor around it
# And smoothing the logarithms over each further reach, in windows, takes out so much deviation.
SCATTER = {1: 0.38, 3: 0.21, 9: 0.155, 27: 0.096, None: 0.087}


def noise_floor(lines: np.ndarray, misfits: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """A variance for each of `lines`, smooth along the band. `inputs` has each row's force."""
    local = power(lines[:, WINDOW // 2 :: HOP][:, : misfits.shape[1]])
    logs = np.log(misfits + FINEST * local) - MEAN_LOG
    # The course that all responses share is known best, then that of each force, then their own.
    course = np.zeros_like(logs)
    for labels in (0 * inputs, inputs, np.arange(len(logs))):
        means, counts, members = pooled(logs - course, labels)
        course += _beyond_chance(means, counts)[members]
    smooth = _smoothed(course, 3)
    for _ in range(2):  # crowded peaks and pairs of spikes do raise a few windows
        smooth = _smoothed(np.minimum(course, smooth + 0.5), 2)
    smooth = np.minimum(smooth, np.log(MEAN_MISFIT * maximum_filter1d(misfits, 5)))
    floor = np.exp(_at_each_line(smooth, lines.shape[1]))
    # The mean logarithm depends on the kind of noise; the mean without its outliers does less so.
    sample = slice(None, None, len(lines) // 32 + 1)
    excess = roughness(lines[sample]) / floor[sample]
    return floor * float(np.clip(excess[excess < 12].mean() if excess.min() < 12 else 1, 0.5, 2))


def pooled(values: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean row for each label, how many rows it stands for, and which one each row is in."""
    _, members, counts = np.unique(labels, return_inverse=True, return_counts=True)
    counts = counts[:, None].astype(values.dtype)
    if len(counts) == len(values):
        return values, counts, np.arange(len(values))
    chosen = (members == np.arange(len(counts))[:, None]).astype(values.dtype)
    return chosen @ values / counts, counts, members


def _beyond_chance(logs: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Each row's level, and those of its ups and downs that exceed three deviations."""
    kept, finer = np.zeros_like(logs), logs
    for reach, scatter in SCATTER.items():
        coarser = _smoothed(logs, reach) if reach else logs.mean(axis=1, keepdims=True)
        detail, finer = finer - coarser, coarser
        weight = np.square(np.square(detail))
        kept += detail * weight / (weight + np.square((3 * scatter) ** 2 / counts))
    return kept + finer


def _smoothed(rows: np.ndarray, reach: int) -> np.ndarray:
    return uniform_filter1d(uniform_filter1d(rows, 2 * reach + 1), 2 * reach + 1)


def _at_each_line(windows: np.ndarray, lines: int) -> np.ndarray:
    last = windows.shape[1] - 1
    share, below = np.modf(np.clip((np.arange(lines) - (WINDOW - 1) / 2) / HOP, 0, last))
    steps = np.diff(windows, append=windows[:, -1:])
    index = below.astype(int)
    return windows.take(index, axis=1) + steps.take(index, axis=1) * share.astype(windows.dtype)
