"""Propose new poles for what a fit has left."""

import math
from functools import cached_property

import numpy as np
from scipy import fft

from ..data import power
from .fitting import Fit, FitData, eliminate

LEAST_WIDTH = 0.4  # lines; a sharper resonance matches this half-width, and is refined from there
WIDTH_STEP = 2.5  # between the half-widths that are tried; refining finds those between
SHORTLIST = 32  # matches that are compared with each other and with the present poles
OVERLAP = 0.1  # of a match's energy is added to its new part, so a near twin of a pole loses
WEAKEST = 0.01  # of the best match's gain; a weaker one may be only that one's error
PADDED = 1.5  # times the lines are transformed, so that the two ends of the band do not meet
DECAYED = 5  # time constants, after which a resonance has 0.005 % of its energy left
FEWEST_LAGS = 8  # so that even the broadest resonance is tried at a few positions
ROUNDING = 1e-9  # of the highest energy; an FFT does not resolve a smaller one


class Matcher:
    """Tries resonances of all positions and widths on the residuals of one `target`.

    The gain of a resonance r on a residual e is |⟨r, e⟩|² / ⟨r, r⟩. Over the lags a resonance is
    a decaying exponential, so one FFT gives each of the two for all positions of one width.
    A broad one decays early, and its FFT is short.
    """

    def __init__(self, target: FitData) -> None:
        lines = len(target.lines)
        self.target, self.padded = target, fft.next_fast_len(int(PADDED * lines))
        self.weights = target.weights / target.weights.max()
        count = math.log(lines / 2 / LEAST_WIDTH, WIDTH_STEP)
        self.widths = LEAST_WIDTH * WIDTH_STEP ** np.arange(count)

    @cached_property
    def shapes(self) -> list[tuple[np.ndarray, np.ndarray]]:
        squares = fft.ifft(self.weights**2, self.padded, norm="forward")
        return [self._shape(width, squares) for width in self.widths]

    def _shape(self, width: float, squares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the decay over the lags for this half-width, and ⟨r, r⟩ at each position."""
        rate = 2 * np.pi * width / self.padded
        lags = min(self.padded, fft.next_fast_len(int(DECAYED / rate) + FEWEST_LAGS))
        shape = np.exp(-rate * np.arange(lags + 1))
        # One side of its autocorrelation, whose transform under the squared weights is the energy.
        products = shape[:-1] * (1 - shape[:0:-1] ** 2) / (1 - shape[1] ** 2)
        products[0] /= 2
        energy = 2 * fft.fft(squares[:lags] * products).real
        positions = len(self.weights) * lags // self.padded + 1
        return shape[:-1].astype(np.float32), energy.clip(ROUNDING * energy.max())[:positions]

    def matches(self, residual: np.ndarray) -> np.ndarray:
        """Return the poles where `residual` (rank, lines) resembles a resonance, best first."""
        weighted = (residual * self.weights).astype(np.complex64)
        decays = fft.ifft(weighted, self.padded, norm="forward")
        poles, gains = [], []
        for width, (shape, energy) in zip(self.widths, self.shapes, strict=True):
            products = fft.fft(decays[:, : len(shape)] * shape, overwrite_x=True)[:, : len(energy)]
            gain = np.concatenate([[0], power(products).sum(axis=0) / energy, [0]])
            # Half of what is needed will do, since the width is not yet right.
            least = np.maximum(np.maximum(gain[:-2], gain[2:]), self.target.needed / 2)
            best = np.flatnonzero(gain[1:-1] >= least)
            poles.append(-width + 1j * (self.target.lines[0] + best * self.padded / len(shape)))
            gains.append(gain[best + 1])
        return np.concatenate(poles)[np.argsort(-np.concatenate(gains))]


def new_poles(fit: Fit, matcher: Matcher, most: int) -> np.ndarray:
    """Propose up to `most` poles that each take more off the misfit than noise could.

    Of the best matches, the one that adds most to the poles so far is taken in turn. A match that
    is nearly a present pole should move that pole, and not join it.
    """
    target, matches = fit.target, matcher.matches(fit.residual)[:SHORTLIST]
    if len(matches) == 0:
        return matches
    rows = target.terms(matches)
    gram, projections = fit.unexplained(rows)
    caution = OVERLAP * np.vecdot(rows, rows).real
    chosen: list[int] = []
    needed = target.needed
    while len(chosen) < most:
        gains = np.vecdot(projections, projections).real / (np.abs(gram.diagonal()) + caution)
        if gains[best := gains.argmax()] < needed or gram[best, best].real <= 0:
            break
        chosen.append(best)
        needed = max(needed, WEAKEST * gains[best])
        eliminate(int(best), gram, projections)
    return matches[chosen]
