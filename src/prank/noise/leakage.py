"""The random error of leakage, whose peaks are far narrower than the smooth floor can follow.

Under a window, each line of an FRF is a mean over its neighbours, weighted by the power that the
random force happened to have there. So the value slides along the curve by a random distance d,
and its error has the variance ⟨d²⟩ · |ΔH|², where ΔH is the change from one line to the next.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import power, some_rows
from .local_fit import WINDOW, at_windows

# The values of ⟨d²⟩ that are tried, in lines squared: from hundreds of averages to a handful.
SLIDES = np.r_[0, np.geomspace(1e-3, 0.2, 12)].astype(np.float32)
ROUGHER = 1.6  # leakage is about so much rougher than a sensor's noise of the same variance


def leakage(
    frfs: np.ndarray, floor: np.ndarray, misfits: np.ndarray, rough_share: float
) -> np.ndarray:
    """Return the variance that leakage adds to the noise `floor` of `frfs` (responses, lines).

    ⟨d²⟩ is the one of `SLIDES` under which the `misfits` (responses, windows) on the steep flanks
    are most likely. `rough_share` is the share of a variance that the floor and the misfits see.
    """
    slopes = uniform_filter1d(power(np.gradient(frfs, axis=1)), 3) * rough_share
    slopes = np.maximum(slopes - 2 * floor, 0)  # noise has a slope of its own
    steep = at_windows(uniform_filter1d(some_rows(slopes), WINDOW - 2))
    plain = at_windows(some_rows(floor))
    flanks = steep > plain
    expected = plain[flanks] + SLIDES[:, None] * steep[flanks]
    unlikely = (np.log(expected) + some_rows(misfits)[flanks] / expected).sum(axis=1)
    return SLIDES[unlikely.argmin()] / ROUGHER * slopes
