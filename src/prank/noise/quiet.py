"""Bound the noise by the quietest lags, which holds however rough the FRFs are.

A dense response, of many overlapping modes or echoes, lasts for much of the record. So it is rough
along the lines, and the floor takes it for noise. But noise fills all lags as its envelope says,
and can be no stronger than the quietest of them allow.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import distance_transform_edt, uniform_filter1d

from ..core import blocks
from ..data import CACHED_ENTRIES, TINY, power
from .envelope import FLAT, MAIN_LOBE, PATCH, SURE, Envelope, in_time, steep_taper
from .floor import LEEWAY, beyond_chance, interpolated

STRETCHES = 8  # into which the lags are divided; the first holds any response, and is left out
STRETCH_SCATTER = 0.43  # of the mean logarithm of one stretch's power, in one patch of noise
POOLED = 24  # patches, of all responses together, over which that scatter is averaged
TOO_HIGH = 1 / 3  # in the logarithm; a floor that is too high by less does no harm
MODAL = 3  # in the logarithm: FRFs so far above their floor are mostly single resonances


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
    expected = _log_by_patch(floor, taper)
    parts = (in_time(frfs[k], taper)[..., :end] for k in blocks(len(frfs), CACHED_ENTRIES // lines))
    # A mean of logarithms, which a few echoes hardly raise. It lacks Euler's constant.
    logs = np.vstack([_by_stretch(np.log(power(each) + TINY)) for each in parts]) + np.euler_gamma
    logs -= _by_stretch(np.log(envelope.at(np.arange(end) / width))) + expected[..., None]

    # An envelope that is not flat is itself an estimate, so the floor gets twice the allowance.
    allowed = logs if envelope is FLAT else logs + TOO_HIGH
    profile = Profile.of(allowed, STRETCH_SCATTER * np.sqrt(2 * PATCH / end))
    if not profile.is_dense.any():
        return floor, np.zeros(frfs.shape, bool)
    levels = np.average(logs, axis=2, weights=profile.quietest) + expected
    levels = beyond_chance(levels.astype(floor.dtype), np.zeros(len(levels), int))
    least = levels.min(axis=1, keepdims=True, where=profile.is_dense, initial=np.inf)
    heights = (_log_by_patch(power(frfs), taper) - expected).mean(axis=0)
    trusted = (expected < least + TOO_HIGH) | (heights > MODAL)
    # The noise of windowed segments was seen to rise at the last lags, which no response does.
    ringing = profile.is_ringing(trusted) & (not envelope.is_of_segments)
    # Where they ring, the quietest lags hold mostly signal, and the noise nearby is a better guess.
    nearby = np.minimum(levels, expected)[_nearest(~ringing)]
    levels = np.where(
        ringing & ~ringing.all(axis=1, keepdims=True), nearby.clip(max=levels), levels
    )
    bound, dense, ringing = (
        interpolated(each.astype(floor.dtype), lines, width, hop)
        for each in (levels, profile.is_dense | ringing, ringing)
    )
    return np.where(dense > 0, np.minimum(np.exp(bound), floor), floor), ringing > 1 / 2


@dataclass(frozen=True)
class Profile:
    """How the power of FRFs falls over the lags.

    `logs` (responses, patches, stretches) has the logarithm of the power over the floor, which is
    0 for plain noise. `doubt` (responses, patches, 1) is the standard deviation of each.
    """

    logs: np.ndarray
    doubt: np.ndarray

    @classmethod
    def of(cls, logs: np.ndarray, scatter: float) -> "Profile":
        """Average `logs` along the band, and over the responses unless one is far denser."""
        shared = cls._along_band(logs.mean(axis=0, keepdims=True), scatter, len(logs))
        own = cls._along_band(logs, scatter, 1)
        alone = own.lowest < np.minimum(shared.lowest, 0) - 2 * SURE * own.doubt
        doubt = np.where(alone, own.doubt, shared.doubt)
        return cls(np.where(alone, own.logs, shared.logs), doubt)

    @classmethod
    def _along_band(cls, logs: np.ndarray, scatter: float, responses: int) -> "Profile":
        """Average `logs`, each the mean of so many `responses`, over the neighbouring patches.

        Patches that are plainly dense by themselves are not mixed with the others.
        """
        span, scatter = 2 * max(POOLED // responses // 2, 1) + 1, scatter / responses**0.5
        plain = logs.min(axis=2, keepdims=True) < -SURE * max(scatter, TOO_HIGH)

        def summed(values: np.ndarray) -> np.ndarray:
            of_plain, of_others = (
                uniform_filter1d(values * each, span, axis=1, mode="constant")
                for each in (plain, ~plain)
            )
            return span * np.where(plain, of_plain, of_others)

        counts = summed(np.ones(plain.shape))
        return cls(summed(logs) / counts, scatter / np.sqrt(counts))

    @cached_property
    def lowest(self) -> np.ndarray:
        return self.logs.min(axis=2, keepdims=True)

    @cached_property
    def quietest(self) -> np.ndarray:
        """Flags for the stretches that chance cannot tell from the quietest."""
        return self.logs <= self.lowest + SURE * self.doubt

    @cached_property
    def is_dense(self) -> np.ndarray:
        """Flags (responses, patches) for where some lags are clearly quieter than the floor."""
        is_quieter = self.lowest < -np.maximum(SURE * self.doubt, TOO_HIGH)
        return (is_quieter | self.falls_steadily)[..., 0]

    @cached_property
    def falls_steadily(self) -> np.ndarray:
        """Flags (responses, patches, 1) for where one exponential decay explains all stretches.

        It must end well below the floor. No noise then shows, even at the last lags. A line through
        all stretches sees that in a short record too, where no two of them differ clearly.
        """
        ramp = np.linspace(-1, 1, self.logs.shape[2])
        ramp /= np.linalg.norm(ramp)
        slope = (self.logs @ ramp)[..., None]  # as uncertain as one stretch
        line = self.logs.mean(axis=2, keepdims=True) + slope * ramp
        misfit = np.linalg.norm(self.logs - line, axis=2, keepdims=True)
        ends_low = line[..., -1:] < -np.log(LEEWAY)
        return (slope < -SURE * self.doubt) & (misfit < SURE * self.doubt) & ends_low

    def is_ringing(self, trusted: np.ndarray) -> np.ndarray:
        """Flag the patches in which dense FRFs fall until the end of the record.

        They do if they fall steadily, or still half as fast as before, since half of the last lags'
        power is then signal. Dense modes with hardly any damping do not fall, and look just like
        noise. So a patch follows the nearest clear one, unless it has plainly stopped falling, or
        is not dense and has a floor that is `trusted`. Both flags are (responses, patches).
        """
        _, early, _, middle, _, late, last = np.moveaxis(self.logs, 2, 0)
        doubt, dense = self.doubt[..., 0], self.is_dense
        beyond_half = late - last - (early - late) / (STRETCHES - 4) / 2
        ringing = dense & (beyond_half > 0) & (middle - last > TOO_HIGH + 2 * doubt)
        ringing |= self.falls_steadily[..., 0]
        stopped = np.where(dense, beyond_half < -3 * doubt, trusted)
        return ringing[_nearest(ringing | stopped)] & ringing.any(axis=1, keepdims=True)


def _nearest(flags: np.ndarray) -> tuple[np.ndarray, ...]:
    """Index the nearest of the `flags` (responses, patches), in its own response if it has one."""
    apart = (flags.shape[1], 1)
    return tuple(distance_transform_edt(~flags, apart, False, return_indices=True))


def _log_by_patch(powers: np.ndarray, taper: np.ndarray) -> np.ndarray:
    """Return the logarithm of the mean of `powers` (responses, lines) in each tapered patch."""
    patches = sliding_window_view(powers, len(taper), axis=1)[:, :: len(taper) // 2]
    return np.log(patches @ np.square(taper / len(taper), dtype=np.float32) + TINY)


def _by_stretch(values: np.ndarray) -> np.ndarray:
    """Average `values` (…, lags) over each stretch but the first, giving (…, stretches).

    The stretches end before the last lags, into which the taper spreads the first.
    """
    length = values.shape[-1] // STRETCHES
    late = values[..., :-MAIN_LOBE][..., -(STRETCHES - 1) * length :]
    return late.reshape(*late.shape[:-1], -1, length) @ np.full(length, 1 / length, np.float32)
