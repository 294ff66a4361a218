"""Decide what becomes of the rough lines: noise loses its weight, and a resonance is kept.

Where it is in doubt which of the two a line is, it loses its weight but keeps its measured value.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..data import power
from ..noise import Noise, roughness
from .places import Places
from .rough_lines import NEAR, TALL, find_resonant, find_rough_lines, noise_beside
from .skirts import SKIRT_POWER, spike_heights

REACH = 2  # lines to either side, which a fourth difference spreads a spike to
MODEL_PEAKS = 0.01  # of a top's power: the model has a peak there too, of a tenth of its height
RAISED = 1.3  # over the model's median magnitude: a line lies on a resonance
NAMED = 10  # noise powers, from which a removed peak is reported
LOWERED = 1.05  # the factor by which a reported peak's magnitude must have fallen


@dataclass(frozen=True)
class Outliers:
    """The rough lines of FRFs (responses, lines). Each array has an entry for each of `places`."""

    places: Places
    width: int  # the number of lines in the band
    floor: np.ndarray  # the rough part of the noise's variance
    factor: np.ndarray  # how much noisier than the floor the line is, if it is noise
    is_top: np.ndarray  # whether it is the roughest line of its neighbourhood
    in_doubt: np.ndarray  # whether it is a top with any sign of skirts
    resonant: np.ndarray  # whether it belongs to a resonance, and is fitted at full weight
    kept: np.ndarray  # whether the result must stay within one deviation of the measured value

    @classmethod
    def find(cls, data: np.ndarray, noise: Noise, inputs: np.ndarray) -> "Outliers":
        """Find the rough lines of `data` (responses, lines), given each response's input."""
        rough = roughness(data)
        # The step to unexcited lines says nothing of the lines beside them.
        beside = np.convolve(noise.unexcited, np.ones(2 * REACH + 1), "same") > 0
        rough[:, beside] = 0
        rough[:, noise.unexcited] = power(data[:, noise.unexcited]) * noise.envelope.rough_share
        places, factor = find_rough_lines(rough / noise.rough, inputs)
        excited = ~noise.unexcited[places.lines]
        is_top = excited & (places.at(rough) >= places.around(rough, REACH).max(axis=1))
        resonant, in_doubt = find_resonant(data, noise, places, places.at(rough), is_top)
        resonant &= excited
        floor = places.at(noise.rough)
        return cls(places, data.shape[1], floor, factor, is_top, in_doubt, resonant, resonant)

    def despiked(self, data: np.ndarray) -> np.ndarray:
        """Copy `data`, and draw noisy lines to their neighbours' median, to within the floor."""
        noisy, despiked = self.places[~self.resonant], data.copy()
        middle = noisy.median(data, NEAR)
        excess = (noisy.at(data) - middle) / np.sqrt(self.factor[~self.resonant])
        despiked[noisy.rows, noisy.lines] = middle + excess
        return despiked

    def judged(self, data: np.ndarray, model: np.ndarray, noise: Noise) -> "Outliers":
        """Keep more lines, now that the `model` (responses, lines) is known.

        These are the lines around a doubtful top that the model confirms, and those that ride on
        a resonance. There is little to gain on top of one, and a second mode to lose.
        """
        tops = self.places[self.in_doubt]
        confirmed = tops[_confirms(model, data, tops, noise)]

        fitted = self.places.at(model)
        typical = np.median(np.abs(model[:, ::8]), axis=1)  # an eighth of the lines tells enough
        rides = np.abs(self.places.at(data) - fitted) < np.abs(fitted)
        rides &= np.abs(fitted) > RAISED * typical[self.places.rows]
        return replace(self, kept=self.kept | rides | (self.places.distance(confirmed) <= REACH))

    def factors(self, rows: slice) -> np.ndarray:
        """Return the noise (responses, lines) of these `rows`, as a multiple of their floor."""
        full = np.ones((rows.stop - rows.start, self.width), np.float32)
        chosen = self._within(rows, ~self.resonant)
        full[self.places.rows[chosen] - rows.start, self.places.lines[chosen]] = self.factor[chosen]
        return full

    def sparing(self, removed: np.ndarray, deviations: np.ndarray, rows: slice) -> np.ndarray:
        """Limit `removed` to `deviations` on the kept lines. Both are (rows, lines)."""
        kept = self.places[self._within(rows, self.kept)]
        index = kept.rows - rows.start, kept.lines
        removed[index] /= np.maximum(np.abs(removed[index]) / deviations[index], 1)
        return removed

    def removed_peaks(self, data: np.ndarray, removed: np.ndarray, early: float) -> np.ndarray:
        """List the removed tops (tops, 3): the response, the line and the power over the noise."""
        measured, taken = self.places.at(data), self.places.at(removed)
        size = power(taken) / (early * self.floor)
        lowered = np.abs(measured) > LOWERED * np.abs(measured - taken)
        gone = self.is_top & (size > NAMED) & lowered & (self.places.lines > 0)
        return np.c_[self.places.rows, self.places.lines, size][gone]

    def _within(self, rows: slice, flags: np.ndarray) -> np.ndarray:
        """Return the indices of the flagged places that lie in these `rows`."""
        first, end = np.searchsorted(self.places.rows, [rows.start, rows.stop])
        return first + np.flatnonzero(flags[first:end])


def _confirms(model: np.ndarray, data: np.ndarray, tops: Places, noise: Noise) -> np.ndarray:
    """Tell whether the model peaks at each of `tops` too, or misses the lines on both sides."""
    measured = tops.around(data, REACH)
    height = power(spike_heights(measured)[:, 0])
    model_height = power(spike_heights(tops.around(model, REACH + 1))).max(axis=1)
    missed = power(measured - tops.around(model, REACH))
    on_both_sides = np.minimum(missed[:, :REACH].mean(axis=1), missed[:, -REACH:].mean(axis=1))
    floor = tops.at(noise.rough)
    rough = np.where(height > TALL * floor, floor, noise_beside(noise, tops))
    least = SKIRT_POWER * rough / noise.envelope.rough_share
    return (model_height > MODEL_PEAKS * height) | (on_both_sides > least)
