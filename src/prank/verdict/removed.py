"""Judge what a filter removed by where it lies over the lags: noise lasts, a response decays."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power
from ..noise import Survey, in_time

PATCH = 64  # lines that are transformed together
KAISER = 12  # this taper keeps the strong first lags of an FRF 90 dB away from the others
MAIN_LOBE = 4  # the last lags of a patch, which that taper does not protect from the first
HARMFUL = 2  # noise powers: a filter that takes more has removed more signal than noise
TOO_MANY = 0.6  # of the band; a filter that is clumsy at its peaks can gain all the same
SPAN = 5  # patches, over which the powers are averaged
BAND_PARTS = 8  # in each of which two results are compared, so that no one place decides
KEPT_NOISE = 1 / 3  # of the difference of two results; where one is the truth, it is far less


def removes_signal(raw: np.ndarray, filtered: np.ndarray, noise: Survey) -> bool:
    """Tell whether far more was taken from `raw` than its last lags hold, in most of the band.

    Both are (responses, lines). Any filter can fail this, ours too. The level of the `noise` only
    weighs the values here, so a wrong one does not hide the harm.
    """
    width = min(PATCH, noise.frfs.shape[1])
    taper = np.kaiser(width, KAISER)
    whole, removed = (power(in_time(_whitened(x, noise), taper)) for x in (raw, raw - filtered))
    empty = noise.padding.left_over if noise.padding else 0
    end = round(width * (1 - empty)) - MAIN_LOBE
    last = np.arange(end - width // 4, end)
    allowed = (whole[..., last] / noise.envelope.sampled(width)[last]).mean(axis=2)
    logs = np.log(removed.mean(axis=2) / (allowed + TINY) + TINY).mean(axis=0)
    return bool(np.mean(uniform_filter1d(logs, SPAN) > np.log(HARMFUL)) > TOO_MANY)


def keeps_noise(raw: np.ndarray, filtered: np.ndarray, other: np.ndarray, noise: Survey) -> bool:
    """Tell whether `filtered` differs from an `other` result by noise that only that one removed.

    All three are (responses, lines). It must do so in half of the band, since a few sharp modes
    that the other result lost ring like noise.
    """
    apart, removed = (
        np.array_split(_whitened(each - other, noise), BAND_PARTS, axis=1)
        for each in (filtered, raw)
    )
    return sum(map(_is_removed_noise, apart, removed)) >= BAND_PARTS / 2


def _is_removed_noise(apart: np.ndarray, removed: np.ndarray) -> bool:
    """Tell whether much of `apart` is noise that is in `removed` too; both are (responses, lines).

    Such noise shows in both middle quarters of the lags. Lost signal is weak in the later of them.
    """
    apart, removed = fft.ifft(apart), fft.ifft(removed)
    quarters = np.arange(4) * apart.shape[1] // 4
    kept, whole = (
        np.add.reduceat((removed.conj() * each).real.sum(axis=0), quarters)
        for each in (apart, removed)
    )
    share = (kept / (whole + TINY))[1:3].min()
    return bool(share * whole.sum() > KEPT_NOISE * power(apart).sum())


def _whitened(frfs: np.ndarray, noise: Survey) -> np.ndarray:
    """Bring `frfs` (responses, lines) to the plain form of the `noise`, and divide them by it."""
    return noise.plain(frfs / noise.scales) / np.sqrt(noise.noise.variance)
