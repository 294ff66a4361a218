"""Filter where poles do not describe the FRFs, with a Wiener filter on long patches of lines.

A dense response is whatever stands above the noise over the lags. So this removes the noise of the
lags at which the response has died out, and of the gaps between echoes.
"""

from functools import partial

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter, uniform_filter1d

from ..data import TINY, power
from ..noise import Envelope
from .patches import joined, on_lines, patched

# Lines in a patch. Short ones follow a decay that changes along the band; long ones resolve echoes.
WIDTHS = (128, 1024)
SPAN = 256  # lines, over which the errors of two filters are compared
POOR = 0.4  # of the noise; poles that leave less than this beat any Wiener filter
SMOOTHING = (1, 3, 5)  # the responses, patches and lags over which a power is averaged
WORTH = 9  # the independent values in that average, whose patches and lags overlap


def replace_poor_fit(
    data: np.ndarray, removed: np.ndarray, left: np.ndarray, noise: np.ndarray, envelope: Envelope
) -> None:
    """Overwrite `removed` and `left` where the Wiener filter does better than the poles did.

    They are what the poles took from `data`, and the variance that they left of its `noise`. All
    four are (responses, lines).
    """
    error = _error_of_fit(power(removed) / noise, np.minimum(left / noise, 1))
    poor = error > POOR * np.sqrt(envelope.highest)  # a window leaves more noise in any filter
    if not poor.any():
        return
    deviations = np.sqrt(noise)
    whitened = _faded(data / deviations)
    for width in WIDTHS:
        taken, share = _wiener(whitened, envelope, width)
        rival = uniform_filter1d(share.mean(axis=0), SPAN)
        better, error = poor & (rival < error), np.minimum(rival, error)
        np.multiply(taken, deviations, out=removed, where=better)
        np.multiply(share, noise, out=left, where=better)


def _error_of_fit(removed: np.ndarray, left: np.ndarray) -> np.ndarray:
    """Estimate the error of the poles from the powers that they `removed` and state to have `left`.

    The noise must have either stayed or gone, so what those two hold beyond it is signal. All
    three are (responses, lines), in units of the noise.
    """
    # A great loss must count neither for the lines beside it nor for the other responses.
    lost = minimum_filter1d(uniform_filter1d(removed + left, SPAN) - 1, SPAN).clip(max=2)
    # A geometric mean, since the valleys count as much as the peaks.
    logs = uniform_filter1d(np.log(left + TINY), SPAN)
    shared = lost.mean(axis=0).clip(0) + np.exp(logs.mean(axis=0))
    return np.maximum(shared, lost + np.exp(logs) - POOR)  # one response alone is less sure


def _faded(lines: np.ndarray) -> np.ndarray:
    """Fade out the ends of `lines` (responses, lines) in place; a step would fill all lags."""
    count = min(lines.shape[1], WIDTHS[0]) // 8
    ramp = np.sin(np.pi / 2 * (np.arange(count) + 0.5) / count) ** 2
    lines[:, :count] *= ramp
    lines[:, -count:] *= ramp[::-1]
    return lines


def _wiener(whitened: np.ndarray, envelope: Envelope, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the unit noise in `whitened` (responses, lines), and the variance that is left.

    In patches of `width` lines, the share noise / power of each lag is taken for noise. Where
    `whitened` was faded out, signal has spread to the other lags, so what is taken fades too.
    """
    lines, middles = whitened.shape[1], (np.arange(width) + 0.5) / width
    # Vorbis' taper: its squares add to 1, and it keeps the strong first lags from the others.
    taper = np.sin(np.pi / 2 * np.sin(np.pi * middles) ** 2).astype(np.float32)
    patches, noise = patched(whitened, taper), envelope.sampled(width)
    inside = power(patched(np.ones((1, lines), np.float32), taper)).mean(axis=2, keepdims=True)
    averaged = partial(uniform_filter, size=SMOOTHING, mode=("nearest", "constant", "wrap"))
    excess = _pooled(averaged(power(patches)) / (averaged(inside) * noise).astype(np.float32))
    shares = 1 / np.maximum(excess, 1)
    gone = shares @ (noise / width).astype(np.float32)
    left = noise.mean() - _faded(joined(gone[..., None] * taper**2, lines))
    return _faded(on_lines(patches * shares, taper, lines)), left.astype(np.float32)


def _pooled(excess: np.ndarray) -> np.ndarray:
    """Draw each response's `excess` (responses, patches, lags) to the mean of all.

    Only so much of their spread stays as chance does not explain.
    """
    if len(excess) == 1:
        return excess
    mean = excess.mean(axis=0, keepdims=True) + TINY
    spread = (excess / mean).var(axis=0, ddof=1, keepdims=True)
    spread = uniform_filter(spread, SMOOTHING, mode="nearest")
    return excess + (mean - excess) / np.maximum(WORTH * spread, 1)
