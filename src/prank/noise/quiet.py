"""Bound the noise by the quietest lags, which holds however rough the FRFs are.

A dense response, of many overlapping modes or echoes, lasts for much of the record. So it is rough
along the lines, and the floor takes it for noise. But noise fills all lags as its envelope says,
and can be no stronger than the quietest of them allow.
"""

import numpy as np

from ..core import blocks
from ..data import CACHED_ENTRIES, TINY, power
from .envelope import FLAT, MAIN_LOBE, PATCH, Envelope, by_patch, in_time, steep_taper
from .floor import beyond_chance, interpolated
from .profile import STRETCHES, TOO_HIGH, Profile, nearest
from .ringing import is_clean_and_modal, ring_throughout, ringing_patches

STRETCH_SCATTER = 0.43  # of the mean logarithm of one stretch's power, in one patch of noise


def bounded(
    frfs: np.ndarray, floor: np.ndarray, envelope: Envelope, empty: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Lower the noise variance `floor` of `frfs` to what their quietest lags allow.

    Also flags where the FRFs ring to the end of the record, so that even those lags may hold more
    signal than noise. All arrays are (responses, lines). The last share `empty` of the lags is
    left over from padding, and tells nothing.
    """
    lines = frfs.shape[1]
    width = 2 * PATCH if lines >= 4 * PATCH else PATCH
    if lines < width:
        return floor, np.zeros(frfs.shape, bool)
    taper, hop, end = steep_taper(width), width // 2, round(width * (1 - empty))
    expected = np.log(by_patch(floor, taper))
    parts = (in_time(frfs[k], taper)[..., :end] for k in blocks(len(frfs), CACHED_ENTRIES // lines))
    # A mean of logarithms, which a few echoes hardly raise. It lacks Euler's constant.
    logs = np.vstack([_by_stretch(np.log(power(each) + TINY)) for each in parts]) + np.euler_gamma
    logs -= _by_stretch(np.log(envelope.at(np.arange(end) / width))) + expected[..., None]

    scatter = STRETCH_SCATTER * np.sqrt(2 * PATCH / end)
    heights = np.log(by_patch(power(frfs), taper)) - expected
    # The noise of windowed segments was seen to rise at the last lags, which no response does.
    may_ring = not envelope.is_of_segments
    throughout = may_ring and ring_throughout(logs, heights, scatter)

    # An envelope that is not flat is itself an estimate, so the floor gets twice the allowance.
    profile = Profile.of(logs if envelope is FLAT else logs + TOO_HIGH, scatter)
    if not (throughout or profile.is_dense.any()):
        return floor, np.zeros(frfs.shape, bool)
    levels = np.average(logs, axis=2, weights=profile.quietest) + expected
    levels = beyond_chance(levels.astype(floor.dtype), np.zeros(len(levels), int))
    ringing = ringing_patches(profile, expected, levels, heights) & may_ring | throughout
    if ringing.any():
        guess = _from_elsewhere(np.minimum(levels, expected), ringing)
        np.minimum(levels, guess, out=levels, where=ringing)
    # The leakage of segments dips at some lags, and is most of the noise of clean modal FRFs.
    is_bounded = profile.is_dense & ~(envelope.is_of_segments & is_clean_and_modal(heights))
    bound, dense, ringing = (
        interpolated(each.astype(floor.dtype), lines, width, hop)
        for each in (levels, is_bounded | ringing, ringing)
    )
    return np.where(dense > 0, np.minimum(np.exp(bound), floor), floor), ringing > 1 / 2


def _from_elsewhere(levels: np.ndarray, ringing: np.ndarray) -> np.ndarray:
    """Guess the noise where FRFs are `ringing`, since their quietest lags hold mostly signal.

    The guess is that of the nearest patch that does not ring. That one nearly does, so it counts
    for no more than the lower quartile of all such patches. A response that has none takes its
    level where another response does not ring. All arrays are (responses, patches).
    """
    quiet = ~ringing | ringing.all(axis=1, keepdims=True) & ~ringing.all(axis=0)
    known = np.where(quiet, levels, np.inf)
    usual = np.take_along_axis(np.sort(known), quiet.sum(axis=1, keepdims=True) // 4, axis=1)
    return np.where(np.isinf(usual), usual, np.minimum(known[nearest(quiet)], usual))


def _by_stretch(values: np.ndarray) -> np.ndarray:
    """Average `values` (…, lags) over each stretch but the first, giving (…, stretches).

    The stretches end before the last lags, into which the taper spreads the first.
    """
    length = values.shape[-1] // STRETCHES
    late = values[..., :-MAIN_LOBE][..., -(STRETCHES - 1) * length :]
    return late.reshape(*late.shape[:-1], -1, length) @ np.full(length, 1 / length, np.float32)
