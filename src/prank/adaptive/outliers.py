"""Tell sharp resonances from spikes, hum and dips of the force.

All of them are far rougher than the noise floor. Only a resonance has skirts. Where that is in
doubt, the measurement is kept. All comparisons are of powers, so 4 means two deviations.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..noise.floor import pooled
from ..noise.local_fit import HOP, chance_level, power, roughness
from .places import Places
from .skirts import (
    DISTRUST,
    EDGE,
    NARROWEST,
    SKEW,
    have_skirts,
    is_pole_at_edge,
    jump_across,
    spike_heights,
)

ROUGH = 7  # noise powers, which one line of plain noise in a thousand exceeds
TALL = 100  # noise powers, which even the heavy tails in a dip of the force seldom reach


@dataclass(frozen=True)
class Outliers:
    """The rough lines. All arrays have an entry for each of `places`."""

    places: Places
    width: int  # the number of lines in the band
    floor: np.ndarray
    sides: np.ndarray  # the noise a few lines to either side, if that is above the floor
    factor: np.ndarray  # on the floor, if this is noise
    top: np.ndarray  # the roughest line of its neighbourhood
    suspect: np.ndarray  # a top that may have skirts
    resonant: np.ndarray  # fitted at full weight
    kept: np.ndarray  # the result stays within the noise floor of the measurement

    @classmethod
    def find(
        cls, data: np.ndarray, floor: np.ndarray, misfits: np.ndarray, inputs: np.ndarray
    ) -> "Outliers":
        rough = roughness(data)
        places, factor = _rough_lines(rough / floor, inputs)
        top = places.at(rough) >= places.at(maximum_filter1d(rough, 5))
        variance = places.at(floor)
        windows = Places(places.rows, (places.lines - HOP // 2) // HOP)
        sides = np.maximum(variance, np.maximum(windows.at(misfits, -2), windows.at(misfits, 2)))
        # The height of a spike that would be this rough.
        height, jump = places.at(rough) * (70 / 36), power(jump_across(data, places))
        # A spike on a flank shows that flank's jump, but its nearest neighbours are not skewed.
        skew = power(places.around(data, 3) @ SKEW)
        jumps = (jump > 4 * variance) & (np.minimum(jump, skew) > (0.75 * NARROWEST) ** 2 * height)

        skirts = np.zeros_like(top)
        local = np.maximum(variance, DISTRUST * windows.at(misfits))
        skirts[top] = have_skirts(data, places[top], local[top])
        at_edge = top & ((places.lines < EDGE) | (places.lines >= data.shape[1] - EDGE))
        skirts[at_edge] = is_pole_at_edge(data, places[at_edge], variance[at_edge])
        # Where other responses resonate, a tall peak with no jump of its own is still a spike.
        peaks = skirts & (jumps | at_edge | (height < TALL * variance))
        to_peak, to_other, to_spike = (
            places.distance(places[each]) for each in (peaks, top & ~peaks, top & ~peaks & ~jumps)
        )
        # A wider peak is rough on several lines. Those with a clear jump belong to it.
        on_flank = (jump > np.maximum(25 * sides, 0.01 * height)) & (to_other > 2)
        resonant = (to_peak <= 1) | (((to_peak <= 3) | on_flank) & (to_spike > 1))
        # A line that is rough only in other responses is whatever most of those have there.
        own = places.at(rough) > ROUGH * variance
        votes = np.bincount(places.lines, (top & own) * (2 * peaks - 1), data.shape[1])
        resonant |= ~own & (np.convolve(votes, np.ones(5), "same") > 0)[places.lines]
        suspect = top & (jumps | skirts)
        return cls(places, data.shape[1], variance, sides, factor, top, suspect, resonant, resonant)

    def judged(self, data: np.ndarray, model: np.ndarray) -> "Outliers":
        """Also keep a suspect where the model peaks too, or misses the lines on both sides."""
        suspects = self.places[self.suspect]
        measured, fitted = suspects.around(data, 3), suspects.around(model, 3)
        height = power(spike_heights(measured)[:, 1])
        peaks_too = power(spike_heights(fitted)).max(axis=1) > 0.01 * height
        missed = power(measured - fitted)
        on_both_sides = np.minimum(missed[:, 1:3].mean(axis=1), missed[:, 4:6].mean(axis=1))
        floor, sides = self.floor[self.suspect], self.sides[self.suspect]
        noise = np.where(height > TALL * floor, floor, sides)
        doubt = peaks_too | (on_both_sides > np.maximum(6 * noise, height / 1e3))
        # On top of a resonance there is little to gain, and a second mode to lose.
        size, typical = np.abs(self.places.at(model)), np.median(np.abs(model[:, ::8]), axis=1)
        rides = np.abs(self.places.at(data) - self.places.at(model)) < size
        rides &= size > 1.3 * typical[self.places.rows]
        return replace(self, kept=self.kept | rides | (self.places.distance(suspects[doubt]) <= 2))

    def tamed(self, data: np.ndarray) -> np.ndarray:
        """A copy whose noisy lines are drawn to their neighbours' median, to within the floor."""
        noisy, tamed = self.places[~self.resonant], data.copy()
        middle = noisy.median(data, 3)
        excess = (noisy.at(data) - middle) / np.sqrt(self.factor[~self.resonant])
        tamed[noisy.rows, noisy.lines] = middle + excess
        return tamed

    def factors(self, rows: slice) -> np.ndarray:
        """The noise of these responses, over their floor."""
        return self._scattered(np.where(self.resonant, 1, self.factor), rows, 1)

    def limits(self, rows: slice, plain: float) -> np.ndarray:
        """The most power that may be removed from these responses, over their floor."""
        return self._scattered(np.where(self.kept, 1, plain * self.factor), rows, plain)

    def raise_no_spike(self, data: np.ndarray, removed: np.ndarray) -> None:
        """A line of next to no weight does not hold the fit down. Its neighbours do so here."""
        measured = self.places.at(data)
        result = measured - self.places.at(removed)
        highest = np.abs(self.places.around(data, 2)).max(axis=1)
        too_high = np.abs(result) > highest
        raised, lowered = self.places[too_high], np.sign(result[too_high]) * highest[too_high]
        removed[raised.rows, raised.lines] = measured[too_high] - lowered

    def removed_peaks(self, data: np.ndarray, removed: np.ndarray, early: float) -> np.ndarray:
        """A row for each: its response, its line, and its power over the noise."""
        measured, taken = self.places.at(data), self.places.at(removed)
        size = power(taken) / (early * self.floor)
        lowered = np.abs(measured) > 1.05 * np.abs(measured - taken)
        gone = self.top & (size > 10) & lowered & (self.places.lines > 0)
        return np.c_[self.places.rows, self.places.lines, size][gone]

    def _scattered(self, values: np.ndarray, rows: slice, elsewhere: float) -> np.ndarray:
        full = np.full((rows.stop - rows.start, self.width), elsewhere, np.float32)
        inside = slice(*np.searchsorted(self.places.rows, [rows.start, rows.stop]))
        full[self.places.rows[inside] - rows.start, self.places.lines[inside]] = values[inside]
        return full


def _rough_lines(excess: np.ndarray, inputs: np.ndarray) -> tuple[Places, np.ndarray]:
    """Those of one response, of all that share a force, or of all; with their excess."""
    factor = np.where(excess > ROUGH, 1.5 * excess, 0)
    logs = np.log(excess + 1e-9)
    for labels in (0 * inputs, inputs):
        # A geometric mean, which one response's spike does not raise. It is worth 0.7 of a mean.
        means, counts, members = pooled(logs, labels)
        common = np.exp(means + np.euler_gamma)
        common *= (counts > 2) & (common > np.maximum(chance_level(0.7 * counts, 1e-6), 2))
        lines = np.flatnonzero(common.any(axis=0))
        factor[:, lines] = np.maximum(factor[:, lines], common[:, lines][members])
    places = Places(*np.nonzero(factor))
    return places, places.at(factor)
