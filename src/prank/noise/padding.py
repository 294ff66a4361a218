"""Recognise FRFs of records that were padded with zeros, and take the padding out.

Padding adds lines but no information: the noise's envelope is zero beyond the record's end. Without
those lags the FRFs have fewer lines over the same band, and their noise is independent again.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..data import TINY, power, some_rows
from .floor import interpolated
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
        return fft.fft(self._shortened(lags)) + rise * _ramp(self.kept)

    def _shortened(self, lags: np.ndarray) -> np.ndarray:
        return np.delete(lags, np.s_[self.start : self.stop], 1)

    def restore(self, values: np.ndarray) -> np.ndarray:
        """Put the empty lags back into `values` (responses, kept), giving (responses, lines)."""
        first, last = np.split(fft.ifft(values), [self.start], axis=1)
        gap = np.zeros((len(values), self.stop - self.start), first.dtype)
        return fft.fft(np.hstack([first, gap, last]))

    def stretch(self, variances: np.ndarray) -> np.ndarray:
        """Interpolate smooth `variances` (responses, kept) linearly to (responses, lines)."""
        return interpolated(variances, self.factor * np.arange(self.kept), self.lines)


class Folding(Padding):
    """Samples FRFs on the lines that the record had before it was padded. That cannot be undone.

    Coloured noise ends with a step, which then falls on the first lag, as in the plain record.
    """

    @property
    def kept(self) -> int:
        before_the_hit = self.lines - self.stop
        return self.start - BLUR + (before_the_hit if before_the_hit > MARGIN else 0)

    @property
    def left_over(self) -> float:
        return 0

    def _shortened(self, lags: np.ndarray) -> np.ndarray:
        folded, middle = np.zeros((len(lags), self.kept), lags.dtype), (self.start + self.stop) // 2
        np.add.at(folded.T, np.r_[:middle, middle - self.lines : 0] % self.kept, lags.T)
        return folded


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
    later = start + stretch // 2  # Coloured noise ends with a step, which spreads further.
    empty = powers[:, later : later + stretch].mean(axis=1, keepdims=True)
    by_chance = means[later] / means[end - stretch]  # the share of its noise that is so low
    has_gaps = np.mean(powers[:, :end] < empty) > by_chance + 1 / CLIFF
    if has_gaps or np.any(means[start : stop - 2 * stretch] > CLIFF * means[start]):
        return None
    padding = Padding(start, stop, lines)
    return padding if FEWEST_LINES <= padding.kept <= (1 - LEAST_GAP) * lines else None


def record_end(frfs: np.ndarray, floor: np.ndarray) -> float:
    """Return the share of the lags at which `frfs` that still ring end abruptly, or else 1.

    A record starts before its hit, so the last lags have no response. `frfs` and their noise
    variance `floor` are (responses, lines). The powers are taken at every half lag.
    """
    lines = frfs.shape[1]
    size, taper = fft.next_fast_len(2 * lines), np.sin(np.linspace(0, np.pi, lines, dtype="f4"))
    whitened = frfs * taper / np.sqrt(floor * (taper @ taper))
    powers = power(fft.ifft(whitened, size, norm="forward")).mean(axis=0) + 1
    powers = powers[-min(max(size // 6, 6 * MARGIN), size // 2) :]
    # Around each place: six lags before it, the blur of an edge, and two lags after it.
    before, blur, after = np.split(sliding_window_view(powers, 19), [12, 15], axis=1)
    drops = before.mean(axis=1) / after.mean(axis=1)
    if drops[place := drops.argmax()] < np.sqrt(CLIFF):
        return 1
    end = np.flatnonzero(np.r_[before[place], blur[place]] > before[place].max() / 4)[-1]
    return float(1 - (len(powers) - place - end - 0.5) / size)
