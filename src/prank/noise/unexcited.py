"""Find runs of lines that the force did not excite, such as those above a shaker's band.

An FRF is there the ratio of two noises: huge, rough, and with an abrupt edge. Resonances have
skirts instead, however sharp they are.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..data import TINY, power, runs_of, some_rows
from .local_fit import FEWEST_LINES, WINDOW

ABRUPT = 1e5  # the rise in power at an edge; that to a crowd of sharp modes seldom passes 1e4


def unexcited_lines(frfs: np.ndarray) -> np.ndarray:
    """Flag the unexcited lines of `frfs` (responses, lines), with one flag (lines,) for all."""
    frfs = some_rows(frfs)
    # Geometric means over the responses, which a spike in one of them does not raise.
    errors, sizes = (np.log(power(x) + TINY).mean(axis=0) for x in (np.diff(frfs, 3), frfs))
    found = _runs_after_edges(errors, sizes) | _runs_after_edges(errors[::-1], sizes[::-1])[::-1]
    return found & (np.count_nonzero(~found) >= FEWEST_LINES)


def _runs_after_edges(errors: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Flag the runs that begin abruptly, are as rough as they are large, and are the loudest.

    `sizes` (lines,) has the logarithm of the FRFs' power, and `errors` that of the power by which
    a parabola through the three lines before misses each, from the fourth on.
    """
    found, before = np.zeros(len(sizes), bool), sliding_window_view(errors[:-1], 4).max(axis=1)
    for edge in np.flatnonzero(errors[4:] > before + np.log(ABRUPT) / 2):
        rises = errors[4 + edge :] - before[edge]
        calm = runs_of(rises < np.log(ABRUPT) / 3)
        length = next((start - 3 for start, stop in calm if stop > start + 1), len(rises))
        run = np.s_[edge + 7 : edge + 7 + length]
        if length >= WINDOW and not found[run].any():
            is_abrupt = min(rises[0] + 3, np.median(rises[:length])) > np.log(ABRUPT)
            # A parabola misses plain noise by 20 times its power.
            as_noise = rises[:length].mean() + before[edge] - np.log(20 / 2.5)
            usual = np.median(np.delete(sizes, run))
            found[run] = is_abrupt and usual < sizes[run].mean() < as_noise
    return found
