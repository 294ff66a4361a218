"""Find runs of lines that the force did not excite, such as those above a shaker's band.

An FRF is there the ratio of two noises: huge, with spikes far above its rms, and with an abrupt
edge. A resonance has skirts instead, however sharp it is.
"""

import numpy as np

from ..data import TINY, power, some_rows
from .local_fit import FEWEST_LINES

ORDER = 3  # each line is predicted from so many before it, by a parabola
NOISE_GAIN = np.array([1, 10, 19, 20])  # of that prediction's error, on the first lines of a run
BEFORE = 4  # lines that show the level before an edge
ABRUPT = 300  # the rise in power from one line to the next; a sharp resonance seldom passes 100
LASTING = 30  # a run ends where its power has fallen to this multiple of the level before it
SHORTEST = 5  # lines; fewer within the band are a spike, a windowed tone or a sharp resonance
SKIRT = 10  # times the usual error: beside a run, that betrays resonances
ALL_NOISE = 0.4  # of a run's power must be noise; chance can halve that share in a short run


def unexcited_lines(frfs: np.ndarray) -> np.ndarray:
    """Flag the unexcited lines of `frfs` (responses, lines), with one flag (lines,) for all.

    A run counts if it starts or ends abruptly, is all noise, and is louder than the other lines.
    It must have no skirts, unless it lies at an end of the band and is too long for a resonance.
    At an end a single line will do too, such as that at 0 Hz.
    """
    sample = some_rows(frfs)
    if sample.shape[1] <= ORDER + BEFORE:
        return np.zeros(sample.shape[1], bool)
    # Geometric means over the responses, which a spike in one of them does not raise.
    errors = np.log(power(np.diff(sample, ORDER)) + TINY).mean(axis=0)
    from_last = _runs_after_edges(sample[:, ::-1], errors[::-1])[::-1]
    found = _runs_after_edges(sample, errors) | from_last
    return found & (np.count_nonzero(~found) >= FEWEST_LINES)


def _runs_after_edges(frfs: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Flag the unexcited runs of `frfs` that begin abruptly, as seen from the first line.

    `errors` (lines − ORDER,) has the logarithm of the power by which each prediction fails.
    """
    lines, found = frfs.shape[1], np.zeros(frfs.shape[1], bool)
    before = np.max([errors[k : k - BEFORE] for k in range(BEFORE)], axis=0)
    skirts = errors > np.median(errors) + np.log(SKIRT)
    skirt_before, skirt_at, errors = skirts[BEFORE - 1 :], skirts[BEFORE:], errors[BEFORE:]
    for edge in np.flatnonzero(errors > before + np.log(ABRUPT)):
        first = edge + ORDER + BEFORE
        if found[first]:
            continue
        low = errors[edge:] < before[edge] + np.log(LASTING)
        ends = np.flatnonzero(low[:-1] & low[1:])
        length = ends[0] - ORDER if len(ends) else lines - first
        if len(ends) and (length < SHORTEST or skirt_at[edge + ends[0]]):
            continue
        if skirt_before[edge] and (len(ends) or 1 < length < FEWEST_LINES):
            continue
        run, powers = np.s_[first : first + length], power(frfs)
        noise = errors[edge : edge + length] - np.log(NOISE_GAIN.take(range(length), mode="clip"))
        size = np.log(powers[:, run] + TINY).mean()
        others = np.log(np.median(np.delete(powers, run, axis=1), axis=1) + TINY).mean()
        found[run] = noise.mean() > size + np.log(ALL_NOISE) and size > others
    return found
