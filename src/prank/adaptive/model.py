"""Describe the responses by resonances that they share."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..noise.local_fit import power
from ..numerics.forks import forking_is_safe
from ..numerics.parallel import spread
from ..plan import Plan
from ..prf import Principal, truncate
from ..ranks.selectors import Threshold
from .bands import Band, Search
from .neighbours import Neighbours
from .outliers import Outliers
from .residues import Fitted, fit_band

CLOSE_ENOUGH = 0.005  # no effort goes into fitting a response closer than this share of its size
QUIETEST = 1e-4  # of a high floor; quieter lines would outweigh the rest beyond single precision
FEW_RESPONSES = 16  # up to here, all of them are searched for poles; beyond, their PRFs
MOST_PRFS = 32
TASKS = 8  # so many bands are worth sharing among the cores


def fit_model(
    data: np.ndarray,
    floor: np.ndarray,
    early: float,
    outliers: Outliers,
    neighbours: Neighbours,
    plan: Plan,
) -> tuple[Fitted, Principal]:
    """The fit to tamed `data`, and the PRFs of the whitened data."""
    variance = early * floor + CLOSE_ENOUGH**2 * uniform_filter1d(power(data), 3).clip(0)
    high = np.quantile(floor[:, ::8], 0.75, axis=1, keepdims=True)
    np.maximum(variance, QUIETEST * high, out=variance)
    per_response, per_line = _separable_weights(variance)
    factors = outliers.factors(slice(0, len(data)))
    per_line /= np.exp(np.log(factors).mean(axis=0) / 2)
    variance += (factors - 1) * early * floor
    del factors
    principal, prfs = _principal_responses(data * per_response * per_line, early, plan)
    search = Search(prfs / per_line, per_line, early)

    def fit_bands(start: Band) -> list[tuple[Band, Fitted]]:
        bands = search.settled(start)
        return [(b, fit_band(data, variance, per_line, b, early, neighbours)) for b in bands]

    starts = [Band(0, data.shape[1], data.shape[1])]
    while len(starts) < TASKS and any(band.smooth is None for band in starts):
        starts = [half for band in starts for half in search.step(band)]
    fork = len(starts) >= TASKS and forking_is_safe()
    whole, total = Fitted.empty(data.shape), np.zeros(data.shape[1], np.float32)
    for fits in spread(fit_bands, starts, plan.threads, "Resonances", fork):
        for band, fit in fits:
            taper = band.taper
            for sums, part in zip(whole, fit, strict=True):
                sums[..., band.lines] += np.multiply(part, taper, out=part)
            total[band.lines] += taper
    for sums in whole:
        sums /= total
    return whole, principal


def _separable_weights(variance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Only a weight per response times a weight per line keeps the poles shared."""
    course = np.log(variance).mean(axis=0)
    per_response = variance @ np.exp(course.mean() - course) / variance.shape[1]
    per_line = (1 / per_response) @ variance / len(variance)
    return per_response[:, None] ** -0.5, per_line.astype(float) ** -0.5


def _principal_responses(
    whitened: np.ndarray, early: float, plan: Plan
) -> tuple[Principal, np.ndarray]:
    """The PRF stage, and the rows to search for poles."""
    average = (1 - early**-2) / (2 * np.log(early)) if early > 1 else 1  # over the start's noise
    edge = np.sqrt(average / 2) * (np.sqrt(len(whitened)) + np.sqrt(2 * whitened.shape[1]))
    principal = truncate(whitened, replace(plan, domain="time", prf=Threshold(1.02 * edge)))
    if len(whitened) <= FEW_RESPONSES:
        return principal, whitened
    return principal, principal.vectors[:MOST_PRFS] if len(principal.vectors) else 0 * whitened[:1]
