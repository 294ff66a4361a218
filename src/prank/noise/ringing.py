"""Tell where FRFs ring to the end of the record, so that even their quietest lags hold signal.

The arrays hold logarithms, as (responses, patches): of the `floor`, of the power at the quietest
lags (`levels`), and of the FRFs' power over the floor (`heights`).
"""

import numpy as np
from scipy.ndimage import minimum_filter1d

from .envelope import ABOVE, SURE
from .floor import CHANCE, LEEWAY
from .profile import STRETCHES, TOO_HIGH, Profile

MODAL = 3  # FRFs with such a height are mostly single resonances
BESIDE = 9  # patches; sharp, crowded modes can fill the four up to the nearest dense one
STEADY = 0.7  # of a decay's first slope: noise that slows it no more is 30 % of the power


def is_clean_and_modal(heights: np.ndarray) -> np.ndarray:
    """Flag the (patches,) where FRFs stand so far above their floor that poles describe them."""
    return heights.mean(axis=0) >= 2 * MODAL


def ring_throughout(logs: np.ndarray, heights: np.ndarray, scatter: float) -> bool:
    """Tell whether the late lags of the whole band are no plain noise, which no one patch shows.

    They must be uneven, and fall steadily to their end or have been renewed by echoes. If the FRFs
    are not far stronger than these lags, a filter would remove much of them, and any unevenness is
    reason enough to keep them. `logs` are as in `Profile`, but not averaged, so each has this
    `scatter`.
    """
    mean, height = logs.mean(axis=(0, 1)), heights.mean(axis=0)
    first, _, early, _, middle, late, last = mean
    tail = mean[2:]  # weak resonances ring in the first stretches
    doubt = scatter / np.sqrt(logs[..., 0].size)
    if np.linalg.norm(tail - tail.mean()) < max(SURE * doubt, TOO_HIGH):
        return False
    is_renewed = late > max(first, last + CHANCE * doubt)
    # Resonances stand out in some patches, or ring above the floor, which leaves them out.
    has_resonances = np.ptp(height.clip(0)) > MODAL or tail.mean() > 0
    is_weak = height.mean() - (late + last) / 2 < np.log(LEEWAY * ABOVE)
    last_slope = min((middle - last) / 2, 2 * (late - last))  # one step alone is less sure
    is_steady = first > early > middle and last_slope > STEADY * (first - middle) / 4
    return bool(is_renewed or (not has_resonances and (is_weak or is_steady)))


def ringing_patches(
    profile: Profile, floor: np.ndarray, levels: np.ndarray, heights: np.ndarray
) -> np.ndarray:
    """Flag the (responses, patches) in which the FRFs ring to the end of the record.

    A floor is trusted if it is as low as the quietest lags of any dense patch, or if resonances
    stand far above it. In clean, modal FRFs a fall to the end is that of noise under a window, or
    too weak to matter.
    """
    least = levels.min(axis=1, keepdims=True, where=profile.is_dense, initial=np.inf)
    trusted = (floor < least + TOO_HIGH) | (heights.mean(axis=0) > MODAL) & ~profile.is_dense
    ringing = profile.is_ringing(trusted, ~is_clean_and_modal(heights))
    # A patch that has too little power for its profile has only been lent it by its neighbours.
    # One with a trusted floor does not get the benefit of the doubt.
    allowance = np.where(trusted, 1 / LEEWAY, LEEWAY)
    is_own = profile.logs.max(axis=2) < heights + np.log(allowance * STRETCHES)
    return ringing & is_own | _lingering(profile, floor, levels, heights)


def _lingering(
    profile: Profile, floor: np.ndarray, levels: np.ndarray, heights: np.ndarray
) -> np.ndarray:
    """Flag the (responses, patches) where modes of unequal damping only seem to meet the noise.

    They fall ever more slowly. But their floor and quietest lags are far above those of a dense
    patch beside them, and of most of the band. So are those of a fading force's noise, which
    however has no loud first lags.
    """
    beside = minimum_filter1d(np.where(profile.is_dense, levels, np.inf), BESIDE)
    elsewhere = np.maximum(beside, np.quantile(levels, 2 / 3, axis=1, keepdims=True))
    stands_out = np.minimum(levels, floor) > elsewhere + np.log(ABOVE)
    falls = (profile.logs[..., 0] > MODAL) & (profile.late_fall > TOO_HIGH)
    # That is stronger evidence than a fall alone, so it counts in somewhat cleaner FRFs too.
    lingers = stands_out & falls & ~is_clean_and_modal(heights - np.log(ABOVE))
    return lingers | (lingers.mean(axis=0) >= 1 / 2)  # the responses share their modes
