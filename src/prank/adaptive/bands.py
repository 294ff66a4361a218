"""Find the poles of a band, and halve it if it holds too many.

So the work grows only in proportion to the lines, and nothing caps the number of poles. A few
modes stay in one band, where each peak also tells of the valleys far from it.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import fft

from ..data import power
from ..noise import LEEWAY, roughness
from ..poles import FitData, Search, smooth_terms_needed

MOST_POLES = 32  # in one fit; with more, two halves are quicker than the whole
MOST_VALUES = 40_000  # poles × lines, from which that holds too, as they outgrow the cache
SHORTEST = 160  # lines; a shorter band is not halved
LINES_PER_POLE = 6  # with fewer, a fit removes next to no noise, and the residual's filter does
MOST_PRFS = 12  # in one band, whose few modes span no more
MARGIN, MOST_MARGIN = 1 / 8, 100  # of a band's lines, up to so many, are fitted on either side too
INHERITED = 0.55  # of those lines from their middle: the poles of the whole that a half starts with
USUAL_ROUND = 8  # new poles; a band with no room for so many is halved untried


@dataclass(frozen=True)
class Band:
    """A band has the lines from `start` to before `stop`, of `total`, and its `poles` so far.

    `smooth` is the number of smooth terms that it needs, once its poles are settled. `record`
    is as in `FitData`.
    """

    start: int
    stop: int
    total: int
    poles: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    smooth: int | None = None
    record: float = 1

    @property
    def is_settled(self) -> bool:
        return self.smooth is not None

    @property
    def lines(self) -> slice:
        """The lines that are fitted: the band, and a margin that takes the fit's poor ends."""
        margin = min(int(MARGIN * (self.stop - self.start)), MOST_MARGIN)
        return slice(max(self.start - margin, 0), min(self.stop + margin, self.total))

    def halves(self, poles: np.ndarray) -> list["Band"]:
        middle = (self.start + self.stop) // 2
        ends = ((self.start, middle), (middle, self.stop))
        return [Band(start, stop, self.total, poles) for start, stop in ends]

    @property
    def taper(self) -> np.ndarray:
        """The weights (lines,) of the band's fit, which fade where a neighbouring fit overlaps."""
        first, end = self.lines.start, self.lines.stop
        middles, ramp = np.arange(first, end) + 0.5, np.ones(end - first)
        if first < self.start:
            ramp *= np.minimum((middles - first) / (2 * (self.start - first)), 1)
        if end > self.stop:
            ramp *= np.minimum((end - middles) / (2 * (end - self.stop)), 1)
        return np.sin(np.pi / 2 * ramp).astype(np.float32) ** 2


@dataclass(frozen=True)
class PoleSearch:
    """A search for poles in `prfs` (rank, lines), which have unit noise after `weights` (lines,).

    `early` is the factor from a roughness to the noise that disturbs a resonance. `wasted` (lines,)
    flags where a search would gain nothing. `record` is as in `FitData`.
    """

    prfs: np.ndarray
    weights: np.ndarray
    early: float
    wasted: np.ndarray
    record: float = 1

    def settled(self, band: Band) -> list[Band]:
        """Split `band` as far as needed, and return its parts in order, with settled poles."""
        if band.is_settled:
            return [band]
        return [part for half in self.step(band) for part in self.settled(half)]

    def step(self, band: Band) -> list[Band]:
        """Return the band with its poles settled, or its two halves with the poles found so far."""
        if band.is_settled:
            return [band]
        if self._is_wasted(band):
            return [Band(band.start, band.stop, band.total, smooth=0)]
        first, end = band.lines.start, band.lines.stop
        poles = band.poles[np.abs(band.poles.imag - (first + end) / 2) < INHERITED * (end - first)]
        most, crowded = min(MOST_POLES, (end - first) // LINES_PER_POLE), np.inf
        if band.stop - band.start > SHORTEST:
            values = MOST_VALUES * (2 if end - first == band.total else 1)  # one band gains most
            crowded, halves = min(MOST_POLES, values / (end - first)), band.halves(poles)
            if len(poles) + USUAL_ROUND > crowded or any(map(self._is_wasted, halves)):
                return halves
        search = Search(target := self._target(band.lines), most, crowded, most)
        fit = search.grown(search.fit(poles), MOST_POLES)  # most need five rounds
        if isinstance(fit, np.ndarray):
            return band.halves(fit)
        smooth = smooth_terms_needed(fit)
        return [replace(band, poles=fit.poles, smooth=smooth, record=target.record)]

    def _is_wasted(self, band: Band) -> bool:
        return bool(self.wasted[band.lines].mean() > 3 / 4)

    def _target(self, lines: slice) -> FitData:
        """Compute the principal responses of these `lines` alone, each in units of its noise."""
        weights = self.weights[lines]
        whitened = self.prfs[:, lines] * weights
        energies, shapes = np.linalg.eigh(whitened @ whitened.conj().T)
        above_noise = np.count_nonzero(energies > np.sqrt(whitened.shape).sum() ** 2)
        prfs = shapes.T[::-1][: min(max(above_noise, 1), MOST_PRFS)].conj() @ self.prfs[:, lines]
        # Noise that the responses share, such as that of the force, piles up in a few of them.
        rough = np.median(roughness(prfs) * weights**2, axis=1, keepdims=True)
        noise = self.early * rough / np.log(2)  # the median of a noise power is ln 2 of its mean
        numbers = np.arange(lines.start, lines.stop, dtype=float)
        whitened = prfs * (weights / np.sqrt(np.maximum(noise, 1)))
        # The record's end matters only in a band that still rings there.
        end, taper = round(self.record * len(numbers)) + 1, np.hanning(len(numbers))
        last = fft.ifft(whitened * taper, norm="ortho")[:, end - len(numbers) // 32 - 2 : end]
        rings = power(last).mean(axis=1).max() > LEEWAY
        return FitData(whitened, weights, numbers, record=self.record if rings else 1)
