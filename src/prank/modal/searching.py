"""Search again wherever the poles so far leave far more over than the noise.

The band is swept upwards in parts. In each, the poles that the misfit asks for are added, all are
fitted together, and the idle ones are dropped. Poles and bands are in lines.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..adaptive import Fit, FitData, Matcher, eliminate, new_poles, refined, solve
from ..data import TINY, power
from ..noise import roughness
from .local_fit import NARROWEST_START, WeightedFrfs, model_error
from .principal import strongest

WIDEST = 3  # a part's upper end over its lower, so that a parabola suits its background
SHORTEST = 40  # lines; a shorter part is not divided
MARGIN = 0.3  # of a part's width is fitted too on each side, as its ends are fitted badly
CROWDED = 14  # poles in a part, from which two halves are quicker
LINES_PER_POLE = 4  # with fewer, poles would fit anything
MOST_COMBINATIONS = 16  # of the responses; the modes of one part span hardly more
NARROWEST = 0.1  # lines of half-width; narrower poles would let noise into the fit line by line
NEW_AT_ONCE, MOST_ROUNDS = 5, 8  # of adding poles; together they can fill a crowded part
STUCK = 0.8  # of the misfit; a round that leaves as much with no more poles is the last
ROUGH_STEPS, FINE_STEPS, TOLERANCE = 4, 10, 0.1  # of refining: in each round, and at the end

# Enough poles fit any flaw of a test. So each must add this share of the FRFs to the others' fit.
FAINTEST = 0.04
# A few fainter ones may follow, if they bring the misfit down to the noise.
FAINTEST_LAST, MOST_LAST, LAST_ROUNDS = 0.004, 4, 2


def search(frfs: WeightedFrfs, poles: np.ndarray, band: np.ndarray) -> np.ndarray:
    """Start from `poles`, and return all poles that the `frfs` show in the `band` or close to it.

    Not all of them are modes. Some are tones, background, or the parts of an uneven peak.
    """
    poles = np.minimum(poles.real, -NARROWEST_START) + 1j * poles.imag
    pending = list(pairwise(part_edges(band[0], band[1], WIDEST, SHORTEST)))
    while pending:
        start, stop = pending.pop(0)
        poles, is_settled = _search_part(frfs, poles, start, stop, is_first=start == band[0])
        if not is_settled:
            pending[:0] = pairwise([start, (start + stop) / 2, stop])
    return poles[np.argsort(poles.imag)]


def part_edges(low: float, high: float, widest: float, shortest: float) -> list[float]:
    """Divide a band into parts that end at up to `widest` times their start, but for the first."""
    lowest = max(low, shortest / widest)
    count = max(int(np.ceil(np.log(high / lowest) / np.log(widest))), 1)
    inner = np.geomspace(lowest, high, count + 1)[1:-1]
    return [low, *inner[(inner > low + shortest / 2) & (inner < high - shortest / 2)], high]


def _search_part(
    frfs: WeightedFrfs, poles: np.ndarray, start: float, stop: float, is_first: bool
) -> tuple[np.ndarray, bool]:
    """Return all `poles` after a search in one part, and False if it must be halved first.

    The poles below the part are settled. They take part in the fit, but stay as they are.
    """
    margin = MARGIN * (stop - start)
    low, high = start - min(margin, start / 2), stop + margin
    bottom = -np.inf if is_first else start
    is_free = (poles.imag >= bottom) & (poles.imag < high)
    free, others = poles[is_free], poles[~is_free]
    fixed = others[(others.imag > low - margin) & (others.imag < high + margin)]
    part = Part(start, stop, _principal_target(frfs, low, high), fixed)
    if part.is_crowded(free):
        return poles, False
    free = part.completed(part.grown(free, MOST_ROUNDS, FAINTEST))
    # A pole on the edge may have crossed it. One far below stands in for the background.
    own = free[free.imag > bottom + np.maximum(free.real, -margin / 2)]
    return np.concatenate([others, own]), not part.is_crowded(own)


@dataclass(frozen=True)
class Part:
    """A part of the band, with the data of its fits and the `fixed` poles around it.

    Its methods take and return the free poles.
    """

    start: float
    stop: float
    target: FitData
    fixed: np.ndarray

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.target)

    def fit(self, free: np.ndarray) -> Fit:
        return Fit(self.target, np.concatenate([free, self.fixed]))

    def is_crowded(self, free: np.ndarray) -> bool:
        """Tell whether the part holds so many poles that it should be halved."""
        return bool(self.stop - self.start > SHORTEST and np.sum(free.imag < self.stop) > CROWDED)

    def settled(self, free: np.ndarray, steps: int, faintest: float) -> np.ndarray:
        """Move the poles together, and drop those that are not needed."""
        return _needed(refined(self.fit(free), steps, len(free)), len(free), faintest)

    def grown(self, free: np.ndarray, rounds: int, faintest: float) -> np.ndarray:
        """Add the poles that the misfit asks for, for as long as they take enough off it."""
        free = self.settled(free, ROUGH_STEPS, faintest)
        fit, most = self.fit(free), len(self.target.lines) // LINES_PER_POLE
        for _ in range(rounds):
            new = new_poles(fit, self.matcher, min(NEW_AT_ONCE, most - len(free)))
            if len(new) == 0 or self.is_crowded(free):
                break
            more = self.settled(np.concatenate([free, new]), ROUGH_STEPS, faintest)
            trial = self.fit(more)
            if trial.misfit > fit.misfit - self.target.needed:
                break
            is_stuck = len(more) <= len(free) and trial.misfit > STUCK * fit.misfit
            fit, free = trial, more
            if is_stuck:
                break
        return free if self.is_crowded(free) else self.settled(free, FINE_STEPS, faintest)

    def completed(self, free: np.ndarray) -> np.ndarray:
        """Add a few faint poles if they leave only noise. Modes that overlap can hide such ones."""
        if self.is_crowded(free) or model_error(self.fit(free), 1) > FAINTEST:
            return free
        more = self.grown(free, LAST_ROUNDS, FAINTEST_LAST)
        is_complete = model_error(self.fit(more), 1) == 0 and len(more) <= len(free) + MOST_LAST
        return more if is_complete else free


def _principal_target(frfs: WeightedFrfs, low: float, high: float) -> FitData:
    """Return the strongest combinations of the responses, each in units of its own noise."""
    whole = frfs.target(slice(*np.searchsorted(frfs.numbers, [low, high + 0.5])))
    rows = strongest(whole.whitened, MOST_COMBINATIONS)
    # Noise that the responses share, such as that of the force, piles up in a few combinations.
    rough = np.median(roughness(rows), axis=1, keepdims=True) / np.log(2)
    noise = np.maximum(rough, 1) * frfs.envelope.early
    return FitData(rows / np.sqrt(noise), whole.weights, whole.lines, NARROWEST, TOLERANCE)


def _needed(fit: Fit, free: int, faintest: float) -> np.ndarray:
    """Return those of the first `free` poles that explain more than chance and `faintest`.

    The idlest is dropped in turn, since two that share a peak each look needless.
    """
    target, shapes = fit.target, power(fit.rows[:free])
    shapes /= shapes.max(axis=1, keepdims=True) + TINY
    # What a pole would explain if it were as high as the FRFs are around it.
    whole = 2 * shapes**2 @ power(target.whitened).sum(axis=0)
    least = np.maximum(target.needed, faintest**2 * whole)
    inverse, residues = solve(fit.gram, np.eye(len(fit.gram))), fit.residues.copy()
    kept = np.arange(free)
    while len(kept):
        gains = power(residues[kept]).sum(axis=1) / (np.abs(inverse.diagonal()[kept]) + TINY)
        idlest = np.argmin(gains / least[kept])
        if gains[idlest] > least[kept[idlest]]:
            break
        eliminate(kept[idlest], inverse, residues)
        kept = np.delete(kept, idlest)
    return fit.poles[kept]
