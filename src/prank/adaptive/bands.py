"""Find the poles of a band, and halve it if it holds too many.

So the work grows only in proportion to the lines, and nothing caps the number of poles. A few
modes stay in one band, where each peak also tells of the valleys far from it.
"""

from dataclasses import dataclass, field

import numpy as np

from ..noise.local_fit import power
from .candidates import new_poles
from .poles import Fit, Target, pruned, refined, smooth_terms_needed

CROWDED = 28  # poles, from which two halves are quicker than the whole
MOST_POLES = 38  # in one fit
SHORTEST = 160  # lines; a shorter band is not halved
LONGEST = 2**13  # lines; a longer one always is, which bounds the memory of a fit
LINES_PER_POLE = 6  # with fewer, a fit removes next to no noise, and the residual's filter does
MOST_PRFS = 12  # in one band
MOST_ROUNDS = 12


@dataclass(frozen=True)
class Band:
    """The lines from `start` to before `stop`, of `total`. It is fitted with a margin."""

    start: int
    stop: int
    total: int
    poles: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    smooth: int | None = None  # how many smooth terms it needs, once its poles are settled

    @property
    def lines(self) -> slice:
        margin = min(max((self.stop - self.start) // 8, 12), 100)
        return slice(max(self.start - margin, 0), min(self.stop + margin, self.total))

    def halves(self, poles: np.ndarray) -> list["Band"]:
        middle = (self.start + self.stop) // 2
        ends = ((self.start, middle), (middle, self.stop))
        return [Band(start, stop, self.total, poles) for start, stop in ends]

    @property
    def taper(self) -> np.ndarray:
        """The weight of its fit, which fades where that of a neighbour overlaps."""
        first, end = self.lines.start, self.lines.stop
        middles, ramp = np.arange(first, end) + 0.5, np.ones(end - first)
        if first < self.start:
            ramp *= np.minimum((middles - first) / (2 * (self.start - first)), 1)
        if end > self.stop:
            ramp *= np.minimum((end - middles) / (2 * (end - self.stop)), 1)
        return np.sin(np.pi / 2 * ramp).astype(np.float32) ** 2


@dataclass(frozen=True)
class Search:
    """`prfs` times `weights` on each line have about unit noise."""

    prfs: np.ndarray
    weights: np.ndarray
    early: float  # how much stronger the noise is at the start of the record than in its middle

    def settled(self, band: Band) -> list[Band]:
        if band.smooth is not None:
            return [band]
        return [part for half in self.step(band) for part in self.settled(half)]

    def step(self, band: Band) -> list[Band]:
        """The band with its poles settled, or its two halves with those found so far."""
        if band.smooth is not None:
            return [band]
        if band.stop - band.start > LONGEST:
            return band.halves(band.poles)
        target = self._target(band.lines)
        nearby = np.abs(band.poles.imag - target.lines.mean()) < 0.6 * len(target.lines)
        fit = Fit(target, band.poles[nearby])
        most = min(MOST_POLES, len(target.lines) // LINES_PER_POLE)
        for _ in range(MOST_ROUNDS):
            poles = np.concatenate([fit.poles, new_poles(fit, most)])
            crowded = len(poles) > MOST_POLES or CROWDED <= len(fit.poles) < len(poles)
            if crowded and band.stop - band.start > SHORTEST:
                return band.halves(poles)
            if len(poles[:most]) <= len(fit.poles):
                break
            grown = pruned(refined(Fit(target, poles[:most]), 3))
            if grown.misfit > fit.misfit - target.needed / 2:
                break
            fit = grown
        fit = pruned(refined(fit, 6))
        return [Band(band.start, band.stop, band.total, fit.poles, smooth_terms_needed(fit))]

    def _target(self, lines: slice) -> Target:
        """The principal responses of these lines alone, each in units of its own noise."""
        weights, whitened = self.weights[lines], self.prfs[:, lines] * self.weights[lines]
        energies, shapes = np.linalg.eigh(whitened @ whitened.conj().T)
        above_noise = np.count_nonzero(energies > np.sqrt(whitened.shape).sum() ** 2)
        prfs = shapes.T[::-1][: min(max(above_noise, 1), MOST_PRFS)].conj() @ self.prfs[:, lines]
        # Noise that the responses share, such as that of the force, piles up in a few of them.
        rough = power(np.diff(prfs, 4) * weights[2:-2]) / 70
        noise = self.early * np.median(rough, axis=1, keepdims=True) / np.log(2)
        numbers = np.arange(lines.start, lines.stop, dtype=float)
        return Target(prfs * weights / np.sqrt(np.maximum(noise, 1)), weights, numbers)
