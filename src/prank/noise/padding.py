"""Recognise FRFs of records that were padded with zeros, and take the padding out.

Padding adds lines but no information: the noise's envelope is zero beyond the record's end. Without
those lags the FRFs have fewer lines over the same band, and their noise is independent again.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..data import TINY, power, some_rows
from .local_fit import FEWEST_LINES

CLIFF = 30  # the least fall in power where a record ends; noise in the force fills what follows
STRETCHES = 96  # of the lags, over each of which the power is averaged
SHORTEST_STRETCH = 8  # lags; over fewer, chance could pass for a cliff
BLUR = 2  # lags, over which the taper spreads a cliff
MARGIN = 16  # the last lags always stay: the ends of the band spread the first lags into them
LEAST_GAP = 0.15  # of the lags; a shorter gap hardly correlates the lines


@dataclass(frozen=True)
class Padding:
    """The FRFs have `lines` lines and lags. The lags from `start` to before `stop` are empty."""

    start: int
    stop: int
    lines: int

    @property
    def kept(self) -> int:
        return self.lines - (self.stop - self.start)

    @property
    def factor(self) -> float:
        """The number of given lines for each line that is kept."""
        return self.lines / self.kept

    @property
    def left_over(self) -> float:
        """The share of the kept lags, at their end, that may still be empty."""
        return min(MARGIN / self.kept, 1 / 2)

    def cut(self, frfs: np.ndarray) -> np.ndarray:
        """Drop the empty lags of `frfs` (responses, lines), leaving `kept` lines in that band."""
        # A transform joins the two ends of the band, so the step between them goes round it.
        rise = (frfs[:, -1:] - frfs[:, :1]) * (self.lines / (self.lines - 1))
        lags = fft.ifft(frfs - rise * _ramp(self.lines))
        return fft.fft(np.delete(lags, np.s_[self.start : self.stop], 1)) + rise * _ramp(self.kept)

    def restore(self, values: np.ndarray) -> np.ndarray:
        """Put the empty lags back into `values` (responses, kept), giving (responses, lines)."""
        first, last = np.split(fft.ifft(values), [self.start], axis=1)
        gap = np.zeros((len(values), self.stop - self.start), first.dtype)
        return fft.fft(np.hstack([first, gap, last]))

    def stretch(self, variances: np.ndarray) -> np.ndarray:
        """Interpolate smooth `variances` (responses, kept) linearly to (responses, lines)."""
        share, below = np.modf(np.arange(self.lines, dtype=np.float32) / self.factor)
        steps = np.diff(variances, append=variances[:, -1:])
        return variances[:, below.astype(int)] + steps[:, below.astype(int)] * share


def _ramp(lines: int) -> np.ndarray:
    return np.linspace(0, 1, lines, endpoint=False, dtype=np.float32)


def find_padding(frfs: np.ndarray) -> Padding | None:
    """Find the empty lags of `frfs` (responses, lines), where the power drops and stays low."""
    lines = frfs.shape[1]
    if lines < 2 * FEWEST_LINES:
        return None
    powers = power(fft.ifft(some_rows(frfs) * np.hanning(lines).astype(np.float32))) + TINY
    first_lags = np.median(powers[:, : lines // 8], axis=1, keepdims=True)
    stretch = max(lines // STRETCHES, SHORTEST_STRETCH)
    powers /= first_lags
    # Each is the mean over the stretch that starts at its lag.
    means = np.convolve(powers.mean(axis=0), np.ones(stretch) / stretch, "valid")

    lags = np.arange(2 * stretch, int((1 - LEAST_GAP) * lines) - stretch - BLUR)
    earlier, before, after = means[lags - 2 * stretch], means[lags - stretch], means[lags + BLUR]
    # A damped response falls steeply too, but by the same factor over each stretch.
    drops = before / after / np.maximum(earlier / before, 1)
    if drops.max() < CLIFF:
        return None
    end = int(lags[np.argmax(drops > min(drops.max() / 2, CLIFF**2))])
    start = end + BLUR
    filled = np.flatnonzero(means[start:] > means[end - stretch] / np.sqrt(CLIFF))
    stop = min(start + int(filled[0]) + stretch - BLUR if len(filled) else lines, lines - MARGIN)
    # Noise fills all lags of a record, and nothing follows it. Echoes have gaps, and come again.
    empty = powers[:, start : start + stretch].mean(axis=1, keepdims=True)
    by_chance = means[start] / means[end - stretch]  # the share of its noise that is so low
    has_gaps = np.mean(powers[:, :end] < empty) > by_chance + 1 / CLIFF
    if has_gaps or np.any(means[start : stop - 2 * stretch] > CLIFF * means[start]):
        return None
    padding = Padding(start, stop, lines)
    return padding if FEWEST_LINES <= padding.kept <= (1 - LEAST_GAP) * lines else None
