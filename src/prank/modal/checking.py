"""Compare what a model leaves over with the noise, and name the bands where it is far more."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter

from ..data import TINY, Dataset, SiUnits, band_lines, power, runs_of
from ..noise import Survey, chance_level
from .ema import FrequencyRange

MODEL_ERROR = 0.03  # of the FRFs: no real test fits better, so no line weighs as if it did
FAR_ABOVE, CHANCE = 4, 1e-3  # times the power that the noise exceeds with this chance
SPANS = (5, 31)  # lines, most of which must show a misfit: a spike is none, and a broad one adds up
STANDS_OUT = 2.5  # times the usual misfit, since a real test misses the model on every line
NOTICEABLE = 0.1, 0.3  # of the FRFs: the least and the most that this may ask of a band
BESIDE = 0.02  # of their frequency; bands that are closer are named as one


@dataclass(frozen=True)
class Check:
    """The raw `dataset` in a `band`, with the `survey` of its noise after the conversion `si`.

    Its arrays have the responses that are `live` (outputs, inputs), and the lines of the band.
    `ends` counts the zeroed lines that were cut off before and after the dataset's.
    """

    dataset: Dataset
    si: SiUnits
    survey: Survey
    live: np.ndarray
    band: FrequencyRange
    ends: tuple[int, int]

    @cached_property
    def lines(self) -> slice:
        """The dataset's lines that lie in the band."""
        return band_lines(self.dataset.abscissa, *self.band)

    @cached_property
    def omega(self) -> np.ndarray:
        """The frequencies (lines,) in rad/s."""
        return 2 * np.pi * self.dataset.abscissa[self.lines]

    @cached_property
    def levels(self) -> np.ndarray:
        """The typical rms noise of each response, as (responses, 1)."""
        return np.exp(np.log(self.survey.deviations[:, self.lines]).mean(axis=1, keepdims=True))

    @cached_property
    def noise(self) -> np.ndarray:
        """The noise's variance (responses, lines), scaled like `raw`."""
        return np.square(self.survey.deviations[:, self.lines] / self.levels)

    @cached_property
    def raw(self) -> np.ndarray:
        """The raw FRFs, as `values_of` gives them."""
        return self.values_of(self.dataset)

    @cached_property
    def weights(self) -> np.ndarray:
        """The weights (lines,) for a fit, from the noise and from the error of any model."""
        noise = np.exp(np.log(self.noise).mean(axis=0))
        return 1 / np.sqrt(noise + MODEL_ERROR**2 * power(self.raw).mean(axis=0))

    def values_of(self, dataset: Dataset) -> np.ndarray:
        """Return FRFs (responses, lines) in SI units and the usual sign, over their `levels`."""
        values = self.si.convert(dataset.data)[self.live][:, self.lines] / self.levels
        return values.conj() if self.survey.mirrored else values

    def restored(self, values: np.ndarray) -> np.ndarray:
        """Undo `values_of`, as (outputs, inputs, lines) that are 0 outside the band."""
        frfs = np.zeros(self.dataset.data.shape, complex)
        frfs[self.live, self.lines] = values * self.levels
        frfs = self.si.restore(frfs.conj() if self.survey.mirrored else frfs, np.zeros_like(frfs))
        return np.pad(frfs, [(0, 0), (0, 0), self.ends])

    def unexplained(self, model: np.ndarray) -> tuple[FrequencyRange, ...]:
        """Return the bands, in Hz, where a `model` (responses, lines) leaves too much of `raw`."""
        left, sizes = power(self.raw - model), power(self.raw).sum(axis=0) + TINY
        over_noise, shares = (left / self.noise).mean(axis=0), left.sum(axis=0) / sizes
        usual = np.median(shares * (over_noise > FAR_ABOVE))
        noticeable = np.clip(STANDS_OUT * np.sqrt(usual), *NOTICEABLE)
        found = np.zeros(len(sizes), bool)
        for span in SPANS:
            far_above = FAR_ABOVE * chance_level(len(model) * span / SPANS[0], CHANCE)
            is_left = (over_noise > far_above) & (shares > noticeable**2)
            lines = 2 * int(span * self.survey.padded / 2) + 1
            found |= median_filter(is_left, lines, mode="mirror")
        return self._bands_of(found)

    def _bands_of(self, found: np.ndarray) -> tuple[FrequencyRange, ...]:
        """Return the runs of the lines that were `found` (lines,), as bands in Hz."""
        hertz, half = self.dataset.abscissa[self.lines], self.dataset.step / 2
        bands: list[FrequencyRange] = []
        for start, stop in runs_of(found):
            low, high = np.clip([hertz[start] - half, hertz[stop - 1] + half], *hertz[[0, -1]])
            if bands and low - bands[-1][1] < BESIDE * low:
                low = bands.pop()[0]
            bands.append((float(low), float(high)))
        return tuple(bands)
