"""How the noise is spread over the lags of the impulse response.

The noise on the lines is the Fourier transform of a noise along the lags. Where its variance is
the same at all lags, the lines are independent. A window makes it uneven, and neighbouring lines
then share their noise. Lags are given as a share of the record, from 0 to 1.

The first lags matter most, but the structure's own response hides their noise. So the envelope is
read at the later lags, and continued from there.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power, some_rows
from .floor import CHANCE, FINEST, LEEWAY

LAGS = (np.arange(256) + 0.5) / 256  # where an envelope is stored
PATCH = 64  # lines that are transformed together; few enough that some patches hold no resonance
KAISER = 12  # this taper keeps the strong first lags of an FRF 90 dB away from the others
MAIN_LOBE = 4  # the last lags of a patch, which that taper does not protect from the first
AGREES = 5  # a patch holds noise if its roughness is within this factor of the floor
QUIET_PATCHES = 0.2  # the share of those patches that is taken to be free of ringing
ABOVE = 4  # times the power of their supposed noise: weaker FRFs may be that noise themselves
SURE = 4  # standard errors, by which an envelope must differ from a flat one
SLIGHT = 0.1  # in the logarithm of the variance; a smaller change is not worth following
UNEVEN = 1.3  # between two falls under one window; a measured hammer hit reached this
SYMMETRIC = 1  # in that logarithm; hammer tests that rise at the end differ by 2 or more
STEEPEST = 1e4  # the most that an envelope may fall along the record: a window that ends at 1 %
SCATTER = 0.75  # of the difference of two logarithms, each of a fifth of one patch of noise
DISTANCES = np.arange(3, 10)  # lines; nearer ones can share a window that was too slight to find
UNCORRELATED = 0.2  # less than chance gives over a few dozen lines


@dataclass(frozen=True)
class Envelope:
    """The noise's variance over the lags, as a multiple of its mean.

    `variance` has one value for each of `LAGS`. `rough_share` is the share of the noise that shows
    as roughness along the lines, which is mostly that of the middle lags. It is 1 for independent
    lines, 0.35 under a Hann window and 0.04 under a flat top.
    """

    variance: np.ndarray
    rough_share: float

    @property
    def is_of_segments(self) -> bool:
        """Whether the noise is high at the last lags too, which only windowed segments cause."""
        return bool(self.variance[-1] > 1)

    @property
    def highest(self) -> float:
        """The variance at the first lags, where a resonance has most of its energy."""
        return float(self.variance.max())

    @property
    def turn(self) -> float:
        """The mean of Im(n · m̄), for unit noise n on one line and m on the next."""
        return float(np.mean(self.variance * np.sin(2 * np.pi * LAGS)))

    def at(self, lags: np.ndarray) -> np.ndarray:
        """Interpolate the variance at `lags`, which are shares of the record and wrap around."""
        return np.interp(lags % 1, LAGS, self.variance)

    @cached_property
    def independent_from(self) -> int:
        """The distance in lines from which the noise is all but uncorrelated."""
        turns = np.exp(2j * np.pi * np.outer(DISTANCES, LAGS))
        shared = DISTANCES[np.abs(turns @ self.variance) / len(LAGS) > UNCORRELATED]
        return int(shared.max() + 1 if len(shared) else DISTANCES[0])


FLAT = Envelope(np.ones(len(LAGS)), 1)


def find_envelope(frfs: np.ndarray, floor: np.ndarray) -> Envelope:
    """Estimate the envelope from `frfs` and their rough noise variance, both (responses, lines)."""
    width = min(PATCH, frfs.shape[1])
    if width < PATCH // 2:
        return FLAT
    # Divided line by line, a strong FRF would take on the floor's kinks, which fill all lags.
    taper = steep_taper(width)
    powers = power(in_time(frfs, taper)) / by_patch(floor, taper)[..., None] + TINY
    # Sharp peaks ring on like a windowed noise, but the floor does not count them.
    rough = np.average(powers, axis=2, weights=_roughness_weights(np.arange(width) / width))
    agrees = np.abs(np.log(rough).mean(axis=0)) < np.log(AGREES)
    if not agrees.any():
        return FLAT
    powers, levels = powers[:, agrees], np.log(floor).mean(axis=0)
    if rising := _rising(powers):
        return rising
    falling = _falling(powers, levels[width // 2 * (1 + np.flatnonzero(agrees))])
    return falling if falling and _is_window(falling, power(frfs) / floor, levels) else FLAT


def _is_window(falling: Envelope, excess: np.ndarray, levels: np.ndarray) -> bool:
    """Tell whether the `falling` power over the lags is that of noise under a window.

    The tail of a dense response falls just so, and keeping it is the smaller harm. So resonances
    must stand out in `excess` (responses, lines), the FRFs' power over the floor. If the floor's
    logarithms `levels` (lines,) rise and fall as a response does, the FRFs must also stand above
    it on most lines.
    """
    heights = falling.rough_share * uniform_filter1d(excess.mean(axis=0), PATCH // 2)
    # The floor follows very clean FRFs, so that no resonance can stand out further than this.
    highest = falling.rough_share / (AGREES * FINEST)
    has_resonances = heights.max() > min(AGREES**2 * np.quantile(heights, QUIET_PATCHES), highest)
    is_level = levels.std() < np.log(LEEWAY)
    return bool(has_resonances and (is_level or np.median(heights) > ABOVE))


@cache
def steep_taper(width: int) -> np.ndarray:
    """Return a taper (width,) under which `in_time` gives unit noise a power of 1."""
    taper = np.kaiser(width, KAISER)
    return taper * width / np.linalg.norm(taper)


def _rising(powers: np.ndarray) -> Envelope | None:
    """Fit an envelope that rises from the middle to both ends, or return None if it does not.

    `powers` is (responses, patches, lags). No response can come before its force, so the last
    lags hold noise alone. The fit to them is log p = a + b d² + c d⁴, with the distance d from the
    nearer end: a bell, which levels off in the middle. It counts only if the quiet patches show
    that the first half of the lags does mirror the second.
    """
    responses, patches, width = powers.shape
    logs = np.log(powers).mean(axis=0) + np.euler_gamma  # which a mean of such logarithms lacks
    late = np.arange(width // 2, width - MAIN_LOBE)
    terms = _even_powers(late / width)
    rises = -np.linalg.lstsq(terms[:, :2], logs[:, late].T)[0][1] / 2
    # Responses can share their noise, which only the scatter among the patches shows.
    doubt = max(rises.std(), SCATTER / np.sqrt(responses)) / np.sqrt(patches)
    if rises.mean() < max(SURE * doubt, SLIGHT):
        return None
    inner = np.arange(width // 4, width // 2)
    if np.quantile((logs[:, inner] - logs[:, -inner]).mean(axis=1), QUIET_PATCHES) > SYMMETRIC:
        return None
    variance = np.exp(_even_powers(LAGS) @ np.linalg.lstsq(terms, logs[:, late].mean(axis=0))[0])
    return Envelope(variance / variance.mean(), float(1 / variance.mean()))


def _falling(powers: np.ndarray, levels: np.ndarray) -> Envelope | None:
    """Fit the falling envelope of an exponential window, or return None if the noise has none.

    `powers` is (responses, patches, lags). Such a window makes the noise fall in every patch,
    and evenly over three stretches of lags. Resonances ring in some patches only, and a dense
    response falls more steeply before it meets the noise than after. The patches with the lowest
    `levels` (patches,) of the floor are most surely noise, so they must show half of the fall.
    """
    responses, patches, width = powers.shape
    stretch = 7 * width // 32  # three of them cover the lags from 0.25 to 0.9
    starts = width // 4 + stretch * np.arange(3)
    logs = [np.log(powers[..., k : k + stretch].sum(axis=2)).mean(axis=0) for k in starts]
    scatter = SCATTER * np.sqrt(PATCH / width / responses)
    falls, usual = np.quantile(-np.diff(logs, axis=0), [QUIET_PATCHES, 0.5], axis=1)
    fall = falls.min() + 0.75 * scatter  # chance alone puts that quantile so far below the mean
    doubt = SURE * scatter / np.sqrt(patches)
    if fall < max(doubt, SLIGHT):
        return None
    fall = min(fall, np.log(STEEPEST) * stretch / width)
    lowest = levels <= np.quantile(levels, QUIET_PATCHES / 2)
    if usual.max() > UNEVEN * fall + doubt or (logs[0] - logs[2])[lowest].mean() < fall - doubt:
        return None
    variance = np.exp(-fall * width / stretch * LAGS)
    variance /= variance.mean()
    return Envelope(variance, float(np.average(variance, weights=_roughness_weights(LAGS))))


def _even_powers(lags: np.ndarray) -> np.ndarray:
    """Return 1, d² and d⁴ (lags, 3), where d is the distance from the nearer end of the record."""
    return (2 * np.minimum(lags, 1 - lags))[:, None] ** [0, 2, 4]


def _roughness_weights(lags: np.ndarray) -> np.ndarray:
    """Return the weight that a fourth difference along the lines gives to each lag."""
    return np.sin(np.pi * lags) ** 8


def in_time(lines: np.ndarray, taper: np.ndarray) -> np.ndarray:
    """Transform tapered, half-overlapping patches of `lines` to (responses, patches, lags)."""
    patches = sliding_window_view(lines, len(taper), axis=1)[:, :: len(taper) // 2]
    return fft.ifft(patches * taper.astype(np.float32), overwrite_x=True)


def by_patch(powers: np.ndarray, taper: np.ndarray) -> np.ndarray:
    """Average `powers` (responses, lines) as `in_time` weighs them, giving (responses, patches)."""
    patches = sliding_window_view(powers, len(taper), axis=1)[:, :: len(taper) // 2]
    return patches @ np.square(taper / len(taper), dtype=np.float32) + TINY


def runs_backwards(frfs: np.ndarray) -> bool:
    """Tell whether `frfs` (responses, lines) have the other sign convention, so their IRFs grow.

    Each patch votes by how far the last third of its lags outweighs the first third.
    """
    width = min(PATCH // 2, frfs.shape[1])
    powers = power(in_time(some_rows(frfs), np.sin(np.pi * (np.arange(width) + 0.5) / width)))
    first = np.arange(2, width // 3 + 1)  # lags 0 and 1 hold the smooth part, with no direction
    early, late = powers[..., first].sum(axis=2), powers[..., -first].sum(axis=2)
    votes = ((late - early) / (late + early + TINY)).ravel()
    return bool(votes.sum() > CHANCE * np.linalg.norm(votes))
