"""Describe the responses by resonances that they share: weigh the lines, and join the bands."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core import Plan, Principal, Threshold, spread, truncate
from ..data import power
from ..noise import Noise
from .bands import Band, PoleSearch
from .neighbours import Neighbours
from .residues import fit_band
from .uncertainty import FittedFrfs

CLOSE_ENOUGH = 0.005  # no effort goes into fitting a response closer than this share of its size
QUIETEST = 1e-4  # of a response's upper quartile; single precision cannot weigh quieter lines
MOST_PRFS = 32  # of the whole band, in which the poles are sought
TASKS = 8  # so many bands are worth sharing among the cores


def fit_model(
    data: np.ndarray, noise: Noise, neighbours: Neighbours, plan: Plan
) -> tuple[FittedFrfs, Principal]:
    """Fit resonances to `data` (responses, lines).

    The poles are sought in the PRFs of the whitened data, which are returned too. Each response
    is then fitted with its own weights, and overlapping bands fade into each other.
    """
    variance = _fitting_variance(data, noise)
    per_response, per_line = _separable_weights(variance)
    principal = _principal_responses(data * per_response * per_line, noise, plan)
    prfs = principal.vectors[:MOST_PRFS] if len(principal.vectors) else np.zeros((1, len(per_line)))
    # Where the noise is far below what a fit aims at, all that it misses would be given back.
    is_clean = variance > 5 * noise.envelope.highest * noise.variance
    wasted = (noise.undecided | is_clean).mean(axis=0) > 1 / 2
    search = PoleSearch(prfs / per_line, per_line, noise.envelope.early, wasted, noise.record)

    def fit_bands(start: Band) -> list[tuple[Band, FittedFrfs]]:
        bands = search.settled(start)
        return [(band, fit_band(data, variance, per_line, band, neighbours)) for band in bands]

    starts = [Band(0, data.shape[1], data.shape[1])]
    while len(starts) < TASKS and not all(band.is_settled for band in starts):
        starts = [half for band in starts for half in search.step(band)]
    whole, total = FittedFrfs.empty(data.shape), np.zeros(data.shape[1], np.float32)
    for fits in spread(fit_bands, starts, plan.threads, "Resonances"):
        for band, fit in fits:
            taper = band.taper
            for sums, part in zip(whole, fit, strict=True):
                sums[..., band.lines] += np.multiply(part, taper, out=part)
            total[band.lines] += taper
    for sums in whole:
        sums /= total
    return whole, principal


def _fitting_variance(data: np.ndarray, noise: Noise) -> np.ndarray:
    """Return the variance (responses, lines) of a white noise that would disturb a fit as much.

    A resonance has its energy at the first lags, so the noise there is what counts.
    """
    variance = noise.envelope.highest * noise.variance
    high = np.quantile(variance[:, ~noise.unexcited][:, ::8], 3 / 4, axis=1, keepdims=True)
    variance += CLOSE_ENOUGH**2 * uniform_filter1d(power(data), 3).clip(0)
    return np.maximum(variance, QUIETEST * high, out=variance)


def _separable_weights(variance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find weights (responses, 1) and (lines,) whose product is near 1 / √`variance`.

    Under any other kind of weight, the responses would no longer share their poles.
    """
    shared = np.log(variance).mean(axis=0)
    per_response = variance @ np.exp(shared.mean() - shared) / variance.shape[1]
    per_line = (1 / per_response) @ variance / len(variance)
    return per_response[:, None] ** -0.5, per_line.astype(float) ** -0.5


def _principal_responses(whitened: np.ndarray, noise: Noise, plan: Plan) -> Principal:
    """Keep the PRFs of `whitened` (responses, lines) that rise above its noise.

    An m × n real matrix of noise with the deviation σ has singular values up to σ (√m + √n).
    """
    deviation = np.sqrt(0.5 / noise.envelope.highest)  # of a real or an imaginary part
    edge = deviation * (np.sqrt(len(whitened)) + np.sqrt(2 * whitened.shape[1]))
    return truncate(whitened, replace(plan, domain="time", prf=Threshold(edge)))
