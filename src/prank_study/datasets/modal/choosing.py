"""From LSCF's candidates to modes: refine each, and drop those that the raw data does not show."""

from dataclasses import dataclass

import numpy as np

from prank import Dataset

from ...running.settings import Settings
from .candidates import Candidates, find_candidates
from .ema import band_of
from .local_fit import Evidence, Lines
from .poles import MOST_DAMPING, damping

STEADY = (
    0.12  # lines of half-width: a peak this narrow keeps half its amplitude to the record's end
)
OVERLAPPING_SHARE = (
    0.03  # a pole within another's peak must explain so much, or it is a shift of it
)
VISIBLE = 0.05  # of the FRFs at its frequency; very clean data shows every rattle below that
ROUNDS = 3


@dataclass(frozen=True)
class Modes:
    """Poles in rad/s by rising frequency, with how well each is supported."""

    poles: np.ndarray
    lscf_poles: np.ndarray  # before the fit to the FRFs
    stability: np.ndarray
    margin: np.ndarray  # its gain on the raw data, over what it needed
    candidates: Candidates


def find_modes(dataset: Dataset, raw: Dataset, settings: Settings) -> Modes:
    """The poles come from `dataset`, and must explain something in `raw`, which may be the same."""
    low, high = band_of(dataset, settings)
    if not (raw.data.any() and dataset.data.any()):
        poles, numbers = np.empty(0, complex), np.empty(0)
        return Modes(poles, poles, numbers, numbers, Candidates(poles, numbers, poles, numbers))
    own, measured = Lines.of(dataset, raw), Lines.of(raw, raw)
    found = find_candidates(Dataset(own.frfs[:, None], own.numbers * raw.step), settings)
    per_line = 2 * np.pi * raw.step
    poles, kept = found.poles / per_line, np.arange(len(found.poles))
    for stage in range(ROUNDS):
        for k in np.argsort(-found.stability[kept]):
            poles = own.refined(poles, k)
        inside = (poles.imag * raw.step > low) & (poles.imag * raw.step < high)
        inside &= damping(poles) < MOST_DAMPING
        poles, kept = poles[inside], kept[inside]
        # After one fit a pole may still be off, so only what is plainly noise goes.
        passed = _supported(measured, poles, 1 if stage else 0.3)
        poles, kept = poles[passed], kept[passed]
    for k in range(len(poles)):
        poles = own.refined(poles, k)
    # Tones stay in the fit so far, or they would bend the modes beside them.
    window = raw.metadata.get("window_decay", 0) / per_line
    widths = np.array([-measured.refined(poles, k)[k].real for k in range(len(poles))]) - window
    evidence = [measured.evidence(poles, k) for k in range(len(poles))]
    margins, heights = (
        np.array(list(map(_margin, evidence))),
        np.array([e.height for e in evidence]),
    )
    decays = np.minimum(widths, -poles.real - window) > STEADY
    modes = np.flatnonzero(decays & (heights > VISIBLE) & (damping(poles) < MOST_DAMPING))
    modes = modes[np.argsort(np.abs(poles[modes]))]
    source = kept[modes]
    return Modes(
        poles[modes] * per_line, found.poles[source], found.stability[source], margins[modes], found
    )


def _margin(evidence: Evidence) -> float:
    return evidence.gain / evidence.needed


def _supported(lines: Lines, poles: np.ndarray, least: float) -> np.ndarray:
    """Drop the weakest pole in turn, since two that share a peak each look needless."""
    kept = np.arange(len(poles))

    def score(k: int) -> float:
        evidence, left = lines.evidence(poles[kept], k), poles[kept]
        overlaps = np.abs(left.imag - left[k].imag) < np.maximum(-(left.real + left[k].real), 1)
        as_a_twin = (
            evidence.share / OVERLAPPING_SHARE if overlaps.sum() > 1 and least == 1 else np.inf
        )
        return min(_margin(evidence), as_a_twin)

    scores = np.array([score(k) for k in range(len(kept))])
    while len(kept) and scores.min() < least:
        worst = scores.argmin()
        gone, kept, scores = poles[kept[worst]], np.delete(kept, worst), np.delete(scores, worst)
        for k in np.argsort(np.abs(poles[kept].imag - gone.imag))[:6]:
            scores[k] = score(k)
    return kept
