"""Bound the noise by the quietest lags, which holds however rough the FRFs are.

A dense response, of many overlapping modes or echoes, lasts for much of the record. So it is rough
along the lines, and the floor takes it for noise. But noise fills all lags as its envelope says,
and can be no stronger than the quietest of them allow.
"""

import numpy as np
from scipy.ndimage import minimum_filter1d

from ..core import blocks
from ..data import CACHED_ENTRIES, TINY, power
from .envelope import ABOVE, FLAT, MAIN_LOBE, PATCH, SURE, Envelope, by_patch, in_time, steep_taper
from .floor import LEEWAY, beyond_chance, interpolated
from .profile import STRETCHES, TOO_HIGH, Profile, nearest

STRETCH_SCATTER = 0.43  # of the mean logarithm of one stretch's power, in one patch of noise
MODAL = 3  # in the logarithm: FRFs so far above their floor are mostly single resonances
BESIDE = 9  # patches; sharp, crowded modes can fill the four up to the nearest dense one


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
    if may_ring and _hardly_decay(logs, heights, scatter):
        return floor, np.ones(frfs.shape, bool)

    # An envelope that is not flat is itself an estimate, so the floor gets twice the allowance.
    profile = Profile.of(logs if envelope is FLAT else logs + TOO_HIGH, scatter)
    if not profile.is_dense.any():
        return floor, np.zeros(frfs.shape, bool)
    levels = np.average(logs, axis=2, weights=profile.quietest) + expected
    levels = beyond_chance(levels.astype(floor.dtype), np.zeros(len(levels), int))
    ringing = _ringing(profile, expected, levels, heights) & may_ring
    if ringing.any():
        guess = _from_elsewhere(np.minimum(levels, expected), ringing)
        np.minimum(levels, guess, out=levels, where=ringing)
    # The leakage of segments dips at some lags, and is most of the noise of clean modal FRFs.
    is_bounded = profile.is_dense & ~(envelope.is_of_segments & _is_clean_and_modal(heights))
    bound, dense, ringing = (
        interpolated(each.astype(floor.dtype), lines, width, hop)
        for each in (levels, is_bounded | ringing, ringing)
    )
    return np.where(dense > 0, np.minimum(np.exp(bound), floor), floor), ringing > 1 / 2


def _is_clean_and_modal(heights: np.ndarray) -> np.ndarray:
    """Flag the (patches,) where the FRFs stand so far above their floor that poles describe them.

    `heights` (responses, patches) has the logarithm of the FRFs' power over the floor.
    """
    return heights.mean(axis=0) >= 2 * MODAL


def _hardly_decay(logs: np.ndarray, heights: np.ndarray, scatter: float) -> bool:
    """Tell whether FRFs are hardly stronger than their late lags, and these are no plain noise.

    A filter would remove most of such FRFs, so any unevenness in the whole band is reason enough
    to keep them. `logs` are as in `Profile`, but not averaged, so each has this `scatter`.
    `heights` (responses, patches) are those of `_is_clean_and_modal`.
    """
    late = logs[..., 2:].mean(axis=(0, 1))  # weak resonances ring in the first stretches
    # Resonances stand far above the floor, or ring above it at the late lags: it leaves them out.
    has_resonances = heights.mean(axis=0).max() > MODAL or late.mean() > 0
    if has_resonances or heights.mean() - late[-2:].mean() > np.log(ABOVE):
        return False
    doubt = scatter / np.sqrt(logs[..., 0].size)
    return bool(np.linalg.norm(late - late.mean()) > max(SURE * doubt, TOO_HIGH))


def _ringing(
    profile: Profile, floor: np.ndarray, levels: np.ndarray, heights: np.ndarray
) -> np.ndarray:
    """Flag the patches in which the FRFs ring to the end of the record.

    The arrays are (responses, patches), and hold logarithms: of the `floor`, of the power at the
    quietest lags (`levels`), and of the FRFs' power over the floor (`heights`). A floor is trusted
    if it is as low as the quietest lags of the dense patches, or if resonances stand far above it.
    Nothing is flagged in clean, modal FRFs. What falls to the end there is noise under a window,
    or too weak to matter.
    """
    height, falls = heights.mean(axis=0), profile.late_fall > TOO_HIGH
    possible = ~_is_clean_and_modal(heights)
    least = levels.min(axis=1, keepdims=True, where=profile.is_dense, initial=np.inf)
    trusted = (floor < least + TOO_HIGH) | (height > MODAL)
    # Modes of unequal damping fall ever more slowly, as if they met the noise. But their floor and
    # quietest lags are far above those of a dense patch beside them, and of most of the band. So
    # are those of a fading force's noise, which however has no loud first lags.
    beside = minimum_filter1d(np.where(profile.is_dense, levels, np.inf), BESIDE)
    elsewhere = np.maximum(beside, np.quantile(levels, 2 / 3, axis=1, keepdims=True))
    stands_out = np.minimum(levels, floor) > elsewhere + np.log(ABOVE)
    lingers = falls & possible & stands_out & (profile.logs[..., 0] > MODAL)
    # A patch that has too little power for its profile has only been lent it by its neighbours.
    is_own = profile.logs.max(axis=2) < heights + np.log(LEEWAY * STRETCHES)
    return profile.is_ringing(trusted, possible) & is_own | lingers


def _from_elsewhere(levels: np.ndarray, ringing: np.ndarray) -> np.ndarray:
    """Guess the noise where FRFs are `ringing`, since their quietest lags hold mostly signal.

    The guess is that of the nearest patch that does not ring. That one nearly does, so it counts
    for no more than the median of all such patches. All arrays are (responses, patches).
    """
    usual = np.ma.median(np.ma.array(levels, mask=ringing), axis=1, keepdims=True)
    guess = np.minimum(levels[nearest(~ringing)], usual.filled(np.inf))
    return np.where(ringing.all(axis=1, keepdims=True), np.inf, guess)


def _by_stretch(values: np.ndarray) -> np.ndarray:
    """Average `values` (…, lags) over each stretch but the first, giving (…, stretches).

    The stretches end before the last lags, into which the taper spreads the first.
    """
    length = values.shape[-1] // STRETCHES
    late = values[..., :-MAIN_LOBE][..., -(STRETCHES - 1) * length :]
    return late.reshape(*late.shape[:-1], -1, length) @ np.full(length, 1 / length, np.float32)
