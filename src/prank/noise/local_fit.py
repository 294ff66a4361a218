"""Tell noise from an FRF, a few lines at a time.

Over a few lines an FRF is one resonance on a straight background, however sharp the resonance is.
What that cannot explain is noise. The idea is that of the local rational method (McKelvey and
Guérin, 2012).
"""

from functools import cache

import numpy as np
from scipy.special import gammainccinv

from ..arrays import Responses
from ..numerics.fourier import to_frequency

WINDOW, HOP = 8, 4  # the lines of each local fit, and from one to the next
TINY = 1e-20  # of the variance of data scaled to 1; its inverse still fits single precision
SAMPLED = 32  # responses that speak for all
CACHED_ENTRIES = 2**16  # values that are worked on at once stay in the processor's cache
# On complex white noise of unit variance, a window's misfit has this mean, and its logarithm this.
MEAN_MISFIT, MEAN_LOG = 2.96, -0.173


def power(values: np.ndarray) -> np.ndarray:
    return np.square(values.real) + np.square(values.imag)


def some_rows(values: np.ndarray) -> np.ndarray:
    """At most `SAMPLED` evenly spread rows."""
    return values[:: len(values) // SAMPLED + 1]


def at_windows(values: np.ndarray) -> np.ndarray:
    """From (responses, lines) to (responses, windows): the value in the middle of each window."""
    return values[:, WINDOW // 2 : values.shape[1] - WINDOW // 2 + 1 : HOP]


def chance_level(samples: float | np.ndarray, chance: float) -> np.ndarray:
    """What the mean of so many unit noise powers exceeds with this chance."""
    return gammainccinv(samples, chance) / samples


def roughness(lines: np.ndarray) -> np.ndarray:
    """The squared fourth difference, scaled so that its mean is the variance of white noise."""
    inner = power(np.diff(lines, 4)) / 70
    return np.concatenate([inner[:, [0, 0]], inner, inner[:, [-1, -1]]], axis=1)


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


def is_noise_free(responses: Responses) -> bool:
    """Whether the spectra are smooth to rounding, as no measurement is.

    Clean data with more modes than responses has no zero singular value to give it away.
    """
    probes = responses[:: max(1, responses.shape[0] // 16)]
    lines = probes if np.iscomplexobj(probes) else to_frequency(probes)
    lines = lines[lines[:, 4:-4].any(axis=1)]
    quarters = np.array_split(np.arange(4, lines.shape[1] - 4), 4)
    if lines.size == 0 or len(quarters[-1]) == 0:
        return False
    # An eighth difference multiplies white noise by 113, single-precision rounding included.
    for middles in quarters:
        part = lines[:, middles[0] - 4 : middles[-1] + 5]
        is_smooth = np.abs(np.diff(part, 8)) < 1e-5 * np.abs(part[:, 4:-4])
        if not (is_smooth.sum(axis=1) > len(middles) / 10).all():
            return False
    return True
