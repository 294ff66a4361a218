"""Search again wherever the poles so far leave far more over than the noise.

The band is swept upwards in parts. In each, the poles that the misfit asks for are added, all are
fitted together, and the idle ones are dropped. Poles and bands are in lines.
"""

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
FAINTEST = 0.04  # of the FRFs at its frequency: what a pole must add to all that the others can do
NARROWEST = 0.1  # lines of half-width; narrower poles would let noise into the fit line by line
FEW = 4
NEW_AT_ONCE, MOST_ROUNDS = 5, 8
ROUGH_STEPS, FINE_STEPS, TOLERANCE = 4, 10, 0.1  # of refining: in each round, and at the end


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
    others = poles[~is_free]
    fixed = others[(others.imag > low - margin) & (others.imag < high + margin)]
    target = _principal_target(frfs, low, high)
    matcher, most = Matcher(target), len(target.lines) // LINES_PER_POLE

    def is_crowded(free: np.ndarray) -> bool:
        return bool(stop - start > SHORTEST and np.sum(free.imag < stop) > CROWDED)

    def fitted(free: np.ndarray, steps: int, faintest: float) -> tuple[Fit, np.ndarray]:
        fit = refined(Fit(target, np.concatenate([free, fixed])), steps, len(free))
        needed = _needed(fit, len(free), faintest)
        return Fit(target, np.concatenate([needed, fixed])), needed

    def grown(free: np.ndarray, rounds: int, faintest: float) -> tuple[Fit, np.ndarray]:
        fit, free = fitted(free, ROUGH_STEPS, faintest)
        for _ in range(rounds):
            new = new_poles(fit, matcher, min(NEW_AT_ONCE, most - len(free)))
            if len(new) == 0 or is_crowded(free):
                break
            trial, more = fitted(np.concatenate([free, new]), ROUGH_STEPS, faintest)
            if trial.misfit > fit.misfit - target.needed:
                break
            is_stuck = len(more) <= len(free) and trial.misfit > 0.8 * fit.misfit
            fit, free = trial, more
            if is_stuck:
                break
        return (fit, free) if is_crowded(free) else fitted(free, FINE_STEPS, faintest)

    if is_crowded(poles[is_free]):
        return poles, False
    fit, free = grown(poles[is_free], MOST_ROUNDS, FAINTEST)
    if not is_crowded(free) and 0 < model_error(fit, 1) < FAINTEST:
        finer, more = grown(free, 2, FAINTEST / 10)
        if (
            model_error(finer, 1) == 0
            and len(more) <= len(free) + FEW
            and finer.misfit < fit.misfit / 3
        ):
            free = more
    # A pole on the edge may have crossed it. One far below stands in for the background.
    own = free[free.imag > bottom + np.maximum(free.real, -margin / 2)]
    return np.concatenate([others, own]), not is_crowded(own)


def _principal_target(frfs: WeightedFrfs, low: float, high: float) -> FitData:
    """Return the strongest combinations of the responses, each in units of its own noise."""
    whole = frfs.target(slice(*np.searchsorted(frfs.numbers, [low, high + 0.5])))
    rows = strongest(whole.whitened, MOST_COMBINATIONS)
    # Noise that the responses share, such as that of the force, piles up in a few combinations.
    rough = np.median(roughness(rows), axis=1, keepdims=True) / np.log(2)
    noise = np.maximum(rough, 1) * frfs.envelope.highest / frfs.envelope.rough_share
    return FitData(rows / np.sqrt(noise), whole.weights, whole.lines, NARROWEST, TOLERANCE)


def _needed(fit: Fit, free: int, faintest: float) -> np.ndarray:
    """Return those of the first `free` poles that explain more than chance, and are visible.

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
