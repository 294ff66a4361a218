"""What a smooth floor cannot follow: resonances, and noise that gathers on a few lines.

All arrays are (responses, lines), and `rough` is the floor of the noise's roughness.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from ..data import TINY, power, some_rows
from .envelope import Envelope
from .floor import LEEWAY, SLIGHT
from .local_fit import FEWEST_LINES, WINDOW, at_windows, roughness

SAMPLES = 257  # values of roughness, from which its spread is judged
# Noise powers. One line of plain noise in a thousand is rough, and a tall one is always kept.
ROUGH, TALL = 7, 1000
MANY_ROUGH = 0.04  # of the lines: two peaks in a stretch of `SAMPLES` do not reach this


def has_peaks(frfs: np.ndarray, rough: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Flag the (lines,) whose roughness is unlike that of plain noise at this floor.

    For such noise the mean power and 1.78 times its geometric mean both equal the floor.
    Peaks raise the first, and lower the second where the floor has followed them.
    """
    excess = roughness(some_rows(frfs)) / some_rows(rough) + TINY
    span = max(SAMPLES // len(excess), FEWEST_LINES // 2) | 1
    mean = np.log(uniform_filter1d(excess.mean(axis=0, dtype=float), span).clip(TINY))
    typical = uniform_filter1d(np.log(excess).mean(axis=0), span) + np.euler_gamma
    flags = (mean - typical > 2 * SLIGHT) | (typical < -2 * SLIGHT) & (not envelope.swing)
    # A few lines amid peaks can look plain by chance.
    return minimum_filter1d(maximum_filter1d(flags, FEWEST_LINES + span // 2), FEWEST_LINES)


def heavy_tails(frfs: np.ndarray, rough: np.ndarray) -> np.ndarray:
    """Return the factors on the noise's variance, for lines whose roughness cannot be a mode's.

    Where a force sinks into its own noise, an FRF is a ratio of two noises, and many lines are far
    rougher than the floor. Each then has a variance of its own, and the floor, which
    leaves such tails out, is too low for the others.
    """
    excess = roughness(frfs) / rough
    are_many = uniform_filter1d((excess > ROUGH).astype(np.float32), SAMPLES) > MANY_ROUGH
    return np.where(are_many, LEEWAY * np.where((excess > ROUGH) & (excess < TALL), excess, 1), 1)


def leakage(frfs: np.ndarray, rough: np.ndarray, misfits: np.ndarray, share: float) -> np.ndarray:
    """Return the variance of the random error of leakage, of which the `share` is rough.

    Under a window, each line of an FRF is a mean over its neighbours, weighted by the power that
    the random force happened to have there. So the value slides along the curve by a random
    distance d, and its error has the variance ⟨d²⟩ · |ΔH|², where ΔH is the change per line.
    ⟨d²⟩ is that under which the `misfits` (responses, windows) on steep flanks are most likely.
    """
    slides = np.r_[0, np.geomspace(1e-3, 0.2, 12)]  # from hundreds of averages to a handful
    slopes = uniform_filter1d(power(np.gradient(frfs, axis=1)), 3) * share
    slopes = np.maximum(slopes - 2 * rough, 0)  # noise has a slope of its own
    steep = at_windows(uniform_filter1d(some_rows(slopes), WINDOW - 2))
    plain = at_windows(some_rows(rough))
    flanks = steep > plain
    expected = plain[flanks] + slides[:, None] * steep[flanks]
    unlikely = (np.log(expected) + some_rows(misfits)[flanks] / expected).sum(axis=1)
    return slides[unlikely.argmin()] / share / 1.6 * slopes  # leakage is so much rougher than noise
