"""Search again wherever the poles so far leave far more over than the noise. All is in lines."""

from dataclasses import replace

import numpy as np

from ..noise import roughness
from ..poles import Fit, FitData, Search, in_parts, strongest
from .local_fit import NARROWEST_START, WeightedFrfs, model_error

WIDEST = 3  # a part's upper end over its lower, so that a parabola suits its background
SHORTEST = 40  # lines; a shorter part is not divided
MARGIN = 0.3  # of a part's width is fitted too on each side, as its ends are fitted badly
CROWDED = 22  # poles in a part, from which two halves are quicker
LINES_PER_POLE = 4  # with fewer, poles would fit anything
MOST_COMBINATIONS = 16  # of the responses; the modes of one part span hardly more
NARROWEST = 0.1  # lines of half-width; narrower poles would let noise into the fit line by line
NEW_AT_ONCE, MOST_ROUNDS = 5, 8  # of adding poles; together they can fill a crowded part
TOLERANCE = 0.1  # of refining

# Enough poles fit any flaw of a test. So each must add this share of the FRFs to the others' fit.
FAINTEST = 0.04
# A few fainter ones may follow, if they bring the misfit down to the noise.
FAINTEST_LAST, MOST_LAST, LAST_ROUNDS = 0.004, 4, 2


def search(frfs: WeightedFrfs, poles: np.ndarray, band: np.ndarray) -> np.ndarray:
    """Start from `poles`, and return all poles that the `frfs` show in the `band` or close to it.

    Not all of them are modes. Some are tones, background, or the parts of an uneven peak.
    """
    poles = np.minimum(poles.real, -NARROWEST_START) + 1j * poles.imag

    def search_part(start: float, stop: float) -> bool:
        """The poles below the part are settled. They take part in the fit, but stay as they are."""
        nonlocal poles
        margin, bottom = MARGIN * (stop - start), -np.inf if start == band[0] else start
        low, high = start - min(margin, start / 2), stop + margin
        is_free = (poles.imag >= bottom) & (poles.imag < high)
        free, others = poles[is_free], poles[~is_free]
        fixed = others[(others.imag > low - margin) & (others.imag < high + margin)]
        crowded = CROWDED if stop - start > SHORTEST else np.inf
        if len(free) > crowded:
            return False
        target = _principal_target(frfs, low, high, np.append(free, fixed))
        most = len(target.lines) // LINES_PER_POLE
        part = Search(target, most, crowded, NEW_AT_ONCE, fixed, FAINTEST)
        fit = part.grown(part.settled(part.fit(free)), MOST_ROUNDS)
        own = part.free(_completed(part, fit)) if isinstance(fit, Fit) else fit
        # A pole on the edge may have crossed it. One far below stands in for the background.
        poles = np.append(others, own[own.imag > bottom + np.maximum(own.real, -margin / 2)])
        return isinstance(fit, Fit)

    in_parts(band.tolist(), WIDEST, SHORTEST, search_part)
    return poles[np.argsort(poles.imag)]


def _completed(part: Search, fit: Fit) -> Fit:
    """Add a few faint poles if they leave only noise. Modes that overlap can hide such ones."""
    if model_error(fit, 1) > FAINTEST:
        return fit
    more = replace(part, crowded=np.inf, faintest=FAINTEST_LAST).grown(fit, LAST_ROUNDS)
    most = len(fit.poles) + MOST_LAST
    if isinstance(more, Fit) and model_error(more, 1) == 0 and len(more.poles) <= most:
        return more
    return fit


def _principal_target(frfs: WeightedFrfs, low: float, high: float, poles: np.ndarray) -> FitData:
    """Return the strongest combinations of the responses, each in units of its own noise."""
    whole = frfs.target(lines := slice(*np.searchsorted(frfs.numbers, [low, high + 0.5])))
    rows = strongest(whole.whitened, MOST_COMBINATIONS)
    left = Fit(replace(whole, whitened=rows), poles).residual  # sharp modes are rough too
    # Noise that the responses share, such as that of the force, piles up in a few combinations.
    rough = np.median(roughness(left), axis=1, keepdims=True) / np.log(2)
    noise = np.maximum(rough, frfs.least[lines].mean()) * frfs.envelope.early
    return FitData(
        rows / np.sqrt(noise), whole.weights, whole.lines, NARROWEST, TOLERANCE, whole.record
    )
