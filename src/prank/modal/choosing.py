"""Turn poles into peaks, drop those that the raw data lacks, and tell which are modes.

Poles, bands and frequencies are in lines. `own` are the FRFs that the modes are to come from.
"""

from dataclasses import replace

import numpy as np

from ..poles import Fit
from .local_fit import NARROWEST, WeightedFrfs
from .merging import merged, overlap
from .peaks import Peak, poles_of
from .poles import MOST_DAMPING, SAME_MODE, damping, match

STEADY = 0.12  # lines of half-width; so narrow a peak keeps half its amplitude to the record's end
SURE, DRIFT = 4, 0.02  # deviations and lines; a tone may lose an eighth of its amplitude by drift
REAL = 0.98  # the cosine of twice the phase, which a tone has by chance once in eight times
VISIBLE = 0.05  # of the FRFs at its frequency; very clean data shows every rattle below that
MOST_LEEWAY = 0.12  # of the FRFs; a pole that alone explains more is kept in spite of any flaws
WITHOUT_LSCF = 3  # the least support of a mode that only the misfit shows
AT_FIRST = 0.3  # the least support after one fit, when a pole may still be off
TWINS = 0.9  # the squared correlation of two resonances that may be one
RESCORED = 6  # the nearest peaks, whose support changes when one is dropped

MAY_BE_TONE = "the data cannot tell it from a steady tone"
ONLY_NAMED = "it is listed only because it was named"


def confirmed(
    own: WeightedFrfs, raw: WeightedFrfs, poles: np.ndarray, band: np.ndarray
) -> np.ndarray:
    """Fit LSCF's `poles` to `own`, and keep those in the `band` that `raw` seems to have."""
    peaks = _refined(own, list(map(Peak, poles)), band)
    peaks = _supported(raw, [each for each in peaks if is_inside(each, band)], band, AT_FIRST)
    return poles_of(_refined(own, peaks, band))


def choose(own: WeightedFrfs, raw: WeightedFrfs, poles: np.ndarray, band: np.ndarray) -> list[Peak]:
    """Return the peaks that the `poles` make in `raw`, each fitted to `own`.

    Those that are not inside the `band` stay as they are, as the background of the others.
    """
    peaks = list(map(Peak, poles))
    background = [each for each in peaks if not is_inside(each, band)]
    peaks = merged(raw, [each for each in peaks if is_inside(each, band)], background)
    peaks = _supported(raw, peaks + background, band, 1)
    peaks = _refined(own, peaks, band)
    # The fit to `own` can move two poles onto one peak.
    is_twin = (overlap(poles_of(peaks)[:, None], poles_of(peaks)) > TWINS).sum(axis=1) > 1
    twins = [each for each, k in zip(peaks, is_twin, strict=True) if k and is_inside(each, band)]
    others = [each for each in peaks if each not in twins]
    return _supported(raw, others + merged(raw, twins, others), band, 1)


def is_inside(peak: Peak, band: np.ndarray) -> bool:
    """Tell whether a peak lies in the band, and is not too damped to be told from a background."""
    return bool(band[0] < peak.pole.imag < band[1] and damping(np.array(peak.pole)) < MOST_DAMPING)


def modes_among(
    raw: WeightedFrfs,
    peaks: list[Peak],
    band: np.ndarray,
    stable: np.ndarray,
    window: float,
    is_filtered: bool,
) -> tuple[list[Peak], list[int]]:
    """Return the peaks, and the indices of those that are visible and no steady tone.

    Tones are still fitted, lest they bend modes, and a filter can make one look damped. A peak that
    has none of LSCF's `stable` poles needs more support. The `window` adds to each half-width.
    """
    peaks, kept = list(peaks), []
    for k, peak in enumerate(peaks):
        if not is_inside(peak, band) or (support := raw.support(peaks, k)).part <= VISIBLE:
            continue
        if support.ratio <= WITHOUT_LSCF and not _is_at(peak, stable).any():
            continue
        in_raw = raw.refined(peaks, k)[k] if is_filtered else peak
        if (width := min(-peak.pole.real, -in_raw.pole.real) - window) <= STEADY:
            fit = raw.fit([*peaks[:k], in_raw, *peaks[k + 1 :]], k)
            unsure = SURE * raw.deviation(fit)
            if not _is_no_tone(fit, in_raw.pole, unsure, window):
                is_open = width + unsure > 2 * STEADY and support.ratio > WITHOUT_LSCF
                if not (is_open or width > max(unsure / 2, DRIFT)):  # nor any hint of a decay
                    continue
                peaks[k] = replace(peak, doubt=MAY_BE_TONE)
        kept.append(k)
    return peaks, kept


def _is_no_tone(fit: Fit, pole: complex, unsure: float, window: float) -> bool:
    """A sharp mode is seen to decay, or has real residues. A tone has the phase of its start."""
    squares = fit.residues[0] ** 2  # so that neither a sign nor the form of FRF matters
    is_real = abs(squares.sum().real) > REAL * np.abs(squares).sum()
    # A spike on one line has any phase.
    has_flanks = np.abs(1j * fit.target.lines - pole).min() > unsure + 2 * NARROWEST
    return bool(-pole.real - window > max(unsure, DRIFT) or (is_real and has_flanks))


def with_named(
    own: WeightedFrfs, peaks: list[Peak], kept: list[int], named: np.ndarray, stable: np.ndarray
) -> tuple[list[Peak], list[int]]:
    """Add a doubtful peak for each `named` frequency that has no mode, but a `stable` pole.

    `kept` has the indices of the modes. Returns the peaks, and those indices by rising frequency.
    """
    peaks, kept = list(peaks), list(kept)
    for frequency, k in zip(named, match(named, np.abs(poles_of(peaks)[kept])), strict=True):
        near = stable[np.abs(np.abs(stable) / frequency - 1) <= SAME_MODE]
        near = [pole for pole in near if not any(_is_at(peaks[j], pole) for j in kept)]
        if k is not None or not near:
            continue
        supports = [own.support([Peak(pole), *_besides(peaks, pole)], 0).ratio for pole in near]
        peak = Peak(near[np.argmax(supports)], doubt=ONLY_NAMED)
        fitted = own.refined([peak, *_besides(peaks, peak.pole)], 0)[0]
        if abs(abs(fitted.pole) / frequency - 1) <= SAME_MODE:
            peak = fitted
        dropped = [j for j, each in enumerate(peaks) if _is_at(each, peak.pole) and j not in kept]
        if dropped:  # as a tone, or as too faint
            peaks[dropped[0]] = replace(peaks[dropped[0]], doubt=ONLY_NAMED)
        else:
            peaks.append(peak)
        kept.append(dropped[0] if dropped else len(peaks) - 1)
    return peaks, sorted(kept, key=lambda k: abs(peaks[k].pole))


def _is_at(peak: Peak, poles: np.ndarray | complex) -> np.ndarray:
    """Tell for each of the `poles` whether it lies within a half-width or a line of the peak's."""
    own = np.array(peak.fitted)
    gaps = np.abs(np.subtract.outer(np.imag(poles), own.imag))
    return np.any(gaps < np.maximum(-own.real, 1), axis=-1)


def _besides(peaks: list[Peak], pole: complex) -> list[Peak]:
    return [each for each in peaks if not _is_at(each, pole)]


def _refined(frfs: WeightedFrfs, peaks: list[Peak], band: np.ndarray) -> list[Peak]:
    for k in range(len(peaks)):
        if is_inside(peaks[k], band):
            peaks = frfs.refined(peaks, k)
    return peaks


def _supported(frfs: WeightedFrfs, peaks: list[Peak], band: np.ndarray, least: float) -> list[Peak]:
    """Drop the peaks in the band whose support is below `least`, or that may be a flaw of the test.

    The weakest is dropped in turn, since two that overlap each look needless.
    """
    peaks = list(peaks)

    def score(k: int) -> float:
        if not is_inside(peaks[k], band):
            return np.inf
        support = frfs.support(peaks, k)
        if support.leeway == 0:
            return support.ratio
        return min(support.ratio, support.height / min(support.leeway, MOST_LEEWAY))

    scores = np.array([score(k) for k in range(len(peaks))])
    while peaks and scores.min() < least:
        gone = peaks.pop(scores.argmin()).pole
        scores = np.delete(scores, scores.argmin())
        for k in np.argsort(np.abs(poles_of(peaks).imag - gone.imag))[:RESCORED]:
            scores[k] = score(k)
    return peaks
