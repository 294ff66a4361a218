"""The steps of the filter, for one group of responses that is held in memory.

Large arrays are in single precision, which halves time and memory. Only the removed part passes
through them, so data that is kept loses no digit.
"""

import math

import numpy as np

from ..noise.floor import noise_floor
from ..noise.local_fit import local_misfits, power
from ..numerics.parallel import blocks, spread
from ..plan import Plan
from ..prf import Principal
from .model import fit_model
from .neighbours import Neighbours
from .outliers import Outliers
from .patches import noise_decay, runs_backwards, structured_part
from .uncertainty import filtered_variance, shared_variances

BLOCK_ENTRIES = 2**17  # what is worked on at once stays in the cache
MOST_REMOVED = 14  # noise powers; one value in a million holds more noise than this


def adapt(
    responses: np.ndarray, places: np.ndarray, inputs: int, plan: Plan
) -> tuple[np.ndarray, np.ndarray, Principal, np.ndarray]:
    """Filter nonzero FRFs (responses, lines), which stand at `places` in a set of `inputs`.

    Also returns the rms error of each value, the PRFs of the whitened data, and a row for each
    removed peak: its place, its line, and its power over the noise.
    """
    scales = np.abs(responses).max(axis=1, keepdims=True)
    data = np.divide(responses, scales, out=np.empty(responses.shape, np.complex64))
    if mirrored := runs_backwards(data):
        np.conjugate(data, out=data)
    rows = blocks(len(data), BLOCK_ENTRIES // data.shape[1])

    misfits = np.vstack(list(spread(lambda k: local_misfits(data[k]), rows, plan.threads, "Noise")))
    floor = noise_floor(data, misfits, places % inputs)
    outliers = Outliers.find(data, floor, misfits, places % inputs)
    tamed = outliers.tamed(data)
    decay = noise_decay(tamed, floor)
    early = math.exp(decay / 2)  # the floor is the noise in the middle of the record

    neighbours = Neighbours.of(scales, places, inputs)
    (model, errors, leverage), principal = fit_model(
        tamed, floor, early, outliers, neighbours, plan
    )
    del tamed
    outliers = outliers.judged(data, model)
    noise = floor * outliers.factors(slice(0, len(data)))
    shared = shared_variances(data, model, leverage, noise, places % inputs)
    del noise
    removed = np.subtract(data, model, out=model)

    def give_back(block: slice) -> None:
        deviation = np.sqrt(floor[block])
        residual, factors = removed[block].copy(), outliers.factors(block)
        whitened = residual / (deviation * np.sqrt(factors))
        removed[block] -= deviation * structured_part(whitened, decay)
        limit = early * floor[block] * outliers.limits(block, MOST_REMOVED)
        removed[block] *= np.sqrt(limit / np.maximum(power(removed[block]), limit))
        errors[block] = filtered_variance(
            errors[block],
            power(data[block] - residual) * shared[:, places[block] % inputs],
            residual,
            removed[block],
            floor[block],
            factors,
        )

    list(spread(give_back, rows, plan.threads, "Residual"))
    outliers.raise_no_spike(data, removed)
    spikes = outliers.removed_peaks(data, removed, early)
    spikes[:, 0] = places[spikes[:, 0].astype(int)]
    filtered = (np.conjugate(removed, out=removed) if mirrored else removed) * -scales
    filtered += responses
    return filtered, np.sqrt(errors, out=errors) * scales, principal, spikes
