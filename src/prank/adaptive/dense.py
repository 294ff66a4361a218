"""Filter where poles do not describe the FRFs, with a Wiener filter on long patches of lines.

A dense response is whatever stands above the noise over the lags. So this removes the noise of the
lags at which the response has died out, and of the gaps between echoes.
"""

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter, uniform_filter1d

from ..data import TINY, power
from ..noise import LEEWAY, Envelope, Noise, roughness
from .patches import joined, on_lines, patched

# Lines in a patch. Short ones follow a decay that changes along the band; long ones resolve echoes.
WIDTHS = (128, 1024)
SPAN = 256  # lines, over which the errors of two filters are compared
POOR = 0.4  # of the noise; poles that leave less than this beat any Wiener filter
SMOOTHING = (1, 3, 5)  # the responses, patches and lags over which a power is averaged
WORTH = 9  # the independent values in that average, whose patches and lags overlap
ENDS = ("nearest", "constant", "wrap")  # how that average treats the ends of each axis


def replace_poor_fit(
    data: np.ndarray,
    removed: np.ndarray,
    variance: np.ndarray,
    noise: Noise,
    rows: slice,
    factors: np.ndarray,
) -> None:
    """Overwrite `removed` and `variance` where the Wiener filter does better than the poles did.

    They are what the poles took from `data`, and the variance of what is left. `factors` raise
    the noise on the outliers. All four are (responses, lines), for these `rows` of the `noise`.
    """
    level, envelope = noise.variance[rows], noise.envelope
    error = _error_of_fit(removed, variance, level * factors, envelope) * ~noise.unexcited
    poor = error > POOR * np.sqrt(envelope.highest)  # a window leaves more noise in any filter
    if not poor.any():
        return
    deviations = np.sqrt(level)
    whitened = _faded(data * ~noise.unexcited / deviations)
    for width in WIDTHS:
        taken, left = _wiener(whitened, envelope, width)
        rival = uniform_filter1d(left.mean(axis=0), SPAN)
        better, error = poor & (rival < error), np.minimum(rival, error)
        np.multiply(taken, deviations, out=removed, where=better)
        np.multiply(left, level, out=variance, where=better)


def _error_of_fit(
    removed: np.ndarray, variance: np.ndarray, noise: np.ndarray, envelope: Envelope
) -> np.ndarray:
    """Estimate the error (responses, lines) that the poles leave, as a share of the `noise`.

    It is the `variance` that they state, and the signal that they `removed`. The noise must have
    either stayed or gone, so what those two hold beyond it is signal. So is the part of what
    was removed that lies in the first half of the lags and not in the second.
    """
    stated = np.minimum(variance / noise, 1)
    whitened = removed / np.sqrt(noise)
    lost = uniform_filter1d(power(whitened) + stated, SPAN) - 1
    # The noise may be stated too low, and what was removed is then as strong at the middle lags.
    rough = uniform_filter1d(roughness(whitened), SPAN) / envelope.rough_share
    lost -= np.clip(rough - 1, 0, LEEWAY - 1)
    # The turn from line to line weighs each lag by a sine, whose mean over a half is 2 / π.
    turns = (whitened * np.roll(whitened, -1, axis=1).conj()).imag - envelope.turn
    lost = np.maximum(lost, np.pi / 2 * uniform_filter1d(turns, SPAN))
    # A great loss must count neither for the lines beside it nor for the other responses.
    lost = minimum_filter1d(lost, SPAN).clip(max=2)
    # A geometric mean, since the valleys count as much as the peaks.
    logs = uniform_filter1d(np.log(stated + TINY), SPAN)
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
    patches, noise = patched(whitened, taper), envelope.at(np.arange(width) / width)
    inside = power(patched(np.ones((1, lines), np.float32), taper)).mean(axis=2, keepdims=True)
    expected = (uniform_filter(inside, SMOOTHING, mode=ENDS) * noise).astype(np.float32)
    excess = _pooled(uniform_filter(power(patches), SMOOTHING, mode=ENDS) / expected)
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
