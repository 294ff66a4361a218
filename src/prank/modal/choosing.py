"""Turn LSCF's candidates into modes: refine each, and drop those that the raw data lacks."""

import numpy as np

from .local_fit import WeightedFrfs
from .poles import MOST_DAMPING, damping

STEADY = 0.12  # lines of half-width; so narrow a peak keeps half its amplitude to the record's end
TWIN_SHARE = 0.03  # a pole within another's peak must explain so much, or it is a shift of it
VISIBLE = 0.05  # of the FRFs at its frequency; very clean data shows every rattle below that
LEAST_SUPPORTS = (0.3, 1, 1)  # by round; after one fit a pole may still be off, so little is asked
PAIR_SUPPORT = 30  # of each half; a pole that drifts between the responses gives a few
PAIR_LINES = 2  # the least between them; the poles of a roving test drift by a line or so
RESCORED = 6  # the nearest poles, whose support changes when one is dropped


def choose(
    own: WeightedFrfs, raw: WeightedFrfs, poles: np.ndarray, band: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Fit the candidate `poles` to `own`, and keep those that explain something in `raw`.

    The candidates come by falling stability. They and the `band` are in lines.
    Returns the poles by rising frequency, and the index of each one's candidate.
    """
    kept = np.arange(len(poles))
    for least in LEAST_SUPPORTS:
        poles = _refined(own, poles)
        inside = (poles.imag > band[0]) & (poles.imag < band[1]) & (damping(poles) < MOST_DAMPING)
        poles, kept = poles[inside], kept[inside]
        passed = _supported(raw, poles, least)
        poles, kept = poles[passed], kept[passed]
    for k in range(len(poles)):
        if (pair := _split(own, raw, poles, k)) is not None:
            poles, kept = pair, np.append(kept, kept[k])
    poles = _refined(own, poles)
    rising = np.argsort(np.abs(poles))
    return poles[rising], kept[rising]


def is_mode(pole: complex, raw_pole: complex, height: float, window: float) -> bool:
    """Tell whether a pole decays and is visible. Tones are still fitted, lest they bend modes."""
    decays = min(-pole.real, -raw_pole.real) - window > STEADY
    return bool(decays and height > VISIBLE and damping(np.array(pole)) < MOST_DAMPING)


def _split(own: WeightedFrfs, raw: WeightedFrfs, poles: np.ndarray, k: int) -> np.ndarray | None:
    """Return `poles` with two in place of the k-th if that peak plainly is a pair, or else None.

    The modes of a symmetric structure can lie closer than LSCF's diagram tells apart.
    """
    offset, trial = 0.5j * poles[k].real, poles.copy()
    trial[k] += offset
    trial = own.refined(np.append(trial, poles[k] - offset), k)
    if abs(trial[k].imag - trial[-1].imag) < PAIR_LINES:
        return None
    both = (raw.support(trial, each) for each in (k, len(poles)))
    return trial if all(s.ratio > PAIR_SUPPORT and s.share > TWIN_SHARE for s in both) else None


def _refined(frfs: WeightedFrfs, poles: np.ndarray) -> np.ndarray:
    for k in range(len(poles)):
        poles = frfs.refined(poles, k)
    return poles


def _supported(frfs: WeightedFrfs, poles: np.ndarray, least: float) -> np.ndarray:
    """Return the indices of the poles whose support reaches `least`.

    The weakest is dropped in turn, since two that share a peak each look needless.
    """
    kept = np.arange(len(poles))

    def score(k: int) -> float:
        support, left = frfs.support(poles[kept], k), poles[kept]
        overlaps = np.abs(left.imag - left[k].imag) < np.maximum(-(left.real + left[k].real), 1)
        is_twin = overlaps.sum() > 1 and least == 1
        return min(support.ratio, support.share / TWIN_SHARE if is_twin else np.inf)

    scores = np.array([score(k) for k in range(len(kept))])
    while len(kept) and scores.min() < least:
        worst = scores.argmin()
        gone, kept, scores = poles[kept[worst]], np.delete(kept, worst), np.delete(scores, worst)
        for k in np.argsort(np.abs(poles[kept].imag - gone.imag))[:RESCORED]:
            scores[k] = score(k)
    return kept
