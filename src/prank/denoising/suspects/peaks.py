"""Find single peaks that a filter took from a response, or put into it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ...data import TINY, power
from ...noise import HOP, Envelope, local_misfits

MARGIN = 32  # lines to either side of a band, so that a peak at its end is seen whole
FACTOR = 1.25  # the least change of a peak's height that counts
PROMINENCE = 1.4  # a peak stands so many times above the valleys to both sides
PLAIN = 36  # noise powers: six deviations, which no chance reaches even with a floor that is low
BARE = 64  # the same for a peak with no skirts, as noise that is all real can reach six
SKIRT = 3  # noise powers; noise passes this on both sides of one line in 3000
# Lines that are averaged, and the most that this is worth; less where they share their noise.
SPANS = {1: 1, 9: 4}
PLACE = [(name, int) for name in ("response", "line", "first", "last")]
PEAK = np.dtype([*PLACE, ("factor", float), ("lost", bool), ("has_skirts", bool)])


def changed_peaks(
    data: np.ndarray,
    filtered: np.ndarray,
    rows: np.ndarray,
    starts: np.ndarray,
    width: int,
    envelope: Envelope,
) -> np.ndarray:
    """Return a `PEAK` for each that changed within `width` lines from `starts` in the `rows`.

    `data` and `filtered` are (responses, lines). Peaks are sought in the removed part, since on a
    strong background a resonance can be a dip.
    """
    size = min(width + 2 * MARGIN, data.shape[1])
    first = np.clip(starts - MARGIN, 0, data.shape[1] - size)
    before, after = (sliding_window_view(x, size, axis=1)[rows, first] for x in (data, filtered))
    sizes = np.abs([before, after])
    differ = (np.abs(before - after) > (FACTOR - 1) * sizes.min(axis=0)).any(axis=1)
    if not differ.any():
        return np.empty(0, PEAK)
    rows, starts, first, before, after = (x[differ] for x in (rows, starts, first, before, after))
    scales = sizes[:, differ].max(axis=(0, 2))[:, None]
    before, after = ((each / scales).astype(np.complex64) for each in (before, after))
    noise = _noise(before, before - after, envelope)
    open_lines = np.ones(before.shape, bool)

    found = [np.empty(0, PEAK)]
    for span, worth in SPANS.items():
        old, new = (uniform_filter1d(x, span, mode="nearest") for x in (before, after))
        independent = min(worth, max(span / envelope.highest, 1))
        band, line = _tops(np.abs(old - new), noise / independent, open_lines)
        # Averaging splits a narrow peak in two, so what was seen already is left alone.
        near = np.clip(line[:, None] + np.arange(-max(SPANS), max(SPANS) + 1), 0, size - 1)
        open_lines[band[:, None], near] = False
        inside = (line - (starts - first)[band]) // width == 0
        band, line = band[inside], line[inside]
        if len(band) == 0:
            continue
        peaks, ends = np.empty(len(band), PEAK), _extents(power(old - new)[band], line)
        peaks["response"], peaks["line"] = rows[band], first[band] + line
        peaks["first"], peaks["last"] = first[band] + ends
        peaks["lost"], peaks["factor"] = _changes(old[band], new[band], line, ends)
        excess = power(before - after)[band] / noise[band]
        peaks["has_skirts"] = _have_skirts(excess, line, span)
        is_plain = peaks["has_skirts"] | (span == 1) & (excess[np.arange(len(band)), line] > BARE)
        found.append(peaks[is_plain & (peaks["factor"] > FACTOR)])
    return np.concatenate(found)


def independent_from(envelope: Envelope) -> int:
    """Return the distance in lines from which such noise is all but uncorrelated."""
    return max(round(2 * envelope.redundancy), 3)


def _tops(
    heights: np.ndarray, noise: np.ndarray, allowed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find the peaks in `heights` (bands, lines) that stand out from noise and their valleys."""
    if not (tall := allowed & (heights**2 > PLAIN * noise)).any():
        return np.empty(0, int), np.empty(0, int)
    rows, lines = np.nonzero(tall & (heights >= maximum_filter1d(heights, 5)))
    top, base = heights[rows, lines], _bases(heights[rows], lines)
    chosen = (top > PROMINENCE * base) & ((top - base) ** 2 > PLAIN / 2 * noise[rows, lines])
    return rows[chosen], lines[chosen]


def _changes(
    old: np.ndarray, new: np.ndarray, lines: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Tell whether each peak is the `old` curve's, and by what factor the two differ there."""
    each, both = np.arange(len(lines)), np.array([old, new])
    at_top = both[:, each, lines]
    bulge = np.abs(at_top - both[:, each, ends].mean(axis=1))
    # With the lines beside it, so that a peak that has only moved does not count as gone.
    heights = maximum_filter1d(np.abs(both), 3)[:, each, lines] + TINY
    turned = 1 + np.abs(at_top[0] - at_top[1]) / heights.max(axis=0)
    return bulge[0] > bulge[1], np.maximum(heights.max(axis=0) / heights.min(axis=0), turned)


def _noise(data: np.ndarray, removed: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Estimate the variance (bands, lines): the band's, or the local one where that is higher."""
    misfits = local_misfits(data) / envelope.rough_share
    lag = independent_from(envelope)
    curvature = power(removed[:, 2 * lag :] - 2 * removed[:, lag:-lag] + removed[:, : -2 * lag]) / 6
    level = np.maximum(np.median(misfits, axis=1), np.median(curvature, axis=1) / np.log(2))
    windows = np.clip(np.arange(data.shape[1]) // HOP - 1, 0, misfits.shape[1] - 1)
    return np.maximum(uniform_filter1d(misfits, 3)[:, windows] / 2, level[:, None]) + TINY


def _bases(heights: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Return the higher of the two valleys between each row's line and anything taller."""
    distance = np.arange(heights.shape[1]) - lines[:, None]
    taller, valleys = heights > heights[np.arange(len(lines)), lines, None], []
    for away in (-distance, distance):
        end = away.min(axis=1, where=taller & (away > 0), initial=heights.shape[1], keepdims=True)
        valleys.append(heights.min(axis=1, where=(away >= 0) & (away < end), initial=np.inf))
    return np.maximum(*valleys)


def _extents(excess: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Find the nearest lines on both sides (2, peaks) where the change has fallen to half."""
    every = np.broadcast_to(np.arange(excess.shape[1]), excess.shape)
    low = excess < excess[np.arange(len(lines)), lines, None] / 4
    first = every.max(axis=1, where=low & (every < lines[:, None]), initial=0)
    last = every.min(axis=1, where=low & (every > lines[:, None]), initial=excess.shape[1] - 1)
    return np.array([first, last])


def _have_skirts(excess: np.ndarray, lines: np.ndarray, span: int) -> np.ndarray:
    """Tell whether the lines on both sides of each peak changed too, as at no spike."""
    distance = np.arange(excess.shape[1]) - lines[:, None]
    reach = max(span // 2, 2)
    # Capped, so that a second spike does not pass for a skirt of a wide peak.
    capped = np.minimum(excess, 2 * SKIRT if span > 1 else np.inf)
    sides = (
        capped.sum(axis=1, where=(s * distance > 0) & (s * distance <= reach)) for s in (-1, 1)
    )
    # Skirts fall as 1 / distance. A tone under a Hann window ends after one line.
    next_to, beyond = (excess.sum(axis=1, where=np.abs(distance) == k) for k in (1, 2))
    return (np.minimum(*sides) > SKIRT * reach) & (beyond > next_to / 25)
