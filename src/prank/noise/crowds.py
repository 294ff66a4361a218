"""Find where sharp resonances crowd so closely that they pass for a rise of the noise.

The local fit allows one resonance in a few lines, and modes that are narrower than a line hardly
decay over the lags. So neither the floor nor the quietest lags tell such a crowd from noise. But
the slopes between alternate lines form a Loewner matrix, whose rank is the number of poles
(the method of Mayo and Antoulas). Noise gives it full rank.
"""

import numpy as np

from ..data import TINY, power, runs_of
from .envelope import Envelope
from .floor import LEEWAY, is_measurable
from .local_fit import FEWEST_LINES, WINDOW

# Noise powers that 13 poles may leave of 32 lines. Of plain noise they leave 0.43, and under 0.07
# once in a thousand.
EXPLAINED = 0.05


def crowded_lines(frfs: np.ndarray, variance: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Flag the (lines,) on which the supposed noise of `frfs` is made of resonances.

    `frfs` and their noise `variance` are (responses, lines). Each run in which that variance is
    well above its median counts as a whole, since the densest part of a crowd has full rank too.
    """
    crowded = np.zeros(frfs.shape[1], bool)
    raised = (slice(start, stop) for start, stop in runs_of(is_raised(variance)))
    runs = [
        run
        for run in raised
        if run.stop - run.start >= WINDOW
        and is_measurable(variance[:, run], frfs[:, run]).mean() > 1 / 2
    ]
    if not runs:
        return crowded
    tried = [(run, first) for run in runs for first in _places(run, len(crowded))]
    lines = np.add.outer([first for _, first in tried], np.arange(FEWEST_LINES))
    for place in _explained(frfs[:, lines], variance[:, lines], envelope):
        crowded[tried[place][0]] = True
    return crowded


def is_raised(variance: np.ndarray) -> np.ndarray:
    """Flag the (lines,) on which `variance` (responses, lines) is well above its median."""
    logs = np.log(variance).mean(axis=0)
    return logs > np.median(logs) + 2 * np.log(LEEWAY)


def _places(run: slice, lines: int) -> set[int]:
    """Return the first lines of places at both ends and in the middle of a `run` of the `lines`."""
    middle = (run.start + run.stop - FEWEST_LINES) // 2
    firsts = min(run.start, middle), middle, max(run.stop - FEWEST_LINES, middle)
    return {min(max(each, 0), lines - FEWEST_LINES) for each in firsts}


def _explained(values: np.ndarray, variance: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Return the indices of the places in `values` (responses, places, lines) that poles explain.

    The poles must leave far less than the supposed noise `variance` has at its quietest lags.
    """
    most = np.log(EXPLAINED * envelope.variance.min())
    # One response rules out most places, which saves the work on the others.
    hopeful = np.flatnonzero(np.log(_beyond_poles(values[0], variance[0])) < most / 2)
    left = np.log(_beyond_poles(values[:, hopeful], variance[:, hopeful])).mean(axis=0)
    return hopeful[left < most]


def _beyond_poles(values: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Return what poles cannot explain of `values` (…, lines), as a share (…,) of their `variance`.

    It is read from the third smallest singular value, since the last two can vanish by chance.
    """
    lines, scales = np.arange(values.shape[-1], dtype=np.float32), variance**0.25
    slopes = (values[..., ::2, None] - values[..., None, 1::2]) / (lines[::2, None] - lines[1::2])
    slopes /= scales[..., ::2, None] * scales[..., None, 1::2]
    return power(np.linalg.svd(slopes, compute_uv=False)[..., -3]) + TINY
