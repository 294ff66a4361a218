"""Tell noise from an FRF, a few lines at a time.

Over a few lines an FRF is one resonance on a straight background, however sharp the resonance is.
What that cannot explain is noise, as in the local rational method (McKelvey and Guérin, 2012).
"""

from functools import cache

import numpy as np
from scipy.special import gammainccinv

from ..data import TINY, power

WINDOW, HOP = 8, 4  # the lines of each local fit, and from one to the next
# On complex white noise of unit variance, a window's misfit has this mean, and its logarithm this.
MEAN_MISFIT, MEAN_LOG = 2.96, -0.173
SELDOM = 1e-6  # the chance that noise may have to stand out in one of the many values of a test
FEWEST_LINES = 32  # with fewer, nothing can be said of the noise on them


def at_windows(values: np.ndarray) -> np.ndarray:
    """Pick the middle of each window from `values` (responses, lines), as (responses, windows)."""
    return values[:, WINDOW // 2 : values.shape[1] - WINDOW // 2 + 1 : HOP]


def chance_level(samples: float | np.ndarray, chance: float) -> np.ndarray:
    """Return the level that a mean of `samples` unit noise powers exceeds with this `chance`."""
    return gammainccinv(samples, chance) / samples


def roughness(lines: np.ndarray) -> np.ndarray:
    """Square the fourth difference of `lines` (responses, lines). Unit white noise averages 1."""
    inner = power(np.diff(lines, 4)) / 70
    return np.concatenate([inner[:, [0, 0]], inner, inner[:, [-1, -1]]], axis=1)


def local_misfits(lines: np.ndarray) -> np.ndarray:
    """Estimate the rough noise variance (responses, windows), which no single peak raises."""
    count = (lines.shape[1] - WINDOW) // HOP + 1
    return misfit(np.stack([lines[:, k::HOP][:, :count] for k in range(WINDOW)]))


def misfit(windows: np.ndarray) -> np.ndarray:
    """Return the misfit of the best r / (x − p) + a + b x to complex `windows` (WINDOW, …).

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
    """Return rows (2, 5, WINDOW) that take the part beyond a parabola, of H and of x H."""
    x = np.arange(WINDOW) - (WINDOW - 1) / 2
    rows = np.linalg.qr(np.vander(x, 3), "complete")[0].T[3:]
    return np.array([rows, rows * x * np.linalg.norm(rows) / np.linalg.norm(rows * x)])
