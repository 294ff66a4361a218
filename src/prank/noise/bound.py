"""The one bound on the noise: it is no stronger than what no resonance explains at the late lags.

The roughness along the lines gives the noise its fine shape, but crowded resonances are rough too.
So it counts only where it looks like noise and the late lags confirm it. The bound is a floor if
neither later lags nor a longer predictor would lower it. Elsewhere the nearest floor stands in,
and if that is far lower, or there is none, nothing tells the noise from the signal.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from scipy.ndimage import distance_transform_edt, median_filter

from ..data import TINY, power
from .decay import STANDS_OUT, is_one_tail, still_falls
from .envelope import Envelope, of_segments, of_window
from .floor import DEVIATIONS, LEEWAY, SLIGHT, beyond_chance
from .prediction import Leftover, Patches
from .tails import has_peaks, heavy_tails, leakage

DAMPED_FROM = 2000  # lines; beyond, a mode with 0.01 % damping falls by 10 dB within the record
BACK_TO_START = 0.75  # quarters of the late lags, from the first back to where a tail has its power
MOST_LEAKAGE = 20  # times the bound; more lies on too few lines for a fit to average it out


@dataclass(frozen=True)
class Noise:
    """The noise of FRFs (responses, lines) in the plain form of a `Survey`."""

    variance: np.ndarray  # (responses, lines)
    envelope: Envelope  # how the noise of all responses is spread over the lags
    undecided: np.ndarray  # (responses, lines): where noise cannot be told from signal
    unexcited: np.ndarray  # (lines,): where the force was absent, so the FRFs hold only noise
    record: float = 1  # the share of the lags after which responses that still ring end abruptly

    @cached_property
    def rough(self) -> np.ndarray:
        """The part (responses, lines) of the variance that shows as roughness along the lines."""
        return self.variance * self.envelope.rough_share

    def below(self, most: np.ndarray) -> "Noise":
        """Lower the variance to `most` (responses, lines), where it is clearly higher.

        What looked like noise is then mostly signal, and nothing tells the two apart.
        """
        lower = self.variance > LEEWAY * most
        variance = np.where(lower, most, self.variance).astype(self.variance.dtype)
        return replace(self, variance=variance, undecided=self.undecided | lower)


def bounded(frfs: np.ndarray, rough: np.ndarray, misfits: np.ndarray, record: float) -> Noise:
    """Find the noise of `frfs` from the variance `rough` that their local `misfits` suggest.

    The first two are (responses, lines). `record` is the share of the lags that was measured.
    """
    patches = Patches.of(frfs, rough, record)
    plain = patches.leftover()
    envelope = of_segments(plain)
    peaks = has_peaks(frfs, rough, envelope)

    # Cancel the resonances, wherever some may still ring at the last lags.
    first, _, third, last = np.log(plain.powers).mean(axis=0).T
    decays = (first - last > SLIGHT + 2 * plain.doubt) & (not envelope.swing)
    died_out = (patches.lines[:, 0] > DAMPED_FROM) & (abs(third - last) < SLIGHT + 2 * plain.doubt)
    left, needs_more = patches.predicted((patches.touching(peaks) | decays) & ~died_out, plain)

    # No response rises towards the last lags, so the noise of segments is a floor.
    if envelope.swing:
        falls = np.zeros(patches.scales.shape, bool)
        share = np.exp(-np.median(envelope.logs_of(plain)[..., 3]))
    else:
        envelope, falls = _window_or_tail(patches, plain, left)
        share = envelope.rough_share
        falls |= needs_more & (peaks[patches.lines].mean(axis=1) > 2 / 3)
    bound, undecided = _nearest_floor(envelope.logs_of(left), patches.scales, falls, share)

    # The roughness stands, unless the last lags are quieter or resonances have made it.
    variance, bound = rough / np.float32(share), np.exp(patches.on_lines(bound)) + TINY
    below = -envelope.logs_of(plain)[..., 3] - np.log(share) - SLIGHT
    is_quieter = (below.mean(axis=0) > plain.doubt) | (below > DEVIATIONS * plain.samples**-0.5)
    is_crowd = peaks & (patches.on_lines(died_out) < 1 / 2) & (variance > np.exp(SLIGHT) * bound)
    too_high = is_crowd | (patches.on_lines(falls | is_quieter) > 0)
    np.minimum(variance, bound, out=variance, where=too_high)
    if envelope.swing:
        variance += leakage(frfs, rough, misfits, share)
        np.minimum(variance, MOST_LEAKAGE * bound, out=variance)
    elif (is_steady := patches.on_lines(died_out & ~decays) > 1 / 2).any():
        variance *= np.where(is_steady, heavy_tails(frfs, rough), 1)
    return Noise(variance, envelope, patches.on_lines(undecided) > 1 / 2, np.zeros_like(peaks))


def _window_or_tail(
    patches: Patches, plain: Leftover, left: Leftover
) -> tuple[Envelope, np.ndarray]:
    """Return the noise's envelope, and flags (responses, patches) for where the power still falls.

    A dense response falls just like noise under a window, but no resonance stands out of it: its
    height over the late lags is the same in all patches, and no line is far above the others.
    """
    powers = power(patches.values) + TINY
    sizes, shape = np.log(powers.mean(axis=2)).mean(axis=0), np.log(powers).mean(axis=0)
    shape -= _trend(shape, 2)  # the colour
    sharpest = np.max(shape.max(axis=1) - np.median(shape, axis=1))  # up to 3 in a diffuse tail
    for envelope in (of_window(plain, left), Envelope()):
        first, second, *last = envelope.logs_of(left).mean(axis=0).T
        late, quiet = envelope.logs_of(plain)[..., 2:].mean(axis=(0, 2)), np.mean(last, axis=0)
        heights, doubt = sizes - np.minimum(late, quiet + 2 * STANDS_OUT), 0.0
        if envelope.fall:  # a tail may fall faster in places, and that gives it no height
            heights -= _trend(first - quiet + BACK_TO_START * (first - second), 2).clip(0)
            doubt = DEVIATIONS * plain.doubt
        low, top = np.quantile(heights, [1 / 4, 1])
        if has_resonances := max(top - max(low, SLIGHT) - doubt, sharpest / 3) > STANDS_OUT:
            break
    is_tail = not has_resonances and is_one_tail(envelope.logs_of(plain), plain, top < STANDS_OUT)
    return envelope, still_falls(envelope.logs_of(left), left) | is_tail


def _trend(values: np.ndarray, degree: int) -> np.ndarray:
    """Return the polynomial that fits `values` along their last axis."""
    along = np.arange(values.shape[-1])
    return polyval(along, polyfit(along, values.T, min(degree, len(along) - 1)))


def _nearest_floor(
    logs: np.ndarray, scales: np.ndarray, falls: np.ndarray, share: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the logarithm of the bound, and flags for where no floor stands in for it.

    `logs` (responses, patches, quarters) are in units of the `scales`, the rough `share` of the
    noise. These, the flags for where the power `falls`, and both results are (responses, patches).
    """
    tried = np.logaddexp(logs[..., 2], logs[..., 3]) - np.log(2)
    level = np.minimum(tried, logs[..., 3] + SLIGHT) + np.log(scales)
    # A power that is only levelling off has about two more such falls above its floor.
    fall = median_filter((logs[..., 2] - logs[..., 3]).mean(axis=0), 5)
    level -= 2 * (fall - SLIGHT).clip(0)
    level = beyond_chance(level, np.zeros(len(level), int))
    if falls.all():
        return level, falls
    apart = (falls.shape[1], 1)  # so that a response's own floors come first
    beside = level[tuple(distance_transform_edt(falls, apart, False, return_indices=True))]
    is_higher = np.minimum(level, np.log(scales / share)) > beside + STANDS_OUT
    return np.minimum(level, beside), is_higher | np.all(falls, axis=1, keepdims=True)
