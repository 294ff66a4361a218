"""Smooth the shapes over their places, where the data shows that neighbours are alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power

FEWEST = 32  # responses; fewer can look smooth by chance
ALIKE = 0.6  # the correlation of neighbours; shuffled, 32 responses seldom reach half of it
REACH = 0.2, 40  # of the kernel, in sizes and at most in gaps, or rounding hides rough waves
SPANS = (1, 3, 9, 27)  # responses over which a smoothing error is looked for
STANDS_OUT = 20  # noise powers: 4.5 deviations, which chance reaches in one response of 100,000
MEDIAN_SQUARE = 0.455  # of a Gaussian value with unit variance
SPECTRUM_PARTS, FEWEST_WAVES = 32, 5  # the noise is averaged over such a part of the wavenumbers
LOWEST_NOISE = 1e-3  # of its mean; no wavenumber is trusted more


@dataclass(frozen=True)
class Layout:
    """Responses at `places` (responses, dimensions). Only those of one of the `kinds` compare."""

    places: np.ndarray
    kinds: np.ndarray

    @cached_property
    def scaled(self) -> np.ndarray:
        return self.places / (np.linalg.norm(np.ptp(self.places, axis=0)) or 1)

    @cached_property
    def nearest(self) -> tuple[np.ndarray, np.ndarray]:
        """The gaps to each one's nearest others, and their indices. One of another kind is inf."""
        from scipy.spatial import KDTree  # here, since it is slow to load

        apart = np.column_stack([self.scaled, 3 * self.kinds])
        gaps, others = KDTree(apart).query(apart, max(SPANS), distance_upper_bound=2)
        return gaps, np.where(np.isinf(gaps), np.arange(len(apart))[:, None], others)

    @cached_property
    def waves(self) -> np.ndarray:
        """Orthonormal columns from smooth to rough: the eigenvectors of a Matérn kernel.

        The first are like polynomials, so unlike cosines they fit any edge of a structure.
        """
        length = min(REACH[0], REACH[1] * np.median(self.nearest[0][:, 2])) or REACH[0]
        r = np.sqrt(sum(np.square(each - each[:, None]) for each in self.scaled.T)) / length
        kernel = (1 + r + r**2 / 3) * np.exp(-r) * (self.kinds[:, None] == self.kinds)
        return np.linalg.eigh(kernel)[1][:, ::-1]

    def likeness(self, unit: np.ndarray) -> float:
        """Return the correlation of neighbours in orthonormal shapes (responses, rank)."""
        gaps, others = (each[:, 1:3] for each in self.nearest)
        products = np.vecdot(unit[:, None], unit[others]) * np.isfinite(gaps)
        return products.sum() / products.shape[1] / unit.shape[1]

    def stands_out(self, removed: np.ndarray) -> np.ndarray:
        """Flag where a few neighbours in `removed` (responses, rank) lost more than noise."""
        marked, (gaps, others) = np.zeros(removed.shape, bool), self.nearest
        sums = np.cumsum(removed[others] * np.isfinite(gaps)[..., None], axis=1)
        for span in SPANS:
            squares = np.square(sums[:, span - 1]) / span
            noise = np.maximum(np.median(squares, axis=0) / MEDIAN_SQUARE, 1)
            marked |= (squares > STANDS_OUT * noise)[others[:, : 2 * span + 1]].any(axis=1)
        return marked


@dataclass(frozen=True)
class Neighbours:
    """The `layouts` in which some responses might be smooth.

    `scales` (responses, 1) has what each was divided by, since only the true sizes are smooth.
    """

    scales: np.ndarray
    layouts: tuple[Layout, ...]

    @classmethod
    def of(
        cls, scales: np.ndarray, numbers: np.ndarray, inputs: int, geometry: np.ndarray | None
    ) -> "Neighbours":
        """Lay out the responses with these `numbers`, in a set with so many `inputs`.

        With no `geometry` (responses, 4), a response's number is its place. Channels may then take
        turns: the inputs, and the two or three directions of a point.
        """
        strides = sorted({1, inputs, 2 * inputs, 3 * inputs})
        layouts = [Layout(numbers[:, None], numbers % stride) for stride in strides]
        if geometry is not None:
            layouts = [Layout(geometry[:, :3], geometry[:, 3])]
        return cls(scales / scales.max(), tuple(layouts) if len(numbers) >= FEWEST else ())

    def layout(self, shapes: np.ndarray) -> Layout | None:
        """Return the layout in which `shapes` (responses, rank) are smoothest, or None if rough."""
        if shapes.size == 0 or not self.layouts:
            return None
        unit = np.linalg.qr(shapes * self.scales)[0]
        likeness = [each.likeness(unit) for each in self.layouts]
        return self.layouts[np.argmax(likeness)] if max(likeness) > ALIKE else None

    def smoothed(
        self,
        layout: Layout,
        white: np.ndarray,
        unsmoothed: np.ndarray,
        deviations: np.ndarray,
        noise: np.ndarray,
    ) -> np.ndarray:
        """Filter the shapes `white` (responses, rank), which are in units of their `deviations`.

        `noise` (responses, samples) is whitened noise, which neighbours may share. Around a step
        or a channel out of line, the `unsmoothed` estimate stays.
        """
        units = deviations * self.scales
        units /= np.sqrt(np.square(units).mean())
        spectrum = power(layout.waves.T @ (noise * units)).mean(axis=1) + TINY
        spectrum = uniform_filter1d(spectrum, max(len(white) // SPECTRUM_PARTS, FEWEST_WAVES))
        level = np.sqrt(np.maximum(spectrum / spectrum.mean(), LOWEST_NOISE))[:, None]
        waves = layout.waves.T @ (white * units) / level
        smooth = layout.waves @ (_wiener_by_octave(waves) * level) / units
        return np.where(layout.stands_out(white - smooth), unsmoothed, smooth)


def _wiener_by_octave(waves: np.ndarray) -> np.ndarray:
    """In each octave of wavenumbers, keep the mixtures of shapes that rise above the unit noise.

    `waves` (wavenumbers, rank) has the shapes in the waves of their layout.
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
