"""Estimate the noise of each response at each line.

Over a few lines an FRF is one resonance on a straight background, however sharp the resonance is.
What that cannot explain is noise. The idea is that of the local rational method (McKelvey and
Guérin, 2012).
"""

from functools import cache

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.special import gammainccinv

WINDOW, HOP = 8, 4  # the lines of each local fit, and from one to the next
TINY = 1e-20  # of the variance of data scaled to 1; its inverse still fits single precision
FINEST = 1e-6  # of the local power: less noise than this does not drag down the floor around it
# On complex white noise of unit variance, a window's misfit has this mean, and its logarithm this.
MEAN_MISFIT, MEAN_LOG = 2.96, -0.173
# And smoothing the logarithms over each further reach, in windows, takes out so much deviation.
SCATTER = {1: 0.38, 3: 0.21, 9: 0.155, 27: 0.096, None: 0.087}


def power(values: np.ndarray) -> np.ndarray:
    return np.square(values.real) + np.square(values.imag)


def chance_level(samples: float | np.ndarray, chance: float) -> np.ndarray:
    """What the mean of so many unit noise powers exceeds with this chance."""
    return gammainccinv(samples, chance) / samples


def roughness(lines: np.ndarray) -> np.ndarray:
    """The squared fourth difference, scaled so that its mean is the variance of white noise."""
    return np.pad(power(np.diff(lines, 4)) / 70, [(0, 0), (2, 2)], "edge")


def local_misfits(lines: np.ndarray) -> np.ndarray:
    """A rough noise variance for each response and window, which no single peak raises."""
    count = (lines.shape[1] - WINDOW) // HOP + 1
    return misfit(np.stack([lines[:, k::HOP][:, :count] for k in range(WINDOW)]))


def misfit(windows: np.ndarray) -> np.ndarray:
    """Of the best r / (x − p) + a + b x, for complex `windows` with their lines first.

    For such a curve (x − p) H is a parabola. With parabolas taken out, x H is thus a multiple of
    H, and the misfit is the smaller eigenvalue of the Gram matrix of the two.
    """
    real = np.ascontiguousarray(windows).reshape(WINDOW, -1).view(windows.real.dtype)
    plain, tilted = (curvatures().astype(real.dtype) @ real).view(windows.dtype)
    aa, bb = power(plain).sum(axis=0) + TINY, power(tilted).sum(axis=0)
    ab = (plain.conj() * tilted).sum(axis=0)
    largest = (aa + bb) / 2 + np.hypot((aa - bb) / 2, np.abs(ab))
    # The determinant over the larger eigenvalue, in a form where nothing cancels.
    smallest = power(tilted - ab / aa * plain).sum(axis=0) * (aa / largest)
    return smallest.reshape(windows.shape[1:]) / MEAN_MISFIT + TINY


@cache
def curvatures() -> np.ndarray:
    """(2, 5, WINDOW): rows that take the part beyond a parabola, of H and of x H."""
    x = np.arange(WINDOW) - (WINDOW - 1) / 2
    rows = np.linalg.qr(np.vander(x, 3), "complete")[0].T[3:]
    return np.array([rows, rows * x * np.linalg.norm(rows) / np.linalg.norm(rows * x)])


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
