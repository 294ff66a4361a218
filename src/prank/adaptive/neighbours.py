"""Smooth the shapes along the responses, where the data shows that neighbours are alike."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ..data import TINY, power

FEWEST = 32  # responses; fewer can look smooth by chance
ALIKE = 0.6  # the correlation of neighbours; shuffled, 32 responses seldom reach half of it
SPANS = (1, 3, 9, 27)  # responses over which a smoothing error is looked for
STANDS_OUT = 20  # noise powers: 4.5 deviations, which chance reaches in one response of 100,000
MEDIAN_SQUARE = 0.455  # of a Gaussian value with unit variance
SPECTRUM_PARTS, FEWEST_WAVES = 32, 5  # the noise is averaged over such a part of the wavenumbers
LOWEST_NOISE = 1e-3  # of its mean; no wavenumber is trusted more


@dataclass(frozen=True)
class Neighbours:
    """The `orders` in which some responses might be smooth, each a permutation of them.

    `scales` (responses, 1) has what each was divided by, since only the true sizes are smooth.
    """

    scales: np.ndarray
    orders: tuple[np.ndarray, ...]

    @classmethod
    def of(cls, scales: np.ndarray, places: np.ndarray, inputs: int) -> "Neighbours":
        """List the orders for the responses numbered `places`, in a set with so many `inputs`.

        Channels may take turns: the inputs, and the two or three directions of a point.
        """
        strides = sorted({1, inputs, 2 * inputs, 3 * inputs}) if len(places) >= FEWEST else []
        orders = tuple(np.argsort(places % stride, kind="stable") for stride in strides)
        return cls(scales / scales.max(), orders)

    def order(self, shapes: np.ndarray) -> np.ndarray | None:
        """Return the order in which `shapes` (responses, rank) are smoothest, or None if rough."""
        if shapes.size == 0 or not self.orders:
            return None
        unit = np.linalg.qr(shapes * self.scales)[0]
        likeness = [np.vdot(unit[each[1:]], unit[each[:-1]]) for each in self.orders]
        return self.orders[np.argmax(likeness)] if max(likeness) > ALIKE * unit.shape[1] else None

    def smoothed(
        self,
        order: np.ndarray,
        white: np.ndarray,
        unsmoothed: np.ndarray,
        deviations: np.ndarray,
        noise: np.ndarray,
    ) -> np.ndarray:
        """Filter the shapes `white` (responses, rank), which are in units of their `deviations`.

        `noise` (responses, samples) is whitened noise, which neighbours may share. Around a step
        or a channel out of line, the `unsmoothed` estimate stays.
        """
        units = (deviations * self.scales)[order]
        units /= np.sqrt(np.square(units).mean())
        spectrum = power(fft.dct(noise[order] * units, axis=0)).mean(axis=1) + TINY
        spectrum = uniform_filter1d(spectrum, max(len(order) // SPECTRUM_PARTS, FEWEST_WAVES))
        level = np.sqrt(np.maximum(spectrum / spectrum.mean(), LOWEST_NOISE))[:, None]
        waves = fft.dct(white[order] * units, axis=0, norm="ortho") / level
        smooth = fft.idct(_wiener_by_octave(waves) * level, axis=0, norm="ortho") / units
        result = np.empty_like(white)
        result[order] = np.where(_stands_out(white[order] - smooth), unsmoothed[order], smooth)
        return result


def _wiener_by_octave(waves: np.ndarray) -> np.ndarray:
    """In each octave of wavenumbers, keep the mixtures of shapes that rise above the unit noise.

    `waves` (wavenumbers, rank) is the cosine transform of the shapes along the responses.
    """
    count, rank = waves.shape
    octaves, filtered = np.log2(1 + np.arange(count) / 2), np.zeros_like(waves)
    for octave in range(int(np.ceil(octaves[-1])) + 1):
        share = np.cos(np.pi / 2 * np.clip(octaves - octave, -1, 1))[:, None] ** 2
        powers, mixtures = np.linalg.eigh((waves * share).T @ waves / share.sum())
        ratio = rank * np.square(share).sum() / share.sum() ** 2
        edge = (1 + np.sqrt(ratio)) ** 2  # of the Marchenko-Pastur law
        gains = (powers > edge) * (1 - (1 + ratio) / np.maximum(powers, edge))
        filtered += share * (waves @ (mixtures * gains) @ mixtures.T)
    return filtered


def _stands_out(removed: np.ndarray) -> np.ndarray:
    """Flag where a few responses in a row of `removed` (responses, rank) lost more than noise."""
    marked = np.zeros(removed.shape, bool)
    for span in SPANS:
        squares = np.square(uniform_filter1d(removed, span, axis=0)) * span
        noise = np.maximum(np.median(squares, axis=0) / MEDIAN_SQUARE, 1)
        marked |= maximum_filter1d(squares > STANDS_OUT * noise, 2 * span + 1, axis=0)
    return marked
